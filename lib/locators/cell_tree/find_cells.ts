import { type CellArrays, prefetchCells } from "../../cells/cell_arrays.ts";
import { magnitudeOf, roundingDistance } from "../../cells/tolerance.ts";
import type { Scratch } from "../../core/scratch.ts";
import { binPoints } from "../../geometry/bin_points.ts";
import { longestSide } from "../../geometry/bounds.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";
import { CellTester } from "../containment/cell_tester.ts";
import { Packet } from "../containment/packet.ts";
import { axisOf, type CellTree, leftOf, rightOf, toFrame } from "./tree.ts";

/** What a search needs to know. */
export interface Search {
  readonly arrays: CellArrays;
  readonly tree: CellTree;
  readonly tolerance: number;
}

/** Where points lie, in an order that suits the search. */
export interface Located {
  /** -1 for a miss. */
  readonly cells: Int32Array;
  /** [point][rst]; NaN for a miss. */
  readonly pcoords: Float64Array;
  /** The row of each of the given points. */
  readonly slots: Int32Array;
}

interface FindArgs extends Search {
  readonly packetSize: number;
  readonly cells: Int32Array;
  /** It holds each point's position until the point is located. */
  readonly pcoords: Float64Array;
}

/** Larger packets set each cell up less often; beyond this they outgrow the second-level cache. */
const LARGEST_PACKET = 16384;
const SMALLEST_PACKET = 2048;
const LOOKAHEAD = 64;

/** Locates points that are on shared memory. */
export function locatePoints(
  search: Search,
  xyz: Float64Array,
  scratch: Scratch,
  threads?: number,
): Located {
  const count = xyz.length / 3, cells = scratch.take(Int32Array, count);
  const chunkSize = Math.max(SMALLEST_PACKET, Math.min(LARGEST_PACKET, count >> 6));
  const { xyz: pcoords, slots } = binPoints(xyz, search.tree.bounds, { scratch, threads });
  const args = { ...search, packetSize: Math.min(count, chunkSize), cells, pcoords };
  runParallel(findCells, args, { count, chunkSize, threads });
  return { cells, pcoords, slots };
}

/**
 * Takes a packet of points down the tree together. Each node filters the list of points for its
 * children in a loop without branches, and each cell is set up once for all the points near it.
 */
export class PacketSearch {
  readonly packet: Packet;
  readonly #tree: CellTree;
  readonly #tester: CellTester;
  readonly #tolerance: number;
  /** The packet's points in the tree's frame: [axis][point]. */
  readonly #local: Float64Array;
  readonly #capacity: number;
  /** In the tree's frame: how far rounding, and the largest cell's tolerance, reach past a plane. */
  readonly #rounding: number;
  readonly #reach: number;
  /** The lists of points on the way down, each after its parent's. */
  #lists: Int32Array;
  readonly #arrays: CellArrays;
  #fetchedTo = 0;
  #fetched = 0;

  constructor({ arrays, tree, tolerance }: Search, capacity: number) {
    this.packet = new Packet(capacity);
    this.#arrays = arrays;
    this.#tree = tree;
    this.#tester = new CellTester(arrays, this.packet, tolerance);
    this.#tolerance = tolerance;
    this.#local = new Float64Array(3 * capacity);
    this.#capacity = capacity;
    this.#lists = new Int32Array(4 * capacity);
    const size = longestSide(tree.bounds), scale = tree.frame[3];
    this.#rounding = 2 * roundingDistance(size, magnitudeOf(tree.bounds)) * scale;
    this.#reach = tolerance * size * scale + this.#rounding;
  }

  /** Locates the first `count` points of the packet. */
  run(count: number): void {
    const { xyz } = this.packet, { frame, root } = this.#tree;
    const local = this.#local, capacity = this.#capacity, lists = this.#lists;
    for (let point = 0; point < count; point++) {
      lists[point] = point;
      this.packet.forget(point);
      for (let axis = 0; axis < 3; axis++) {
        local[axis * capacity + point] = toFrame(frame, axis, xyz[3 * point + axis]);
      }
    }
    this.#fetchedTo = 0;
    this.#visit(root, 0, count);
  }

