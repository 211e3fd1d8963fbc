import { type CellArrays, prefetchCells } from "../../cells/cell_arrays.ts";
import { longestSide } from "../../geometry/bounds.ts";
import { CellTester } from "../queries/containment/cell_tester.ts";
import { Packet } from "../queries/containment/packet.ts";
import { PointGrid } from "../queries/containment/point_grid.ts";
import { LeafBoxes } from "./leaf_boxes.ts";
import { axisOf, type CellTree, leftOf, rightOf } from "./tree.ts";

/** What a search needs to know. */
export interface Search {
  readonly arrays: CellArrays;
  readonly tree: CellTree;
  readonly tolerance: number;
}

/** Fewer points than this do not repay the filling of a grid. */
const FEWEST_FOR_GRID = 128;
/** Beyond this tolerance, measuring distances to the cells around a point is worth avoiding. */
const WIDE_TOLERANCE = 1e-5;
/** How many cells a sweep fetches at a time. */
const LOOKAHEAD = 96;

/**
 * Takes a packet of points down the tree together, so that each cell is set up once for all the
 * points near it. Each node filters the list of points for its children, without branches. Once a
 * subtree has fewer leaves than points, it is cheaper the other way round: the points go into a
 * grid, and each leaf picks its own from there.
 */
export class PacketSearch {
  readonly packet: Packet;
  readonly #arrays: CellArrays;
  readonly #tree: CellTree;
  readonly #tester: CellTester;
  readonly #grid: PointGrid;
  readonly #leaves: LeafBoxes;
  /** A search without tolerance, which settles the points that lie in a cell. */
  readonly #strict?: PacketSearch;
  /** How far the largest cell can reach past a plane. */
  readonly #reach: number;
  readonly #rootBox: Float64Array;
  /** The lists of points on the way down, each after its parent's. */
  #lists: Int32Array;
  #fetchedTo = 0;
  #fetched = 0;

