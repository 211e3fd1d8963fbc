import { Growable } from "../../core/growable.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { type CaseTable, caseTables, type Part, SORTINGS } from "./case_tables.ts";
import { centreHeight } from "./new_points.ts";
import { ABOVE, BELOW, type Level, ON } from "./sides.ts";
import { CellSplitter } from "./splitter.ts";
import { TupleTable } from "./tuple_table.ts";

/** A level with the side of every point, and the part to keep. */
export interface Cut extends Level {
  readonly sides: Uint8Array;
  readonly part: Part;
}

/** The lengths of one entry of `Cutter.runs` and of `Cutter.facets`. */
export const RUN = 3;
export const FACET = 5;
/** Cells with fewer nodes than this look each of their crossings up only once. */
const REMEMBERED_NODES = 16;

/**
 * Splits cells and keeps a part of their simplices, or without a cut all of them. A corner is the
 * id of an input point, or ~n for entry n of `edges`. All points of a contour are of the second kind.
 */
export class Cutter {
  /** [simplex][corner] */
  readonly corners: Growable<Int32Array> = new Growable(Int32Array, 256);
  /** For each cell that left any simplices: its id, their number, and the corners of each. */
  readonly runs: Growable<Int32Array> = new Growable(Int32Array);
  /** The ends of each crossed edge by rising id, as in new_points.ts. */
  readonly edges: TupleTable = new TupleTable(2);
  /** For each facet in the level: three ids or -1, the side of its simplex, and its cell. */
  readonly facets: Growable<Int32Array> = new Growable(Int32Array);
  readonly #arrays: CellArrays;
  readonly #cut: Cut | undefined;
  readonly #isContour: boolean;
  readonly #tables: readonly CaseTable[];
  readonly #splitter: CellSplitter;
  #cell = 0;
  /** Per node of the cell, and then for its centre: the point id, and 0 below, 1 on or 2 above. */
  #ids = new Int32Array(16);
  #digits = new Uint8Array(16);
  /** The nodes of the current simplex, as they come and by rising id. */
  readonly #nodes = new Int32Array(4);
  readonly #sorted = new Int32Array(4);
  /** [node][node]: the cell that last crossed this edge, and the corner that it got. */
  readonly #lastCell = new Int32Array(REMEMBERED_NODES ** 2).fill(-1);
  readonly #lastCorner = new Int32Array(REMEMBERED_NODES ** 2);

  constructor(arrays: CellArrays, cut: Cut | undefined) {
    this.#arrays = arrays;
    this.#cut = cut;
    this.#isContour = cut?.part === "level";
    this.#tables = caseTables(cut?.part ?? "above");
    this.#splitter = new CellSplitter(arrays);
  }

  clear(): void {
    this.corners.length = this.runs.length = this.facets.length = 0;
    this.edges.clear();
  }

  addCell(cell: number): void {
    this.#load(cell);
    const { corners, begin, end, size } = this.#splitter, before = this.corners.length;
    const nodes = this.#nodes, digits = this.#digits, isContour = this.#isContour;
    const table = this.#tables[size];
    // No case leaves more than three simplices.
    this.corners.reserve(3 * (end - begin));
    for (let at = begin; at < end; at += size) {
      let seen = 0;
      for (let k = 0; k < size; k++) seen |= 1 << digits[nodes[k] = corners[at + k]];
      if (isContour && (seen === BELOW || seen === ABOVE)) continue;
      const index = this.#sortIntoCase(size);
      if (isContour && (seen & ON) !== 0 && this.#holdBack(table, index)) continue;
      this.#emit(table, index);
    }
    if (this.corners.length === before) return;
    this.runs.push(cell);
    this.runs.push((this.corners.length - before) / (size - +isContour));
    this.runs.push(size - +isContour);
  }

  #load(cell: number): void {
    this.#cell = cell;
    this.#splitter.split(cell);
    const { nodeCount, centre } = this.#splitter,
      { positions, offsets, connectivity } = this.#arrays;
    if (nodeCount >= this.#ids.length) {
      this.#ids = new Int32Array(2 * nodeCount);
      this.#digits = new Uint8Array(2 * nodeCount);
    }
    const ids = this.#ids, digits = this.#digits, cut = this.#cut, sides = cut?.sides;
    for (let node = 0, start = offsets[cell]; node < nodeCount; node++) {
      const id = ids[node] = connectivity[start + node];
      digits[node] = (sides ? sides[id] : ABOVE) >> 1;
    }
    if (!centre) return;
    ids[nodeCount] = positions.length / 3 + cell;
    digits[nodeCount] = cut ? 1 + Math.sign(centreHeight(cut, ids, centre)) : ABOVE >> 1;
  }

  /** Sorts the simplex by id, and returns its row in the case table. */
  #sortIntoCase(size: number): number {
    const nodes = this.#nodes, sorted = this.#sorted, ids = this.#ids, digits = this.#digits;
    const a = ids[nodes[0]], b = ids[nodes[1]], c = ids[nodes[2]], d = ids[nodes[3]];
    const inversions = +(a > b) | +(a > c) << 1 | +(b > c) << 2 | +(a > d) << 3 | +(b > d) << 4 |
      +(c > d) << 5;
    const sorting = SORTINGS[inversions & ((1 << (size * (size - 1) >> 1)) - 1)];
    let index = 0;
    for (let k = size - 1; k >= 0; k--) {
      index = 3 * index + digits[sorted[k] = nodes[sorting >> 2 * k & 3]];
    }
    return 2 * index + (sorting >> 8);
  }

  #emit({ starts, points }: CaseTable, index: number): void {
    const sorted = this.#sorted, ids = this.#ids, out = this.corners.values, cell = this.#cell;
    const lastCell = this.#lastCell, lastCorner = this.#lastCorner, { nodeCount } = this.#splitter;
    const keptNodes = this.#isContour ? 0 : nodeCount, remembers = nodeCount < REMEMBERED_NODES;
    let to = this.corners.length;
    for (let at = starts[index], end = starts[index + 1]; at < end; at++) {
      const a = sorted[points[at] >> 2], b = sorted[points[at] & 3];
      const edge = remembers ? REMEMBERED_NODES * a + b : 0;
      if (lastCell[edge] !== cell || !remembers) {
        lastCell[edge] = cell;
        lastCorner[edge] = a === b && a < keptNodes
          ? ids[a]
          : ~this.edges.internPair(ids[a], ids[b]);
      }
      out[to++] = lastCorner[edge];
    }
    this.corners.length = to;
  }

  /** If the simplex has a whole facet in the level, adds that to `facets` and returns true. */
  #holdBack({ starts, points }: CaseTable, index: number): boolean {
    const { size } = this.#splitter, sorted = this.#sorted, ids = this.#ids, { facets } = this;
    let off = -1;
    for (let k = 0; k < size; k++) {
      if (this.#digits[sorted[k]] === 1) continue;
      if (off >= 0) return false;
      off = k;
    }
    for (let skipped = 0; skipped < size && size > 1; skipped++) {
      if (off >= 0 && skipped !== off) continue;
      for (let k = 0; k < 3; k++) {
        const corner = off < 0 ? k + +(k >= skipped) : points[starts[index] + k] & 3;
        facets.push(k < size - 1 ? ids[sorted[corner]] : -1);
      }
      facets.push(1 << this.#digits[sorted[skipped]]);
      facets.push(this.#cell);
    }
    return true;
  }
}
