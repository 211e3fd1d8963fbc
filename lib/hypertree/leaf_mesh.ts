/** Leaves as voxels, pixels or lines. */
import type { CellArrays } from "../cells/cell_arrays.ts";
import { CellType } from "../cells/cell_types.ts";
import { LimitError } from "../core/errors.ts";
import { Growable } from "../core/growable.ts";
import { allocate, sequence } from "../core/shared_memory.ts";
import type { Forest } from "./forest.ts";
import { type Place, walkLeaves } from "./sweep.ts";

const TYPES = [CellType.vertex, CellType.line, CellType.pixel, CellType.voxel];

/** Numbers points so that equal coordinates get one id. */
class Corners {
  readonly positions = new Growable(Float64Array);
  /** Open addressing; a slot holds an id plus one. */
  #slots = new Int32Array(1024);
  readonly #key = new Float64Array(3);
  readonly #keyWords = new Int32Array(this.#key.buffer);

  idOf(x: number, y: number, z: number): number {
    const slot = this.#find(x, y, z), { positions } = this, count = positions.length / 3;
    if (this.#slots[slot] > 0) return this.#slots[slot] - 1;
    positions.push(x), positions.push(y), positions.push(z);
    this.#slots[slot] = count + 1;
    if (2 * count > this.#slots.length) this.#enlarge();
    return count;
  }

  #find(x: number, y: number, z: number): number {
    const slots = this.#slots,
      xyz = this.positions.values,
      key = this.#key,
      last = slots.length - 1;
    // Adding zero turns -0 into 0.
    key[0] = x + 0, key[1] = y + 0, key[2] = z + 0;
    let hash = 0;
    for (let k = 0; k < 6; k++) {
      hash = Math.imul(hash ^ this.#keyWords[k], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & last;; slot = (slot + 1) & last) {
      const at = 3 * (slots[slot] - 1);
      if (at < 0 || (xyz[at] === x && xyz[at + 1] === y && xyz[at + 2] === z)) return slot;
    }
  }

  #enlarge(): void {
    const { values, length } = this.positions;
    this.#slots = new Int32Array(4 * this.#slots.length);
    for (let at = 0; at < length; at += 3) {
      this.#slots[this.#find(values[at], values[at + 1], values[at + 2])] = at / 3 + 1;
    }
  }
}

/** The leaves that `walkLeaves` meets, sharing their corners, and the id of each in the grid. */
export function leafCells(
  forest: Forest,
  reaches?: (place: Place) => boolean,
): { arrays: CellArrays; leaves: Int32Array } {
  const { axes } = forest.layout, size = 1 << axes.length, corners = new Corners();
  // Per node: where its x, y and z are in a box.
  const sides = Int32Array.from({ length: 3 * size }, (_, i) => {
    const axis = i % 3, bit = axes.indexOf(axis);
    return 2 * axis + (bit < 0 ? 0 : Math.floor(i / 3) >> bit & 1);
  });
  const leaves = new Growable(Int32Array), nodes = new Growable(Int32Array);
  walkLeaves(forest, ({ cell, box }) => {
    if (nodes.length + size > 0x7fffffff) {
      throw new LimitError("A mesh holds at most 2147483647 cell nodes; limit the depth first");
    }
    leaves.push(cell);
    for (let at = 0; at < sides.length; at += 3) {
      nodes.push(corners.idOf(box[sides[at]], box[sides[at + 1]], box[sides[at + 2]]));
    }
  }, reaches);
  const arrays = {
    positions: corners.positions.toShared(),
    cellTypes: allocate(Uint8Array, leaves.length).fill(TYPES[axes.length]),
    offsets: sequence(leaves.length + 1, size),
    connectivity: nodes.toShared(),
  };
  return { arrays, leaves: leaves.toShared() };
}
