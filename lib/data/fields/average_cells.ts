/**
 * The mean, at each point, of the cells that meet there. Only the cells of the highest dimension
 * that has a value at the point take part. Hidden cells and rows with a NaN are passed over;
 * duplicates take part, so that pieces agree along their seam. A point without a value is NaN.
 */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS } from "../../cells/cell_types.ts";
import { HIDDEN } from "../../cells/ghosts.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel, threadCount, type ThreadOptions } from "../../parallel/run.ts";
import type { Field } from "./field_types.ts";

interface Means extends Field<NumberArray> {
  /** [point][component] */
  readonly means: Float64Array;
}

interface MeshArgs extends Means {
  readonly arrays: CellArrays;
  /** Per point: one more than the last cell added to it, and how many have been. */
  readonly tallies: Int32Array;
}

interface GridArgs extends Means {
  readonly dimensions: readonly number[];
}

/** In place of the last cell, once a point has its mean. */
const SETTLED = 0x7fffffff;
const FEWEST_POINTS = 1 << 14;
const BLOCK = 256;

export function averageOnMesh(
  arrays: CellArrays,
  { values, components }: Field<NumberArray>,
  { threads }: ThreadOptions,
): Field<Float64Array> {
  const count = arrays.positions.length / 3, means = allocate(Float64Array, count * components);
  // Each thread reads all cells and adds to its own points. That needs no lists of the cells at a
  // point, and sums in the order of the cells however the points are shared out.
  const chunkSize = Math.max(FEWEST_POINTS, Math.ceil(count / threadCount(threads)));
  Scratch.use((scratch) => {
    const tallies = scratch.take(Int32Array, 2 * count);
    const args = { arrays, values: scratch.share(values), components, means, tallies };
    runParallel(averageMeshCells, args, { count, chunkSize, threads });
  });
  return { values: means, components };
}

export function averageOnGrid(
  dimensions: readonly number[],
  { values, components }: Field<NumberArray>,
  { threads }: ThreadOptions,
): Field<Float64Array> {
  const [nx, ny, nz] = dimensions, means = allocate(Float64Array, nx * ny * nz * components);
  const schedule = { count: ny * nz, chunkSize: Math.ceil(FEWEST_POINTS / nx), threads };
  runParallel(averageGridCells, { dimensions, values, components, means }, schedule);
  return { values: means, components };
}

export const averageMeshCells = defineKernel(
  import.meta.url,
  "averageMeshCells",
  (args: MeshArgs) => (begin, end) => {
    args.tallies.fill(0, 2 * begin, 2 * end);
    // A fresh page that is read before it is written faults twice.
    args.means.fill(0, begin * args.components, end * args.components);
    for (let dimension = 3, present = 1 << 3; dimension >= 0; dimension--) {
      if (!(present >> dimension & 1)) continue;
      present = addCells(args, dimension, begin, end);
      if (settlePoints(args, begin, end) === 0) return;
    }
    const { means, tallies, components } = args;
    for (let point = begin; point < end; point++) {
      if (tallies[2 * point] === 0) means.fill(NaN, point * components, (point + 1) * components);
    }
  },
);

/** Adds the cells of one dimension to a range of points. Returns a bit for each dimension seen. */
function addCells(args: MeshArgs, dimension: number, begin: number, end: number): number {
  const { cellTypes, offsets } = args.arrays, corners = new Corners(args, begin, end);
  let present = 0;
  for (let first = 0; first < cellTypes.length; first += BLOCK) {
    const last = Math.min(cellTypes.length, first + BLOCK);
    if (!corners.hasAny(offsets[first], offsets[last])) continue;
    corners.reserve(offsets[last] - offsets[first]);
    present |= corners.list(dimension, first, last);
    corners.add();
  }
  return present;
}

/** Those nodes of a block of cells that are in a range of points. */
class Corners {
  #points = new Int32Array(0);
  #cells = new Int32Array(0);
  #count = 0;
  readonly #args: MeshArgs;
  readonly #begin: number;
  readonly #end: number;

  constructor(args: MeshArgs, begin: number, end: number) {
    this.#args = args;
    this.#begin = begin;
    this.#end = end;
  }

