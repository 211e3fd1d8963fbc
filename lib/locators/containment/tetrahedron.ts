import type { CellArrays } from "../../cells/cell_arrays.ts";
import { roundingDistance } from "../../cells/tolerance.ts";
import type { AnyCellTester } from "./any_cell.ts";

/** Below this ratio of determinant to size cubed, Cramer's rule loses too many digits. */
export const SLIVER = 1e-6;

/**
 * Tests the packet's near points against a tetrahedron by barycentric coordinates. Whatever is too
 * close to call goes to `general`.
 */
export function testTetrahedron(arrays: CellArrays, cell: number, general: AnyCellTester): void {
  const { positions, connectivity } = arrays, start = arrays.offsets[cell];
  const o = 3 * connectivity[start], a = 3 * connectivity[start + 1];
  const b = 3 * connectivity[start + 2], c = 3 * connectivity[start + 3];
  const ox = positions[o], oy = positions[o + 1], oz = positions[o + 2];
  const ax = positions[a] - ox, ay = positions[a + 1] - oy, az = positions[a + 2] - oz;
  const bx = positions[b] - ox, by = positions[b + 1] - oy, bz = positions[b + 2] - oz;
  const cx = positions[c] - ox, cy = positions[c + 1] - oy, cz = positions[c + 2] - oz;

  // The rows of the inverse of the edge matrix.
  let rx = by * cz - bz * cy, ry = bz * cx - bx * cz, rz = bx * cy - by * cx;
  let sx = cy * az - cz * ay, sy = cz * ax - cx * az, sz = cx * ay - cy * ax;
  let tx = ay * bz - az * by, ty = az * bx - ax * bz, tz = ax * by - ay * bx;
  const scale = 1 / (ax * rx + ay * ry + az * rz);
  rx *= scale, ry *= scale, rz *= scale, sx *= scale, sy *= scale, sz *= scale;
  tx *= scale, ty *= scale, tz *= scale;

  // No edge is longer than `size`, so no coordinate changes faster than `slope`.
  const squares = ax * ax + ay * ay + az * az + bx * bx + by * by + bz * bz + cx * cx + cy * cy +
    cz * cz;
  const size = Math.sqrt(2 * squares), slope = 2 * squares * Math.abs(scale);
  if (!(slope * size * SLIVER < 1)) return general.test(cell);
  const rounding = roundingDistance(size, Math.abs(ox) + Math.abs(oy) + Math.abs(oz) + size);
  const surelyIn = rounding * slope, surelyOut = -(general.tolerance * size + 2 * rounding) * slope;

  // Hits are rare and unpredictable, so the first loop only lists them, without branching.
  const { packet } = general, { near, nearXyz, nearCount, picked } = packet;
  const highestSum = 1 - surelyOut;
  let count = 0;
  for (let at = 0, end = 3 * nearCount; at < end; at += 3) {
    const x = nearXyz[at] - ox, y = nearXyz[at + 1] - oy, z = nearXyz[at + 2] - oz;
    const r = rx * x + ry * y + rz * z, s = sx * x + sy * y + sz * z, t = tx * x + ty * y + tz * z;
    picked[count] = at;
    count += +(r >= surelyOut) & +(s >= surelyOut) & +(t >= surelyOut) & +(r + s + t <= highestSum);
  }
  for (let i = 0; i < count; i++) {
    const at = picked[i], point = near[at / 3 | 0];
    const x = nearXyz[at] - ox, y = nearXyz[at + 1] - oy, z = nearXyz[at + 2] - oz;
    const r = rx * x + ry * y + rz * z, s = sx * x + sy * y + sz * z, t = tx * x + ty * y + tz * z;
    if (r > surelyIn && s > surelyIn && t > surelyIn && r + s + t < 1 - surelyIn) {
      packet.offer(point, cell, 0, r, s, t);
    } else general.decide(cell, point);
  }
}
