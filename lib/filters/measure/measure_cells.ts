/** The kernel of `cellSizes`. A cell without a size gets NaN. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../cells/cell_types.ts";
import { hasElement, unsupportedCell } from "../../cells/reference/elements.ts";
import { isPolyhedral, isPrism } from "../../cells/split/composite_cells.ts";
import { stopIfCancelled } from "../../parallel/job.ts";
import { defineKernel, type Kernel } from "../../parallel/kernel.ts";
import { FacetedShell } from "../faceted_shell.ts";
import { NodeWeights } from "./integrate/node_weights.ts";

export const measureCells: Kernel<{ arrays: CellArrays; sizes: Float64Array }> = defineKernel(
  import.meta.url,
  "measureCells",
  ({ arrays, sizes }) => {
    const weights = new NodeWeights(arrays), shell = new FacetedShell(arrays);
    const { cellTypes, ghosts } = arrays;
    return (begin, end) => {
      for (let cell = begin; cell < end; cell++) {
        const type = cellTypes[cell];
        if (cell % 64 === 0) stopIfCancelled();
        if (ghosts && ghosts[cell]) sizes[cell] = NaN;
        else if (isPolyhedral(type)) {
          shell.load(cell);
          sizes[cell] = shell.volume;
        } else if (CELL_DIMENSIONS[type] === 0) continue;
        else if (!hasElement(type) && !isPrism(type)) unsupportedCell("cellSizes", cellTypes, cell);
        else {
          const size = weights.signedSize(cell);
          // A voxel is a box, whichever way its coordinates run.
          sizes[cell] = type === CellType.voxel ? Math.abs(size) : size;
        }
      }
    };
  },
);
