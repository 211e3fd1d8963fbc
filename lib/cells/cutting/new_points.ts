import type { CellArrays } from "../cell_arrays.ts";
import type { Blends } from "./point_recipe.ts";
import { type Level, ON, ROUNDING } from "./sides.ts";
import { TupleTable } from "./tuple_table.ts";

interface Centre {
  readonly cell: number;
  readonly weights: Float64Array;
  readonly height: number;
}

/** Moving a crossing by more than this share of its edge is no longer a matter of rounding. */
const LARGEST_SNAP = 1e-5;

/**
 * The points that a cut adds, each named by the ends of its edge, never by its position. The
 * centres of cells can be ends too: their ids follow those of the input's points.
 */
export class NewPoints {
  readonly #arrays: CellArrays;
  readonly #pointCount: number;
  readonly #edges: TupleTable;
  readonly #centres: Centre[] = [];

  constructor(arrays: CellArrays, expected: number) {
    this.#arrays = arrays;
    this.#pointCount = arrays.positions.length / 3;
    this.#edges = new TupleTable(2, expected);
  }

  get count(): number {
    return this.#edges.count;
  }

  /** The number of the crossing between ids a < b, or of the point a = b itself. */
  between(a: number, b: number): number {
    return this.#edges.internPair(a, b);
  }

  /** Returns the centre's id. `height` is its value less the level's. */
  addCentre(cell: number, weights: Float64Array, height: number): number {
    return this.#pointCount + this.#centres.push({ cell, weights, height }) - 1;
  }

  /** Adds one blend for each point. */
  appendTo(blends: Blends, level: Level | undefined): void {
    const { keys, count } = this.#edges;
    for (let point = 0; point < count; point++) {
      const a = keys[2 * point], b = keys[2 * point + 1];
      const share = level && a !== b ? this.#share(level, a, b) : 1;
      if (a !== b) blends.addTerm(a, 1 - share);
      if (b < this.#pointCount) blends.addTerm(b, share);
      else this.#addCentreTerms(blends, this.#centres[b - this.#pointCount], share);
      blends.close();
    }
  }

  /**
   * Puts ON the level each point whose crossings would coincide with it after rounding, and so
   * make cells without volume. If there are any, it returns true and the cut must be made again.
   */
  snap(level: Level, sides: Uint8Array): boolean {
    const { keys, count } = this.#edges, touched = new Set<number>();
    for (let point = 0; point < count; point++) {
      const a = keys[2 * point], b = keys[2 * point + 1];
      if (a === b || b >= this.#pointCount) continue;
      const share = this.#share(level, a, b), gap = Math.min(share, 1 - share);
      if (gap < LARGEST_SNAP && gap <= this.#resolution(a, b)) touched.add(share < 0.5 ? a : b);
    }
    if (touched.size === 0) return false;
    // Beside a huge value a crossing is near its point although the point is far from the level.
    const snapped = new Set(touched);
    for (let point = 0; point < count; point++) {
      const a = keys[2 * point], b = keys[2 * point + 1];
      if (touched.has(a) === touched.has(b) || b >= this.#pointCount) continue;
      const [near, far] = touched.has(a) ? [a, b] : [b, a];
      if (this.#share(level, near, far) > LARGEST_SNAP) snapped.delete(near);
    }
    for (const id of snapped) sides[id] = ON;
    return snapped.size > 0;
  }

  /** How far along the way from a to b the level is met. */
  #share({ values, value }: Level, a: number, b: number): number {
    const start = values[a] - value;
    const end = b < this.#pointCount
      ? values[b] - value
      : this.#centres[b - this.#pointCount].height;
    return start / (start - end);
  }

  /** The share of an edge that rounding its coordinates can hide. */
  #resolution(a: number, b: number): number {
    const { positions } = this.#arrays;
    let length = 0, magnitude = 0;
    for (let axis = 0; axis < 3; axis++) {
      const from = positions[3 * a + axis], to = positions[3 * b + axis];
      length = Math.max(length, Math.abs(to - from));
      magnitude = Math.max(magnitude, Math.abs(from), Math.abs(to));
    }
    return 4 * ROUNDING * magnitude / length;
  }

  #addCentreTerms(blends: Blends, { cell, weights }: Centre, share: number): void {
    const { offsets, connectivity } = this.#arrays;
    weights.forEach((weight, node) =>
      blends.addTerm(connectivity[offsets[cell] + node], share * weight)
    );
  }
}
