import type { Vec3 } from "../geometry/bounds.ts";
import { minus, mix, norm, type Sphere, tripleAt } from "../geometry/vectors.ts";
import type { CellArrays } from "./cell_arrays.ts";
import { hullOf } from "./cell_bounds.ts";

/** After n steps the radius is within 1 / √n of the least, and in practice about 1 / n. */
const STEPS = 200;

/**
 * A sphere round the control points of a cell. Its centre takes ever shorter steps towards the
 * farthest of them (Bădoiu and Clarkson).
 */
export function boundingSphere(arrays: CellArrays, cell: number): Sphere {
  const hull = hullOf(arrays, cell), origin = tripleAt(hull, 0);
  const points = Array.from(
    { length: hull.length / 3 },
    (_, i) => minus(tripleAt(hull, i), origin),
  );
  const farthestFrom = (from: Vec3): Vec3 =>
    points.reduce((a, b) => norm(minus(b, from)) > norm(minus(a, from)) ? b : a);
  let trial = mix(points, points.map(() => 1 / points.length)), best = trial, least = Infinity;
  for (let step = 2; step < STEPS; step++) {
    const farthest = farthestFrom(trial), radius = norm(minus(farthest, trial));
    if (radius < least) [best, least] = [trial, radius];
    trial = mix([trial, farthest], [1 - 1 / step, 1 / step]);
  }
  const center = mix([origin, best], [1, 1]), rounded = minus(center, origin);
  return { center, radius: norm(minus(farthestFrom(rounded), rounded)) };
}
