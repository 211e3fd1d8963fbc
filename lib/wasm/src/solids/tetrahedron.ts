import { SLIVER } from "../../solids_memory.ts";
import {
  addHit,
  addUndecided,
  allowanceOf,
  combine,
  endRowOf,
  firstRowOf,
  node,
  point,
  roundingOf,
  twoPoints,
} from "./batch.ts";

/** Tests the cell's points by barycentric coordinates, two at a time. */
export function testTetrahedron(cell: usize): void {
  const ox = node(cell, 0, 0), oy = node(cell, 0, 1), oz = node(cell, 0, 2);
  const ax = node(cell, 1, 0) - ox, ay = node(cell, 1, 1) - oy, az = node(cell, 1, 2) - oz;
  const bx = node(cell, 2, 0) - ox, by = node(cell, 2, 1) - oy, bz = node(cell, 2, 2) - oz;
  const cx = node(cell, 3, 0) - ox, cy = node(cell, 3, 1) - oy, cz = node(cell, 3, 2) - oz;

  // The rows of the inverse of the edge matrix.
  let rx = by * cz - bz * cy, ry = bz * cx - bx * cz, rz = bx * cy - by * cx;
  let sx = cy * az - cz * ay, sy = cz * ax - cx * az, sz = cx * ay - cy * ax;
  let tx = ay * bz - az * by, ty = az * bx - ax * bz, tz = ax * by - ay * bx;
  const scale = 1 / (ax * rx + ay * ry + az * rz);
  rx *= scale;
  ry *= scale;
  rz *= scale;
  sx *= scale;
  sy *= scale;
  sz *= scale;
  tx *= scale;
  ty *= scale;
  tz *= scale;

  // No edge is longer than `size`, so no coordinate changes faster than `slope`.
  const squares = (ax * ax + ay * ay + az * az) + (bx * bx + by * by + bz * bz) +
    (cx * cx + cy * cy + cz * cz);
  const size = sqrt(2 * squares), slope = 2 * squares * abs(scale);
  if (!(slope * size * SLIVER < 1)) return addUndecided(cell, size);
  const rounding = roundingOf(cell, size), surelyIn = rounding * slope;
  const surelyOut = f64x2.splat(-(allowanceOf(cell, size) + 2 * rounding) * slope),
    one = f64x2.splat(1);

  for (let first = firstRowOf(cell), end = endRowOf(cell); first < end; first += 2) {
    const xs = twoPoints(first, 0, ox), ys = twoPoints(first, 1, oy), zs = twoPoints(first, 2, oz);
    const rs = combine(rx, ry, rz, xs, ys, zs), ss = combine(sx, sy, sz, xs, ys, zs);
    const ts = combine(tx, ty, tz, xs, ys, zs);
    const rest = f64x2.sub(f64x2.sub(one, rs), f64x2.add(ss, ts));
    const least = f64x2.pmin(f64x2.pmin(rs, ss), f64x2.pmin(ts, rest));
    for (let lanes = i64x2.bitmask(f64x2.ge(least, surelyOut)); lanes != 0; lanes &= lanes - 1) {
      const row = first + ctz(lanes);
      if (row == end) break;
      const x = point(row, 0) - ox, y = point(row, 1) - oy, z = point(row, 2) - oz;
      const r = rx * x + ry * y + rz * z;
      const s = sx * x + sy * y + sz * z;
      const t = tx * x + ty * y + tz * z;
      const isInside = r > surelyIn && s > surelyIn && t > surelyIn && r + s + t < 1 - surelyIn;
      addHit(cell, row, isInside ? r : NaN, s, t);
    }
  }
}
