import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CellType } from "../../cells/cell_types.ts";
import { roundingDistance } from "../../cells/tolerance.ts";
import type { AnyCellTester } from "./any_cell.ts";
import { SLIVER } from "./tetrahedron.ts";

const MOST_STEPS = 12;
/** Newton's error after a step is about the square of the step, so this one is the last. */
const LAST_STEP = 1e-7;
/** An iterate that has settled within the cube, and is still pushed out of it, will stay out. */
const SETTLED = 0.1;
const CLEARLY_OUT = 1e-3;
/** How much faster than at the centre a coordinate is taken to change, at most. */
const DISTORTION = 32;

// The map is a polynomial in u, v, w from -1 to 1. Terms are numbered by the bits u = 1, v = 2,
// w = 4, and these are their places in the [term][xyz] array of coefficients.
const U = 3, V = 6, UV = 9, W = 12, UW = 15, VW = 18, UVW = 21;

/**
 * Tests points against a hexahedron or voxel. It works in the frame of the tangents at the centre,
 * where any reasonable cell is nearly the cube [-1, 1]³: a box test there is tight however the cell
 * is stretched or turned, and a point's coordinates are already a good start for Newton's method.
 */
export class HexahedronTester {
  readonly #arrays: CellArrays;
  readonly #general: AnyCellTester;
  readonly #terms = new Float64Array(24);
  readonly #root = new Float64Array(3);

  constructor(arrays: CellArrays, general: AnyCellTester) {
    this.#arrays = arrays;
    this.#general = general;
  }

  test(cell: number): void {
    const general = this.#general, terms = this.#terms;
    const { positions, connectivity, offsets } = this.#arrays,
      first = 3 * connectivity[offsets[cell]];
    const ox = positions[first], oy = positions[first + 1], oz = positions[first + 2];
    this.#expand(cell);
    const cx = terms[0], cy = terms[1], cz = terms[2];
    const ax = terms[U], ay = terms[U + 1], az = terms[U + 2];
    const bx = terms[V], by = terms[V + 1], bz = terms[V + 2];
    const dx = terms[W], dy = terms[W + 1], dz = terms[W + 2];
    const nx = by * dz - bz * dy, ny = bz * dx - bx * dz, nz = bx * dy - by * dx;
    const scale = 1 / (ax * nx + ay * ny + az * nz),
      ux = nx * scale,
      uy = ny * scale,
      uz = nz * scale;
    const vx = (dy * az - dz * ay) * scale,
      vy = (dz * ax - dx * az) * scale,
      vz = (dx * ay - dy * ax) * scale;
    const wx = (ay * bz - az * by) * scale,
      wy = (az * bx - ax * bz) * scale,
      wz = (ax * by - ay * bx) * scale;

    // Take the curved terms into the centre's frame; they bound how far the cell leaves the cube.
    let squares = 0, uLimit = 1, vLimit = 1, wLimit = 1;
    for (let at = U; at <= UVW; at += 3) {
      const x = terms[at], y = terms[at + 1], z = terms[at + 2];
      squares += x * x + y * y + z * z;
      if (at < UV || at === W) continue;
      uLimit += Math.abs(terms[at] = ux * x + uy * y + uz * z);
      vLimit += Math.abs(terms[at + 1] = vx * x + vy * y + vz * z);
      wLimit += Math.abs(terms[at + 2] = wx * x + wy * y + wz * z);
    }
    const size = 4 * Math.sqrt(squares), slope = squares * Math.abs(scale);
    if (!(slope * size * SLIVER < 1)) return general.test(cell);
    const rounding = roundingDistance(size, Math.abs(ox) + Math.abs(oy) + Math.abs(oz) + size);
    const reach = (general.tolerance * size + rounding) * slope;
    uLimit += reach, vLimit += reach, wLimit += reach;

    const { near, nearXyz, nearCount, picked } = general.packet;
    let count = 0;
    for (let at = 0, end = 3 * nearCount; at < end; at += 3) {
      const x = nearXyz[at] - ox - cx, y = nearXyz[at + 1] - oy - cy, z = nearXyz[at + 2] - oz - cz;
      picked[count] = at;
      count += +(Math.abs(ux * x + uy * y + uz * z) <= uLimit) &
        +(Math.abs(vx * x + vy * y + vz * z) <= vLimit) &
        +(Math.abs(wx * x + wy * y + wz * z) <= wLimit);
    }
    const root = this.#root, surelyOut = 1 + DISTORTION * reach;
    const surelyIn = 1 - DISTORTION * rounding * slope - 1e-12;
    for (let i = 0; i < count; i++) {
      const at = picked[i], point = near[at / 3 | 0];
      const x = nearXyz[at] - ox - cx, y = nearXyz[at + 1] - oy - cy, z = nearXyz[at + 2] - oz - cz;
      root[0] = ux * x + uy * y + uz * z;
      root[1] = vx * x + vy * y + vz * z;
      root[2] = wx * x + wy * y + wz * z;
      const extent = invert(terms, root)
        ? Math.max(Math.abs(root[0]), Math.abs(root[1]), Math.abs(root[2]))
        : 1;
      if (extent < surelyIn) {
        general.packet.offer(
          point,
          cell,
          0,
          (root[0] + 1) / 2,
          (root[1] + 1) / 2,
          (root[2] + 1) / 2,
        );
      } else if (extent <= surelyOut) general.decide(cell, point);
    }
  }

