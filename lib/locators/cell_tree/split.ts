import type { CellArrays } from "../../cells/cell_arrays.ts";
import { cellBounds } from "../../cells/cell_bounds.ts";
import { Growable } from "../../core/growable.ts";
import { allocate } from "../../core/shared_memory.ts";
import { boundsOfPoints } from "../../geometry/bounds.ts";
import { type Curve, curveThrough, keyOf } from "../../geometry/curve_keys.ts";
import { sortKeys } from "../../geometry/sort_keys.ts";
import { sampleIndex } from "../../geometry/spatial_order.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";
import type { CellTree } from "./tree.ts";

/** Which cells go where; the planes and boxes are fitted afterwards. */
export type TreeShape = Pick<CellTree, "root" | "depth" | "children" | "leafStarts" | "cells">;

const KEY_BITS = 26;
const SAMPLE_SIZE = 256;
/** Up to this many leaves' worth of cells with one key are halved as they come, not sorted again. */
const FEW_LEAVES = 4;

/**
 * Sorts cells along a Morton curve and splits each range where its keys first differ, which is a
 * split at the middle of its region without any pass over the cells.
 */
export class Splitter {
  readonly #arrays: CellArrays;
  readonly #leafSize: number;
  readonly #threads: number | undefined;
  readonly #children = new Growable(Int32Array);
  readonly #leafStarts = new Growable(Int32Array);
  readonly #units: number[];
  #keys: Int32Array = new Int32Array(0);
  #cells: Int32Array = new Int32Array(0);
  #depth = 0;

  constructor(arrays: CellArrays, leafSize: number, threads?: number) {
    this.#arrays = arrays;
    this.#leafSize = leafSize;
    this.#threads = threads;
    this.#units = typicalExtents(arrays);
  }

  /** `bounds` is the box of the mesh's points. */
  split(bounds: ArrayLike<number>): TreeShape {
    const count = this.#arrays.cellTypes.length, threads = this.#threads;
    const curve = curveThrough(bounds, KEY_BITS, this.#units);
    const args = { arrays: this.#arrays, curve, keys: allocate(Int32Array, count) };
    runParallel(cellKeys, args, { count, chunkSize: 1 << 15, threads });
    ({ keys: this.#keys, order: this.#cells } = sortKeys(args.keys, curve.bits, { threads }));
    this.#children.reserve(Math.ceil(4 * count / this.#leafSize));
    const root = this.#splitRange(0, count, curve.bitAxes, 0);
    this.#leafStarts.push(count);
    return {
      root,
      depth: this.#depth,
      children: this.#children.toShared(),
      leafStarts: this.#leafStarts.toShared(),
      cells: this.#cells,
    };
  }

  /** Empty `bitAxes` mean that the cells have one centre, and no order separates them. */
  #splitRange(begin: number, end: number, bitAxes: readonly number[], level: number): number {
    const keys = this.#keys, children = this.#children, count = end - begin;
    if (count <= this.#leafSize) {
      this.#depth = Math.max(this.#depth, level);
      this.#leafStarts.push(begin);
      return ~(this.#leafStarts.length - 1);
    }
    if (
      keys[begin] === keys[end - 1] && count > FEW_LEAVES * this.#leafSize && bitAxes.length > 0
    ) {
      bitAxes = this.#sortAgain(begin, end);
    }
    const bit = 31 - Math.clz32(keys[begin] ^ keys[end - 1]);
    // Halving the last split evenly keeps leaves full, and with them the tree small.
    const middle = bit < 0 || count <= 2 * this.#leafSize
      ? begin + (count >> 1)
      : firstWithBit(keys, begin, end, bit);
    const node = children.length >> 1;
    children.reserve(2);
    children.length += 2;
    const left = this.#splitRange(begin, middle, bitAxes, level + 1);
    const right = this.#splitRange(middle, end, bitAxes, level + 1);
    children.values[2 * node] = left << 2 | (bit < 0 ? level % 3 : bitAxes[bit]);
    children.values[2 * node + 1] = right;
    return node;
  }

  /** Cells far smaller than the mesh share a key; they get a curve through their own box. */
  #sortAgain(begin: number, end: number): readonly number[] {
    const cells = this.#cells.slice(begin, end), centres = new Float64Array(3 * cells.length);
    cells.forEach((cell, i) => centreOf(this.#arrays, cell, centres, 3 * i));
    const bits = Math.min(KEY_BITS, 38 - Math.clz32(cells.length));
    const { grid, spread, bitAxes } = curveThrough(boundsOfPoints(centres), bits, this.#units);
    const unsorted = allocate(Int32Array, cells.length);
    for (let i = 0; i < cells.length; i++) {
      unsorted[i] = keyOf(grid, spread, centres[3 * i], centres[3 * i + 1], centres[3 * i + 2]);
    }
    const { keys, order } = sortKeys(unsorted, bitAxes.length, { threads: this.#threads });
    this.#keys.set(keys, begin);
    order.forEach((from, i) => this.#cells[begin + i] = cells[from]);
    return keys[0] === keys[keys.length - 1] ? [] : bitAxes;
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

/** The mean of the cell's nodes; NaN for an empty cell. */
function centreOf(arrays: CellArrays, cell: number, out: Float64Array, at: number): void {
  const { positions, offsets, connectivity } = arrays;
  const begin = offsets[cell], end = offsets[cell + 1], share = 1 / (end - begin);
  let x = 0, y = 0, z = 0;
  for (let i = begin; i < end; i++) {
    const point = 3 * connectivity[i];
    x += positions[point], y += positions[point + 1], z += positions[point + 2];
  }
  out[at] = x * share, out[at + 1] = y * share, out[at + 2] = z * share;
}

/** The mean proportions of a sample of cells: stretched cells are split across, not along. */
function typicalExtents(arrays: CellArrays): number[] {
  const count = arrays.cellTypes.length, box = new Float64Array(6), sums = [1e-3, 1e-3, 1e-3];
  for (let i = 0; i < Math.min(count, SAMPLE_SIZE); i++) {
    cellBounds(arrays, sampleIndex(i, count), box);
    const extents = [box[1] - box[0], box[3] - box[2], box[5] - box[4]];
    const longest = Math.max(...extents);
    if (longest > 0) extents.forEach((extent, axis) => sums[axis] += extent / longest);
  }
  return sums;
}

export const cellKeys = defineKernel(
  import.meta.url,
  "cellKeys",
  (args: { arrays: CellArrays; curve: Curve; keys: Int32Array }) => (begin, end) => {
    const { arrays, keys, curve: { grid, spread } } = args, centre = new Float64Array(3);
    for (let cell = begin; cell < end; cell++) {
      centreOf(arrays, cell, centre, 0);
      keys[cell] = keyOf(grid, spread, centre[0], centre[1], centre[2]);
    }
  },
);
