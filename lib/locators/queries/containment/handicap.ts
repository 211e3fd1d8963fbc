/** Lets the cell of highest dimension win where several hold a point. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { highestDimension } from "../../../cells/ghosts.ts";
import { magnitudeOf, roundingDistance } from "../../../cells/tolerance.ts";
import { perGeometry } from "../../../data/geometry_cache.ts";
import { boundsOfPoints, longestSide } from "../../../geometry/bounds.ts";

const highestOf = perGeometry(highestDimension);

const stepOf = perGeometry(({ positions, precision = 0 }: CellArrays): number => {
  const box = boundsOfPoints(positions), magnitude = magnitudeOf(box);
  return 4 * roundingDistance(longestSide(box), magnitude) + precision * magnitude +
    Number.MIN_VALUE;
});

/**
 * What is added to a point's distance from a cell: for each dimension below the mesh's highest,
 * more than the error of the coordinates can put between a solid and a cell on its wall.
 */
export function handicapOf(arrays: CellArrays, dimension: number): number {
  const missing = dimension === 3 ? 0 : highestOf(arrays) - dimension;
  return missing > 0 ? missing * stepOf(arrays) : 0;
}
