/**
 * How a level runs across one face, or across a cell of a surface. That follows from the face's own
 * values and shape, so the solids on its two sides agree. A point on the level counts as above it.
 */
import { findRoot, unite } from "../../algorithms/union_find.ts";
import { Growable } from "../../core/growable.ts";
import { triangulateFace } from "../split/face_triangles.ts";
import { isUnfolded } from "../split/quad_diagonal.ts";
import { joinsAbove } from "./contour_cases.ts";
import { BELOW, heightOf, type SidedLevel } from "./level_sides.ts";

/** Whether a and c, which are above the level, are joined across a quadrilateral whose b and d are below. */
export function joinsAcross(
  positions: Float64Array,
  level: SidedLevel,
  a: number,
  b: number,
  c: number,
  d: number,
): boolean {
  // A concave quadrilateral has only one diagonal within it.
  const hasOwn = isUnfolded(positions, a, b, c, d);
  if (hasOwn !== isUnfolded(positions, b, c, d, a)) return hasOwn;
  return joinsAbove(heightOf(level, a), heightOf(level, b), heightOf(level, c), heightOf(level, d));
}

/** The length of one entry of `FaceCrossings.segments`. */
export const SEGMENT = 4;

/** Collects the segments in which a level crosses faces. */
export class FaceCrossings {
  /**
   * For the start and then the end of each: the id above and the id below on the crossed edge. The
   * higher values lie on the left, seen from where the face runs anticlockwise.
   */
  readonly segments: Growable<Int32Array> = new Growable(Int32Array);
  readonly #positions: Float64Array;
  readonly #level: SidedLevel;
  /** The places in the ring of the first and of the last point of each run above the level. */
  readonly #firsts = new Growable(Int32Array);
  readonly #lasts = new Growable(Int32Array);

  constructor(positions: Float64Array, level: SidedLevel) {
    this.#positions = positions;
    this.#level = level;
  }

  /** Adds the segments of the face `ids[begin..end]`. */
  addFace(ids: Int32Array, begin: number, end: number): void {
    const { sides } = this.#level, firsts = this.#firsts, lasts = this.#lasts;
    firsts.length = lasts.length = 0;
    for (let at = begin, before = end - 1; at < end; before = at++) {
      const wasBelow = sides[ids[before]] === BELOW;
      if (wasBelow === (sides[ids[at]] === BELOW)) continue;
      if (wasBelow) firsts.push(at);
      else lasts.push(before);
    }
    const runs = firsts.length;
    if (runs === 0) return;
    // The first run to end is the last to begin, if the ring starts within it.
    const shift = +(sides[ids[end - 1]] !== BELOW);
    const partners = runs > 1 ? this.#joinRuns(ids.subarray(begin, end), begin) : undefined;
    for (let run = 0; run < runs; run++) {
      const last = lasts.values[(run + shift) % runs];
      const first = firsts.values[partners ? partners[run] : run];
      const out = this.segments.reserve(SEGMENT), to = this.segments.length;
      out[to] = ids[last];
      out[to + 1] = ids[last + 1 < end ? last + 1 : begin];
      out[to + 2] = ids[first];
      out[to + 3] = ids[first > begin ? first - 1 : end - 1];
      this.segments.length += SEGMENT;
    }
  }

  /** For each run, the next one that the face joins it to; itself if there is none. */
  #joinRuns(ring: Int32Array, begin: number): number[] {
    const firsts = Array.from(this.#firsts.view(), (at) => at - begin), level = this.#level;
    const distinct = ring.filter((id, k) => id !== ring.at(k - 1));
    if (distinct.length === 4) {
      const [a, b, c, d] = level.sides[distinct[0]] === BELOW ? [1, 2, 3, 0] : [0, 1, 2, 3];
      const isJoined = joinsAcross(
        this.#positions,
        level,
        distinct[a],
        distinct[b],
        distinct[c],
        distinct[d],
      );
      return isJoined ? [1, 0] : [0, 1];
    }
    // A polygon joins what the sides of its triangles join, which is exact for a plane.
    const groups = ring.map((_, k) => k);
    const join = (a: number, b: number): void => {
      if (level.sides[ring[a]] !== BELOW && level.sides[ring[b]] !== BELOW) unite(groups, a, b);
    };
    ring.forEach((_, k) => join(k, (k + 1) % ring.length));
    for (
      const triangle of triangulateFace([...ring.keys()], ring, { positions: this.#positions })
    ) {
      triangle.forEach((corner, k) => join(corner, triangle[(k + 1) % 3]));
    }
    const partners = [...firsts.keys()], latest = new Map<number, number>();
    firsts.forEach((first, run) => {
      const group = findRoot(groups, first), before = latest.get(group) ?? run;
      partners[run] = partners[before];
      if (before !== run) partners[before] = run;
      latest.set(group, run);
    });
    return partners;
  }
}