  /** Whether any of these entries of the connectivity is in the range. */
  hasAny(at: number, stop: number): boolean {
    const { connectivity } = this.#args.arrays, begin = this.#begin, span = this.#end - begin | 0;
    for (; at < stop; at++) if (connectivity[at] - begin >>> 0 < span) return true;
    return false;
  }

  reserve(count: number): void {
    if (count <= this.#points.length) return;
    this.#points = new Int32Array(2 * count);
    this.#cells = new Int32Array(2 * count);
  }

  /** Returns a bit for each dimension seen. */
  list(dimension: number, first: number, last: number): number {
    const { arrays: { cellTypes, offsets, connectivity, ghosts }, values, components } = this.#args;
    const points = this.#points,
      cells = this.#cells,
      low = this.#begin | 0,
      high = this.#end - 1 | 0;
    let present = 0, count = 0;
    for (let cell = first | 0; cell < last; cell++) {
      const own = CELL_DIMENSIONS[cellTypes[cell]], row = cell * components;
      present |= 1 << own;
      if (own !== dimension || ghosts?.[cell] === HIDDEN || Number.isNaN(values[row])) continue;
      if (components > 1 && hasNaN(values, row, components)) continue;
      for (let at = offsets[cell], stop = offsets[cell + 1]; at < stop; at++) {
        const point = points[count] = connectivity[at];
        cells[count] = cell;
        // Where points are numbered without order, a branch would go wrong every other time.
        count = count + 1 + ((point - low | high - point) >> 31) | 0;
      }
    }
    this.#count = count;
    return present;
  }

  add(): void {
    const { values, components, means, tallies } = this.#args;
    const points = this.#points, cells = this.#cells;
    for (let i = 0, count = this.#count; i < count; i++) {
      const point = points[i], cell = cells[i];
      if (tallies[2 * point] > cell) continue;
      tallies[2 * point] = cell + 1;
      tallies[2 * point + 1]++;
      if (components === 1) means[point] += values[cell];
      else {
        const to = point * components, row = cell * components;
        for (let k = 0; k < components; k++) means[to + k] += values[row + k];
      }
    }
  }
}

/** Turns sums into means, and returns how many points have nothing yet. */
function settlePoints(
  { means, tallies, components }: MeshArgs,
  begin: number,
  end: number,
): number {
  let open = 0;
  for (let point = begin; point < end; point++) {
    const count = tallies[2 * point + 1];
    open += +(count === 0);
    if (count === 0 || tallies[2 * point] === SETTLED) continue;
    tallies[2 * point] = SETTLED;
    for (let k = 0; k < components; k++) means[point * components + k] /= count;
  }
  return open;
}

/** Its items are rows of points along x. */
export const averageGridCells = defineKernel(
  import.meta.url,
  "averageGridCells",
  ({ dimensions, values, components, means }: GridArgs) => {
    const [nx, ny] = dimensions, [cx, cy, cz] = dimensions.map((n) => Math.max(1, n - 1));
    const counts = new Int32Array(nx), reach = Math.min(1, nx - 1);
    const addRow = (firstCell: number, firstPoint: number): void => {
      for (let i = 0; i < cx; i++) {
        const row = (firstCell + i) * components;
        if (hasNaN(values, row, components)) continue;
        for (let point = i; point <= i + reach; point++) {
          const to = (firstPoint + point) * components;
          counts[point]++;
          for (let c = 0; c < components; c++) means[to + c] += values[row + c];
        }
      }
    };
    return (begin, end) => {
      for (let row = begin; row < end; row++) {
        const j = row % ny, k = (row - j) / ny;
        counts.fill(0);
        for (let z = Math.max(0, k - 1); z <= Math.min(k, cz - 1); z++) {
          for (let y = Math.max(0, j - 1); y <= Math.min(j, cy - 1); y++) {
            addRow(cx * (y + cy * z), nx * row);
          }
        }
        for (let i = 0, at = nx * row * components; i < nx; i++) {
          for (let c = 0; c < components; c++) means[at++] /= counts[i];
        }
      }
    };
  },
);

function hasNaN(values: NumberArray, row: number, components: number): boolean {
  for (let k = 0; k < components; k++) if (Number.isNaN(values[row + k])) return true;
  return false;
}
