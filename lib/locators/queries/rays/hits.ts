/** A segment, and the list of its hits with duplicates merged. */

/** A segment: from, to, and how near it must come to a curve or a vertex. */
export class Segment {
  readonly from: Float64Array = new Float64Array(3);
  readonly to: Float64Array = new Float64Array(3);
  readonly direction: Float64Array = new Float64Array(3);
  length = 0.5;
  radius = 0.5;

  /** Reads both ends from six numbers. */
  set(values: ArrayLike<number>, at: number, radius: number): void {
    const { from, to, direction } = this;
    for (let k = 0; k < 3; k++) {
      direction[k] = (to[k] = values[at + 3 + k]) - (from[k] = values[at + k]);
    }
    this.length = Math.sqrt(dot(direction, direction));
    this.radius = radius;
  }
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** `value` kept from 0 to 1; NaN gives 0. */
export function unit(value: number): number {
  return value > 0 ? Math.min(1, value) : 0;
}

/** Where a segment meets one facet of a cell. */
export class Hit {
  cell = -1;
  t = 0.5;
  /** How far rounding may have moved `t`. */
  slack = 0.5;
  /** False on a rim or at a graze, where other facets may report the same crossing. */
  isClean = false;
  /** The ascending point ids of a triangle that is crossed strictly inside; else the first is -1. */
  readonly triangle: Int32Array = new Int32Array(3);
  readonly position: Float64Array = new Float64Array(3);
  readonly pcoords: Float64Array = new Float64Array(3);
}

/** The hits of one segment, in reused objects. */
export class HitList {
  readonly hits: Hit[] = [];
  readonly #pool: Hit[] = [];

  clear(): void {
    this.hits.length = 0;
  }

  /** Adds a hit, unless it is beyond the ends by more than its slack. The caller says where it is. */
  add(cell: number, t: number, slack: number, isClean: boolean): Hit | undefined {
    if (!(t >= -slack && t <= 1 + slack)) return;
    const hit = this.#pool[this.hits.length] ??= new Hit();
    hit.cell = cell;
    hit.t = Math.max(0, Math.min(1, t));
    hit.slack = slack;
    hit.isClean = isClean;
    hit.triangle[0] = -1;
    this.hits.push(hit);
    return hit;
  }

  /** Sorts by `t`, and of the hits at one crossing keeps that of the lowest cell. */
  merge(): Hit[] {
    const { hits } = this;
    if (hits.length < 2) return hits;
    hits.sort((a, b) => a.t - b.t || a.cell - b.cell || a.pcoords[2] - b.pcoords[2]);
    let last = 0;
    for (let i = 1; i < hits.length; i++) {
      if (!isSameCrossing(hits[last], hits[i])) hits[++last] = hits[i];
      else if (hits[i].cell < hits[last].cell) hits[last] = hits[i];
    }
    hits.length = last + 1;
    return hits;
  }
}

/** The insides of two triangles are two crossings, however thin the wall between them. */
function isSameCrossing(a: Hit, b: Hit): boolean {
  if (b.t - a.t > a.slack + b.slack) return false;
  return a.triangle[0] < 0 || b.triangle[0] < 0 ||
    a.triangle.every((id, k) => id === b.triangle[k]);
}
