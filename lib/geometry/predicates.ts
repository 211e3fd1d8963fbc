import { insphere, orient3d } from "robust-predicates";

/** Positive if d lies inside the sphere through the positive tetrahedron; exact in sign. */
export type InSphere = (tetrahedron: readonly number[], d: number) => number;

/** Every whole number up to 16 divides this, and so do the usual decimal and binary fractions. */
const COMMON_DENOMINATOR = 720_720 * 100;

/** Positive if the tetrahedron on four points of `xyz` is; exact in sign. */
export function exactOrientation(
  xyz: ArrayLike<number>,
  a: number,
  b: number,
  c: number,
  d: number,
): number {
  // deno-fmt-ignore
  return -orient3d(
    xyz[3 * a], xyz[3 * a + 1], xyz[3 * a + 2], xyz[3 * b], xyz[3 * b + 1], xyz[3 * b + 2],
    xyz[3 * c], xyz[3 * c + 1], xyz[3 * c + 2], xyz[3 * d], xyz[3 * d + 1], xyz[3 * d + 2],
  );
}

export function euclideanSphere(xyz: readonly number[]): InSphere {
  // deno-fmt-ignore
  return ([a, b, c, d], e) => insphere(
    xyz[3 * a], xyz[3 * a + 1], xyz[3 * a + 2], xyz[3 * b], xyz[3 * b + 1], xyz[3 * b + 2],
    xyz[3 * c], xyz[3 * c + 1], xyz[3 * c + 2], xyz[3 * d], xyz[3 * d + 1], xyz[3 * d + 2],
    xyz[3 * e], xyz[3 * e + 1], xyz[3 * e + 2],
  );
}

/** The test under another squared length. Exact while coordinates are whole and below 500. */
export function skewSphere(
  xyz: readonly number[],
  squaredLength: (x: number, y: number, z: number) => number,
): InSphere {
  return (corners, e) =>
    corners.reduce((sum, corner, k) => {
      const [x, y, z] = [0, 1, 2].map((axis) => xyz[3 * corner + axis] - xyz[3 * e + axis]);
      const [a, b, c, d] = corners.with(k, e);
      return sum + squaredLength(x, y, z) * exactOrientation(xyz, a, b, c, d);
    }, 0);
}

/** The coordinates times `denominator`, if that makes whole numbers of them but for rounding. */
export function asWholeNumbers(
  xyz: readonly number[],
  denominator: number = COMMON_DENOMINATOR,
): number[] | undefined {
  const scaled = xyz.map((value) => value * denominator);
  const whole = scaled.map((value) => Math.round(value));
  const rounding = 4 * Number.EPSILON *
    scaled.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const isWhole = rounding < 1e-3 &&
    scaled.every((value, k) => Math.abs(value - whole[k]) <= rounding);
  return isWhole ? whole : undefined;
}
