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

/** Throws unless the value given for an option is valid. It is not asked about `undefined`. */
export type OptionRule = (name: string, value: unknown) => unknown;

type KeyOfAny<Options> = Options extends unknown ? keyof Options : never;

/** A rule for every option of a type, so that the compiler notices one that is left out. */
export type OptionRules<Options> = { readonly [Name in KeyOfAny<Options>]: OptionRule };

/** Checks the options of `call`, which is named as the user wrote it, and returns them. */
export type OptionCheck<Options> = <Given extends Options>(call: string, options: Given) => Given;

/** Makes the check for one type of options. Make it once, beside the type. */
export function defineOptions<Options>(rules: OptionRules<Options>): OptionCheck<Options> {
  const ruleOf = new Map<string, OptionRule>(Object.entries(rules));
  return (_call, options) => {
    for (const name in checkObject("options", options)) {
      const value = options[name];
      if (value !== undefined) ruleOf.get(name)?.(name, value);
    }
    return options;
  };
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
