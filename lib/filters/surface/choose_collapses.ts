/** Finds for each point the cheapest neighbour into which it can collapse without harm. */
import type { Lists } from "../../algorithms/lists.ts";
import { Growable } from "../../core/growable.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { addPlane, errorOf } from "./quadrics.ts";

/** The triangles that are left, and what is known of each point. */
export interface Collapses {
  /** Scaled to a size of about 1, so that costs fit single precision. */
  readonly xyz: Float64Array;
  /** [triangle][corner], and the entries of each point in that. */
  readonly corners: Int32Array;
  readonly stars: Lists;
  readonly quadrics: Float64Array;
  readonly isLocked: Uint8Array;
  /** Whether the point's triangles have changed since its target was chosen. */
  readonly isTouched: Uint8Array;
  /** Where the point would go, or -1, and the cost of that. */
  readonly targets: Int32Array;
  readonly costs: Float32Array;
  readonly isFirstRound: boolean;
}

/** Where the surface is flat and every collapse is free, short edges go first. */
const LENGTH_WEIGHT = 1e-6;
/** How much more it costs to move a border than to move a face as far. */
const BORDER_WEIGHT = 10;
/** A triangle may turn by at most the angle with this cosine. */
const LEAST_COSINE = 0.25;
/** Nor may its height drop below this share of its length, unless it was as thin before. */
const THINNEST = 1e-3;
/** So many neighbours are tried, or the apex of a large fan would cost its square. */
const MOST_TRIES = 16;

export const chooseCollapses = defineKernel(
  import.meta.url,
  "chooseCollapses",
  (args: Collapses) => {
    const { targets, isTouched, isLocked, stars: { offsets } } = args, fan = new Fan(args);
    return (begin, end) => {
      for (let point = begin; point < end; point++) {
        const target = targets[point];
        if (target >= 0 && !isTouched[point] && !isTouched[target]) continue;
        targets[point] = -1;
        if (offsets[point] < offsets[point + 1] && !isLocked[point]) fan.choose(point);
      }
    };
  },
);

/** The triangles around one point. */
class Fan {
  readonly #mesh: Collapses;
  /** The other two corners of each triangle. */
  readonly #rims = new Growable(Int32Array);
  /** The neighbours, each once, and the cost of going to each. */
  readonly #ring = new Growable(Int32Array);
  readonly #costs = new Growable(Float64Array);
  /** Per point of the mesh: how many of the fan's triangles have it. */
  readonly #uses: Int32Array;

  constructor(mesh: Collapses) {
    this.#mesh = mesh;
    this.#uses = new Int32Array(mesh.targets.length);
  }

  choose(point: number): void {
    this.#load(point);
    const uses = this.#uses, ring = this.#ring.values, count = this.#ring.length;
    let borders = 0, most = 0;
    for (let i = 0; i < count; i++) {
      borders += +(uses[ring[i]] === 1);
      most = Math.max(most, uses[ring[i]]);
    }
    if (this.#mesh.isFirstRound) this.#addPlanes(point);
    if (most <= 2 && borders <= 2) this.#pick(point, borders > 0);
    for (let i = 0; i < count; i++) uses[ring[i]] = 0;
  }

  #load(point: number): void {
    const { corners, stars: { offsets, values } } = this.#mesh, uses = this.#uses;
    const size = 2 * (offsets[point + 1] - offsets[point]);
    this.#rims.length = this.#ring.length = 0;
    const rims = this.#rims.reserve(size), ring = this.#ring.reserve(size);
    let count = 0;
    for (let i = offsets[point], at = 0; at < size; i++) {
      const entry = values[i], corner = entry % 3;
      const a = rims[at++] = corners[corner === 2 ? entry - 2 : entry + 1];
      const b = rims[at++] = corners[corner === 0 ? entry + 2 : entry - 1];
      if (uses[a]++ === 0) ring[count++] = a;
      if (uses[b]++ === 0) ring[count++] = b;
    }
    this.#rims.length = size;
    this.#ring.length = count;
  }

