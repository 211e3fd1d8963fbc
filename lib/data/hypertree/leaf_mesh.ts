/** Leaves as voxels, pixels or lines. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CellType } from "../../cells/cell_types.ts";
import { distinctName } from "../../core/columns.ts";
import { LimitError } from "../../core/errors.ts";
import { Growable } from "../../core/growable.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import type { Fields } from "../fields/field.ts";
import { gatherFields } from "../fields/gather_fields.ts";
import { assembleMesh, type Mesh } from "../mesh/mesh.ts";

/** Cells, and the leaf that each stands for. */
export interface LeafCells {
  readonly arrays: CellArrays;
  readonly leaves: Int32Array;
}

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
    positions.push(x);
    positions.push(y);
    positions.push(z);
    this.#slots[slot] = count + 1;
    if (2 * count > this.#slots.length) this.#enlarge();
    return count;
  }

  #find(x: number, y: number, z: number): number {
    const slots = this.#slots;
    const xyz = this.positions.values;
    const key = this.#key;
    const last = slots.length - 1;
    // Adding zero turns -0 into 0.
    key[0] = x + 0;
    key[1] = y + 0;
    key[2] = z + 0;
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

/** Gathers boxes as cells that share their corners. */
export class BoxCells {
  readonly #corners = new Corners();
  readonly #nodes = new Growable(Int32Array);
  readonly #sources = new Growable(Int32Array);
  /** Per node of a cell: where its x, y and z are in a box. */
  readonly #sides: Int32Array;

  /** `axes` are those along which the boxes are not flat. */
  constructor(readonly axes: readonly number[]) {
    this.#sides = Int32Array.from({ length: 3 << axes.length }, (_, i) => {
      const axis = i % 3, bit = axes.indexOf(axis);
      return 2 * axis + (bit < 0 ? 0 : Math.floor(i / 3) >> bit & 1);
    });
  }

  add(source: number, box: ArrayLike<number>): void {
    const sides = this.#sides, nodes = this.#nodes;
    if (nodes.length + sides.length / 3 > 0x7fffffff) {
      throw new LimitError("A mesh holds at most 2147483647 cell nodes; limit the depth first");
    }
    this.#sources.push(source);
    for (let at = 0; at < sides.length; at += 3) {
      nodes.push(this.#corners.idOf(box[sides[at]], box[sides[at + 1]], box[sides[at + 2]]));
    }
  }

  /** The cells, and the source that each was added with. */
  finish(): LeafCells {
    const count = this.#sources.length, dimension = this.axes.length;
    const arrays = {
      positions: this.#corners.positions.toShared(),
      cellTypes: allocate(Uint8Array, count).fill(TYPES[dimension]),
      offsets: sequence(count + 1, 1 << dimension),
      connectivity: this.#nodes.toShared(),
    };
    return { arrays, leaves: this.#sources.toShared() };
  }
}

/** A mesh of cells that stand for leaves, with the leaves' fields and their ids as `source_cell`. */
export function meshOfLeaves({ arrays, leaves }: LeafCells, fields: Fields): Mesh {
  const cellFields = gatherFields(fields, leaves)
    .set(distinctName("source_cell", fields), { values: leaves, components: 1 });
  return assembleMesh(arrays, {}, cellFields);
}
