import type { CellArrays } from "../../cells/cell_arrays.ts";
import { magnitudeOf, roundingDistance } from "../../cells/tolerance.ts";
import { longestSide } from "../../geometry/bounds.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { CellTester } from "../containment/cell_tester.ts";
import { Packet } from "../containment/packet.ts";
import { axisOf, type CellTree, leftOf, rightOf, toFrame } from "./tree.ts";

/** What a search needs to know. */
export interface Search {
  readonly arrays: CellArrays;
  readonly tree: CellTree;
  readonly tolerance: number;
}

interface FindArgs extends Search {
  readonly xyz: Float64Array;
  /** The queries in spatial order; each chunk of it is one packet. */
  readonly order: Int32Array;
  readonly packetSize: number;
  readonly cells: Int32Array;
  readonly pcoords: Float64Array;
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

  constructor({ arrays, tree, tolerance }: Search, capacity: number) {
    this.packet = new Packet(capacity);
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
      for (let axis = 0; axis < 3; axis++) {
        local[axis * capacity + point] = toFrame(frame, axis, xyz[3 * point + axis]);
      }
    }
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
    for (let i = leafStarts[leaf]; i < leafStarts[leaf + 1]; i++) this.#tester.test(cells[i]);
  }

  #growLists(): void {
    const grown = new Int32Array(2 * this.#lists.length);
    grown.set(this.#lists);
    this.#lists = grown;
  }
}

export const findCells = defineKernel<FindArgs>(import.meta.url, "findCells", (args) => {
  const search = new PacketSearch(args, args.packetSize);
  return (begin, end) => {
    const { xyz, order, cells, pcoords } = args, { packet } = search;
    for (let i = begin; i < end; i++) {
      const from = 3 * order[i];
      packet.set(i - begin, xyz[from], xyz[from + 1], xyz[from + 2]);
    }
    search.run(end - begin);
    for (let i = begin; i < end; i++) {
      const point = i - begin, query = order[i], cell = cells[query] = packet.cells[point];
      for (let k = 0; k < 3; k++) {
        pcoords[3 * query + k] = cell < 0 ? NaN : packet.pcoords[3 * point + k];
      }
    }
  };
});
