import type { Vector as ArrowVector } from "apache-arrow";
import { isNumericArray, type NumberArray, type NumericArray } from "../../core/arrays.ts";
import { checkInteger, checkObject, describe, listNames } from "../../core/checks.ts";
import { InvalidMeshError, MeshframeError } from "../../core/errors.ts";
import { checkMemory } from "../../core/memory_limit.ts";
import { isVector } from "../../core/read_columns.ts";
import { allocate, share } from "../../core/shared_memory.ts";
import { fieldFromVector } from "./arrow_field.ts";
import type { Field, Fields, FieldValues } from "./field_types.ts";

export type { Field, Fields, FieldValues };

/** @ignore Arrow's own type. */
type Vector = ArrowVector;

/**
 * A field as it may be given: one value or one tuple per row, an Arrow vector, or flat values with
 * their component count. Flat values alone may also hold 3 or 9 components.
 */
export type FieldInput =
  | FieldValues
  | readonly number[]
  | readonly bigint[]
  | readonly ArrayLike<number>[]
  | Vector
  | { readonly values: FieldValues | readonly number[]; readonly components?: number };

/** Fields by name. A Map keeps the order of names that look like numbers. */
export type FieldsInput = Readonly<Record<string, FieldInput>> | ReadonlyMap<string, FieldInput>;

/** Whether a field belongs to points or to cells. */
export type Association = "point" | "cell";

// Fields that were checked once are shared between meshes as they are, with their Arrow columns.
const checked = new WeakSet<object>();

export function fieldLabel(association: Association, name: string): string {
  return `The ${association} field ${
    typeof name === "string" ? JSON.stringify(name) : describe(name)
  }`;
}

/** Checks `input` against the number of rows and moves its values to shared memory. */
export function toField(input: FieldInput, rows: number, what: string): Field {
  const field = checked.has(input) ? input as Field : convert(input, rows, what);
  if (field.values.length !== rows * field.components) {
    const shape = field.components === 1 ? "" : ` (${rows} rows of ${field.components})`;
    throw new InvalidMeshError(
      `${what} needs ${rows * field.components} values${shape}, found ${field.values.length}`,
    );
  }
  checked.add(Object.freeze(field));
  return field;
}

/** A text field of runs of rows. It counts as checked, since that costs more than making it. */
export function textInRuns(
  runs: readonly { readonly text: string; readonly count: number }[],
): Field<string[]> {
  const values = new Array<string>(runs.reduce((sum, { count }) => sum + count, 0));
  let at = 0;
  for (const { text, count } of runs) values.fill(text, at, at += count);
  const field = Object.freeze({ values: Object.freeze(values) as string[], components: 1 });
  checked.add(field);
  return field;
}

export function toFields(
  inputs: FieldsInput | undefined,
  rows: number,
  association: Association,
): Fields {
  return new Map(
    namedInputs(inputs, `${association}Fields`)
      .map(([name, input]) => [name, toField(input, rows, fieldLabel(association, name))]),
  );
}

/** The fields of a record or a Map, in order, with their names checked. */
export function namedInputs(inputs: FieldsInput | undefined, what: string): [string, FieldInput][] {
  const entries = inputs instanceof Map
    ? [...inputs]
    : Object.entries(checkObject(what, inputs ?? {}));
  for (const [name] of entries) {
    if (typeof name === "string") continue;
    throw new MeshframeError(`A field name must be a string, found ${describe(name)}`);
  }
  return entries;
}

/** The field of that name, or an error that lists the names there are. */
export function requireField(fields: Fields, name: string, association: Association): Field {
  const field = fields.get(name);
  if (field) return field;
  throw new MeshframeError(
    `There is no ${association} field ${describe(name)}; known: ${listNames(fields.keys())}`,
  );
}

/** The values of a numeric field as JavaScript numbers: 64-bit integers become doubles. */
export function numberValues({ values }: Field, what: string): NumberArray {
  if (!isNumericArray(values)) throw new MeshframeError(`${what} must hold numbers, found strings`);
  if (!(values instanceof BigInt64Array || values instanceof BigUint64Array)) return values;
  const numbers = allocate(Float64Array, values.length);
  for (let i = 0; i < values.length; i++) numbers[i] = Number(values[i]);
  return numbers;
}