  constructor(
    { arrays, tree, tolerance }: Search,
    capacity: number,
    packet: Packet = new Packet(capacity),
  ) {
    this.packet = packet;
    if (tolerance > WIDE_TOLERANCE) {
      this.#strict = new PacketSearch({ arrays, tree, tolerance: 0 }, capacity, packet);
    }
    this.#arrays = arrays;
    this.#tree = tree;
    this.#tester = new CellTester(arrays, this.packet, tolerance);
    this.#grid = new PointGrid(this.packet);
    this.#leaves = new LeafBoxes(arrays, tree, tolerance);
    this.#lists = new Int32Array(4 * capacity);
    const { rounding, storageError } = this.#leaves;
    this.#reach = tolerance * longestSide(tree.bounds) + rounding + storageError;
    this.#rootBox = Float64Array.from(
      tree.bounds,
      (side, k) => side + (k & 1 ? 1 : -1) * this.#reach,
    );
  }

  /** Locates the first `count` points of the packet. */
  run(count: number): void {
    for (let point = 0; point < count; point++) this.packet.forget(point);
    if (this.#strict) this.#strict.#locateMissing(count);
    this.#locateMissing(count);
  }

  #locateMissing(count: number): void {
    const { gaps } = this.packet, lists = this.#lists;
    let missing = 0;
    for (let point = 0; point < count; point++) {
      lists[missing] = point;
      missing += +(gaps[point] > 0);
    }
    this.#fetchedTo = 0;
    this.#visit(this.#tree.root, 0, 0, this.#keepInBox(this.#rootBox, 0, missing, lists), Infinity);
    this.#tester.finish();
  }

  /**
   * Takes `lists[begin..end]` down from `node`, whose subtree has the inner nodes from `first` on.
   * A grid is only tried for lists shorter than `gridLimit`.
   */
  #visit(node: number, first: number, begin: number, end: number, gridLimit: number): void {
    const { children } = this.#tree, { xyz } = this.packet;
    while (node >= 0) {
      const count = end - begin;
      if (count >= FEWEST_FOR_GRID && count > node - first && count < gridLimit) {
        if (this.#grid.fill(this.#lists, begin, end)) return this.#sweep(node);
        gridLimit = count >> 2;
      }
      const axis = axisOf(children, node), left = leftOf(children, node);
      const leftMax = this.#plane(node, 0, axis) + this.#reach;
      const rightMin = this.#plane(node, 1, axis) - this.#reach;
      if (end + count > this.#lists.length) this.#growLists();
      // The right child's list replaces this one; the left child's goes after it.
      const lists = this.#lists;
      let leftEnd = end, rightEnd = begin;
      for (let i = begin; i < end; i++) {
        const point = lists[i], value = xyz[3 * point + axis];
        lists[leftEnd] = point;
        lists[rightEnd] = point;
        leftEnd += +(value <= leftMax);
        rightEnd += +(value >= rightMin);
      }
      if (leftEnd > end) this.#visit(left, first, end, leftEnd, gridLimit);
      if (rightEnd === begin) return;
      if (left >= 0) first = left + 1;
      node = rightOf(children, node);
      end = rightEnd;
    }
    const box = this.#leaves.boxAt(~node);
    const { near, nearXyz } = this.packet;
    const count = this.packet.nearCount = this.#keepInBox(box, begin, end, near);
    for (let i = 0; i < count; i++) {
      const at = 3 * near[i];
      nearXyz[3 * i] = xyz[at];
      nearXyz[3 * i + 1] = xyz[at + 1];
      nearXyz[3 * i + 2] = xyz[at + 2];
    }
    if (count > 0) this.#testLeaf(~node, 0);
  }

  /** Offers the grid's points to every leaf below `node` that meets their box. */
  #sweep(node: number): void {
    const { children } = this.#tree, { bounds } = this.#grid;
    for (; node >= 0; node = rightOf(children, node)) {
      const axis = axisOf(children, node);
      if (bounds[2 * axis] <= this.#plane(node, 0, axis) + this.#reach) {
        this.#sweep(leftOf(children, node));
      }
      if (bounds[2 * axis + 1] < this.#plane(node, 1, axis) - this.#reach) return;
    }
    const box = this.#leaves.boxAt(~node);
    for (let k = 0; k < 6; k += 2) {
      if (!(box[k] <= bounds[k + 1] && box[k + 1] >= bounds[k])) return;
    }
    this.#grid.select(box);
    if (this.packet.nearCount > 0) this.#testLeaf(~node, LOOKAHEAD);
  }

  #testLeaf(leaf: number, lookahead: number): void {
    const { leafStarts, cells } = this.#tree, begin = leafStarts[leaf], end = leafStarts[leaf + 1];
    if (end > this.#fetchedTo) {
      this.#fetchedTo = Math.min(cells.length, end + lookahead);
      this.#fetched ^= prefetchCells(this.#arrays, cells, begin, this.#fetchedTo);
    }
    this.#tester.nextLeaf();
    for (let i = begin; i < end; i++) this.#tester.test(cells[i]);
  }

  #plane(node: number, side: number, axis: number): number {
    return this.#tree.planes[2 * node + side] * this.#leaves.unit + this.#tree.frame[axis];
  }

  /** Copies the points of `lists[begin..end]` that lie in `box` to `out`, and counts them. */
  #keepInBox(box: Float64Array, begin: number, end: number, out: Int32Array): number {
    const { xyz } = this.packet, lists = this.#lists;
    const x0 = box[0], x1 = box[1], y0 = box[2], y1 = box[3], z0 = box[4], z1 = box[5];
    let count = 0;
    for (let i = begin; i < end; i++) {
      const at = 3 * (out[count] = lists[i]), x = xyz[at], y = xyz[at + 1], z = xyz[at + 2];
      count += +(x >= x0) & +(x <= x1) & +(y >= y0) & +(y <= y1) & +(z >= z0) & +(z <= z1);
    }
    return count;
  }

  #growLists(): void {
    const grown = new Int32Array(2 * this.#lists.length);
    grown.set(this.#lists);
    this.#lists = grown;
  }
}
