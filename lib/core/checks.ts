import { MeshframeError } from "./errors.ts";

/** A short description of any value, for the "found" half of an error message. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 80));
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  const kind = value.constructor?.name ?? "Object";
  return "length" in value ? `${kind} of length ${value.length}` : kind;
}

/** `names` quoted and joined, or "none". */
export function listNames(names: Iterable<string>): string {
  return Array.from(names, (name) => JSON.stringify(name)).join(", ") || "none";
}

/** Returns `value` if it is an object of named things; a bare number or list would be ignored. */
export function checkObject<T>(name: string, value: T): T {
  if (typeof value === "object" && value !== null && !isList(value)) {
    return value;
  }
  throw new MeshframeError(`${name} must be an object, found ${describe(value)}`);
}

function isList(value: object): boolean {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** Returns `value` if it is a whole number from `min` to `max`. */
export function checkInteger(name: string, value: unknown, min: number, max = Infinity): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) {
    return value;
  }
  const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new MeshframeError(`${name} must be a whole number ${range}, found ${describe(value)}`);
}

/** Returns `id` if it numbers one of `count` things of the given kind. */
export function checkId(kind: string, id: number, count: number): number {
  if (Number.isInteger(id) && id >= 0 && id < count) return id;
  const expected = count === 0 ? "there are none" : `ids run from 0 to ${count - 1}`;
  throw new MeshframeError(`There is no ${kind} ${describe(id)}: ${expected}`);
}

/** Returns `value` if it is a finite number of at least `min`. */
export function checkFinite(name: string, value: unknown, min = -Infinity): number {
  if (typeof value === "number" && Number.isFinite(value) && value >= min) return value;
  const range = min === -Infinity ? "" : ` of at least ${min}`;
  throw new MeshframeError(`${name} must be a finite number${range}, found ${describe(value)}`);
}

/** Returns `value` if it is an array of exactly `length` numbers; NaN counts as a number. */
export function checkNumbers(name: string, value: unknown, length: number): ArrayLike<number> {
  const numbers = value as ArrayLike<number> | null | undefined;
  if (numbers?.length !== length) {
    throw new MeshframeError(`${name} must be ${length} numbers, found ${describe(value)}`);
  }
  for (let i = 0; i < length; i++) {
    if (typeof numbers[i] !== "number") {
      throw new MeshframeError(`${name}[${i}] must be a number, found ${describe(numbers[i])}`);
    }
  }
  return numbers;
}

/** Returns an option that is true, false or absent. The string "false" would count as true. */
export function checkFlag(name: string, value: unknown): boolean {
  if (typeof value === "boolean" || value === undefined) return value ?? false;
  throw new MeshframeError(`${name} must be true or false, found ${describe(value)}`);
}

/** The error for an argument that is not the `expected` kind of object. */
export function wrongKind(expected: string, found: unknown): MeshframeError {
  const hint = found instanceof Promise ? "; is an await missing?" : "";
  return new MeshframeError(`Expected ${expected}, found ${describe(found)}${hint}`);
}

/** Returns `value` if it is one of `choices`. */
export function checkChoice<T extends string>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new MeshframeError(
    `${name} must be one of ${listNames(choices)}, found ${describe(value)}`,
  );
}
