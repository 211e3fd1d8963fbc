/** Which cells of a grid can add to a contour or a clip by a field. */
import { allocateBits, type Bits, setBit } from "../../../algorithms/bit_vector.ts";
import {
  cellCountsOf,
  cellShapeOf,
  gridCellCount,
  type GridGeometry,
  gridPointCount,
} from "../../../data/grid/grid_geometry.ts";
import { type LevelBits, lowestBit, wordAt } from "./level_bits.ts";

/**
 * A bit for each cell that reaches into a part. For the level, these include the cells that only
 * touch it, since they decide whether a face in it counts; but not those deep within a plateau.
 */
export function cellsByLevel(
  grid: GridGeometry,
  { reaches, exceeds }: LevelBits,
  part: "above" | "below" | "level",
): Bits {
  const [nx, ny] = grid.dimensions,
    [cx, cy, cz] = cellCountsOf(grid),
    { steps } = cellShapeOf(grid);
  const strides = [1, nx, nx * ny].filter((_, axis) => grid.dimensions[axis] > 1);
  const flatAt = (first: number): number => {
    let all = first < 0 ? 0 : -1;
    for (let node = 0; node < steps.length && all !== 0; node++) {
      all &= wordAt(reaches, first + steps[node]) & ~wordAt(exceeds, first + steps[node]);
    }
    return all;
  };
  const chosen = allocateBits(gridCellCount(grid));
  for (let first = 0, count = gridPointCount(grid); first < count; first += 32) {
    let anyReach = 0, allReach = -1, allExceed = -1, missing = 0;
    for (let node = 0; node < steps.length; node++) {
      const high = wordAt(reaches, first + steps[node]),
        higher = wordAt(exceeds, first + steps[node]);
      anyReach |= high;
      allReach &= high;
      allExceed &= higher;
      missing |= higher & ~high;
    }
    let rest = ~missing & (part === "below" ? ~allReach : anyReach);
    if (part === "level" && (rest &= ~allExceed) !== 0) {
      let plateau = flatAt(first);
      for (let axis = 0; axis < strides.length && plateau !== 0; axis++) {
        plateau &= flatAt(first - strides[axis]) & flatAt(first + strides[axis]);
      }
      rest &= ~plateau;
    }
    for (; rest !== 0; rest &= rest - 1) {
      const point = first + lowestBit(rest), row = point / nx | 0, k = row / ny | 0;
      const i = point - row * nx, j = row - k * ny;
      if (i < cx && j < cy && k < cz) setBit(chosen, i + cx * (j + cy * k));
    }
  }
  return chosen;
}
