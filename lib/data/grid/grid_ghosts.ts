import { HIDDEN } from "../../cells/ghosts.ts";
import { allocate } from "../../core/shared_memory.ts";
import { ghostBits, ghostOfBits, HIDDEN_POINT_BIT } from "../fields/ghost_field.ts";
import { cellCountsOf, cellShapeOf } from "./grid_geometry.ts";
import type { RegularGrid } from "./regular_grid.ts";

/** What `CellArrays.ghosts` is for `grid.toMesh()`, without writing out the cells. */
export function gridGhosts(grid: RegularGrid): Uint8Array | undefined {
  const pointBits = ghostBits(grid.pointFields), cellBits = ghostBits(grid.cellFields);
  if (!pointBits && !cellBits) return undefined;
  const [nx, ny] = grid.dimensions,
    [cx, cy, cz] = cellCountsOf(grid),
    { steps } = cellShapeOf(grid);
  const ghosts = allocate(Uint8Array, grid.cellCount);
  let any = 0;
  for (let k = 0, cell = 0; k < cz; k++) {
    for (let j = 0; j < cy; j++) {
      for (let first = nx * (j + ny * k), end = first + cx; first < end; first++, cell++) {
        let ghost = cellBits ? ghostOfBits(cellBits[cell]) : 0;
        for (let node = 0; pointBits && node < steps.length; node++) {
          if (pointBits[first + steps[node]] & HIDDEN_POINT_BIT) ghost = HIDDEN;
        }
        any |= ghosts[cell] = ghost;
      }
    }
  }
  return any ? ghosts : undefined;
}