  #visit(node: number, begin: number, end: number): void {
    const { children, planes } = this.#tree, local = this.#local, reach = this.#reach;
    while (node >= 0) {
      const row = axisOf(children, node) * this.#capacity;
      const leftMax = planes[2 * node] + reach, rightMin = planes[2 * node + 1] - reach;
      if (2 * end - begin > this.#lists.length) this.#growLists();
      // The right child's list replaces this one; the left child's goes after it.
      const lists = this.#lists;
      let leftEnd = end, rightEnd = begin;
      for (let i = begin; i < end; i++) {
        const point = lists[i], value = local[row + point];
        lists[leftEnd] = point;
        lists[rightEnd] = point;
        leftEnd += +(value <= leftMax);
        rightEnd += +(value >= rightMin);
      }
      if (leftEnd > end) this.#visit(leftOf(children, node), end, leftEnd);
      if (rightEnd === begin) return;
      node = rightOf(children, node);
      end = rightEnd;
    }
    this.#visitLeaf(~node, begin, end);
  }

  #visitLeaf(leaf: number, begin: number, end: number): void {
    const { leafBoxes: boxes, leafStarts, cells } = this.#tree, { packet } = this;
    const { xyz, near, nearXyz } = packet, lists = this.#lists, local = this.#local;
    const at = 6 * leaf, yRow = this.#capacity, zRow = 2 * yRow;
    const sides = boxes[at + 1] - boxes[at] + boxes[at + 3] - boxes[at + 2] + boxes[at + 5] -
      boxes[at + 4];
    const reach = this.#tolerance * sides + this.#rounding;
    const x0 = boxes[at] - reach, y0 = boxes[at + 2] - reach, z0 = boxes[at + 4] - reach;
    const x1 = boxes[at + 1] + reach, y1 = boxes[at + 3] + reach, z1 = boxes[at + 5] + reach;
    let count = 0;
    for (let i = begin; i < end; i++) {
      const point = near[count] = lists[i];
      const x = local[point], y = local[yRow + point], z = local[zRow + point];
      count += +(x >= x0) & +(x <= x1) & +(y >= y0) & +(y <= y1) & +(z >= z0) & +(z <= z1);
    }
    if (count === 0) return;
    for (let i = 0; i < count; i++) {
      const from = 3 * near[i];
      nearXyz[3 * i] = xyz[from],
        nearXyz[3 * i + 1] = xyz[from + 1],
        nearXyz[3 * i + 2] = xyz[from + 2];
    }
    packet.nearCount = count;
    const first = leafStarts[leaf], last = leafStarts[leaf + 1];
    if (last > this.#fetchedTo) {
      // Where points are dense, the next leaves will be needed too.
      this.#fetchedTo = count < 3 ? last : Math.min(cells.length, last + LOOKAHEAD);
      this.#fetched ^= prefetchCells(this.#arrays, cells, first, this.#fetchedTo);
    }
    for (let i = first; i < last; i++) this.#tester.test(cells[i]);
  }

  #growLists(): void {
    const grown = new Int32Array(2 * this.#lists.length);
    grown.set(this.#lists);
    this.#lists = grown;
  }
}

export const findCells = defineKernel(import.meta.url, "findCells", (args: FindArgs) => {
  const search = new PacketSearch(args, args.packetSize);
  return (begin, end) => {
    const { packet } = search, count = end - begin;
    packet.xyz.set(args.pcoords.subarray(3 * begin, 3 * end));
    search.run(count);
    args.cells.set(packet.cells.subarray(0, count), begin);
    args.pcoords.set(packet.pcoords.subarray(0, 3 * count), 3 * begin);
  };
});
