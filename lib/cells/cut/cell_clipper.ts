import { Growable } from "../../core/growable.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CellSplitter, Flaw } from "../split/cell_splitter.ts";
import { IRREGULAR } from "../split/split_templates.ts";
import type { KeptPart } from "./case_tables.ts";
import { Patterns, type SidedCell } from "./cut_patterns.ts";
import { CutPieces, type Cutter } from "./cut_pieces.ts";
import { ABOVE, type SidedLevel } from "./level_sides.ts";
import { centreHeight } from "./new_points.ts";

/** A level, and the part to keep. */
export interface Clipping extends SidedLevel {
  readonly part: KeptPart;
}

/** Splits cells and keeps a part of their simplices, or without a clipping all of them. */
export class CellClipper implements Cutter {
  readonly pieces: CutPieces = new CutPieces();
  readonly #arrays: CellArrays;
  readonly #cut: Clipping | undefined;
  readonly #used: Uint8Array | undefined;
  readonly #cell: SidedCell;
  readonly #patterns: Patterns;
  /** The corner that each point of the cell's pattern stands for. */
  readonly #named = new Growable(Int32Array);

  /** `used` is set to 1 for each input point that is a corner. */
  constructor(arrays: CellArrays, cut: Clipping | undefined, used: Uint8Array | undefined) {
    this.#arrays = arrays;
    this.#cut = cut;
    this.#used = used;
    const splitter = new CellSplitter(arrays);
    this.#cell = { id: 0, type: 0, splitter, ids: new Int32Array(16), digits: new Uint8Array(16) };
    this.#patterns = new Patterns(this.#cell, cut?.part ?? "above");
  }

  addCell(cell: number): void {
    this.#load(cell);
    const { pieces } = this, { flaw, size } = this.#cell.splitter;
    if (flaw !== Flaw.none) pieces.flaws.append([cell, flaw]);
    const patterns = this.#patterns, at = 2 * patterns.find(), starts = patterns.starts.values;
    const first = starts[at + 1], count = starts[at + 3] - first;
    if (count === 0) return;
    const named = this.#namePoints(starts[at], starts[at + 2]), corners = patterns.corners.values;
    const out = pieces.corners.reserve(count), to = pieces.corners.length;
    for (let k = 0; k < count; k++) out[to + k] = named[corners[first + k]];
    pieces.corners.length += count;
    pieces.closeRun(cell, to, size);
  }

  /** `addCell` for a cell that is kept whole. A template's simplices keep their order of corners. */
  addWhole(cell: number): void {
    const { pieces } = this, { splitter } = this.#cell, used = this.#used;
    this.#load(cell);
    if (splitter.plan === IRREGULAR) return this.addCell(cell);
    const first = pieces.corners.length;
    for (let at = splitter.begin; at < splitter.end; at++) {
      const id = this.#cell.ids[splitter.corners[at]];
      pieces.corners.push(id);
      if (used) used[id] = 1;
    }
    pieces.closeRun(cell, first, splitter.size);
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
    const { ids, splitter } = this.#cell, { edges } = this.pieces, used = this.#used;
    for (let at = begin, k = 0; at < end; at += 2, k++) {
      const a = points[at], b = points[at + 1];
      if (a === b && a < splitter.nodeCount) {
        const id = named[k] = ids[a];
        if (used) used[id] = 1;
      } else named[k] = ~edges.internPair(ids[a], ids[b]);
    }
    return named;
  }
}
