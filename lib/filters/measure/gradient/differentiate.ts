/** The kernels of `gradient` on explicit cells. */
import { CELL_DIMENSIONS } from "../../../cells/cell_types.ts";
import { HIDDEN } from "../../../cells/ghosts.ts";
import { stopIfCancelled } from "../../../parallel/job.ts";
import { defineKernel, type Kernel } from "../../../parallel/kernel.ts";
import { CellGradients, type GradientArgs } from "./cell_gradients.ts";

/** The rows are the cells. */
export const differentiateCells: Kernel<GradientArgs> = defineKernel(
  import.meta.url,
  "differentiateCells",
  (args) => {
    const { cellTypes, ghosts } = args.arrays, gradients = new CellGradients(args);
    return (begin, end) => {
      gradients.start(begin, end);
      for (let cell = begin; cell < end; cell++) {
        if (cell % 64 === 0) stopIfCancelled();
        if (CELL_DIMENSIONS[cellTypes[cell]] > 0 && !ghosts?.[cell]) gradients.addAtCentre(cell);
      }
      gradients.finish();
    };
  },
);

/**
 * The rows are the points. A chunk goes through all cells and takes what they add to its own points,
 * which needs no links from points to cells, and sums in the same order however the points are split.
 */
export const differentiatePoints: Kernel<GradientArgs> = defineKernel(
  import.meta.url,
  "differentiatePoints",
  (args) => {
    const { cellTypes, offsets, connectivity, ghosts } = args.arrays;
    const gradients = new CellGradients(args);
    return (begin, end) => {
      gradients.start(begin, end);
      for (let cell = 0; cell < cellTypes.length; cell++) {
        if (cell % 64 === 0) stopIfCancelled();
        if (!hasAnyOf(connectivity, offsets[cell], offsets[cell + 1], begin, end)) continue;
        if (CELL_DIMENSIONS[cellTypes[cell]] < 1 || (ghosts && ghosts[cell] === HIDDEN)) continue;
        gradients.addAtNodes(cell);
      }
      gradients.finish();
    };
  },
);

function hasAnyOf(
  ids: Int32Array,
  first: number,
  last: number,
  begin: number,
  end: number,
): boolean {
  for (let at = first; at < last; at++) if (ids[at] >= begin && ids[at] < end) return true;
  return false;
}
