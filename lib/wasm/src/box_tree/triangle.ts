// Segment-triangle and point-triangle tests, with bounds on their rounding.
import {
  FROM,
  PCOORDS,
  POSITION,
  ROUNDING,
  TO,
  VALUE,
  WELL_CONDITIONED,
} from "../../box_tree_memory.ts";
import { get, pointAt, put } from "./memory.ts";

export const MISSES = 0;
export const CROSSES = 1;
/** Too close to call without exact arithmetic. */
export const UNSURE = 2;

/** After `CROSSES`: how far rounding may have moved the parameter of the hit. */
export let slack: f64 = 0;

/**
 * Whether the segment of `row` crosses the inside of a triangle: Möller and Trumbore's test, with a
 * bound on the error of each determinant. A hit's parameter and pcoords are written to `out`.
 */
export function crossTriangle(row: usize, ids: usize, out: usize): i32 {
  const a = pointAt(load<i32>(ids)), b = pointAt(load<i32>(ids, 4)), c = pointAt(load<i32>(ids, 8));
  const px = get(row, FROM), py = get(row, FROM + 1), pz = get(row, FROM + 2);
  const dx = get(row, TO) - px, dy = get(row, TO + 1) - py, dz = get(row, TO + 2) - pz;
  const ax = get(a, 0), ay = get(a, 1), az = get(a, 2), sx = px - ax, sy = py - ay, sz = pz - az;
  const ex = get(b, 0) - ax, ey = get(b, 1) - ay, ez = get(b, 2) - az;
  const fx = get(c, 0) - ax, fy = get(c, 1) - ay, fz = get(c, 2) - az;
  const nx = ey * fz - ez * fy, ny = ez * fx - ex * fz, nz = ex * fy - ey * fx;
  const mx = sy * dz - sz * dy, my = sz * dx - sx * dz, mz = sx * dy - sy * dx;
  const det = -(dx * nx + dy * ny + dz * nz);
  const u = fx * mx + fy * my + fz * mz, v = -(ex * mx + ey * my + ez * mz), w = det - u - v;
  const size = abs(ex) + abs(ey) + abs(ez) + abs(fx) + abs(fy) + abs(fz);
  const length = abs(dx) + abs(dy) + abs(dz), range = abs(sx) + abs(sy) + abs(sz);
  const error = ROUNDING * length * (range + size) * size;
  const positive = <i32> (u > error) + <i32> (v > error) + <i32> (w > error);
  const negative = <i32> (u < -error) + <i32> (v < -error) + <i32> (w < -error);
  if (positive * negative != 0) return MISSES;
  if (positive + negative < 3 || abs(det) < WELL_CONDITIONED * error) return UNSURE;

  const t = (sx * nx + sy * ny + sz * nz) / det;
  slack = ROUNDING * size * size * (range + abs(t) * length) / abs(det);
  if (t < -slack || t > 1 + slack) return MISSES;
  if (!(t > slack && t < 1 - slack)) return UNSURE;
  put(out, VALUE, t);
  put(out, PCOORDS, u / det);
  put(out, PCOORDS + 1, v / det);
  return CROSSES;
}

/** The distance from the point of `row` to a triangle; writes the closest point's pcoords. */
export function measureTriangle(row: usize, ids: usize, out: usize): f64 {
  const a = pointAt(load<i32>(ids)), b = pointAt(load<i32>(ids, 4)), c = pointAt(load<i32>(ids, 8));
  const ax = get(a, 0), ay = get(a, 1), az = get(a, 2);
  const sx = get(row, FROM) - ax, sy = get(row, FROM + 1) - ay, sz = get(row, FROM + 2) - az;
  const ex = get(b, 0) - ax, ey = get(b, 1) - ay, ez = get(b, 2) - az;
  const fx = get(c, 0) - ax, fy = get(c, 1) - ay, fz = get(c, 2) - az;
  const nx = ey * fz - ez * fy, ny = ez * fx - ex * fz, nz = ex * fy - ey * fx;
  const mx = sy * nz - sz * ny, my = sz * nx - sx * nz, mz = sx * ny - sy * nx;
  const area = nx * nx + ny * ny + nz * nz;
  const u = -(fx * mx + fy * my + fz * mz), v = ex * mx + ey * my + ez * mz;
  const size = abs(ex) + abs(ey) + abs(ez) + abs(fx) + abs(fy) + abs(fz);
  let best: f64 = Infinity, r: f64 = 0, s: f64 = 0;
  if (<i32> (u > 0) & <i32> (v > 0) & <i32> (u + v < area)) {
    r = u / area;
    s = v / area;
    best = squared(sx - r * ex - s * fx, sy - r * ey - s * fy, sz - r * ez - s * fz);
  }
  // The normal of a needle is mostly rounding, so its edges are tried as well.
  if (best == Infinity || area < 1e-8 * size * size * size * size) {
    const gx = fx - ex, gy = fy - ey, gz = fz - ez, tx = sx - ex, ty = sy - ey, tz = sz - ez;
    const alongE = share(sx * ex + sy * ey + sz * ez, squared(ex, ey, ez));
    const alongF = share(sx * fx + sy * fy + sz * fz, squared(fx, fy, fz));
    const alongG = share(tx * gx + ty * gy + tz * gz, squared(gx, gy, gz));
    const toE = squared(sx - alongE * ex, sy - alongE * ey, sz - alongE * ez);
    const toF = squared(sx - alongF * fx, sy - alongF * fy, sz - alongF * fz);
    const toG = squared(tx - alongG * gx, ty - alongG * gy, tz - alongG * gz);
    if (toE < best) {
      best = toE;
      r = alongE;
      s = 0;
    }
    if (toF < best) {
      best = toF;
      r = 0;
      s = alongF;
    }
    if (toG < best) {
      best = toG;
      r = 1 - alongG;
      s = alongG;
    }
  }
  put(out, PCOORDS, r);
  put(out, PCOORDS + 1, s);
  slack = ROUNDING * size;
  return sqrt(best);
}

/** Writes to `row` the pcoords that `from` holds, and the point of the triangle there. */
export function placeOnTriangle(row: usize, ids: usize, from: usize): void {
  const a = pointAt(load<i32>(ids)), b = pointAt(load<i32>(ids, 4)), c = pointAt(load<i32>(ids, 8));
  const r = get(from, PCOORDS), s = get(from, PCOORDS + 1);
  put(row, PCOORDS, r + 0);
  put(row, PCOORDS + 1, s + 0);
  put(row, PCOORDS + 2, 0);
  for (let k = 0; k < 3; k++) {
    const zero = get(a, k);
    put(row, POSITION + k, zero + (r * (get(b, k) - zero) + s * (get(c, k) - zero)));
  }
}

function squared(x: f64, y: f64, z: f64): f64 {
  return x * x + y * y + z * z;
}

/** `part / whole`, kept from 0 to 1; 0 if both are 0. */
function share(part: f64, whole: f64): f64 {
  const ratio = f64x2.pmax(f64x2.splat(0), f64x2.splat(part / whole));
  return f64x2.extract_lane(f64x2.pmin(ratio, f64x2.splat(1)), 0);
}
