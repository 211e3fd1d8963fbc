import { Growable } from "../../core/growable.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { type CaseTable, caseTables, type Part } from "./case_tables.ts";
import { LevelFacets } from "./level_facets.ts";
import { NewPoints } from "./new_points.ts";
import { ABOVE, type Level, ON, sideOf } from "./sides.ts";
import { CellSplitter } from "./splitter.ts";

/** A level with the side of every point, and the part to keep. */
export interface Cut extends Level {
  readonly sides: Uint8Array;
  readonly part: Part;
}

/** A centre this near the level, as a share of the cell's range, is on it. */
const CENTRE_ROUNDING = 1e-8;
/** Cells with fewer nodes than this look each of their crossings up only once. */
const REMEMBERED_NODES = 16;

/**
 * Splits cells and keeps a part of their simplices, or without a cut all of them. A corner is the
 * id of an input point, or ~n for new point n. All points of a contour count as new.
 */
export class Cutter {
  /** [simplex][corner] */
  readonly corners: Growable<Int32Array>;
  /** Per simplex: its number of corners, and the cell that it came from. */
  readonly sizes: Growable<Uint8Array>;
  readonly sources: Growable<Int32Array>;
  readonly points: NewPoints;
  readonly #arrays: CellArrays;
  readonly #cut: Cut | undefined;
  readonly #isContour: boolean;
  readonly #tables: readonly CaseTable[];
  readonly #splitter: CellSplitter;
  readonly #facets = new LevelFacets();
  #cell = 0;
  /** Per node of the cell, and then for its centre: the point id, and 0 below, 1 on or 2 above. */
  #ids = new Int32Array(16);
  #digits = new Uint8Array(16);
  /** The nodes of the current simplex, by rising id. */
  readonly #sorted = new Int32Array(4);
  /** [node][node]: the cell that last crossed this edge, and the corner that it got. */
  readonly #lastCell = new Int32Array(REMEMBERED_NODES ** 2).fill(-1);
  readonly #lastCorner = new Int32Array(REMEMBERED_NODES ** 2);

