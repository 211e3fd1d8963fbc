import { TupleTable } from "../../algorithms/tuple_table.ts";
import { Growable } from "../../core/growable.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CellSplitter } from "../split/cell_splitter.ts";
import { IRREGULAR, planCell, TEMPLATES } from "../split/split_templates.ts";
import type { Part } from "./case_tables.ts";
import { Patterns, type SidedCell } from "./cut_patterns.ts";
import { ABOVE, type Level } from "./level_sides.ts";
import { centreHeight } from "./new_points.ts";

/** A level with the side of every point, and the part to keep. */
export interface Cut extends Level {
  readonly sides: Uint8Array;
  readonly part: Part;
}

/** The length of one entry of `CellCutter.runs`. */
export const RUN = 3;

/**
 * Splits cells and keeps a part of their simplices, or without a cut all of them. A corner is the
 * id of an input point, or ~n for entry n of `edges`. All points of a contour are of the second kind.
 */
export class CellCutter {
  /** [simplex][corner] */
  readonly corners: Growable<Int32Array> = new Growable(Int32Array, 256);
  /** For each cell that left any simplices: its id, their number, and the corners of each. */
  readonly runs: Growable<Int32Array> = new Growable(Int32Array);
  /** The ends of each crossed edge by rising id, as in new_points.ts. */
  readonly edges: TupleTable = new TupleTable(2);
  /** As `Patterns.facets`. */
  readonly facets: Growable<Int32Array>;
  readonly #arrays: CellArrays;
  readonly #cut: Cut | undefined;
  readonly #used: Uint8Array | undefined;
  readonly #isContour: boolean;
  readonly #cell: SidedCell;
  readonly #patterns: Patterns;
  /** The corner that each point of the cell's pattern stands for. */
  readonly #named = new Growable(Int32Array);

  /** `used` is set to 1 for each input point that is a corner. */
  constructor(arrays: CellArrays, cut: Cut | undefined, used: Uint8Array | undefined) {
    this.#arrays = arrays;
    this.#cut = cut;
    this.#used = used;
    this.#isContour = cut?.part === "level";
    const splitter = new CellSplitter(arrays);
    this.#cell = { id: 0, type: 0, splitter, ids: new Int32Array(16), digits: new Uint8Array(16) };
    this.#patterns = new Patterns(this.#cell, cut?.part ?? "above");
    this.facets = this.#patterns.facets;
  }

  clear(): void {
    this.corners.length = this.runs.length = this.facets.length = 0;
    this.edges.clear();
  }

  addCell(cell: number): void {
    this.#load(cell);
    const patterns = this.#patterns, at = 2 * patterns.find(), starts = patterns.starts.values;
    const first = starts[at + 1], count = starts[at + 3] - first;
    if (count === 0) return;
    const named = this.#namePoints(starts[at], starts[at + 2]), corners = patterns.corners.values;
    const out = this.corners.reserve(count), to = this.corners.length;
    for (let k = 0; k < count; k++) out[to + k] = named[corners[first + k]];
    this.corners.length += count;
    const size = this.#cell.splitter.size - +this.#isContour;
    this.runs.push(cell);
    this.runs.push(count / size | 0);
    this.runs.push(size);
  }

  /** `addCell` for a cell that is kept whole: its simplices are its template's, if it has one. */
  addWhole(cell: number): void {
    const { positions, cellTypes, offsets, connectivity } = this.#arrays, start = offsets[cell];
    const templates = TEMPLATES[cellTypes[cell]];
    const plan = templates ? planCell(templates, positions, connectivity, start) : IRREGULAR;
    if (plan === IRREGULAR) return this.addCell(cell);
    const { count, size, corners } = templates!;
    for (let at = plan * count * size; at < (plan + 1) * count * size; at++) {
      const id = connectivity[start + corners[at]];
      this.corners.push(id);
      if (this.#used) this.#used[id] = 1;
    }
    this.runs.append([cell, count, size]);
  }

  #load(id: number): void {
    const { positions, cellTypes, offsets, connectivity } = this.#arrays, cell = this.#cell;
    cell.splitter.split(cell.id = id, cell.type = cellTypes[id]);
    const { nodeCount, centre } = cell.splitter;
    if (nodeCount >= cell.ids.length) {
      cell.ids = new Int32Array(2 * nodeCount);
      cell.digits = new Uint8Array(2 * nodeCount);
    }
    const { ids, digits } = cell, cut = this.#cut, sides = cut?.sides;
    for (let node = 0, start = offsets[id]; node < nodeCount; node++) {
      const point = ids[node] = connectivity[start + node];
      digits[node] = (sides ? sides[point] : ABOVE) >> 1;
    }
    if (!centre) return;
    ids[nodeCount] = positions.length / 3 + id;
    digits[nodeCount] = cut ? 1 + Math.sign(centreHeight(cut, ids, centre)) : ABOVE >> 1;
  }

  #namePoints(begin: number, end: number): Int32Array {
    const points = this.#patterns.points.values, named = this.#named.reserve(end - begin >> 1);
    const { ids, splitter } = this.#cell, { edges } = this, used = this.#used;
    const keptNodes = this.#isContour ? 0 : splitter.nodeCount;
    for (let at = begin, k = 0; at < end; at += 2, k++) {
      const a = points[at], b = points[at + 1];
      if (a === b && a < keptNodes) {
        const id = named[k] = ids[a];
        if (used) used[id] = 1;
      } else named[k] = ~edges.internPair(ids[a], ids[b]);
    }
    return named;
  }
}
