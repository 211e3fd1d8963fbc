/** `NodeWeights` written out for the linear solids. Volumes have no sign. */

import { CellType } from "../../../cells/cell_types.ts";

/** The two Gauss points on [0, 1]. */
const NEAR = 0.5 - 0.5 / Math.sqrt(3), FAR = 1 - NEAR;

/** The volume of the tetrahedron on four ids from `at`. Each node has a quarter as its weight. */
export function tetraVolume(xyz: Float64Array, ids: Int32Array, at: number): number {
  const o = 3 * ids[at], a = 3 * ids[at + 1], b = 3 * ids[at + 2], c = 3 * ids[at + 3];
  const x = xyz[o], y = xyz[o + 1], z = xyz[o + 2];
  const bx = xyz[b] - x, by = xyz[b + 1] - y, bz = xyz[b + 2] - z;
  const cx = xyz[c] - x, cy = xyz[c + 1] - y, cz = xyz[c + 2] - z;
  const determinant = (xyz[a] - x) * (by * cz - bz * cy) + (xyz[a + 1] - y) * (bz * cx - bx * cz) +
    (xyz[a + 2] - z) * (bx * cy - by * cx);
  return Math.abs(determinant) / 6;
}

/** A tangent is the same all along its own axis: [axis][Gauss point of the other two][xyz]. */
const tangents = new Float64Array(36);
/** The Jacobian determinant at the Gauss points, r running fastest. */
const jacobians = new Float64Array(8);

/**
 * Per type: its node at each corner of the unit cube, r running fastest. A wedge or a pyramid has the
 * very shape functions of a hexahedron in which some corners are one node.
 */
export const CUBE_CORNERS: readonly (Uint8Array | undefined)[] = Object.assign(Array(256), {
  [CellType.voxel]: Uint8Array.of(0, 1, 2, 3, 4, 5, 6, 7),
  [CellType.hexahedron]: Uint8Array.of(0, 1, 3, 2, 4, 5, 7, 6),
  [CellType.wedge]: Uint8Array.of(0, 1, 2, 2, 3, 4, 5, 5),
  [CellType.pyramid]: Uint8Array.of(0, 1, 3, 2, 4, 4, 4, 4),
});

/**
 * Writes a weight for each corner of the cube, and returns the volume. The integrand is cubic along
 * each axis, so eight points are exact.
 */
export function cubeWeights(
  xyz: Float64Array,
  ids: Int32Array,
  out: Float64Array,
  at: number,
): number {
  const n0 = 3 * ids[at], n1 = 3 * ids[at + 1], n2 = 3 * ids[at + 2], n3 = 3 * ids[at + 3];
  const n4 = 3 * ids[at + 4], n5 = 3 * ids[at + 5], n6 = 3 * ids[at + 6], n7 = 3 * ids[at + 7];
  for (let k = 0; k < 3; k++) {
    const p0 = xyz[n0 + k], p1 = xyz[n1 + k], p2 = xyz[n2 + k], p3 = xyz[n3 + k];
    const p4 = xyz[n4 + k], p5 = xyz[n5 + k], p6 = xyz[n6 + k], p7 = xyz[n7 + k];
    mix(p1 - p0, p3 - p2, p5 - p4, p7 - p6, tangents, k, 3);
    mix(p2 - p0, p3 - p1, p6 - p4, p7 - p5, tangents, 12 + k, 3);
    mix(p4 - p0, p5 - p1, p6 - p2, p7 - p3, tangents, 24 + k, 3);
  }
  const t = tangents, j = jacobians;
  let sum = 0;
  for (let point = 0; point < 8; point++) {
    const a = 3 * (point >> 1), b = 12 + 3 * (point & 1 | point >> 1 & 2), c = 24 + 3 * (point & 3);
    sum += j[point] = t[a] * (t[b + 1] * t[c + 2] - t[b + 2] * t[c + 1]) +
      t[a + 1] * (t[b + 2] * t[c] - t[b] * t[c + 2]) +
      t[a + 2] * (t[b] * t[c + 1] - t[b + 1] * t[c]);
  }
  mix(j[0], j[1], j[2], j[3], j, 0, 1);
  mix(j[4], j[5], j[6], j[7], j, 4, 1);
  const scale = sum < 0 ? -0.125 : 0.125, far = scale * FAR, near = scale * NEAR;
  for (let corner = 0; corner < 4; corner++) {
    out[at + corner] = far * j[corner] + near * j[corner + 4];
    out[at + corner + 4] = near * j[corner] + far * j[corner + 4];
  }
  return scale * sum;
}

/** From the corners of a square to its Gauss points. The matrix is symmetric, so it also goes back. */
function mix(
  a: number,
  b: number,
  c: number,
  d: number,
  out: Float64Array,
  at: number,
  stride: number,
): void {
  const ab = NEAR * (b - a), cd = NEAR * (d - c);
  const left = NEAR * (c + cd - (a + ab)), right = NEAR * (d - cd - (b - ab));
  out[at] = a + ab + left;
  out[at + stride] = b - ab + right;
  out[at + 2 * stride] = c + cd - left;
  out[at + 3 * stride] = d - cd - right;
}
