/** Sizes and gradients from the tangents of a cell at one point: [parametric axis][xyz]. */

/** The length, area or signed volume that the first `dimension` tangents span. */
export function spanOf(t: Float64Array, dimension: number): number {
  if (dimension < 2) return dimension && Math.sqrt(t[0] * t[0] + t[1] * t[1] + t[2] * t[2]);
  const x = t[1] * t[5] - t[2] * t[4], y = t[2] * t[3] - t[0] * t[5], z = t[0] * t[4] - t[1] * t[3];
  return dimension === 2 ? Math.sqrt(x * x + y * y + z * z) : x * t[6] + y * t[7] + z * t[8];
}

/** Writes the edges from the first of `size` points to the others, which are a simplex's tangents. */
export function simplexTangents(
  positions: Float64Array,
  ids: ArrayLike<number>,
  size: number,
  out: Float64Array,
): void {
  for (let corner = 1; corner < size; corner++) {
    for (let k = 0; k < 3; k++) {
      out[3 * corner - 3 + k] = positions[3 * ids[corner] + k] - positions[3 * ids[0] + k];
    }
  }
}

/** Makes the third tangent the cross product of the first two. */
export function appendNormal(t: Float64Array): void {
  cross(t, 0, 3, t, 6);
}

/** Tangents that span less than this share of the box on their lengths have no inverse. */
const SINGULAR = 1e-12;

/**
 * Writes the gradients of the parametric coordinates, which lie within the cell, to `out`, and
 * returns the unsigned span; or returns 0 if the tangents are degenerate. It may overwrite the
 * tangents past `dimension`.
 */
export function dualFrame(t: Float64Array, dimension: number, out: Float64Array): number {
  if (dimension === 1) {
    const squared = squaredLength(t, 0);
    for (let k = 0; k < 3; k++) out[k] = t[k] / squared;
    return Math.sqrt(squared) || 0;
  }
  if (dimension === 2) appendNormal(t);
  cross(t, 3, 6, out, 0);
  cross(t, 6, 0, out, 3);
  cross(t, 0, 3, out, 6);
  const volume = t[0] * out[0] + t[1] * out[1] + t[2] * out[2];
  const box = Math.sqrt(squaredLength(t, 0) * squaredLength(t, 3) * squaredLength(t, 6));
  if (!(Math.abs(volume) > SINGULAR * box)) return 0;
  for (let k = 0; k < 9; k++) out[k] /= volume;
  return dimension === 2 ? Math.sqrt(volume) : Math.abs(volume);
}

function squaredLength(t: Float64Array, at: number): number {
  return t[at] * t[at] + t[at + 1] * t[at + 1] + t[at + 2] * t[at + 2];
}

function cross(t: Float64Array, a: number, b: number, out: Float64Array, to: number): void {
  out[to] = t[a + 1] * t[b + 2] - t[a + 2] * t[b + 1];
  out[to + 1] = t[a + 2] * t[b] - t[a] * t[b + 2];
  out[to + 2] = t[a] * t[b + 1] - t[a + 1] * t[b];
}
