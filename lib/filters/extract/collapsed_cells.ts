/** Finds the cells that have lost a dimension because some of their nodes are one point. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { cellBounds } from "../../cells/cell_bounds.ts";
import { CELL_DIMENSIONS, CellType } from "../../cells/cell_types.ts";
import { hasElement } from "../../cells/reference/elements.ts";
import { isFaceted } from "../../cells/split/cell_splitter.ts";
import { longestSide } from "../../geometry/bounds.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { FacetedShell } from "../faceted_shell.ts";
import { NodeWeights } from "../measure/integrate/node_weights.ts";

/** A size below this share of the cube or square on a cell's longest side is rounding. */
const NO_SIZE = 1e-14;

/** Writes 0 for each such cell and 1 for any other. A hexahedron that is a wedge keeps its 1. */
export const flagUncollapsed = defineKernel(
  import.meta.url,
  "flagUncollapsed",
  ({ arrays, flags }: { arrays: CellArrays; flags: Uint8Array }) => {
    const { positions, cellTypes, offsets, connectivity } = arrays, box = new Float64Array(6);
    const seenBy = new Int32Array(positions.length / 3), weights = new NodeWeights(arrays);
    const shell = new FacetedShell(arrays);
    const hasSize = (cell: number, type: number): boolean => {
      if (!isFaceted(type) && !hasElement(type)) return true;
      if (isFaceted(type)) shell.load(cell);
      const size = isFaceted(type) ? Math.abs(shell.volume) : weights.weigh(cell);
      cellBounds(arrays, cell, box);
      return size > NO_SIZE * longestSide(box) ** CELL_DIMENSIONS[type];
    };
    return (begin, end) => {
      for (let cell = begin; cell < end; cell++) {
        const type = cellTypes[cell], first = offsets[cell], stop = offsets[cell + 1];
        let distinct = 0;
        for (let at = first; at < stop; at++) {
          distinct += +(seenBy[connectivity[at]] !== cell + 1);
          seenBy[connectivity[at]] = cell + 1;
        }
        flags[cell] = +(distinct > CELL_DIMENSIONS[type] &&
          (distinct === stop - first || type === CellType.polyVertex || hasSize(cell, type)));
      }
    };
  },
);
