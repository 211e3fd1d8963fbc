/**
 * What a clip leaves of one cell, in terms of its nodes. That follows from the cell's split, the
 * order of its ids and the sides of its nodes alone, and most meshes have few such patterns.
 */
import { TupleTable } from "../../algorithms/tuple_table.ts";
import { Growable } from "../../core/growable.ts";
import type { CellSplitter } from "../split/cell_splitter.ts";
import { IRREGULAR } from "../split/split_templates.ts";
import { type CaseTable, caseTables, type KeptPart, SORTINGS } from "./case_tables.ts";

/** A cell that has been split, and where its nodes lie. */
export interface SidedCell {
  id: number;
  type: number;
  readonly splitter: CellSplitter;
  /** Per node, and then for the centre: the point id, and 0 below, 1 on or 2 above. */
  ids: Int32Array;
  digits: Uint8Array;
}

/** Cells with fewer nodes than this list each of their points only once. */
const REMEMBERED_NODES = 16;
/** Beyond this many the mesh has no regularity, and the table would outgrow the cache. */
const MOST_KEPT = 1 << 12;

/** Works out the pattern of a cell, or finds it among the earlier ones. */
export class Patterns {
  /** [point][end]: the nodes of a crossed edge by rising id, or one node twice. */
  readonly points: Growable<Int32Array> = new Growable(Int32Array);
  /** [simplex][corner], counted from the pattern's first point. */
  readonly corners: Growable<Int32Array> = new Growable(Int32Array);
  /** [pattern]: where it starts in `points` and in `corners`; then where the last one ends. */
  readonly starts: Growable<Int32Array> = new Growable(Int32Array);
  readonly #cell: SidedCell;
  readonly #tables: readonly CaseTable[];
  readonly #kept = new TupleTable(2);
  /** The nodes of the current simplex, as they come and by rising id. */
  readonly #nodes = new Int32Array(4);
  readonly #sorted = new Int32Array(4);
  /** [node][node]: the cell that last crossed this edge, and the point that it got. */
  readonly #lastCell = new Int32Array(REMEMBERED_NODES ** 2).fill(-1);
  readonly #lastPoint = new Int32Array(REMEMBERED_NODES ** 2);

  constructor(cell: SidedCell, part: KeptPart) {
    this.#cell = cell;
    this.#tables = caseTables(part);
    this.starts.append([0, 0]);
  }

  /** The number of the pattern that the cell has now. It is valid until the next call. */
  find(): number {
    const { type, ids, digits, splitter: { plan, nodeCount } } = this.#cell, kept = this.#kept;
    if (plan === IRREGULAR) return this.#workOut(kept.count);
    let order = 0, sides = 0;
    for (let node = 0; node < nodeCount; node++) {
      const id = ids[node];
      for (let earlier = 0; earlier < node; earlier++) order = order << 1 | +(ids[earlier] > id);
      sides = sides << 2 | digits[node];
    }
    if (kept.count === MOST_KEPT) kept.clear();
    const known = kept.count, pattern = kept.internPair(order, sides | plan << 16 | type << 24);
    return pattern < known ? pattern : this.#workOut(pattern);
  }

  /** Stores the cell's pattern under a number, in place of all from that number on. */
  #workOut(pattern: number): number {
    const { splitter: { corners, begin, end, size } } = this.#cell, { starts } = this;
    const nodes = this.#nodes, table = this.#tables[size];
    const firstPoint = this.points.length = starts.values[2 * pattern];
    this.corners.length = starts.values[2 * pattern + 1];
    // No case leaves more than six simplices.
    this.corners.reserve(6 * (end - begin));
    this.points.reserve(12 * (end - begin));
    for (let at = begin; at < end; at += size) {
      for (let k = 0; k < size; k++) nodes[k] = corners[at + k];
      this.#emit(table, this.#sortIntoCase(size), firstPoint);
    }
    starts.length = 2 * pattern + 2;
    starts.push(this.points.length);
    starts.push(this.corners.length);
    return pattern;
  }

  /** Sorts the simplex by id, and returns its row in the case table. */
  #sortIntoCase(size: number): number {
    const nodes = this.#nodes, sorted = this.#sorted, { ids, digits } = this.#cell;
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

  #emit({ starts, points: entries }: CaseTable, index: number, firstPoint: number): void {
    const sorted = this.#sorted, lastCell = this.#lastCell, lastPoint = this.#lastPoint;
    const { points, corners } = this, { id, splitter } = this.#cell;
    const remembers = splitter.nodeCount < REMEMBERED_NODES;
    for (let at = starts[index], end = starts[index + 1]; at < end; at++) {
      const a = sorted[entries[at] >> 2], b = sorted[entries[at] & 3];
      const edge = remembers ? REMEMBERED_NODES * a + b : 0;
      if (lastCell[edge] !== id || !remembers) {
        lastCell[edge] = id;
        lastPoint[edge] = points.length - firstPoint >> 1;
        points.values[points.length++] = a;
        points.values[points.length++] = b;
      }
      corners.values[corners.length++] = lastPoint[edge];
    }
  }
}
