/** A plane as the level 0 of a function of a grid's indices, which is never stored. */
import { setBits } from "../../../algorithms/bit_vector.ts";
import { ROUNDING } from "../../../cells/cut/level_sides.ts";
import type { PlaneSurface } from "../../../cells/cut/surfaces.ts";
import type { Scratch } from "../../../core/scratch.ts";
import {
  gridBounds,
  type GridGeometry,
  gridPointCount,
  gridTangents,
} from "../../../data/grid/grid_geometry.ts";
import type { Vec3 } from "../../../geometry/bounds.ts";
import { dot, minus, tripleAt } from "../../../geometry/vectors.ts";
import { heightOnRamp, type LevelBits, overhangOf, type Ramp, takeBits } from "./level_bits.ts";

/** The heights of a volume's points over a plane, and their sides of it. Each row has three runs. */
export function compareWithPlane(
  grid: GridGeometry,
  { origin, normal }: PlaneSurface,
  scratch: Scratch,
): LevelBits & { ramp: Ramp } {
  const [nx, ny, nz] = grid.dimensions, tangents = gridTangents(grid), bounds = gridBounds(grid);
  const [di, dj, dk] = [0, 1, 2].map((axis) => dot(tripleAt(tangents, axis), normal));
  const ramp = { base: dot(minus(grid.origin as Vec3, origin), normal), di, dj, dk };
  const margin = ROUNDING * normal.reduce((sum, part, k) => {
    const farthest = Math.max(-bounds[2 * k], bounds[2 * k + 1]);
    return sum + Math.abs(part) * (farthest + Math.abs(origin[k]));
  }, 0);
  const { reaches, exceeds } = takeBits(gridPointCount(grid) + overhangOf(grid), 0, scratch);
  const markOver = (words: Int32Array, limit: number, j: number, k: number): void => {
    const first = nx * (j + ny * k), startsOver = heightOnRamp(ramp, 0, j, k) > limit;
    let low = 0, high = nx;
    if (startsOver !== heightOnRamp(ramp, nx - 1, j, k) > limit) {
      while (high - low > 1) {
        const middle = low + high >>> 1;
        if (startsOver === heightOnRamp(ramp, middle, j, k) > limit) low = middle;
        else high = middle;
      }
    }
    if (startsOver) setBits(words, first, first + high);
    else setBits(words, first + high, first + nx);
  };
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      markOver(reaches, -margin - Number.MIN_VALUE, j, k);
      markOver(exceeds, margin, j, k);
    }
  }
  return { ramp, reaches, exceeds };
}
