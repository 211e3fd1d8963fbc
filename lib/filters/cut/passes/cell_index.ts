/** Finds the cells that a level or a plane may meet, without a look at the points of the others. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { ROUNDING } from "../../../cells/cut/level_sides.ts";
import type { Surface } from "../../../cells/cut/surfaces.ts";
import type { NumberArray } from "../../../core/arrays.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { defineKernel, type Kernel } from "../../../parallel/kernel.ts";
import { runParallel } from "../../../parallel/run.ts";
import type { CellList } from "./cuttings.ts";

/** The range of a field, or of the three coordinates, in each cell and each block of cells. */
export interface CellIndex {
  /** What has been taken from each column, so that single precision is enough. */
  readonly bases: readonly number[];
  /** [cell][column][low, high] */
  readonly cells: Float32Array;
  readonly blocks: Float32Array;
}

const BLOCK = 16;
/** These widen a range by more than single precision can narrow it. */
const SHARE = 2 ** -22, TINY = 1e-37, HUGE = 1e38;

/** The index of values at the points, of which there are `width` for each. */
export function buildCellIndex(
  arrays: CellArrays,
  values: NumberArray,
  width: number,
  threads?: number,
): CellIndex {
  const count = arrays.cellTypes.length;
  const first = width * (arrays.connectivity[0] ?? 0);
  const index = {
    bases: Array.from(
      values.subarray(first, first + width),
      (value) => Math.abs(value) < 1e15 ? value : 0,
    ),
    cells: allocate(Float32Array, 2 * width * count),
    blocks: allocate(Float32Array, 2 * width * Math.ceil(count / BLOCK)),
  };
  runParallel(indexCells, { arrays, values, index }, { count, chunkSize: 1 << 14, threads });
  return index;
}

export const indexCells: Kernel<{ arrays: CellArrays; values: NumberArray; index: CellIndex }> =
  defineKernel(
    import.meta.url,
    "indexCells",
    ({ arrays, values, index }) => (begin, end) => {
      for (let column = 0; column < index.bases.length; column++) {
        indexColumn(arrays, values, index, column, begin, end);
      }
    },
  );

function indexColumn(
  { offsets, connectivity }: CellArrays,
  values: NumberArray,
  { bases, cells, blocks }: CellIndex,
  column: number,
  begin: number,
  end: number,
): void {
  const width = bases.length, base = bases[column];
  for (let first = begin; first < end; first += BLOCK) {
    let lowest = HUGE, highest = -HUGE;
    for (let cell = first; cell < Math.min(end, first + BLOCK); cell++) {
      let low = HUGE, high = -HUGE;
      for (let at = offsets[cell], stop = offsets[cell + 1]; at < stop; at++) {
        const value = values[width * connectivity[at] + column] - base;
        if (value < low) low = value;
        if (value > high) high = value;
      }
      cells[2 * (width * cell + column)] = low -= SHARE * Math.abs(low) + TINY;
      cells[2 * (width * cell + column) + 1] = high += SHARE * Math.abs(high) + TINY;
      if (low < lowest) lowest = low;
      if (high > highest) highest = high;
    }
    const to = 2 * (width * first / BLOCK + column);
    blocks[to] = lowest;
    blocks[to + 1] = highest;
  }
}

/** Lists the cells from `begin`, which starts a block, to `end` whose ranges reach the surface. */
export function listNear(
  index: CellIndex,
  surface: Surface,
  [begin, end]: readonly [number, number],
  near: CellList,
): void {
  const { bases } = index, isPlane = "normal" in surface;
  const normal = isPlane ? surface.normal : [1],
    origin = isPlane ? surface.origin : ["value" in surface ? surface.value : 0];
  let level = 0, slack = isPlane ? surface.storage?.most ?? 0 : 0;
  normal.forEach((weight, k) => {
    level += weight * (origin[k] - bases[k]);
    slack += 4 * ROUNDING * Math.abs(weight) * (Math.abs(origin[k]) + Math.abs(bases[k]));
  });
  near.length = isPlane
    ? nearPlane(index, normal, level - slack, level + slack, begin, end, near.cells)
    : nearLevel(index, level - slack, level + slack, begin, end, near.cells);
}

function nearLevel(
  { cells, blocks }: CellIndex,
  low: number,
  high: number,
  begin: number,
  end: number,
  out: Int32Array,
): number {
  let count = 0;
  for (let first = begin, at = 2 * begin / BLOCK | 0; first < end; first += BLOCK, at += 2) {
    if (blocks[at] > high || blocks[at + 1] < low) continue;
    for (let cell = first, stop = Math.min(end, first + BLOCK); cell < stop; cell++) {
      out[count] = cell;
      count += +(cells[2 * cell] <= high) & +(cells[2 * cell + 1] >= low);
    }
  }
  return count;
}

function nearPlane(
  { cells, blocks }: CellIndex,
  [nx, ny, nz]: readonly number[],
  low: number,
  high: number,
  begin: number,
  end: number,
  out: Int32Array,
): number {
  // Where the lowest corner of a box has its coordinates; those of the highest are beside them.
  const x = +(nx < 0), y = 2 + +(ny < 0), z = 4 + +(nz < 0);
  let count = 0;
  for (let first = begin, at = 6 * begin / BLOCK | 0; first < end; first += BLOCK, at += 6) {
    if (nx * blocks[at + x] + ny * blocks[at + y] + nz * blocks[at + z] > high) continue;
    if (nx * blocks[at + (x ^ 1)] + ny * blocks[at + (y ^ 1)] + nz * blocks[at + (z ^ 1)] < low) {
      continue;
    }
    for (let cell = first, stop = Math.min(end, first + BLOCK); cell < stop; cell++) {
      const own = 6 * cell,
        bottom = nx * cells[own + x] + ny * cells[own + y] + nz * cells[own + z];
      const top = nx * cells[own + (x ^ 1)] + ny * cells[own + (y ^ 1)] + nz * cells[own + (z ^ 1)];
      out[count] = cell;
      count += +!(bottom > high) & +!(top < low);
    }
  }
  return count;
}
