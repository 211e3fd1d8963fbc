import type { CellArrays } from "../../cells/cell_arrays.ts";
import { TETRA_EDGE_ENDS } from "../../cells/linear_elements.ts";
import { roundingDistance } from "../../cells/tolerance.ts";
import type { AnyCellTester } from "./any_cell.ts";
import { greater, lesser } from "./straightened_cell.ts";
import { SLIVER } from "./layout.ts";

/** Beyond this bend the iteration is slower than Newton's method. */
const GREATEST_BEND = 0.6;
const MOST_STEPS = 60;
const LAST_ERROR = 1e-15;
/** The six products of two barycentric coordinates add up to no more than this. */
const PRODUCTS = 3 / 8;

const corners = new Float64Array(12), bulges = new Float64Array(18), root = new Float64Array(3);

/**
 * Tests the packet's near points against a 10-node tetrahedron; false if it is too thin or bent.
 *
 * In the barycentric coordinates λ of its corners, the map is λ + Σ λᵢ λⱼ bulgeᵢⱼ, with one bulge
 * per edge. The cell's bend is the greatest 1-norm of a bulge.
 */
export function testQuadraticTetra(
  arrays: CellArrays,
  cell: number,
  general: AnyCellTester,
): boolean {
  const { positions, connectivity } = arrays, start = arrays.offsets[cell];
  const first = 3 * connectivity[start];
  const ox = positions[first], oy = positions[first + 1], oz = positions[first + 2];
  let squares = 0;
  for (let node = 1, to = 3; node < 4; node++, to += 3) {
    const at = 3 * connectivity[start + node];
    const x = corners[to] = positions[at] - ox, y = corners[to + 1] = positions[at + 1] - oy;
    const z = corners[to + 2] = positions[at + 2] - oz;
    squares += x * x + y * y + z * z;
  }
  const ax = corners[3], ay = corners[4], az = corners[5], bx = corners[6], by = corners[7];
  const bz = corners[8], cx = corners[9], cy = corners[10], cz = corners[11];
  const scale = 1 /
    (ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx));
  const rx = (by * cz - bz * cy) * scale, ry = (bz * cx - bx * cz) * scale;
  const rz = (bx * cy - by * cx) * scale, sx = (cy * az - cz * ay) * scale;
  const sy = (cz * ax - cx * az) * scale, sz = (cx * ay - cy * ax) * scale;
  const tx = (ay * bz - az * by) * scale, ty = (az * bx - ax * bz) * scale;
  const tz = (ax * by - ay * bx) * scale;

  let bend = 0, lowR = 0, lowS = 0, lowT = 0, highSum = 0;
  for (let edge = 0, to = 0; edge < 6; edge++, to += 3) {
    const at = 3 * connectivity[start + 4 + edge];
    const i = 3 * TETRA_EDGE_ENDS[2 * edge], j = 3 * TETRA_EDGE_ENDS[2 * edge + 1];
    const x = 4 * (positions[at] - ox) - 2 * (corners[i] + corners[j]);
    const y = 4 * (positions[at + 1] - oy) - 2 * (corners[i + 1] + corners[j + 1]);
    const z = 4 * (positions[at + 2] - oz) - 2 * (corners[i + 2] + corners[j + 2]);
    const r = bulges[to] = rx * x + ry * y + rz * z, s = bulges[to + 1] = sx * x + sy * y + sz * z;
    const t = bulges[to + 2] = tx * x + ty * y + tz * z, sum = r + s + t;
    bend = greater(bend, Math.abs(r) + Math.abs(s) + Math.abs(t) + Math.abs(sum));
    lowR = lesser(lowR, r), lowS = lesser(lowS, s), lowT = lesser(lowT, t);
    highSum = greater(highSum, sum);
  }
  const size = (1 + bend) * Math.sqrt(2 * squares), slope = 2 * squares * Math.abs(scale);
  if (!(slope * size * SLIVER < 1 && bend < GREATEST_BEND)) return false;
  const rounding = roundingDistance(size, Math.abs(ox) + Math.abs(oy) + Math.abs(oz) + size);
  const surelyIn = 8 * rounding * slope, reach = (general.tolerance * size + 2 * rounding) * slope;
  const r0 = PRODUCTS * lowR - reach, s0 = PRODUCTS * lowS - reach, t0 = PRODUCTS * lowT - reach;
  const sum1 = 1 + PRODUCTS * highSum + reach;

  const { packet } = general, { near, nearXyz, nearCount, picked } = packet;
  let count = 0;
  for (let at = 0, end = 3 * nearCount; at < end; at += 3) {
    const x = nearXyz[at] - ox, y = nearXyz[at + 1] - oy, z = nearXyz[at + 2] - oz;
    const r = rx * x + ry * y + rz * z, s = sx * x + sy * y + sz * z, t = tx * x + ty * y + tz * z;
    picked[count] = at;
    count += +(r >= r0) & +(s >= s0) & +(t >= t0) & +(r + s + t <= sum1);
  }
  for (let i = 0; i < count; i++) {
    const at = picked[i], point = near[at / 3 | 0];
    const x = nearXyz[at] - ox, y = nearXyz[at + 1] - oy, z = nearXyz[at + 2] - oz;
    root[0] = rx * x + ry * y + rz * z, root[1] = sx * x + sy * y + sz * z;
    root[2] = tx * x + ty * y + tz * z;
    const depth = invert(bend, reach);
    if (depth > surelyIn) packet.offer(point, cell, 0, root[0], root[1], root[2]);
    else if (depth > -Infinity) general.decide(cell, point);
  }
  return true;
}

/**
 * Replaces the target in `root` by the point that maps to it, by iterating λ ← target - Σ λᵢ λⱼ
 * bulgeᵢⱼ. Returns its least barycentric coordinate; -Infinity if the cell is out of reach, and 0
 * if it cannot tell.
 *
 * Each step shrinks the 1-norm distance to any root in the cell by `rate` at least. That bounds
 * the distance left, and so whether such a root can exist.
 */
function invert(bend: number, reach: number): number {
  const x = root[0], y = root[1], z = root[2], e = bulges;
  let r = x, s = y, t = z, u = 1 - x - y - z;
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const rate = bend * (1 + Math.abs(r) + Math.abs(s) + Math.abs(t) + Math.abs(u)) / 2;
    if (rate > 0.9) return 0;
    const a = u * r, b = r * s, c = s * u, d = u * t, f = r * t, g = s * t;
    const dr = x - r - (a * e[0] + b * e[3] + c * e[6] + (d * e[9] + f * e[12] + g * e[15]));
    const ds = y - s - (a * e[1] + b * e[4] + c * e[7] + (d * e[10] + f * e[13] + g * e[16]));
    const dt = z - t - (a * e[2] + b * e[5] + c * e[8] + (d * e[11] + f * e[14] + g * e[17]));
    r += dr, s += ds, t += dt, u = 1 - r - s - t;
    const left = rate * (Math.abs(dr) + Math.abs(ds) + Math.abs(dt) + Math.abs(dr + ds + dt));
    const depth = lesser(lesser(r, s), lesser(t, u));
    if (2 * depth * (1 - rate) < -left - 4 * reach) return -Infinity;
    if (left < LAST_ERROR) {
      root[0] = r, root[1] = s, root[2] = t;
      return depth;
    }
  }
  return 0;
}
