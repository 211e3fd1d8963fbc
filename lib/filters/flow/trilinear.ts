/**
 * A hexahedron as a polynomial in u, v, w, which are its parametric coordinates less a half. The
 * coefficients are [1, u, v, w, uv, uw, vw, uvw][xyz], relative to the first node.
 */

const MOST_ITERATIONS = 10;
/** Newton's method doubles the digits, so after a step this short about ten are right. */
const LAST_STEP = 1e-5;
/** Mixed terms below this share of the linear ones are rounding. */
const NEGLIGIBLE = 1e-13;

/** Writes the coefficients, and tells whether the map is affine. */
export function fitTrilinear(xyz: Float64Array, ids: Int32Array, out: Float64Array): boolean {
  let linear = 0, mixed = 0;
  for (let k = 0; k < 3; k++) {
    const zero = xyz[3 * ids[0] + k], b = xyz[3 * ids[1] + k] - zero;
    const c = xyz[3 * ids[2] + k] - zero, d = xyz[3 * ids[3] + k] - zero;
    const e = xyz[3 * ids[4] + k] - zero, f = xyz[3 * ids[5] + k] - zero;
    const g = xyz[3 * ids[6] + k] - zero, h = xyz[3 * ids[7] + k] - zero;
    // Sums and differences along u, on the four edges that run that way.
    const s1 = c + d, s2 = f + e, s3 = g + h, d1 = c - d, d2 = f - e, d3 = g - h;
    out[k] = (b + s1 + s2 + s3) / 8;
    linear += Math.abs(out[3 + k] = (b + d1 + d2 + d3) / 4) +
      Math.abs(out[6 + k] = (s1 - b + s3 - s2) / 4) + Math.abs(out[9 + k] = (s2 + s3 - b - s1) / 4);
    mixed += Math.abs(out[12 + k] = (d1 - b + d3 - d2) / 2) +
      Math.abs(out[15 + k] = (d2 + d3 - b - d1) / 2) +
      Math.abs(out[18 + k] = (s3 - s2 - s1 + b) / 2) + Math.abs(out[21 + k] = d3 - d2 - d1 + b);
  }
  return mixed <= NEGLIGIBLE * linear;
}

/** Improves the guess in `pcoords` by Newton's method, and tells whether that converged. */
export function invertTrilinear(
  c: Float64Array,
  target: Float64Array,
  pcoords: Float64Array,
): boolean {
  let u = pcoords[0] - 0.5, v = pcoords[1] - 0.5, w = pcoords[2] - 0.5;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const px = c[12] + w * c[21], py = c[13] + w * c[22], pz = c[14] + w * c[23];
    const qx = c[6] + w * c[18], qy = c[7] + w * c[19], qz = c[8] + w * c[20];
    const ax = c[3] + w * c[15] + v * px, ay = c[4] + w * c[16] + v * py;
    const az = c[5] + w * c[17] + v * pz;
    const bx = qx + u * px, by = qy + u * py, bz = qz + u * pz;
    const cx = c[9] + v * c[18] + u * (c[15] + v * c[21]);
    const cy = c[10] + v * c[19] + u * (c[16] + v * c[22]);
    const cz = c[11] + v * c[20] + u * (c[17] + v * c[23]);
    const x = target[0] - (c[0] + w * c[9] + v * qx + u * ax);
    const y = target[1] - (c[1] + w * c[10] + v * qy + u * ay);
    const z = target[2] - (c[2] + w * c[11] + v * qz + u * az);
    // Cramer's rule.
    const nx = by * cz - bz * cy, ny = bz * cx - bx * cz, nz = bx * cy - by * cx;
    const mx = ay * z - az * y, my = az * x - ax * z, mz = ax * y - ay * x;
    const scale = 1 / (ax * nx + ay * ny + az * nz), du = scale * (x * nx + y * ny + z * nz);
    const dv = scale * (mx * cx + my * cy + mz * cz), dw = -scale * (mx * bx + my * by + mz * bz);
    u += du;
    v += dv;
    w += dw;
    if (du * du + dv * dv + dw * dw < LAST_STEP * LAST_STEP) {
      pcoords[0] = u + 0.5;
      pcoords[1] = v + 0.5;
      pcoords[2] = w + 0.5;
      return true;
    }
  }
  return false;
}

export function trilinearWeights(pcoords: Float64Array, out: Float64Array): void {
  const r = pcoords[0], s = pcoords[1], t = pcoords[2];
  const a = (1 - r) * (1 - s), b = r * (1 - s), c = r * s, d = (1 - r) * s;
  out[0] = a - (out[4] = a * t);
  out[1] = b - (out[5] = b * t);
  out[2] = c - (out[6] = c * t);
  out[3] = d - (out[7] = d * t);
}