function convert(input: FieldInput, rows: number, what: string): Field {
  if (isVector(input)) return fieldFromVector(input, what);
  if (isNumericArray(input) || Array.isArray(input)) {
    if (typeof input[0] === "object" && input[0] !== null) {
      return flattenTuples(input as ArrayLike<number>[], what);
    }
    const components = [3, 9].find((size) => rows > 0 && input.length === rows * size) ?? 1;
    return { values: toValues(input, what), components };
  }
  const { values, components = 1 } = (input ?? {}) as Partial<Field>;
  if (!isNumericArray(values) && !Array.isArray(values)) {
    throw new InvalidMeshError(
      `${what} must be an array, an Arrow vector or { values, components }, ` +
        `found ${describe(input)}`,
    );
  }
  checkInteger(`${what}: components`, components, 1);
  return { values: toValues(values, what), components };
}

function toValues(values: NumericArray | readonly unknown[], what: string): FieldValues {
  if (isNumericArray(values)) return share(values);
  // Stored strings are frozen, which tells an empty field of them from one of numbers.
  if (values.length === 0 && Object.isFrozen(values)) return values as readonly string[];
  if (Object.isFrozen(values) && areStrings(values)) return values;
  const kind = typeof (values.find((value) => value !== null) ?? (values.length > 0 ? "" : 0));
  const odd = values.findIndex((value) =>
    !["number", "bigint", "string"].includes(typeof value) || typeof value !== kind
      ? !(kind === "string" && value === null)
      : typeof value === "bigint" && BigInt.asIntN(64, value) !== value
  );
  if (odd >= 0) {
    throw new InvalidMeshError(
      `${what} must be all numbers, all 64-bit integers or all strings, ` +
        `found ${describe(values[odd])} at index ${odd}`,
    );
  }
  if (kind === "string") return Object.freeze([...values] as string[]);
  return share(
    kind === "bigint"
      ? BigInt64Array.from(values as bigint[])
      : Float64Array.from(values as number[]),
  );
}

function areStrings(values: readonly unknown[]): values is readonly string[] {
  for (let i = 0; i < values.length; i++) if (typeof values[i] !== "string") return false;
  return true;
}

/** Joins tuples of one length into a Float64 field. */
export function flattenTuples(
  tuples: readonly ArrayLike<number>[],
  what: string,
  components: number = Math.max(1, tuples[0]?.length ?? 1),
): Field<Float64Array> {
  const values = allocate(Float64Array, tuples.length * components);
  for (let row = 0; row < tuples.length; row++) {
    writeTuple(values, row, components, tuples[row], what);
  }
  return { values, components };
}

/** Evaluates a function of position, which gives a number or a tuple, at every point. */
export function sampleField(
  positions: Float64Array,
  valueAt: (x: number, y: number, z: number) => number | ArrayLike<number>,
  what: string,
): Field<Float64Array> {
  const atRow = (row: number): number | ArrayLike<number> =>
    valueAt(positions[3 * row], positions[3 * row + 1], positions[3 * row + 2]);
  return fieldOfRows(positions.length / 3, atRow, what);
}

/** Evaluates a function, which gives a number or a tuple, for every row. */
export function fieldOfRows(
  rows: number,
  valueAt: (row: number) => number | ArrayLike<number>,
  what: string,
): Field<Float64Array> {
  let values: Float64Array = allocate(Float64Array, 0), components = 1;
  for (let row = 0; row < rows; row++) {
    const value = valueAt(row);
    if (row === 0) {
      components = (value as ArrayLike<number> | undefined)?.length || 1;
      checkMemory(8 * rows * (3 + components), () => `${what}, with ${rows * components} values,`);
      values = allocate(Float64Array, rows * components);
    }
    if (components === 1 && typeof value === "number") values[row] = value;
    else writeTuple(values, row, components, value as ArrayLike<number>, what);
  }
  return { values, components };
}

function writeTuple(
  values: Float64Array,
  row: number,
  components: number,
  tuple: ArrayLike<number> | undefined,
  what: string,
): void {
  for (let k = 0; k < components; k++) {
    if (tuple?.length !== components || typeof tuple[k] !== "number") {
      const found = describe(tuple?.length === components ? tuple[k] : tuple);
      throw new InvalidMeshError(
        `${what} needs ${components} number(s) in every row, found ${found} in row ${row}`,
      );
    }
    values[row * components + k] = tuple[k];
  }
}
