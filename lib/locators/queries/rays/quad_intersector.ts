import { isFlat, isInNotch, QUAD_CORNERS } from "../../../cells/inverse/concave.ts";
import { ROUNDING } from "../../../wasm/box_tree_memory.ts";
import type { Facet } from "./facet.ts";
import { unit } from "./hits.ts";

/** A second crossing beside one on the rim must be this far inside, in parametric coordinates. */
const WELL_INSIDE = 1e-6;

/**
 * Meets bilinear quads, flat or not. The corners are projected along the segment, which becomes the
 * origin of a plane. If the origin is on the quad's outline, to within rounding, the edge is hit,
 * and so is its twin in the next cell. Otherwise the outline's winding says without doubt whether
 * the surface is crossed once; the quadratic only says where.
 */
export class QuadIntersector {
  readonly #facet: Facet;
  /** The projected corners, and the segment's parameter level with each. */
  readonly #x = new Float64Array(4);
  readonly #y = new Float64Array(4);
  readonly #t = new Float64Array(4);
  /** [root][r, s] */
  readonly #roots = new Float64Array(4);
  readonly #point = new Float64Array(3);
  /** How far rounding may have moved a projected corner. */
  #reach = 0.5;

  constructor(facet: Facet) {
    this.#facet = facet;
  }

  intersect(): void {
    if (!this.#project()) return;
    const x = this.#x, y = this.#y;
    let isOnRim = false, isOdd = false;
    for (let i = 0; i < 4; i++) {
      const j = (i + 1) & 3;
      if (this.#intersectEdge(i, j)) isOnRim = true;
      if (y[i] > 0 !== y[j] > 0 && x[i] * y[j] - y[i] * x[j] > 0 === y[j] > 0) isOdd = !isOdd;
    }
    this.#solve();
    const first = this.#depthOf(0), second = this.#depthOf(1);
    if (isOnRim) {
      if (first > WELL_INSIDE && !this.#isInNotch(0)) this.#reportRoot(0, false);
      if (second > WELL_INSIDE && !this.#isInNotch(1)) this.#reportRoot(1, false);
    } else if (isOdd) {
      this.#reportRoot(+(second > first), true);
    } else if (first > 0 && second > 0 && !(this.#isInNotch(0) && this.#isInNotch(1))) {
      this.#reportRoot(0, true);
      this.#reportRoot(1, true);
    }
  }

  /** False if the quad lies to one side of the segment, or is seen edge on. */
  #project(): boolean {
    const { xyz, segment: { from, direction: d } } = this.#facet, { abs, min, max } = Math;
    const x = this.#x, y = this.#y;
    const main = abs(d[0]) >= max(abs(d[1]), abs(d[2])) ? 0 : abs(d[1]) >= abs(d[2]) ? 1 : 2;
    const u = (main + 1) % 3, v = (main + 2) % 3;
    let range = 0;
    for (let i = 0; i < 4; i++) {
      const ahead = xyz[3 * i + main] - from[main], t = this.#t[i] = ahead / d[main];
      x[i] = xyz[3 * i + u] - from[u] - t * d[u];
      y[i] = xyz[3 * i + v] - from[v] - t * d[v];
      range = max(range, abs(ahead) + abs(x[i]) + abs(y[i]));
    }
    const reach = this.#reach = ROUNDING * range;
    const left = min(x[0], x[1], x[2], x[3]), right = max(x[0], x[1], x[2], x[3]);
    const bottom = min(y[0], y[1], y[2], y[3]), top = max(y[0], y[1], y[2], y[3]);
    if (!(left <= reach && right >= -reach && bottom <= reach && top >= -reach)) return false;
    // Edge on, the corners are in line: with the origin, if it matters.
    let widest = 0;
    for (let i = 0; i < 3; i++) {
      for (let j = i + 1; j < 4; j++) widest = max(widest, abs(x[i] * y[j] - y[i] * x[j]));
    }
    return widest > reach * max(right - left, top - bottom) / 8;
  }

  #intersectEdge(i: number, j: number): boolean {
    const x = this.#x, y = this.#y, t = this.#t, reach = this.#reach, facet = this.#facet;
    const dx = x[j] - x[i], dy = y[j] - y[i], squared = dx * dx + dy * dy;
    // An edge along the segment is met at its ends, by the edges next to it.
    if (squared <= reach * reach) return false;
    const along = Math.max(0, Math.min(1, -(x[i] * dx + y[i] * dy) / squared));
    if ((x[i] + along * dx) ** 2 + (y[i] + along * dy) ** 2 > reach * reach) return false;
    facet.weights.fill(0);
    facet.weights[i] = 1 - along;
    facet.weights[j] = along;
    const rise = t[j] - t[i];
    const slack = 4 * reach * (Math.abs(rise) / Math.sqrt(squared) + 1 / facet.segment.length);
    facet.report(t[i] + along * rise, slack, false);
    return true;
  }

  /** Solves a + r e + s f + r s g = 0: the vectors a + r e and f + r g must be parallel. */
  #solve(): void {
    const x = this.#x, y = this.#y, roots = this.#roots;
    const ex = x[1] - x[0], fx = x[3] - x[0], gx = x[2] - x[3] - ex;
    const ey = y[1] - y[0], fy = y[3] - y[0], gy = y[2] - y[3] - ey;
    const a = ex * gy - ey * gx, c = x[0] * fy - y[0] * fx;
    const b = x[0] * gy - y[0] * gx + ex * fy - ey * fx;
    const q = -(b + (b < 0 ? -1 : 1) * Math.sqrt(b * b - 4 * a * c)) / 2;
    for (let root = 0; root < 2; root++) {
      const r = root === 0 ? c / q : q / a, hx = fx + r * gx, hy = fy + r * gy;
      roots[2 * root] = r;
      roots[2 * root + 1] = -((x[0] + r * ex) * hx + (y[0] + r * ey) * hy) / (hx * hx + hy * hy);
    }
  }

  /** How far inside the unit square a root is; -Infinity if there is no such root. */
  #depthOf(root: number): number {
    const r = this.#roots[2 * root], s = this.#roots[2 * root + 1];
    const depth = Math.min(r, 1 - r, s, 1 - s);
    return Number.isNaN(depth) ? -Infinity : depth;
  }

  /** The surface of a flat concave quad folds over its notch, which is no part of the cell. */
  #isInNotch(root: number): boolean {
    const { xyz } = this.#facet, point = this.#point;
    const r = this.#roots[2 * root], s = this.#roots[2 * root + 1];
    for (let k = 0; k < 3; k++) {
      const low = xyz[k] + r * (xyz[3 + k] - xyz[k]);
      point[k] = low + s * (xyz[9 + k] + r * (xyz[6 + k] - xyz[9 + k]) - low);
    }
    return isInNotch(xyz, QUAD_CORNERS, point) && isFlat(xyz, QUAD_CORNERS);
  }

