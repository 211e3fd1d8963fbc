/** Makes one vector or tensor of components that a file stores apart, such as `disp_x`, `disp_y`. */
import { isBigIntArray, type NumericArray } from "../../../core/arrays.ts";
import { allocate } from "../../../core/shared_memory.ts";
import type { Field } from "../../../data/fields/field.ts";
import { numberedName } from "../mesh_parts.ts";

/** A field, with the index of the stored variable of each component; -1 for one that is zero. */
export interface Variable {
  readonly name: string;
  readonly parts: readonly number[];
}

const FULL_TENSOR = ["xx", "xy", "xz", "yx", "yy", "yz", "zx", "zy", "zz"];
const SYMMETRIC_TENSOR = ["xx", "yy", "zz", "xy", "yz", "xz"];
const VECTOR = ["x", "y", "z"];

/** The fields that stored variables make, in their order. In the plane, z may be left out. */
export function groupComponents(names: readonly string[], dimension: number): Variable[] {
  const lowered = new Map(names.map((name, index) => [lowerSuffix(name), index]));
  const taken = new Set(names), grouped = new Map<number, Variable>();
  const find = (name: string): number => {
    const index = lowered.get(lowerSuffix(name)) ?? -1;
    return grouped.has(index) ? -1 : index;
  };
  const group = (stem: string, parts: number[], required: number): void => {
    const name = stem.replace(/[_ .-]+$/, "");
    if (!name || taken.has(name) || parts.slice(0, required).includes(-1)) return;
    taken.add(name);
    const variable = { name, parts };
    for (const part of parts) if (part >= 0) grouped.set(part, variable);
  };
  const stemsOf = (suffix: RegExp): string[] =>
    names.filter((name) => suffix.test(name)).map((name) => name.replace(suffix, ""));

  for (const stem of stemsOf(/xx$/i)) {
    group(stem, FULL_TENSOR.map((axes) => find(stem + axes)), 9);
    const either = ([a, b]: string) => find(stem + a + b) < 0 ? b + a : a + b;
    group(stem, SYMMETRIC_TENSOR.map((axes) => find(stem + either(axes))), dimension < 3 ? 4 : 6);
  }
  for (const stem of stemsOf(/x$/i)) {
    const isTensorRow = /(_[xyzXYZ]|[a-z][XYZ])$/.test(stem) ||
      ["xx", "yy"].every((axes) => find(stem.slice(0, -1) + axes) >= 0);
    if (!isTensorRow) group(stem, VECTOR.map((axis) => find(stem + axis)), 2);
  }
  const scalars = new Set<string>();
  const scalar = (stored: string, index: number): Variable => {
    const name = scalars.has(stored) ? numberedName(stored, taken) : stored;
    scalars.add(name);
    taken.add(name);
    return { name, parts: [index] };
  };
  return [...new Set(names.map((name, index) => grouped.get(index) ?? scalar(name, index)))];
}

function lowerSuffix(name: string): string {
  return name.slice(0, -2) + name.slice(-2).toLowerCase();
}

/** Where the values of a field come from: `read` gives undefined for a component that is absent. */
export interface FieldRun {
  readonly rows: number;
  read(part: number): NumericArray | undefined;
}

/** The runs laid end to end, with NaN for what is absent; undefined if everything is. */
export function readField({ parts }: Variable, runs: readonly FieldRun[]): Field | undefined {
  const components = parts.length, rows = runs.reduce((sum, run) => sum + run.rows, 0);
  const columns = runs.map((run) => parts.map((part) => part < 0 ? undefined : run.read(part)));
  const present = columns.flat().filter((column) => column !== undefined);
  if (present.length === 0) return undefined;
  if (components === 1 && runs.length === 1) return { values: present[0], components };
  const isSingle = present.every((column) => column instanceof Float32Array);
  const values = isSingle
    ? allocate(Float32Array, rows * components)
    : allocate(Float64Array, rows * components);
  let first = 0;
  runs.forEach((run, index) => {
    const target = values.subarray(first * components, (first += run.rows) * components);
    if (!columns[index].some(Boolean)) return target.fill(NaN);
    columns[index].forEach((column, k) => {
      if (parts[k] < 0) return;
      setComponent(target, components, k, column ?? new Float32Array(run.rows).fill(NaN));
    });
  });
  return { values, components };
}

/** Positions from a column for each axis; one that is absent is zero. */
export function positionsOf(count: number, columns: (NumericArray | undefined)[]): Float64Array {
  const positions = allocate(Float64Array, 3 * count), [x, y, z] = columns;
  if (x instanceof Float64Array && y instanceof Float64Array && z instanceof Float64Array) {
    interleave(positions, x, y, z);
  } else columns.forEach((column, axis) => column && setComponent(positions, 3, axis, column));
  return positions;
}

function interleave(target: Float64Array, x: Float64Array, y: Float64Array, z: Float64Array): void {
  for (let row = 0, at = 0, count = x.length | 0; row < count; row++, at += 3) {
    target[at] = x[row];
    target[at + 1] = y[row];
    target[at + 2] = z[row];
  }
}

/** Copies a column into component `k` of the rows of `target`. */
function setComponent(
  target: Float32Array | Float64Array,
  components: number,
  k: number,
  column: NumericArray,
): void {
  const numbers = isBigIntArray(column) ? Float64Array.from(column, Number) : column;
  if (components === 1) return target.set(numbers);
  for (let row = 0; row < numbers.length; row++) target[row * components + k] = numbers[row];
}
