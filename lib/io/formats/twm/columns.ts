/** Turns the values of a field into whole numbers that change little where the values do. */
import {
  type ArrayType,
  arrayTypeOf,
  isFloatArray,
  type NumericArray,
} from "../../../core/arrays.ts";
import { allocate } from "../../../core/shared_memory.ts";
import type { Field, FieldValues } from "../../../data/fields/field.ts";
import { fromDecimal, fromScientific, toDecimal, toScientific } from "./decimals.ts";
import { LANE_BOUND } from "./lanes.ts";

/** The types of values, by their names in the header. */
export const ARRAY_TYPES: Readonly<Record<string, ArrayType<NumericArray>>> = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
};

/** How numbers stand for values. */
export type Coding =
  | { readonly coding: "integer" | "single" | "halves" }
  | { readonly coding: "decimal"; readonly places: number }
  | { readonly coding: "scientific"; readonly digits: number; readonly exponent: number }
  | { readonly coding: "grid"; readonly origin: readonly number[]; readonly step: number }
  | { readonly coding: "dictionary"; readonly strings: readonly (string | null)[] };

/** What the header says of a field. */
export type Column = Coding & { readonly type: string; readonly components: number };

/** A field as its description and its numbers, [row][lane]. */
export interface Numbered {
  readonly column: Column;
  readonly numbers: Float64Array;
}

export function laneCount({ coding, components }: Column): number {
  return coding === "halves" ? 2 * components : components;
}

/** Picks the first coding that gives every value back, bit for bit. */
export function toNumbers({ values, components }: Field): Numbered {
  if (!ArrayBuffer.isView(values)) {
    const strings = [...new Set(values)], ids = new Map(strings.map((text, id) => [text, id]));
    const numbers = Float64Array.from(values, (text) => ids.get(text)!);
    return { column: { type: "utf8", components, coding: "dictionary", strings }, numbers };
  }
  const type = Object.keys(ARRAY_TYPES).find((name) => ARRAY_TYPES[name] === arrayTypeOf(values))!;
  const as = (coding: Coding, numbers: Float64Array): Numbered => (
    { column: { type, components, ...coding }, numbers }
  );
  if (isFloatArray(values)) {
    const isSingle = values instanceof Float32Array || values.every((x) => Math.fround(x) === x);
    const decimal = toDecimal(values, isSingle ? 2 ** 24 : LANE_BOUND);
    if (decimal) return as({ coding: "decimal", places: decimal.places }, decimal.numbers);
    if (isSingle) {
      const bits = wordsOf(values instanceof Float32Array ? values : new Float32Array(values));
      return as({ coding: "single" }, new Float64Array(bits).map(ordered));
    }
    const scientific = toScientific(values);
    if (scientific) {
      const { numbers, ...parameters } = scientific;
      return as({ coding: "scientific", ...parameters }, numbers);
    }
  } else if (values.BYTES_PER_ELEMENT < 8) {
    return as({ coding: "integer" }, new Float64Array(values as Int32Array));
  }
  const isFloat = type === "float64", halves = new Float64Array(wordsOf(values));
  for (let i = 0; i < halves.length; i += 2) {
    halves[i] >>>= 0;
    if (isFloat) halves[i + 1] = ordered(halves[i + 1]);
  }
  return as({ coding: "halves" }, halves);
}

/** Positions on a grid, each coordinate within `maxError`; undefined if doubles cannot do that. */
export function toGrid(positions: Float64Array, maxError: number): Numbered | undefined {
  // A little under twice the error leaves room for rounding.
  const step = maxError * (2 - 2 ** -9), origin = [...positions.subarray(0, 3)];
  const numbers = positions.map((x, i) => Math.round((x - origin[i % 3]) / step) + 0);
  const fits = numbers.every((k, i) =>
    Math.abs(k) < LANE_BOUND && Math.abs(origin[i % 3] + k * step - positions[i]) <= maxError
  );
  if (!fits || positions.length === 0) return undefined;
  return { column: { type: "float64", components: 3, coding: "grid", origin, step }, numbers };
}

/** The least and the greatest number that a coding can hold. */
export function rangeOf(column: Column): [min: number, max: number] {
  const bits = 8 * ARRAY_TYPES[column.type]?.BYTES_PER_ELEMENT;
  switch (column.coding) {
    case "dictionary":
      return [0, column.strings.length - 1];
    case "integer":
      return column.type[0] === "u" ? [0, 2 ** bits - 1] : [-(2 ** bits) / 2, 2 ** bits / 2 - 1];
    case "single":
      return [-(2 ** 31), 2 ** 31 - 1];
    case "halves":
      return [-(2 ** 31), 2 ** 32 - 1];
    default:
      return [-LANE_BOUND, LANE_BOUND - 1];
  }
}

export function fromNumbers({ column, numbers }: Numbered): FieldValues {
  if (column.coding === "dictionary") return Array.from(numbers, (id) => column.strings[id]);
  const isHalves = column.coding === "halves";
  const values = allocate(ARRAY_TYPES[column.type], numbers.length / (isHalves ? 2 : 1));
  if (isHalves) {
    const isFloat = column.type === "float64";
    wordsOf(values).set(numbers.map((k, i) => isFloat && i % 2 ? ordered(k) : k));
  } else if (column.coding === "single") {
    (values as Float32Array).set(new Float32Array(new Int32Array(numbers.map(ordered)).buffer));
  } else if (column.coding === "decimal") {
    (values as Float64Array).set(fromDecimal(numbers, column.places));
  } else if (column.coding === "scientific") {
    (values as Float64Array).set(fromScientific(numbers, column.digits, column.exponent));
  } else if (column.coding === "grid") {
    (values as Float64Array).set(numbers.map((k, i) => column.origin[i % 3] + k * column.step));
  } else (values as Int32Array).set(numbers);
  return values;
}

/** Makes the leading 32 bits of floats sort as the floats do. It is its own inverse. */
function ordered(bits: number): number {
  return bits ^ ((bits >> 31) >>> 1);
}

function wordsOf({ buffer, byteOffset, byteLength }: NumericArray): Int32Array {
  return new Int32Array(buffer, byteOffset, byteLength / 4);
}
