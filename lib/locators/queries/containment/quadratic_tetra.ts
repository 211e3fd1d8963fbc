/** The point-in-cell test for 10-node tetrahedra. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { TETRA_EDGE_ENDS } from "../../../cells/reference/linear_elements.ts";
import { roundingDistance, storageDistance } from "../../../cells/tolerance.ts";
import { SLIVER } from "../../../wasm/solids_memory.ts";
import type { AnyCellTester } from "./any_cell.ts";
import type { Packet } from "./packet.ts";
import { greater, lesser } from "./straightened_cell.ts";

/** Beyond this bend the iteration is slower than Newton's method. */
const GREATEST_BEND = 0.6;
const MOST_STEPS = 60;
const LAST_ERROR = 1e-15;
/** The six products of two barycentric coordinates add up to no more than this. */
const PRODUCTS = 3 / 8;

const corners = new Float64Array(12), bulges = new Float64Array(18), root = new Float64Array(3);
/** The first corner, then the gradients of r, s and t: [4][xyz]. */
const frame = new Float64Array(12);
/** Over all bulges: the least r, s and t, and the greatest r + s + t. */
const extremes = new Float64Array(4);
/** Doubles in fields, since one that is passed or returned would be put on the heap. */
const shape = { size: 0.5, slope: 0.5, bend: 0.5, reach: 0.5, depth: 0.5 };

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
  loadCorners(arrays, cell);
  loadBulges(arrays, cell);
  const { slope, bend } = shape, size = (1 + bend) * shape.size;
  if (!(slope * size * SLIVER < 1 && bend < GREATEST_BEND)) return false;
  const magnitude = Math.abs(frame[0]) + Math.abs(frame[1]) + Math.abs(frame[2]) + size;
  const rounding = roundingDistance(size, magnitude), surelyIn = 8 * rounding * slope;
  const stored = storageDistance(general.storageError, size, magnitude);
  shape.reach = (general.tolerance * size + stored + 2 * rounding) *
    slope;

  const { packet } = general, { near, nearXyz, picked } = packet;
  for (let i = 0, count = pick(packet); i < count; i++) {
    const point = near[picked[i] / 3 | 0];
    invert(nearXyz, picked[i]);
    if (shape.depth > surelyIn) packet.offer(point, cell, 0, root[0], root[1], root[2]);
    else if (shape.depth > -Infinity) general.decide(cell, point);
  }
  return true;
}

function loadCorners({ positions, offsets, connectivity }: CellArrays, cell: number): void {
  const start = offsets[cell], first = 3 * connectivity[start], f = frame, c = corners;
  const ox = f[0] = positions[first], oy = f[1] = positions[first + 1];
  const oz = f[2] = positions[first + 2];
  let squares = 0;
  for (let node = 1, to = 3; node < 4; node++, to += 3) {
    const at = 3 * connectivity[start + node];
    const x = c[to] = positions[at] - ox, y = c[to + 1] = positions[at + 1] - oy;
    const z = c[to + 2] = positions[at + 2] - oz;
    squares += x * x + y * y + z * z;
  }
  const ax = c[3], ay = c[4], az = c[5], bx = c[6], by = c[7], bz = c[8];
  const cx = c[9], cy = c[10], cz = c[11];
  const nx = by * cz - bz * cy, ny = bz * cx - bx * cz, nz = bx * cy - by * cx;
  const scale = 1 / (ax * nx + ay * ny + az * nz);
  f[3] = nx * scale;
  f[4] = ny * scale;
  f[5] = nz * scale;
  f[6] = (cy * az - cz * ay) * scale;
  f[7] = (cz * ax - cx * az) * scale;
  f[8] = (cx * ay - cy * ax) * scale;
  f[9] = (ay * bz - az * by) * scale;
  f[10] = (az * bx - ax * bz) * scale;
  f[11] = (ax * by - ay * bx) * scale;
  shape.size = Math.sqrt(2 * squares);
  shape.slope = 2 * squares * Math.abs(scale);
}

