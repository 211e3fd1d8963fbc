/** Decides which cells go to which node of a cell tree. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { Growable } from "../../core/growable.ts";
import { type CellOrder, orderAllCells, orderCells } from "./order_cells.ts";
import type { CellTree } from "./tree.ts";

/** Which cells go where; the planes and boxes are fitted afterwards. */
export type TreeShape = Pick<CellTree, "root" | "depth" | "children" | "leafStarts" | "cells">;

/** Up to this many leaves' worth of cells with one key are halved as they come, not sorted again. */
const FEW_LEAVES = 8;

/**
 * Sorts cells along a Morton curve and splits each range where its keys first differ, which is a
 * split at the middle of its region without any pass over the cells.
 */
export class MortonSplitter {
  readonly #arrays: CellArrays;
  readonly #leafSize: number;
  readonly #maxDepth: number;
  readonly #threads: number | undefined;
  readonly #children = new Growable(Int32Array);
  readonly #leafStarts = new Growable(Int32Array);
  #keys: Int32Array = new Int32Array(0);
  #cells: Int32Array = new Int32Array(0);
  #depth = 0;

  constructor(arrays: CellArrays, leafSize: number, threads?: number, maxDepth = Infinity) {
    this.#arrays = arrays;
    this.#leafSize = leafSize;
    this.#maxDepth = maxDepth;
    this.#threads = threads;
  }

  /** `bounds` is the box of the mesh's points. */
  split(bounds: ArrayLike<number>): TreeShape {
    const count = this.#arrays.cellTypes.length;
    const { regular, oversized } = orderAllCells(this.#arrays, bounds, this.#threads);
    // The oversized cells go back into the room that they left at the end of the buffers.
    this.#cells = new Int32Array(regular.cells.buffer);
    this.#keys = new Int32Array(regular.keys.buffer);
    this.#children.reserve(Math.ceil(4 * count / this.#leafSize));
    const groups = [
      regular,
      ...oversized.map((cells) => orderCells(this.#arrays, cells, this.#threads)),
    ];
    const root = this.#splitGroups(
      groups.filter((group) => count === 0 || group.cells.length > 0),
      0,
      0,
    );
    this.#leafStarts.push(count);
    return {
      root,
      depth: this.#depth,
      children: this.#children.toShared(),
      leafStarts: this.#leafStarts.toShared(),
      cells: this.#cells,
    };
  }

  #splitGroups([first, ...others]: CellOrder[], begin: number, level: number): number {
    let end = begin + first.cells.length;
    if (first.cells.buffer !== this.#cells.buffer) this.#place(first, begin);
    // At the last level, all groups that are left share one leaf.
    for (const group of level >= this.#maxDepth ? others.splice(0) : []) {
      this.#place(group, end);
      end += group.cells.length;
    }
    if (others.length === 0) return this.#splitRange(begin, end, first.bitAxes, level);
    const left = this.#splitRange(begin, end, first.bitAxes, level + 1);
    return this.#addNode(0, left, this.#splitGroups(others, end, level + 1));
  }

  /** Empty `bitAxes` mean that the cells have one centre, and no order separates them. */
  #splitRange(begin: number, end: number, bitAxes: readonly number[], level: number): number {
    const keys = this.#keys, count = end - begin;
    if (count <= this.#leafSize || level >= this.#maxDepth) {
      this.#depth = Math.max(this.#depth, level);
      this.#leafStarts.push(begin);
      return ~(this.#leafStarts.length - 1);
    }
    if (
      keys[begin] === keys[end - 1] && count > FEW_LEAVES * this.#leafSize && bitAxes.length > 0
    ) {
      // Cells far smaller than the mesh share a key; they get a curve through their own box.
      const finer = orderCells(this.#arrays, this.#cells.subarray(begin, end), this.#threads);
      this.#place(finer, begin);
      bitAxes = keys[begin] === keys[end - 1] ? [] : finer.bitAxes;
    }
    const bit = 31 - Math.clz32(keys[begin] ^ keys[end - 1]);
    // Halving the last split evenly keeps leaves full, and with them the tree small.
    const middle = bit < 0 || count <= 2 * this.#leafSize
      ? begin + (count >> 1)
      : firstWithBit(keys, begin, end, bit);
    const left = this.#splitRange(begin, middle, bitAxes, level + 1);
    const right = this.#splitRange(middle, end, bitAxes, level + 1);
    return this.#addNode(bit < 0 ? level % 3 : bitAxes[bit], left, right);
  }

  #place({ cells, keys }: CellOrder, begin: number): void {
    this.#cells.set(cells, begin);
    this.#keys.set(keys, begin);
  }

  #addNode(axis: number, left: number, right: number): number {
    this.#children.push(left << 2 | axis);
    this.#children.push(right);
    return (this.#children.length >> 1) - 1;
  }
}

function firstWithBit(keys: Int32Array, begin: number, end: number, bit: number): number {
  for (let count = end - begin; count > 1;) {
    const half = count >> 1;
    begin += half & ((keys[begin + half] >> bit & 1) - 1);
    count -= half;
  }
  return begin + 1;
}