  /** `expected` is a guess at the number of simplices. */
  constructor(arrays: CellArrays, cut: Cut | undefined, expected: number) {
    this.#arrays = arrays;
    this.#cut = cut;
    this.#isContour = cut?.part === "level";
    this.#tables = caseTables(cut?.part ?? "above");
    this.#splitter = new CellSplitter(arrays);
    this.corners = new Growable(Int32Array, 4 * expected);
    this.sizes = new Growable(Uint8Array, expected);
    this.sources = new Growable(Int32Array, expected);
    this.points = new NewPoints(arrays, expected / (this.#isContour ? 2 : 4));
  }

  addCell(cell: number): void {
    this.#load(cell);
    const { corners, begin, end, size } = this.#splitter, digits = this.#digits;
    const { starts, points } = this.#tables[size], sorted = this.#sorted;
    for (let at = begin; at < end; at += size) {
      let seen = 0;
      for (let k = 0; k < size; k++) seen |= 1 << digits[sorted[k] = corners[at + k]];
      if (this.#isContour && seen !== ON && (seen & (seen - 1)) === 0) continue;
      const isMirrored = this.#cut !== undefined && this.#sort(size);
      let index = 0;
      for (let k = size - 1; k >= 0; k--) index = 3 * index + digits[sorted[k]];
      if (this.#isContour && (seen & ON) !== 0 && this.#holdBack(index, isMirrored)) continue;
      this.#emit(points, starts[index], starts[index + 1], isMirrored);
    }
  }

  /** Adds the facets that lie in the level, now that the cells on both sides have been seen. */
  finish(): void {
    for (const { ids, cell } of this.#facets.exposed()) {
      for (const id of ids) this.corners.push(~this.points.between(id, id));
      this.sizes.push(ids.length);
      this.sources.push(cell);
    }
  }

  #load(cell: number): void {
    this.#cell = cell;
    this.#splitter.split(cell);
    const { nodeCount, centre } = this.#splitter, { offsets, connectivity } = this.#arrays;
    if (nodeCount >= this.#ids.length) {
      this.#ids = new Int32Array(2 * nodeCount);
      this.#digits = new Uint8Array(2 * nodeCount);
    }
    const ids = this.#ids, digits = this.#digits, sides = this.#cut?.sides;
    for (let node = 0, start = offsets[cell]; node < nodeCount; node++) {
      ids[node] = connectivity[start + node];
      digits[node] = (sides ? sides[ids[node]] : ABOVE) >> 1;
    }
    if (centre) this.#loadCentre(centre);
  }

  #loadCentre(weights: Float64Array): void {
    const cut = this.#cut, ids = this.#ids;
    let height = 0, range = 0;
    for (let node = 0; cut && node < weights.length; node++) {
      const own = cut.sides[ids[node]] === ON ? 0 : cut.values[ids[node]] - cut.value;
      height += weights[node] * own;
      range += weights[node] * Math.abs(own);
    }
    ids[weights.length] = this.points.addCentre(this.#cell, weights, height);
    this.#digits[weights.length] = (cut ? sideOf(height, CENTRE_ROUNDING * range) : ABOVE) >> 1;
  }

  /** Sorts the simplex by id, and tells whether that turned it over. */
  #sort(size: number): boolean {
    const sorted = this.#sorted, ids = this.#ids;
    let moves = 0;
    for (let i = 1; i < size; i++) {
      const node = sorted[i];
      let j = i;
      for (; j > 0 && ids[sorted[j - 1]] > ids[node]; j--) sorted[j] = sorted[j - 1];
      sorted[j] = node;
      moves += i - j;
    }
    return (moves & 1) === 1;
  }

  #emit(points: Uint8Array, begin: number, end: number, isMirrored: boolean): void {
    const size = this.#splitter.size - +this.#isContour, sorted = this.#sorted;
    const out = this.corners.reserve(end - begin);
    let to = this.corners.length;
    for (let at = begin; at < end; at += size, to += size) {
      for (let k = 0; k < size; k++) {
        out[to + k] = this.#cornerAt(sorted[points[at + k] >> 2], sorted[points[at + k] & 3]);
      }
      if (isMirrored && size > 1) {
        const first = out[to];
        out[to] = out[to + 1];
        out[to + 1] = first;
      }
      this.sizes.push(size);
      this.sources.push(this.#cell);
    }
    this.corners.length = to;
  }

  /** The corner where the level crosses between two nodes, or at one node given twice. */
  #cornerAt(a: number, b: number): number {
    const ids = this.#ids, { nodeCount } = this.#splitter;
    if (a === b && a < nodeCount && !this.#isContour) return ids[a];
    if (nodeCount >= REMEMBERED_NODES) return ~this.points.between(ids[a], ids[b]);
    const edge = REMEMBERED_NODES * a + b;
    if (this.#lastCell[edge] === this.#cell) return this.#lastCorner[edge];
    this.#lastCell[edge] = this.#cell;
    return this.#lastCorner[edge] = ~this.points.between(ids[a], ids[b]);
  }

  /** If the simplex has a whole facet in the level, notes that for `finish` and returns true. */
  #holdBack(index: number, isMirrored: boolean): boolean {
    const { size } = this.#splitter, sorted = this.#sorted;
    let off = -1;
    for (let k = 0; k < size; k++) {
      if (this.#digits[sorted[k]] === 1) continue;
      if (off >= 0) return false;
      off = k;
    }
    const ids = Array.from(sorted.subarray(0, size), (node) => this.#ids[node]);
    if (off < 0) {
      for (let k = 0; k < size; k++) this.#facets.add(ids.toSpliced(k, 1), ON, this.#cell);
      return true;
    }
    const { starts, points } = this.#tables[size];
    const facet = Array.from(points.subarray(starts[index], starts[index + 1]), (p) => ids[p & 3]);
    this.#facets.add(
      isMirrored ? facet.reverse() : facet,
      1 << this.#digits[sorted[off]],
      this.#cell,
    );
    return true;
  }
}
