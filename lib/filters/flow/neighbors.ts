/** Finds what lies across a facet when a walk gets there: most cells are never visited. */
import type { Lists } from "../../algorithms/lists.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CellType } from "../../cells/cell_types.ts";
import { isComposite, isPolyhedral, isPrism } from "../../cells/split/composite_cells.ts";
import type { CellMap } from "./cell_map.ts";

const HAS_PIECES = Uint8Array.from(
  { length: 256 },
  (_, type) => +(isComposite(type) || isPolyhedral(type) || isPrism(type)),
);

export class Neighbors {
  /** What `find` found. */
  cell = -1;
  piece = 0;
  readonly #arrays: CellArrays;
  readonly #stars: Lists;
  /** The different points at the facet's corners. */
  readonly #ids = new Int32Array(4);
  #count = 0;

  /** `stars` has the cells of each point, ascending. */
  constructor(arrays: CellArrays, stars: Lists) {
    this.#arrays = arrays;
    this.#stars = stars;
  }

  /** Whether another piece or cell has the corners of this facet. Leaves `map` where it is. */
  find(map: CellMap, facet: number): boolean {
    const corners = map.facets[facet], ids = this.#ids, { cellTypes } = this.#arrays;
    let count = 0;
    for (let k = 0; k < corners.length; k++) {
      const id = ids[count] = map.ids[corners[k]];
      let seen = 0;
      while (ids[seen] !== id) seen++;
      if (seen === count) count++;
    }
    this.#count = count;
    if (count < map.element.domain.dimension) return false;
    this.cell = map.cell;
    if (HAS_PIECES[cellTypes[map.cell]] && this.#findPiece(map, map.piece) === count) return true;
    if (ids[0] < 0) return false;
    this.cell = this.#otherCell(map.cell, ids[0], ids[1], ids[count - 1]);
    this.piece = 0;
    if (this.cell < 0) return false;
    return !HAS_PIECES[cellTypes[this.cell]] || this.#findPiece(map, -1) > 0;
  }

  /** The first cell but `own` in the stars of three points. */
  #otherCell(own: number, a: number, b: number, c: number): number {
    const { offsets, values } = this.#stars, { cellTypes } = this.#arrays;
    const endA = offsets[a + 1], endB = offsets[b + 1], endC = offsets[c + 1];
    for (let i = offsets[a], j = offsets[b], k = offsets[c]; i < endA && j < endB && k < endC;) {
      const x = values[i], y = values[j], z = values[k];
      if ((x ^ y | y ^ z) === 0) {
        if (x !== own && cellTypes[x] !== CellType.empty) return x;
        i++;
      }
      // Each list moves on if another is ahead of it; branches here would be guessed wrong.
      i += (x - y | x - z) >>> 31;
      j += (y - x | y - z) >>> 31;
      k += (z - x | z - y) >>> 31;
    }
    return -1;
  }

  /** Chooses the piece of `cell`, other than `own`, with most of the facet's corners: how many. */
  #findPiece(map: CellMap, own: number): number {
    const { loaded } = map, { offsets, connectivity } = this.#arrays, ids = this.#ids;
    const first = offsets[this.cell], size = offsets[this.cell + 1] - first;
    loaded.load(this.cell);
    let most = 0;
    for (let piece = 0; piece < loaded.pieceCount && most < this.#count; piece++) {
      if (piece === own) continue;
      let shared = 0;
      for (let node = 0; node < loaded.element.nodeCount; node++) {
        const index = loaded.nodeIndex(piece, node);
        const id = index === size ? -1 : connectivity[first + index];
        for (let k = 0; k < this.#count; k++) shared += +(ids[k] === id);
      }
      if (shared <= most) continue;
      most = shared;
      this.piece = piece;
    }
    if (map.isGeneral) loaded.load(map.cell);
    return most;
  }
}
