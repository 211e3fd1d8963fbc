/** The one check of the options of a public call. */
import {
  checkChoice,
  checkFinite,
  checkFlag,
  checkInteger,
  checkObject,
  describe,
} from "./checks.ts";
import { MeshframeError } from "./errors.ts";
import { warnOfUnknown } from "./unknown_options.ts";
import type { WarningOptions } from "./warnings.ts";

/** Throws unless the value given for an option is valid. It is not asked about `undefined`. */
export type OptionRule = (name: string, value: unknown) => unknown;

type KeyOfAny<Options> = Options extends unknown ? keyof Options : never;

/** A rule for every option of a type, so that the compiler notices one that is left out. */
export type OptionRules<Options> = unknown extends Options ? Record<string, OptionRule>
  :
    & { readonly [Name in Exclude<KeyOfAny<Options>, "onWarning">]: OptionRule }
    & { readonly onWarning?: OptionRule };

/** Checks the options of `call`, which is named as the user wrote it, and returns them. */
export type OptionCheck<Options> = <Given extends Options>(call: string, options: Given) => Given;

/**
 * Makes the check for one type of options. Make it once, beside the type. An option without a rule
 * is warned of; `onWarning` is known to every call.
 */
export function defineOptions<Options>(
  rules: OptionRules<Options>,
  { isSingleQuery = false }: { isSingleQuery?: boolean } = {},
): OptionCheck<Options> {
  const ruleOf = new Map<string, OptionRule>(Object.entries(rules));
  if (!ruleOf.has("onWarning")) ruleOf.set("onWarning", rule.checkedOnUse);
  const known = [...ruleOf.keys()];
  return (call, options) => {
    for (const name in checkObject("options", options)) {
      const value = options[name];
      if (value === undefined) continue;
      const check = ruleOf.get(name);
      if (check) check(name, value);
      else warnOfUnknown(options as WarningOptions, { call, name, known, isSingleQuery });
    }
    return options;
  };
}

/**
 * As `defineOptions`, for the parts that something is made of, whose values its maker checks. Only
 * a plain object is looked at: an instance, such as a mesh, has members of its own.
 */
export function defineParts<Parts>(
  names: { readonly [Name in Exclude<KeyOfAny<Parts>, "onWarning">]: true },
): OptionCheck<Parts> {
  const rules = Object.fromEntries(Object.keys(names).map((name) => [name, rule.checkedOnUse]));
  const check = defineOptions(rules as OptionRules<Parts>);
  return (call, parts) =>
    parts && Object.getPrototypeOf(parts) === Object.prototype ? check(call, parts) : parts;
}

/** The usual rules. */
export const rule = {
  flag: checkFlag as OptionRule,
  integer: (min: number, max?: number): OptionRule => (name, value) =>
    checkInteger(name, value, min, max),
  finite: (min?: number): OptionRule => (name, value) => checkFinite(name, value, min),
  oneOf: (...choices: readonly string[]): OptionRule => (name, value) =>
    checkChoice(name, value as string, choices),
  text(name: string, value: unknown): void {
    if (typeof value !== "string") refuse(name, "a string", value);
  },
  names(name: string, value: unknown): void {
    if (!Array.isArray(value)) refuse(name, "an array of names", value);
  },
  callback(name: string, value: unknown): void {
    if (typeof value !== "function") refuse(name, "a function", value);
  },
  /** Null stands for the default. */
  orNull: (check: OptionRule): OptionRule => (name, value) => value === null || check(name, value),
  /** For an option that is required, or whose range depends on the data or on another option. */
  checkedOnUse: (() => {}) as OptionRule,
};

function refuse(name: string, expected: string, value: unknown): never {
  throw new MeshframeError(`${name} must be ${expected}, found ${describe(value)}`);
}
