/** Finds the samples of a lattice that lie in the box of each cell. */
import { checkEntries, type Lists } from "../../../algorithms/lists.ts";
import { countsToOffsets } from "../../../algorithms/prefix_sums.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { cellBounds } from "../../../cells/cell_bounds.ts";
import { CELL_DIMENSIONS } from "../../../cells/cell_types.ts";
import { magnitudeOf, roundingDistance, storageError } from "../../../cells/tolerance.ts";
import type { Scratch } from "../../../core/scratch.ts";
import type { GridGeometry } from "../../../data/grid/grid_geometry.ts";
import { longestSide } from "../../../geometry/bounds.ts";
import { defineKernel } from "../../../parallel/kernel.ts";

export interface RangeArgs {
  readonly arrays: CellArrays;
  /** Along the axes, with positive spacing and at most `MOST_SAMPLES` on each. */
  readonly lattice: Omit<GridGeometry, "direction">;
  readonly tolerance: number;
  /** [axis][cell][first index, one past the last]; all empty if a cell has no samples. */
  readonly ranges: readonly Uint16Array[];
  /** Per cell: more than the distance within which it reaches a point. */
  readonly reaches: Float64Array;
}

export const MOST_SAMPLES = 0xffff;
/** Covers what shape functions of high order make of rounding. */
const ROUNDING_MARGIN = 1e4;

export const findRanges = defineKernel(import.meta.url, "findRanges", (args: RangeArgs) => {
  const { arrays, lattice, tolerance, ranges: [xs, ys, zs], reaches } = args;
  const { cellTypes, ghosts } = arrays, stored = storageError(arrays, tolerance);
  const origin = Float64Array.from(lattice.origin), counts = Int32Array.from(lattice.dimensions);
  const density = Float64Array.from(lattice.spacing, (step) => 1 / step);
  const box = new Float64Array(6), range = new Int32Array(6);
  return (begin, end) => {
    for (let cell = begin; cell < end; cell++) {
      let isEmpty = CELL_DIMENSIONS[cellTypes[cell]] !== 3 || !!ghosts?.[cell];
      if (!isEmpty) {
        cellBounds(arrays, cell, box);
        const size = longestSide(box), magnitude = magnitudeOf(box);
        const reach = reaches[cell] = tolerance * size + stored * magnitude +
          2 * roundingDistance(ROUNDING_MARGIN * size, magnitude);
        for (let axis = 0, at = 0; axis < 3; axis++, at += 2) {
          const first = Math.ceil((box[at] - reach - origin[axis]) * density[axis]);
          const last = Math.floor((box[at + 1] + reach - origin[axis]) * density[axis]);
          if (!(first <= last && last >= 0 && first < counts[axis])) isEmpty = true;
          range[at] = first > 0 ? first : 0;
          range[at + 1] = last < counts[axis] ? last + 1 : counts[axis];
        }
      }
      for (let k = 0; k < 2; k++) {
        xs[2 * cell + k] = isEmpty ? 0 : range[k];
        ys[2 * cell + k] = isEmpty ? 0 : range[2 + k];
        zs[2 * cell + k] = isEmpty ? 0 : range[4 + k];
      }
    }
  };
});

/** For each slab of `layers` layers, the cells whose `range` across the layers meets it, ascending. */
export function cellsBySlab(
  range: Uint16Array,
  layers: number,
  slabCount: number,
  scratch: Scratch,
): Lists {
  const offsets = scratch.take(Int32Array, slabCount + 1).fill(0);
  const slabOf = Uint16Array.from({ length: layers * slabCount }, (_, layer) => layer / layers);
  let total = 0;
  for (let at = 0; at < range.length; at += 2) {
    if (range[at + 1] === 0) continue;
    for (let slab = slabOf[range[at]]; slab <= slabOf[range[at + 1] - 1]; slab++, total++) {
      offsets[slab]++;
    }
  }
  const values = scratch.take(Int32Array, checkEntries(total, "pairs of a cell and a slab"));
  countsToOffsets(offsets);
  const next = offsets.slice();
  for (let at = 0; at < range.length; at += 2) {
    if (range[at + 1] === 0) continue;
    for (let slab = slabOf[range[at]]; slab <= slabOf[range[at + 1] - 1]; slab++) {
      values[next[slab]++] = at >> 1;
    }
  }
  return { offsets, values };
}
