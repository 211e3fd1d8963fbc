/** The point-in-cell test for solids of higher order. */
import { isRational } from "../../../cells/basis/rational.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { elementOf } from "../../../cells/reference/elements.ts";
import { roundingDistance, storageDistance } from "../../../cells/tolerance.ts";
import { SLIVER } from "../../../wasm/solids_memory.ts";
import type { AnyCellTester } from "./any_cell.ts";
import { greater, lesser, StraightenedCell } from "./straightened_cell.ts";

const MOST_STEPS = 12;
/** Newton's error after a step is about its square times the bend; this much is left over. */
const LAST_ERROR = 1e-16;
/** An iterate that moves less than this share of its step is held by the boundary. */
const HELD = 0.01;
/** Rounding in the frame, on top of that of the coordinates. */
const MARGIN = 1e-12;
/** How much faster than at the centre a coordinate is taken to change, at most. */
const DISTORTION = 32;

const OUTSIDE = 0, INSIDE = 1, UNSURE = 2;

const straightened = new Map<Element, StraightenedCell>();

/**
 * Tests points against a solid of any order. The control points, seen in the cell's own frame,
 * reject most points; Newton's method finds the rest inside or proves them outside. Whatever is too
 * close to call, or in a cell too bent for the proof, goes to `general`.
 */
export class CurvedSolidTester {
  readonly #arrays: CellArrays;
  readonly #general: AnyCellTester;
  readonly #target = new Float64Array(3);
  readonly #root = new Float64Array(3);
  /** In the frame: how far the tolerance reaches, and how far rounding does. */
  #reach = 0.5;
  #margin = 0.5;

  constructor(arrays: CellArrays, general: AnyCellTester) {
    this.#arrays = arrays;
    this.#general = general;
  }

