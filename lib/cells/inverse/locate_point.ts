import type { Vec3 } from "../../geometry/bounds.ts";
import type { LoadedCell } from "../loaded_cell.ts";
import { InverseMap } from "./inverse_map.ts";

/** The closest point of a measured cell, over all its pieces. */
export function locatePoint(
  cell: LoadedCell,
  [x, y, z]: Vec3,
): { distance: number; pcoords: Vec3; converged: boolean } {
  const inverse = new InverseMap(cell);
  let distance = Infinity, pcoords: Vec3 = [0, 0, 0], converged = false;
  for (let piece = 0; piece < cell.pieceCount && distance > cell.rounding; piece++) {
    cell.select(piece);
    const found = inverse.solve(x, y, z, distance);
    if (found >= distance) continue;
    [distance, converged] = [found, inverse.converged];
    pcoords = [inverse.pcoords[0], inverse.pcoords[1], inverse.pcoords[2] + piece * cell.pieceStep];
  }
  return { distance, pcoords, converged };
}