  /** Turns the corners, relative to the first, into coefficients: a Walsh-Hadamard transform. */
  #expand(cell: number): void {
    const { positions, connectivity, offsets, cellTypes } = this.#arrays, terms = this.#terms;
    // A voxel's nodes are in the order of the bits; a hexahedron's go round each face.
    const start = offsets[cell], swap = +(cellTypes[cell] === CellType.hexahedron);
    const p0 = 3 * connectivity[start], p1 = 3 * connectivity[start + 1];
    const p2 = 3 * connectivity[start + 2 + swap], p3 = 3 * connectivity[start + 3 - swap];
    const p4 = 3 * connectivity[start + 4], p5 = 3 * connectivity[start + 5];
    const p6 = 3 * connectivity[start + 6 + swap], p7 = 3 * connectivity[start + 7 - swap];
    for (let k = 0; k < 3; k++) {
      const zero = positions[p0 + k], n1 = positions[p1 + k] - zero;
      const n2 = positions[p2 + k] - zero, n3 = positions[p3 + k] - zero;
      const n4 = positions[p4 + k] - zero, n5 = positions[p5 + k] - zero;
      const n6 = positions[p6 + k] - zero, n7 = positions[p7 + k] - zero;
      const low = n3 + n2 + n1, lowU = n3 - n2 + n1, lowV = n3 + n2 - n1, lowUV = n3 - n2 - n1;
      const high = n7 + n6 + (n5 + n4), highU = n7 - n6 + (n5 - n4);
      const highV = n7 + n6 - (n5 + n4), highUV = n7 - n6 - (n5 - n4);
      terms[k] = (high + low) / 8, terms[W + k] = (high - low) / 8;
      terms[U + k] = (highU + lowU) / 8, terms[UW + k] = (highU - lowU) / 8;
      terms[V + k] = (highV + lowV) / 8, terms[VW + k] = (highV - lowV) / 8;
      terms[UV + k] = (highUV + lowUV) / 8, terms[UVW + k] = (highUV - lowUV) / 8;
    }
  }
}

/**
 * Replaces the target in `root` by the (u, v, w) that maps to it, or by one that is clearly outside.
 * The iterates stay in the cube, away from the folds and false solutions beyond it. False if
 * Newton's method fails, or meets a place where the map is folded or nearly singular.
 */
function invert(terms: Float64Array, root: Float64Array): boolean {
  const x = root[0], y = root[1], z = root[2];
  let u = clamp(x), v = clamp(y), w = clamp(z);
  // Subtracting the curved terms is a third of the work of a Newton step, and as good this early.
  for (let steps = 0; steps < 2; steps++) {
    const uv = u * v, uw = u * w, vw = v * w, uvw = uv * w;
    u = clamp(x - terms[UV] * uv - terms[UW] * uw - (terms[VW] * vw + terms[UVW] * uvw));
    v = clamp(
      y - terms[UV + 1] * uv - terms[UW + 1] * uw - (terms[VW + 1] * vw + terms[UVW + 1] * uvw),
    );
    w = clamp(
      z - terms[UV + 2] * uv - terms[UW + 2] * uw - (terms[VW + 2] * vw + terms[UVW + 2] * uvw),
    );
  }
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    // The coefficients of uv and of v at this w; then the tangents a, b, c and the residual f.
    const ex = terms[UV] + terms[UVW] * w, ey = terms[UV + 1] + terms[UVW + 1] * w;
    const ez = terms[UV + 2] + terms[UVW + 2] * w;
    const gx = terms[VW] * w, gy = 1 + terms[VW + 1] * w, gz = terms[VW + 2] * w;
    const ax = 1 + terms[UW] * w + ex * v,
      ay = terms[UW + 1] * w + ey * v,
      az = terms[UW + 2] * w + ez * v;
    const bx = gx + ex * u, by = gy + ey * u, bz = gz + ez * u;
    const cx = terms[UW] * u + (terms[VW] + terms[UVW] * u) * v;
    const cy = terms[UW + 1] * u + (terms[VW + 1] + terms[UVW + 1] * u) * v;
    const cz = 1 + terms[UW + 2] * u + (terms[VW + 2] + terms[UVW + 2] * u) * v;
    const fx = x - ax * u - gx * v, fy = y - ay * u - gy * v, fz = z - w - az * u - gz * v;

    const nx = by * cz - bz * cy, ny = bz * cx - bx * cz, nz = bx * cy - by * cx;
    const mx = ay * fz - az * fy, my = az * fx - ax * fz, mz = ax * fy - ay * fx;
    const determinant = ax * nx + ay * ny + az * nz, scale = 1 / determinant;
    const du = (fx * nx + fy * ny + fz * nz) * scale;
    const dv = (cx * mx + cy * my + cz * mz) * scale, dw = -(bx * mx + by * my + bz * mz) * scale;
    root[0] = u + du, root[1] = v + dv, root[2] = w + dw;
    const nextU = clamp(u + du), nextV = clamp(v + dv), nextW = clamp(w + dw);
    const moved = Math.abs(nextU - u) + Math.abs(nextV - v) + Math.abs(nextW - w);
    const beyond = Math.abs(u + du - nextU) + Math.abs(v + dv - nextV) + Math.abs(w + dw - nextW);
    u = nextU, v = nextV, w = nextW;
    if (moved < LAST_STEP || (moved < SETTLED && beyond > CLEARLY_OUT + 2 * moved)) {
      return determinant * DISTORTION > 1;
    }
  }
  return false;
}

/** Limits to [-1, 1] without a branch. */
function clamp(value: number): number {
  return (Math.abs(value + 1) - Math.abs(value - 1)) / 2;
}
