/** Which cells count. Ghosts give context, and are never measured, cut, probed or drawn. */
import type { CellArrays } from "./cell_arrays.ts";
import { CELL_DIMENSIONS } from "./cell_types.ts";

/** A copy of a cell that another piece owns: it hides the faces of its neighbours. */
export const DUPLICATE = 1;
/** A cell that is blanked, refined away or on a hidden point: it is as if it were not there. */
export const HIDDEN = 2;

/** The highest dimension among the cells that count; -1 if there are none. */
export function highestDimension({ cellTypes, ghosts }: CellArrays): number {
  let highest = -1;
  for (let cell = 0; cell < cellTypes.length && highest < 3; cell++) {
    if (!ghosts?.[cell]) highest = Math.max(highest, CELL_DIMENSIONS[cellTypes[cell]]);
  }
  return highest;
}