  #reportRoot(root: number, isClean: boolean): void {
    const facet = this.#facet, { weights } = facet, x = this.#x, y = this.#y, t = this.#t;
    const r = unit(this.#roots[2 * root]), s = unit(this.#roots[2 * root + 1]);
    weights[0] = (1 - r) * (1 - s);
    weights[1] = r * (1 - s);
    weights[2] = r * s;
    weights[3] = (1 - r) * s;
    const area = Math.abs(alongR(x, s) * alongS(y, r) - alongR(y, s) * alongS(x, r));
    const span = (h: Float64Array): number => Math.abs(alongR(h, s)) + Math.abs(alongS(h, r));
    // The steeper the quad, the further a small move across the segment carries along it.
    const drift = Math.min(1, 4 * this.#reach * (span(x) + span(y)) / area) * span(t);
    const level = t[0] + r * (t[1] - t[0]) + s * alongS(t, r);
    facet.report(level, (drift || 0) + 4 * this.#reach / facet.segment.length, isClean);
  }
}

/** The derivatives of the bilinear function with the corner values `h`. */
function alongR(h: Float64Array, s: number): number {
  return (1 - s) * (h[1] - h[0]) + s * (h[2] - h[3]);
}

function alongS(h: Float64Array, r: number): number {
  return (1 - r) * (h[3] - h[0]) + r * (h[2] - h[1]);
}
