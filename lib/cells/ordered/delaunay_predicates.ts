/** The signs from which Delaunay tetrahedra are built: exact, or zero within rounding. */
import { orient2d } from "robust-predicates";
import { euclideanSphere, exactOrientation, type InSphere } from "../../geometry/predicates.ts";
import { storedPrecision } from "../precision.ts";

/** Each takes numbers of points. */
export interface Predicates {
  readonly isOffLine: (a: number, b: number, c: number) => boolean;
  readonly orientation: (a: number, b: number, c: number, d: number) => number;
  readonly inSphere: InSphere;
}

/** How far a few turns and shifts in double precision move a point, relative to the coordinates. */
const COMPUTED = 16 * Number.EPSILON;

export function exactPredicates(
  xyz: readonly number[],
  inSphere: InSphere = euclideanSphere(xyz),
): Predicates {
  return {
    isOffLine: (a, b, c) => twiceArea(xyz, a, b, c) > 0,
    orientation: (a, b, c, d) => exactOrientation(xyz, a, b, c, d),
    inSphere,
  };
}

/** A determinant is zero if moving its points by their rounding error could make it so. */
export function tolerantPredicates(xyz: readonly number[]): Predicates {
  const exact = exactPredicates(xyz);
  const magnitude = xyz.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const error = magnitude * Math.max(COMPUTED, storedPrecision(xyz) / 2);
  const distance = (a: number, b: number): number =>
    Math.sqrt(
      (xyz[3 * a] - xyz[3 * b]) ** 2 + (xyz[3 * a + 1] - xyz[3 * b + 1]) ** 2 +
        (xyz[3 * a + 2] - xyz[3 * b + 2]) ** 2,
    );
  // How fast the orientation of four points changes as they move.
  const slope = ([a, b, c, d]: readonly number[]): number =>
    twiceArea(xyz, a, b, c) + twiceArea(xyz, a, b, d) + twiceArea(xyz, a, c, d) +
    twiceArea(xyz, b, c, d);
  return {
    isOffLine: (a, b, c) =>
      twiceArea(xyz, a, b, c) > error * (distance(a, b) + distance(b, c) + distance(c, a)),
    orientation(a, b, c, d): number {
      const volume = exact.orientation(a, b, c, d);
      const span = distance(a, b) + distance(a, c) + distance(a, d);
      const isClear = Math.abs(volume) > 2 * error * span * span;
      return isClear || Math.abs(volume) > error * slope([a, b, c, d]) ? volume : 0;
    },
    inSphere(corners, point): number {
      const depth = exact.inSphere(corners, point);
      const span = corners.reduce((sum, corner) => sum + distance(corner, point), 0);
      if (Math.abs(depth) > 2 * error * span ** 4) return depth;
      const doubt = corners.reduce(
        (sum, corner, k) => sum + distance(corner, point) ** 2 * slope(corners.with(k, point)),
        0,
      );
      return Math.abs(depth) > error * doubt ? depth : 0;
    },
  };
}

/** Zero exactly if the points are in line. */
function twiceArea(xyz: readonly number[], a: number, b: number, c: number): number {
  const shadow = (u: number, v: number): number =>
    // deno-fmt-ignore
    orient2d(
      xyz[3 * a + u], xyz[3 * a + v], xyz[3 * b + u], xyz[3 * b + v], xyz[3 * c + u], xyz[3 * c + v],
    );
  return Math.hypot(shadow(0, 1), shadow(1, 2), shadow(2, 0));
}
