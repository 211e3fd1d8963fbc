/** Leaves as voxels, pixels or lines. */
import { PointWelder } from "../../algorithms/point_table.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CellType } from "../../cells/cell_types.ts";
import { LimitError } from "../../core/errors.ts";
import { Growable } from "../../core/growable.ts";
import { checkMemory } from "../../core/memory_limit.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import type { Fields } from "../fields/field.ts";
import { carryCellFields } from "../fields/gather_fields.ts";
import { whileInUse } from "../geometry_cache.ts";
import { assembleMesh, type Mesh } from "../mesh/mesh.ts";
import { walkLeaves } from "./breadth_first.ts";
import { countVisibleLeaves, type Forest } from "./forest.ts";

/** Cells, and the leaf that each stands for. */
export interface LeafCells {
  readonly arrays: CellArrays;
  readonly leaves: Int32Array;
}

const TYPES = [CellType.vertex, CellType.line, CellType.pixel, CellType.voxel];

/** The least that a leaf takes besides its nodes: one point, its slot, an id, a type, an offset. */
const BYTES_PER_LEAF = 41;

function checkNodeCount(count: number): void {
  if (count <= 0x7fffffff) return;
  throw new LimitError("A mesh holds at most 2147483647 cell nodes; limit the depth first");
}

/** Gathers boxes as cells that share their corners. */
export class BoxCells {
  readonly #corners = new PointWelder();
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
    checkNodeCount(nodes.length + sides.length / 3);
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
  return assembleMesh(arrays, {}, carryCellFields(fields, leaves));
}

/** Kept for as long as the cells are. */
const leavesOf = new WeakMap<CellArrays, Int32Array>();

const explicitCellsOf = whileInUse((forest: Forest) => {
  const count = countVisibleLeaves(forest), nodes = count * 2 ** forest.rootGrid.axes.length;
  checkNodeCount(nodes);
  // Everything is held twice at the end: as it grew, and as it is kept.
  checkMemory(2 * (BYTES_PER_LEAF * count + 4 * nodes), () => `The mesh of ${count} leaves`);
  const boxes = new BoxCells(forest.rootGrid.axes);
  walkLeaves(forest, ({ cell, box }) => boxes.add(cell, box));
  const { arrays, leaves } = boxes.finish();
  leavesOf.set(arrays, leaves);
  return arrays;
});

/** Every unmasked leaf as a cell, by ascending id. */
export function leafCellsOf(forest: Forest): LeafCells {
  const arrays = explicitCellsOf(forest);
  return { arrays, leaves: leavesOf.get(arrays)! };
}
