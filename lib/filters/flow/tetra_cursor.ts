/** A tetrahedron that moves across its faces: each move replaces one corner and keeps the rest. */
import type { Lists } from "../../algorithms/lists.ts";
import { type CellArrays, endOfRun } from "../../cells/cell_arrays.ts";
import { CellType } from "../../cells/cell_types.ts";
import type { NumberArray } from "../../core/arrays.ts";

const BUCKET_MASK = (1 << 11) - 1;

export class TetraCursor {
  cell = -1;
  /** [corner][x, y, z, then the vector there]. The corners are in no particular order. */
  readonly corners: Float64Array = new Float64Array(24);
  readonly #ids = new Int32Array(4);
  readonly #vectors: NumberArray;
  /** If all cells are tetrahedra, a move need not wait for their types and offsets. */
  readonly #isUniform: boolean;
  readonly #arrays: CellArrays;
  readonly #stars: Lists;
  /** [low bits of a cell][corner]: the corner's point, if such a cell may be in its star. */
  readonly #marks = new Int32Array(4 * (BUCKET_MASK + 1));

  /** `stars` has the cells of each point. */
  constructor(arrays: CellArrays, stars: Lists, vectors: NumberArray) {
    const { cellTypes, offsets } = arrays;
    this.#isUniform = endOfRun(cellTypes, offsets, 0) === cellTypes.length;
    this.#vectors = vectors;
    this.#arrays = arrays;
    this.#stars = stars;
  }

  /** Goes to a cell, if it is a tetrahedron. */
  load(cell: number): boolean {
    const { cellTypes, offsets, connectivity } = this.#arrays;
    if (cellTypes[cell] !== CellType.tetra) return false;
    this.cell = cell;
    for (let corner = 0; corner < 4; corner++) {
      this.#place(corner, connectivity[offsets[cell] + corner]);
    }
    return true;
  }

  /** Crosses the face opposite a corner, if a tetrahedron shares it. */
  cross(corner: number): boolean {
    const { cellTypes, offsets, connectivity } = this.#arrays, ids = this.#ids, marks = this.#marks;
    const { offsets: starts, values: cells } = this.#stars;
    const second = corner + 2 & 3, third = corner + 3 & 3;
    const a = ids[corner + 1 & 3], b = ids[second], c = ids[third];
    for (let i = starts[a], end = starts[a + 1]; i < end; i++) {
      const cell = cells[i], bucket = 4 * (cell & BUCKET_MASK);
      if ((marks[bucket + second] ^ b | marks[bucket + third] ^ c) !== 0) continue;
      if (cell === this.cell || !(this.#isUniform || cellTypes[cell] === CellType.tetra)) continue;
      let shared = 0, apex = 0;
      for (let at = this.#isUniform ? 4 * cell : offsets[cell], last = at + 4; at < last; at++) {
        const id = connectivity[at], isShared = +(id === a) | +(id === b) | +(id === c);
        shared += isShared;
        apex |= id & isShared - 1;
      }
      if (shared !== 3 || apex === ids[corner]) continue;
      this.cell = cell;
      this.#place(corner, apex);
      return true;
    }
    return false;
  }

  #place(corner: number, id: number): void {
    const { offsets, values } = this.#stars, marks = this.#marks;
    const { positions } = this.#arrays, { corners } = this, vectors = this.#vectors;
    // All that is known of the point is asked for at once, so that the waits for memory overlap.
    const first = offsets[id], end = offsets[id + 1];
    this.#ids[corner] = id;
    for (let k = 0; k < 3; k++) {
      corners[6 * corner + k] = positions[3 * id + k];
      corners[6 * corner + 3 + k] = vectors[3 * id + k];
    }
    for (let i = first; i < end; i++) {
      marks[4 * (values[i] & BUCKET_MASK) + corner] = id;
    }
  }
}
