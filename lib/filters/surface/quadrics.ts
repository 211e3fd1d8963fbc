/** Garland and Heckbert's quadrics (1997): sums of weighted squared distances to planes. */

/** Per point: xx, xy, xz, yy, yz, zz, then x, y, z and the constant. */
export const QUADRIC = 10;

/** Adds the plane through the point itself with the normal (x, y, z), of any length. */
export function addPlane(
  quadrics: Float64Array,
  point: number,
  x: number,
  y: number,
  z: number,
  weight: number,
): void {
  const at = QUADRIC * point, scale = weight / (x * x + y * y + z * z);
  if (!Number.isFinite(scale)) return;
  quadrics[at] += scale * x * x;
  quadrics[at + 1] += scale * x * y;
  quadrics[at + 2] += scale * x * z;
  quadrics[at + 3] += scale * y * y;
  quadrics[at + 4] += scale * y * z;
  quadrics[at + 5] += scale * z * z;
}

/** The error of moving a point by (x, y, z). Each quadric has its own point for origin. */
export function errorOf(q: Float64Array, point: number, x: number, y: number, z: number): number {
  const at = QUADRIC * point;
  return x * (q[at] * x + 2 * (q[at + 1] * y + q[at + 2] * z + q[at + 6])) +
    y * (q[at + 3] * y + 2 * (q[at + 4] * z + q[at + 7])) +
    z * (q[at + 5] * z + 2 * q[at + 8]) + q[at + 9];
}

/** Adds the quadric of `from` to that of `to`. */
export function mergeQuadric(q: Float64Array, xyz: Float64Array, from: number, to: number): void {
  const a = QUADRIC * from, b = QUADRIC * to, x = xyz[3 * to] - xyz[3 * from];
  const y = xyz[3 * to + 1] - xyz[3 * from + 1], z = xyz[3 * to + 2] - xyz[3 * from + 2];
  for (let k = 0; k < 6; k++) q[b + k] += q[a + k];
  q[b + 6] += q[a + 6] + q[a] * x + q[a + 1] * y + q[a + 2] * z;
  q[b + 7] += q[a + 7] + q[a + 1] * x + q[a + 3] * y + q[a + 4] * z;
  q[b + 8] += q[a + 8] + q[a + 2] * x + q[a + 4] * y + q[a + 5] * z;
  q[b + 9] += errorOf(q, from, x, y, z);
}
