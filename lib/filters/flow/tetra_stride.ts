/**
 * Steps from face to face through tetrahedra. A steady field is linear in each, v = v₀ + A x, so
 * the path is a power series in time whose terms follow from one another, and no step meets a kink.
 */
import type { NumberArray } from "../../core/arrays.ts";
import { dualBasis } from "./dual_basis.ts";
import { type Stride, TURN } from "./integrator.ts";
import type { MeshWalk, WalkableMesh } from "./mesh_walk.ts";
import { TetraCursor } from "./tetra_cursor.ts";

/** A finer tolerance than this is not met by so few terms. */
export const FINEST_TOLERANCE = 1e-6;

const TERMS = 5;
const CELLS_PER_STRIDE = 8;
/** In barycentric coordinates: a path may end this far past a face. */
const OVERSHOOT = 1e-7;
const MOST_ITERATIONS = 8;
/** Newton's method doubles the digits, so after this relative change about ten are right. */
const LAST_STEP = 1e-5;
const NO_FACE = 4, FAILED = -1;

export class TetraStride implements Stride {
  duration = 0.5;
  length = 0.5;
  readonly #walk: MeshWalk;
  readonly #cursor: TetraCursor;
  readonly #edges = new Float64Array(9);
  /** [corner 1, 2, 3, 0][xyz]: the gradients of the barycentric coordinates, and their values. */
  readonly #gradients = new Float64Array(12);
  readonly #depths = new Float64Array(4);
  /** [power - 1][xyz]: the coefficients of the path. */
  readonly #series = new Float64Array(3 * TERMS);
  /** The way through this cell: how long it takes, how long it may take, and where it leads. */
  #time = 0.5;
  #longest = 0.5;
  readonly #shift = new Float64Array(3);
  /** The relative change of velocity per time. */
  #turnRate = 0.5;

  constructor({ arrays, stars }: WalkableMesh, walk: MeshWalk, velocities: NumberArray) {
    this.#walk = walk;
    this.#cursor = new TetraCursor(arrays, stars, velocities);
  }

