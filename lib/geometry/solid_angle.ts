/** Solid angles of faces on points of `xyz`: positive from behind, where the normal points away. */

/** By the formula of Van Oosterom and Strackee. */
export function triangleSolidAngle(
  xyz: Float64Array,
  a: number,
  b: number,
  c: number,
  eye: Float64Array,
): number {
  const ax = xyz[3 * a] - eye[0], ay = xyz[3 * a + 1] - eye[1], az = xyz[3 * a + 2] - eye[2];
  const bx = xyz[3 * b] - eye[0], by = xyz[3 * b + 1] - eye[1], bz = xyz[3 * b + 2] - eye[2];
  const cx = xyz[3 * c] - eye[0], cy = xyz[3 * c + 1] - eye[1], cz = xyz[3 * c + 2] - eye[2];
  const toA = Math.sqrt(ax * ax + ay * ay + az * az), toB = Math.sqrt(bx * bx + by * by + bz * bz);
  const toC = Math.sqrt(cx * cx + cy * cy + cz * cz);
  const volume = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  const spread = toA * toB * toC + (ax * bx + ay * by + az * bz) * toC +
    (bx * cx + by * cy + bz * cz) * toA + (cx * ax + cy * ay + cz * az) * toB;
  return 2 * Math.atan2(volume, spread);
}

/**
 * Of a bilinear surface. Outside the tetrahedron on its corners, either pair of triangles gives it.
 * Within, the surface is where the products of the opposite barycentric coordinates are equal, and
 * the pair on the far side from the eye does.
 */
export function quadSolidAngle(
  xyz: Float64Array,
  a: number,
  b: number,
  c: number,
  d: number,
  eye: Float64Array,
): number {
  const ac = volumeOf(xyz, b, c, d, eye) * volumeOf(xyz, a, b, d, eye);
  const bd = volumeOf(xyz, a, c, d, eye) * volumeOf(xyz, a, b, c, eye);
  return Math.abs(ac) > Math.abs(bd)
    ? triangleSolidAngle(xyz, a, b, d, eye) + triangleSolidAngle(xyz, b, c, d, eye)
    : triangleSolidAngle(xyz, a, b, c, eye) + triangleSolidAngle(xyz, a, c, d, eye);
}

function volumeOf(xyz: Float64Array, a: number, b: number, c: number, eye: Float64Array): number {
  const ax = xyz[3 * a] - eye[0], ay = xyz[3 * a + 1] - eye[1], az = xyz[3 * a + 2] - eye[2];
  const bx = xyz[3 * b] - eye[0], by = xyz[3 * b + 1] - eye[1], bz = xyz[3 * b + 2] - eye[2];
  const cx = xyz[3 * c] - eye[0], cy = xyz[3 * c + 1] - eye[1], cz = xyz[3 * c + 2] - eye[2];
  return ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
}
