/** Tangents whose volume is below this share of the product of their lengths are dependent. */
const DEPENDENT = 1e-13;

/**
 * Writes the gradients of the parametric coordinates, [axis][xyz], for two or three tangents, and
 * tells whether there are any. It is `parametricGradients` in closed form, allocating nothing.
 */
export function dualBasis(tangents: Float64Array, dimension: number, out: Float64Array): boolean {
  const ax = tangents[0], ay = tangents[1], az = tangents[2];
  const bx = tangents[3], by = tangents[4], bz = tangents[5];
  const nx = ay * bz - az * by, ny = az * bx - ax * bz, nz = ax * by - ay * bx;
  // A face takes its normal for the third tangent.
  const isSolid = dimension === 3;
  const cx = isSolid ? tangents[6] : nx, cy = isSolid ? tangents[7] : ny;
  const cz = isSolid ? tangents[8] : nz;
  const volume = nx * cx + ny * cy + nz * cz, scale = 1 / volume, third = isSolid ? scale : 0;
  out[0] = scale * (by * cz - bz * cy);
  out[1] = scale * (bz * cx - bx * cz);
  out[2] = scale * (bx * cy - by * cx);
  out[3] = scale * (cy * az - cz * ay);
  out[4] = scale * (cz * ax - cx * az);
  out[5] = scale * (cx * ay - cy * ax);
  out[6] = third * nx;
  out[7] = third * ny;
  out[8] = third * nz;
  return volume * volume > DEPENDENT * DEPENDENT * (ax * ax + ay * ay + az * az) *
      (bx * bx + by * by + bz * bz) * (cx * cx + cy * cy + cz * cz);
}