function loadBulges({ positions, offsets, connectivity }: CellArrays, cell: number): void {
  const middles = offsets[cell] + 4, f = frame, c = corners;
  let bend = 0, lowR = 0, lowS = 0, lowT = 0, highSum = 0;
  for (let edge = 0, to = 0; edge < 6; edge++, to += 3) {
    const at = 3 * connectivity[middles + edge];
    const i = 3 * TETRA_EDGE_ENDS[2 * edge], j = 3 * TETRA_EDGE_ENDS[2 * edge + 1];
    const x = 4 * (positions[at] - f[0]) - 2 * (c[i] + c[j]);
    const y = 4 * (positions[at + 1] - f[1]) - 2 * (c[i + 1] + c[j + 1]);
    const z = 4 * (positions[at + 2] - f[2]) - 2 * (c[i + 2] + c[j + 2]);
    const r = bulges[to] = f[3] * x + f[4] * y + f[5] * z;
    const s = bulges[to + 1] = f[6] * x + f[7] * y + f[8] * z;
    const t = bulges[to + 2] = f[9] * x + f[10] * y + f[11] * z, sum = r + s + t;
    bend = greater(bend, Math.abs(r) + Math.abs(s) + Math.abs(t) + Math.abs(sum));
    lowR = lesser(lowR, r);
    lowS = lesser(lowS, s);
    lowT = lesser(lowT, t);
    highSum = greater(highSum, sum);
  }
  extremes[0] = lowR;
  extremes[1] = lowS;
  extremes[2] = lowT;
  extremes[3] = highSum;
  shape.bend = bend;
}

/** Lists the near points in a straight tetrahedron that encloses the cell, and counts them. */
function pick({ nearXyz, nearCount, picked }: Packet): number {
  const { reach } = shape, f = frame, ox = f[0], oy = f[1], oz = f[2];
  const rx = f[3], ry = f[4], rz = f[5], sx = f[6], sy = f[7], sz = f[8];
  const tx = f[9], ty = f[10], tz = f[11];
  const r0 = PRODUCTS * extremes[0] - reach, s0 = PRODUCTS * extremes[1] - reach;
  const t0 = PRODUCTS * extremes[2] - reach, sum1 = 1 + PRODUCTS * extremes[3] + reach;
  let count = 0;
  for (let at = 0, end = 3 * nearCount; at < end; at += 3) {
    const x = nearXyz[at] - ox, y = nearXyz[at + 1] - oy, z = nearXyz[at + 2] - oz;
    const r = rx * x + ry * y + rz * z, s = sx * x + sy * y + sz * z, t = tx * x + ty * y + tz * z;
    picked[count] = at;
    count += +(r >= r0) & +(s >= s0) & +(t >= t0) & +(r + s + t <= sum1);
  }
  return count;
}

/**
 * Puts in `root` the point that maps to `xyz[at]`, by iterating λ ← target - Σ λᵢ λⱼ bulgeᵢⱼ. Sets
 * `shape.depth` to its least barycentric coordinate; to -Infinity if the cell is out of reach, and
 * to 0 if it cannot tell.
 *
 * Each step shrinks the 1-norm distance to any root in the cell by `rate` at least. That bounds
 * the distance left, and so whether such a root can exist.
 */
function invert(xyz: Float64Array, at: number): void {
  const { bend, reach } = shape, e = bulges;
  const px = xyz[at] - frame[0], py = xyz[at + 1] - frame[1], pz = xyz[at + 2] - frame[2];
  const x = frame[3] * px + frame[4] * py + frame[5] * pz;
  const y = frame[6] * px + frame[7] * py + frame[8] * pz;
  const z = frame[9] * px + frame[10] * py + frame[11] * pz;
  shape.depth = 0;
  let r = x, s = y, t = z, u = 1 - x - y - z;
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const rate = bend * (1 + Math.abs(r) + Math.abs(s) + Math.abs(t) + Math.abs(u)) / 2;
    if (rate > 0.9) return;
    const a = u * r, b = r * s, c = s * u, d = u * t, f = r * t, g = s * t;
    const dr = x - r - (a * e[0] + b * e[3] + c * e[6] + (d * e[9] + f * e[12] + g * e[15]));
    const ds = y - s - (a * e[1] + b * e[4] + c * e[7] + (d * e[10] + f * e[13] + g * e[16]));
    const dt = z - t - (a * e[2] + b * e[5] + c * e[8] + (d * e[11] + f * e[14] + g * e[17]));
    r += dr;
    s += ds;
    t += dt;
    u = 1 - r - s - t;
    const left = rate * (Math.abs(dr) + Math.abs(ds) + Math.abs(dt) + Math.abs(dr + ds + dt));
    const depth = lesser(lesser(r, s), lesser(t, u));
    if (2 * depth * (1 - rate) < -left - 4 * reach) return void (shape.depth = -Infinity);
    if (left < LAST_ERROR) {
      root[0] = r;
      root[1] = s;
      root[2] = t;
      return void (shape.depth = depth);
    }
  }
}