  /** The planes of the triangles, and those that stand upright on the border. */
  #addPlanes(point: number): void {
    const { xyz, quadrics } = this.#mesh, rims = this.#rims.values, o = 3 * point;
    for (let at = 0; at < this.#rims.length; at++) {
      const a = 3 * rims[at], b = 3 * rims[at ^ 1], isBorder = this.#uses[rims[at]] === 1;
      if (at & 1 && !isBorder) continue;
      const x = xyz[a] - xyz[o], y = xyz[a + 1] - xyz[o + 1], z = xyz[a + 2] - xyz[o + 2];
      const u = xyz[b] - xyz[o], v = xyz[b + 1] - xyz[o + 1], w = xyz[b + 2] - xyz[o + 2];
      const nx = y * w - z * v, ny = z * u - x * w, nz = x * v - y * u;
      if (!(at & 1)) addPlane(quadrics, point, nx, ny, nz, Math.sqrt(nx * nx + ny * ny + nz * nz));
      if (!isBorder) continue;
      const weight = BORDER_WEIGHT * (x * x + y * y + z * z);
      addPlane(quadrics, point, y * nz - z * ny, z * nx - x * nz, x * ny - y * nx, weight);
    }
  }

  #pick(point: number, isOnBorder: boolean): void {
    const { xyz, quadrics, targets } = this.#mesh, o = 3 * point;
    const ring = this.#ring.values, count = this.#ring.length, costs = this.#costs.reserve(count);
    for (let i = 0; i < count; i++) {
      const a = 3 * ring[i];
      const x = xyz[a] - xyz[o], y = xyz[a + 1] - xyz[o + 1], z = xyz[a + 2] - xyz[o + 2];
      const squared = x * x + y * y + z * z;
      costs[i] = isOnBorder && this.#uses[ring[i]] !== 1
        ? Infinity
        : Math.abs(errorOf(quadrics, point, x, y, z)) + LENGTH_WEIGHT * squared * squared;
    }
    for (let tries = Math.min(count, MOST_TRIES); tries > 0; tries--) {
      let best = 0;
      for (let i = 1; i < count; i++) if (costs[i] < costs[best]) best = i;
      if (!(costs[best] < Infinity)) return;
      if (this.#keepsShape(point, ring[best]) && this.#keepsTopology(point, ring[best])) {
        targets[point] = ring[best];
        this.#mesh.costs[point] = costs[best];
        return;
      }
      costs[best] = Infinity;
    }
  }

  /** Whether no triangle turns over or becomes a needle. */
  #keepsShape(point: number, target: number): boolean {
    const { xyz } = this.#mesh, rims = this.#rims.values, o = 3 * point, t = 3 * target;
    for (let at = 0; at < this.#rims.length; at += 2) {
      const a = 3 * rims[at], b = 3 * rims[at + 1];
      if (a === t || b === t) continue;
      const x = xyz[b] - xyz[a], y = xyz[b + 1] - xyz[a + 1], z = xyz[b + 2] - xyz[a + 2];
      const u = xyz[o] - xyz[a], v = xyz[o + 1] - xyz[a + 1], w = xyz[o + 2] - xyz[a + 2];
      const p = xyz[t] - xyz[a], q = xyz[t + 1] - xyz[a + 1], r = xyz[t + 2] - xyz[a + 2];
      const ox = y * w - z * v, oy = z * u - x * w, oz = x * v - y * u;
      const nx = y * r - z * q, ny = z * p - x * r, nz = x * q - y * p;
      const before = ox * ox + oy * oy + oz * oz, after = nx * nx + ny * ny + nz * nz;
      if (ox * nx + oy * ny + oz * nz < LEAST_COSINE * Math.sqrt(before * after)) return false;
      const base = x * x + y * y + z * z, size = (base + p * p + q * q + r * r) ** 2;
      if (after > THINNEST * THINNEST * size) continue;
      if (after * (base + u * u + v * v + w * w) ** 2 < 0.25 * before * size) return false;
    }
    return true;
  }

  /** The link condition (Dey and others, 1999): the two ends share only what their edge's triangles do. */
  #keepsTopology(point: number, target: number): boolean {
    const { corners, stars: { offsets, values } } = this.#mesh;
    const rims = this.#rims.values, uses = this.#uses;
    let left = -1, right = -1, hasOthers = this.#rims.length > 2;
    for (let at = 0; at < this.#rims.length; at++) {
      if (rims[at] !== target) continue;
      right = left;
      left = rims[at ^ 1];
    }
    if (left === right) return false;
    for (let i = offsets[target]; i < offsets[target + 1]; i++) {
      const entry = values[i], corner = entry % 3;
      const a = corners[corner === 2 ? entry - 2 : entry + 1];
      const b = corners[corner === 0 ? entry + 2 : entry - 1];
      if (a === point || b === point) continue;
      const isAOpposite = a === left || a === right, isBOpposite = b === left || b === right;
      if ((uses[a] > 0 && !isAOpposite) || (uses[b] > 0 && !isBOpposite)) return false;
      if (isAOpposite && isBOpposite && this.#hasRim(left, right)) return false;
      hasOthers ||= isAOpposite || isBOpposite;
    }
    // A triangle with three free sides would vanish.
    return hasOthers;
  }

  #hasRim(a: number, b: number): boolean {
    const rims = this.#rims.values;
    for (let at = 0; at < this.#rims.length; at++) {
      if (rims[at] === a && rims[at ^ 1] === b) return true;
    }
    return false;
  }
}