  take(point: Float64Array, sign: number, time: number, length: number, goesOn: boolean): boolean {
    const cursor = this.#cursor, shift = this.#shift;
    if (!goesOn && !cursor.load(this.#walk.cell)) return false;
    let last = -1, turn = 0;
    this.duration = this.length = 0;
    for (let cells = 0; cells < CELLS_PER_STRIDE && turn < 0.9 * TURN; cells++) {
      if (!this.#expand(point, sign)) break;
      const { cell } = cursor, face = this.#findExit();
      if (face === FAILED) break;
      const way = this.#measure();
      // Limits and walls are left to the integrator, which meets them exactly.
      if (!(this.duration + this.#time < time && this.length + way < length)) break;
      if (face !== NO_FACE && !cursor.cross(face + 1 & 3)) break;
      for (let k = 0; k < 3; k++) point[k] += shift[k];
      this.duration += this.#time;
      this.length += way;
      turn += this.#time * this.#turnRate;
      last = cell;
    }
    return this.length > this.#walk.rounding && this.#walk.moveVia(last, point);
  }

  /** Sets up the series from a point, and tells whether the cell and its field allow one. */
  #expand(point: Float64Array, sign: number): boolean {
    const { corners: c } = this.#cursor;
    const edges = this.#edges, g = this.#gradients, depths = this.#depths, series = this.#series;
    const u = c[3], au = c[9] - u, bu = c[15] - u, cu = c[21] - u;
    const v = c[4], av = c[10] - v, bv = c[16] - v, cv = c[22] - v;
    const w = c[5], aw = c[11] - w, bw = c[17] - w, cw = c[23] - w;
    for (let k = 0; k < 3; k++) {
      edges[k] = c[6 + k] - c[k];
      edges[3 + k] = c[12 + k] - c[k];
      edges[6 + k] = c[18 + k] - c[k];
    }
    if (!dualBasis(edges, 3, g)) return false;
    const rx = g[0], ry = g[1], rz = g[2], sx = g[3], sy = g[4], sz = g[5];
    const tx = g[6], ty = g[7], tz = g[8];
    g[9] = -rx - sx - tx;
    g[10] = -ry - sy - ty;
    g[11] = -rz - sz - tz;
    let x = point[0] - c[0], y = point[1] - c[1], z = point[2] - c[2];
    let r = rx * x + ry * y + rz * z, s = sx * x + sy * y + sz * z, t = tx * x + ty * y + tz * z;
    depths[0] = r;
    depths[1] = s;
    depths[2] = t;
    depths[3] = 1 - r - s - t;
    x = series[0] = sign * (u + r * au + s * bu + t * cu);
    y = series[1] = sign * (v + r * av + s * bv + t * cv);
    z = series[2] = sign * (w + r * aw + s * bw + t * cw);
    const squaredSpeed = x * x + y * y + z * z;
    for (let term = 1; term < TERMS; term++) {
      const scale = sign / (term + 1);
      r = rx * x + ry * y + rz * z;
      s = sx * x + sy * y + sz * z;
      t = tx * x + ty * y + tz * z;
      x = series[3 * term] = scale * (r * au + s * bu + t * cu);
      y = series[3 * term + 1] = scale * (r * av + s * bv + t * cv);
      z = series[3 * term + 2] = scale * (r * aw + s * bw + t * cw);
    }
    const second = series[3] * series[3] + series[4] * series[4] + series[5] * series[5];
    this.#turnRate = 2 * Math.sqrt(second / squaredSpeed);
    // The rate at which the terms grow, by the fifth: A⁴ v / 120.
    const growth = Math.sqrt(Math.sqrt(120 * Math.sqrt((x * x + y * y + z * z) / squaredSpeed)));
    this.#longest = TURN / Math.max(this.#turnRate, growth);
    return this.#longest > 0;
  }

  /** Sets `#time` and `#shift`, and returns the face at which they end, as a row of `#gradients`. */
  #findExit(): number {
    const g = this.#gradients, depths = this.#depths, series = this.#series, shift = this.#shift;
    let face = NO_FACE, soonest = 1 / this.#longest;
    for (let k = 0; k < 4; k++) {
      depths[k] = Math.max(depths[k], 0);
      const rate = -(g[3 * k] * series[0] + g[3 * k + 1] * series[1] + g[3 * k + 2] * series[2]) /
        depths[k];
      if (rate > soonest) {
        soonest = rate;
        face = k;
      }
    }
    this.#time = 1 / soonest;
    // The path bends, so it may miss the face that its tangent meets, or meet another first.
    for (let attempt = 0; attempt < 4; attempt++) {
      const guess = this.#time;
      if (face !== NO_FACE && guess > 0 && !this.#meet(face)) {
        this.#time = attempt === 0 ? guess : guess / 2;
        face = NO_FACE;
      }
      const t = this.#time;
      for (let k = 0; k < 3; k++) {
        shift[k] = t * (series[k] + t * (series[3 + k] +
              t * (series[6 + k] + t * (series[9 + k] + t * series[12 + k]))));
      }
      let crossed = NO_FACE, least = -OVERSHOOT;
      for (let k = 0; k < 4; k++) {
        const depth = depths[k] + g[3 * k] * shift[0] + g[3 * k + 1] * shift[1] +
          g[3 * k + 2] * shift[2];
        if (depth < least) {
          least = depth;
          crossed = k;
        }
      }
      if (crossed === NO_FACE) return face;
      face = crossed;
    }
    return FAILED;
  }

  /** Improves `#time` by Newton's method, and tells whether the path then leaves by that face. */
  #meet(face: number): boolean {
    const g = this.#gradients, series = this.#series, depth = this.#depths[face];
    const x = g[3 * face], y = g[3 * face + 1], z = g[3 * face + 2];
    const c1 = x * series[0] + y * series[1] + z * series[2];
    const c2 = x * series[3] + y * series[4] + z * series[5];
    const c3 = x * series[6] + y * series[7] + z * series[8];
    const c4 = x * series[9] + y * series[10] + z * series[11];
    const c5 = x * series[12] + y * series[13] + z * series[14];
    for (let iteration = 0, t = this.#time; iteration < MOST_ITERATIONS; iteration++) {
      const slope = c1 + t * (2 * c2 + t * (3 * c3 + t * (4 * c4 + t * 5 * c5)));
      const change = (depth + t * (c1 + t * (c2 + t * (c3 + t * (c4 + t * c5))))) / slope;
      t -= change;
      if (!(slope < 0 && t > 0 && t <= this.#longest)) return false;
      if (Math.abs(change) > LAST_STEP * t) continue;
      this.#time = t;
      return true;
    }
    return false;
  }

  /** The length of the way through this cell, by Gauss's rule of two points. */
  #measure(): number {
    const series = this.#series;
    let sum = 0;
    for (let side = -1; side <= 1; side += 2) {
      const t = this.#time * (0.5 + side * Math.sqrt(1 / 12));
      let squared = 0;
      for (let k = 0; k < 3; k++) {
        const velocity = series[k] + t * (2 * series[3 + k] +
              t * (3 * series[6 + k] + t * (4 * series[9 + k] + t * 5 * series[12 + k])));
        squared += velocity * velocity;
      }
      sum += Math.sqrt(squared);
    }
    return this.#time * sum / 2;
  }
}