  test(id: number): void {
    const general = this.#general, element = elementOf(this.#arrays, id);
    if (isRational(this.#arrays, id)) return general.test(id);
    let cell = straightened.get(element);
    if (!cell) straightened.set(element, cell = new StraightenedCell(element));
    cell.load(this.#arrays, id);
    const { size, slope, origin, frame } = cell, ox = origin[0], oy = origin[1], oz = origin[2];
    if (!(slope * size * SLIVER < 1)) return general.test(id);
    const magnitude = Math.abs(ox) + Math.abs(oy) + Math.abs(oz) + size;
    const rounding = roundingDistance(size, magnitude);
    const stored = storageDistance(general.storageError, size, magnitude);
    this.#reach = (general.tolerance * size + stored + rounding) * slope + MARGIN;
    this.#margin = DISTORTION * rounding * slope + MARGIN;
    const count = this.#pick(cell);
    if (count === 0) return;

    cell.prepare();
    const { packet } = general, { near, nearXyz, picked } = packet, root = this.#root;
    for (let i = 0; i < count; i++) {
      const at = picked[i], point = near[at / 3 | 0];
      if (!packet.prefers(point, id, 0)) continue;
      const x = nearXyz[at] - ox, y = nearXyz[at + 1] - oy, z = nearXyz[at + 2] - oz;
      for (let k = 0, row = 0; k < 3; k++, row += 4) {
        this.#target[k] = frame[row] * x + frame[row + 1] * y + frame[row + 2] * z + frame[row + 3];
      }
      const verdict = this.#invert(cell);
      if (verdict === INSIDE) packet.offer(point, id, 0, root[0], root[1], root[2]);
      else if (verdict === UNSURE) general.decide(id, point);
    }
  }

  /** Lists the near points whose gauges are all within the cell's ranges, without branching. */
  #pick({ origin, frame, ranges, sumsS, sumsT }: StraightenedCell): number {
    const { nearXyz, nearCount, picked } = this.#general.packet, reach = this.#reach;
    const ox = origin[0], oy = origin[1], oz = origin[2];
    const rx = frame[0], ry = frame[1], rz = frame[2], sx = frame[4], sy = frame[5], sz = frame[6];
    const tx = frame[8], ty = frame[9], tz = frame[10];
    const r0 = ranges[0] - frame[3] - reach, r1 = ranges[1] - frame[3] + reach;
    const s0 = ranges[2] - frame[7] - reach, s1 = ranges[3] - frame[7] + reach;
    const t0 = ranges[4] - frame[11] - reach, t1 = ranges[5] - frame[11] + reach;
    const sum1 = ranges[7] - frame[3] - sumsS * frame[7] - sumsT * frame[11] + 3 * reach;
    let count = 0;
    for (let at = 0, end = 3 * nearCount; at < end; at += 3) {
      const x = nearXyz[at] - ox, y = nearXyz[at + 1] - oy, z = nearXyz[at + 2] - oz;
      const r = rx * x + ry * y + rz * z, s = sx * x + sy * y + sz * z;
      const t = tx * x + ty * y + tz * z;
      picked[count] = at;
      count += +(r >= r0) & +(r <= r1) & +(s >= s0) & +(s <= s1) & +(t >= t0) & +(t <= t1) &
        +(r + sumsS * s + sumsT * t <= sum1);
    }
    return count;
  }

  /**
   * Newton's method for `#target`, with iterates that stay in the domain; it leaves `#root`.
   *
   * A root in the domain would differ from iterate + residual only by the change of the deviation,
   * which the errorGain bounds. If that leaves a gauge outside 0 to 1, there is no such root.
   */
  #invert({ deviation, bend, errorGain, sumsS, sumsT }: StraightenedCell): number {
    const root = this.#root, target = this.#target, { jet } = deviation, reach = this.#reach;
    let r = target[0], s = target[1], t = target[2], step = 0;
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      r = greater(r, 0);
      s = greater(s, 0);
      t = greater(t, 0);
      const shrink = 1 / greater(1, r + sumsS * s + sumsT * t);
      r *= shrink;
      s = lesser(1, s * (sumsS ? shrink : 1));
      t = lesser(1, t * (sumsT ? shrink : 1));
      const moved = Math.abs(r - root[0]) + Math.abs(s - root[1]) + Math.abs(t - root[2]);
      if (steps > 0 && moved < HELD * step) return UNSURE;
      root[0] = r;
      root[1] = s;
      root[2] = t;
      deviation.evaluate(root);

      const u = target[0] - jet[0], v = target[1] - jet[1], w = target[2] - jet[2];
      const fx = u - r, fy = v - s, fz = w - t;
      const x = Math.abs(fx) + reach, y = Math.abs(fy) + reach, z = Math.abs(fz) + reach;
      const half = 0.5 + reach, sum = u + sumsS * v + sumsT * w - 3 * reach;
      const isOut =
        +(Math.abs(u - 0.5) > half + errorGain[0] * x + errorGain[1] * y + errorGain[2] * z) |
        +(Math.abs(v - 0.5) > half + errorGain[3] * x + errorGain[4] * y + errorGain[5] * z) |
        +(Math.abs(w - 0.5) > half + errorGain[6] * x + errorGain[7] * y + errorGain[8] * z) |
        +(sum > 1 + errorGain[9] * x + errorGain[10] * y + errorGain[11] * z);
      if (isOut) return OUTSIDE;

      const ax = 1 + jet[3], ay = jet[4], az = jet[5], bx = jet[6], by = 1 + jet[7], bz = jet[8];
      const cx = jet[9], cy = jet[10], cz = 1 + jet[11];
      const nx = by * cz - bz * cy, ny = bz * cx - bx * cz, nz = bx * cy - by * cx;
      const mx = ay * fz - az * fy, my = az * fx - ax * fz, mz = ax * fy - ay * fx;
      const determinant = ax * nx + ay * ny + az * nz, scale = 1 / determinant;
      if (!(determinant * DISTORTION > 1)) return UNSURE;
      const dr = (fx * nx + fy * ny + fz * nz) * scale, ds = (cx * mx + cy * my + cz * mz) * scale;
      const dt = -(bx * mx + by * my + bz * mz) * scale;
      r += dr;
      s += ds;
      t += dt;
      step = Math.abs(dr) + Math.abs(ds) + Math.abs(dt);
      if (step * step * bend < LAST_ERROR) {
        root[0] = r;
        root[1] = s;
        root[2] = t;
        const depth = Math.min(r, s, t, 1 - s, 1 - t, 1 - r - sumsS * s - sumsT * t);
        return depth > this.#margin ? INSIDE : UNSURE;
      }
    }
    return UNSURE;
  }
}
