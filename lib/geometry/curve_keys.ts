/** Keys along a Morton curve through a box. */
import { allocate } from "../core/shared_memory.ts";

/** The most bits that one axis gets; it keeps the tables within the first-level cache. */
const MOST_AXIS_BITS = 12;
const TABLE_SIZE = 1 << MOST_AXIS_BITS;

/** A Morton curve through a box: points that are close in space mostly get close keys. */
export interface Curve {
  /** The number of bits in a key. */
  readonly bits: number;
  /** The axis that each bit halves, lowest bit first. */
  readonly bitAxes: readonly number[];
  /** The low corner of the box, the steps per unit of length, and the last step: [3][axis]. */
  readonly grid: Float64Array;
  /** The key bits of each step: [axis][step]. */
  readonly spread: Int32Array;
}

/**
 * A curve of up to `mostBits` bits. Each bit halves the axis that is then the longest, measured in
 * `units`, so a flat box spends no bits on its thickness.
 */
export function curveThrough(
  box: ArrayLike<number>,
  mostBits: number,
  units: readonly number[] = [1, 1, 1],
): Curve {
  const extents = [0, 1, 2].map((axis) => box[2 * axis + 1] - box[2 * axis]);
  const axisBits = [0, 0, 0], bitAxes: number[] = [];
  const length = (axis: number): number =>
    axisBits[axis] < MOST_AXIS_BITS && Number.isFinite(TABLE_SIZE / extents[axis])
      ? extents[axis] / units[axis] / 2 ** axisBits[axis]
      : 0;
  while (bitAxes.length < mostBits) {
    const longest = [1, 2].reduce((best, axis) => length(axis) > length(best) ? axis : best, 0);
    if (!(length(longest) > 0)) break;
    axisBits[longest]++;
    bitAxes.unshift(longest);
  }
  const grid = allocate(Float64Array, 9), spread = allocate(Int32Array, 3 * TABLE_SIZE);
  for (let axis = 0; axis < 3; axis++) {
    const steps = 2 ** axisBits[axis], table = axis * TABLE_SIZE;
    grid[axis] = box[2 * axis];
    grid[3 + axis] = steps > 1 ? steps / extents[axis] : 0;
    grid[6 + axis] = steps - 1;
    for (let bit = 0, filled = 1; bit < bitAxes.length; bit++) {
      if (bitAxes[bit] !== axis) continue;
      for (let i = 0; i < filled; i++) spread[table + filled + i] = spread[table + i] | 1 << bit;
      filled *= 2;
    }
  }
  return { bits: bitAxes.length, bitAxes, grid, spread };
}

/** The key of a point. Points outside the box take the key of its border; NaN counts as lowest. */
export function keyOf(
  grid: Float64Array,
  spread: Int32Array,
  x: number,
  y: number,
  z: number,
): number {
  return spread[stepOf(grid, 0, x)] | spread[TABLE_SIZE + stepOf(grid, 1, y)] |
    spread[2 * TABLE_SIZE + stepOf(grid, 2, z)];
}

/** Sets `flags[key]` for the key of every point in a box, and returns how many keys that is. */
export function fillBox(
  { grid, spread }: Curve,
  box: Float64Array,
  flags: Uint8Array,
  value: number,
): number {
  const i0 = stepOf(grid, 0, box[0]), i1 = stepOf(grid, 0, box[1]);
  const j0 = stepOf(grid, 1, box[2]), j1 = stepOf(grid, 1, box[3]);
  const k0 = stepOf(grid, 2, box[4]), k1 = stepOf(grid, 2, box[5]);
  let filled = 0;
  for (let k = k0; k <= k1; k++) {
    for (let j = j0; j <= j1; j++) {
      const row = spread[TABLE_SIZE + j] | spread[2 * TABLE_SIZE + k];
      for (let i = i0; i <= i1; i++, filled++) flags[row | spread[i]] = value;
    }
  }
  return filled;
}

function stepOf(grid: Float64Array, axis: number, value: number): number {
  const steps = (value - grid[axis]) * grid[3 + axis];
  return steps > 0 ? (steps < grid[6 + axis] ? steps | 0 : grid[6 + axis] | 0) : 0;
}
