/**
 * The order of points by which faces and solids are split, and the diagonal of a quadrilateral.
 *
 * Points are ranked by where they lie, not by their ids. So the numbering changes no split, and the
 * two faces of a thin layer get parallel diagonals, without which they would cross if it is twisted.
 */

/** A piece with less than this share of its cell's size is taken for flat. */
export const FLAT_SHARE = 1e-6;

/** The places of points, and what is added to their ranks if that is needed (see `untangle.ts`). */
export interface Places {
  readonly positions: Float64Array;
  readonly shifts?: Float64Array;
  /** The tetrahedra are pieces of other cells: turning one over would hide that they overlap. */
  readonly keepsWinding?: boolean;
}

/** With a z of 1, a direction along which no lattice has ties. */
export const RANK_X = 0.5698402909980532, RANK_Y = 0.7548776662466927;

/** The height of a point in that direction. */
export function rankOf({ positions: p, shifts }: Places, id: number): number {
  return RANK_X * p[3 * id] + RANK_Y * p[3 * id + 1] + p[3 * id + 2] + (shifts ? shifts[id] : 0);
}

/** Whether point a comes before point b. Ties go to the lower id. */
export function precedes(places: Places, a: number, b: number): boolean {
  const gap = rankOf(places, a) - rankOf(places, b);
  return gap < 0 || (gap === 0 && a < b);
}

/** The index of the point that comes first. */
export function firstOf(places: Places, ids: ArrayLike<number>): number {
  let first = 0;
  for (let k = 1; k < ids.length; k++) if (precedes(places, ids[k], ids[first])) first = k;
  return first;
}

/** The diagonal of a quadrilateral that meets its first point: 0 from a to c, 1 from b to d. */
export function firstDiagonal(places: Places, a: number, b: number, c: number, d: number): number {
  return +precedes(places, precedes(places, b, d) ? b : d, precedes(places, a, c) ? a : c);
}

/** The diagonal to cut along: the first, unless that folds the quadrilateral over. */
export function diagonalOf(places: Places, a: number, b: number, c: number, d: number): number {
  const { positions } = places;
  const odd = firstDiagonal(places, a, b, c, d);
  const own = odd ? unfolding(positions, b, c, d, a) : unfolding(positions, a, b, c, d);
  if (own > FLAT_SHARE) return odd;
  const other = odd ? unfolding(positions, a, b, c, d) : unfolding(positions, b, c, d, a);
  return other > own + FLAT_SHARE ? 1 - odd : odd;
}

/** Whether the triangles abc and acd face the same way, and neither is flat. */
export function isUnfolded(xyz: Float64Array, a: number, b: number, c: number, d: number): boolean {
  const x = xyz[3 * a], y = xyz[3 * a + 1], z = xyz[3 * a + 2];
  const bx = xyz[3 * b] - x, by = xyz[3 * b + 1] - y, bz = xyz[3 * b + 2] - z;
  const cx = xyz[3 * c] - x, cy = xyz[3 * c + 1] - y, cz = xyz[3 * c + 2] - z;
  const dx = xyz[3 * d] - x, dy = xyz[3 * d + 1] - y, dz = xyz[3 * d + 2] - z;
  // Lagrange's identity gives the product of the two normals, and that settles most faces.
  const bc = bx * cx + by * cy + bz * cz,
    cd = cx * dx + cy * dy + cz * dz,
    cc = cx * cx + cy * cy + cz * cz;
  const sides = bx * bx + by * by + bz * bz + dx * dx + dy * dy + dz * dz;
  return bc * cd - (bx * dx + by * dy + bz * dz) * cc > 2 * FLAT_SHARE * cc * sides ||
    unfolding(xyz, a, b, c, d) > FLAT_SHARE;
}

/** Whether a quadrilateral can be cut along either diagonal without folding over. */
export function isConvexQuad(positions: Float64Array, [a, b, c, d]: Int32Array): boolean {
  return unfolding(positions, a, b, c, d) > 0 && unfolding(positions, b, c, d, a) > 0;
}

/** Positive if the triangles abc and acd face the same way; near 0 if one of them is flat. */
function unfolding(xyz: Float64Array, a: number, b: number, c: number, d: number): number {
  const x = xyz[3 * a], y = xyz[3 * a + 1], z = xyz[3 * a + 2];
  const bx = xyz[3 * b] - x, by = xyz[3 * b + 1] - y, bz = xyz[3 * b + 2] - z;
  const cx = xyz[3 * c] - x, cy = xyz[3 * c + 1] - y, cz = xyz[3 * c + 2] - z;
  const dx = xyz[3 * d] - x, dy = xyz[3 * d + 1] - y, dz = xyz[3 * d + 2] - z;
  const lx = by * cz - bz * cy, ly = bz * cx - bx * cz, lz = bx * cy - by * cx;
  const rx = cy * dz - cz * dy, ry = cz * dx - cx * dz, rz = cx * dy - cy * dx;
  return (lx * rx + ly * ry + lz * rz) /
    (lx * lx + ly * ly + lz * lz + rx * rx + ry * ry + rz * rz);
}
