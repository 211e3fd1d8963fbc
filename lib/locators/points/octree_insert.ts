/** Puts points into an octree, all at once or one by one, and grows its root to hold them. */
import { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { longestSide } from "../../geometry/bounds.ts";
import type { Slots } from "./neighbors.ts";
import {
  CAPACITY,
  COUNT,
  countOf,
  firstChild,
  isAtMaxDepth,
  isSinglePlace,
  LINK,
  LOWEST_ID,
  NODE_WORDS,
  octantOf,
  type Octree,
  reserveBlocks,
} from "./octree.ts";
import { copySlots, splitLeaf } from "./octree_split.ts";
import { type PointStore, widen, withRoom } from "./store.ts";

/** The root's sides all double together, and from this length on none can overflow. */
export const LEAST_SIDE = 2 ** -300;
const LEAST_CAPACITY = 8;
const smallSpare: Slots = { xyz: new Float64Array(3 * 1024), ids: new Int32Array(1024) };

/** Makes the root's cell a cube around a box, with a margin since its low faces are open. */
export function fitCell(cell: Float64Array, box: ArrayLike<number>): void {
  let magnitude = 0;
  for (let bound = 0; bound < 6; bound++) magnitude = Math.max(magnitude, Math.abs(box[bound]));
  const half = Math.max(0.505 * longestSide(box), LEAST_SIDE) + magnitude * 2 ** -40;
  for (let bound = 0; bound < 6; bound += 2) {
    const middle = (box[bound] + box[bound + 1]) / 2;
    cell[bound] = middle - half;
    cell[bound + 1] = middle + half;
  }
}

/** Whether the root's cell holds a box. */
export function holdsBox({ cell }: Octree, box: Float64Array): boolean {
  return !(box[0] <= cell[0] || box[2] <= cell[2] || box[4] <= cell[4] ||
    box[1] > cell[1] || box[3] > cell[3] || box[5] > cell[5]);
}

/** Doubles the root's cell until it holds a box. The nodes that exist keep their cells. */
export function growRoot(tree: Octree, box: Float64Array): void {
  const { cell } = tree;
  while (!holdsBox(tree, box)) {
    const octant = +(box[0] <= cell[0]) | +(box[2] <= cell[2]) << 1 | +(box[4] <= cell[4]) << 2;
    if (firstChild(tree.nodes, 0) >= 0) lowerRoot(tree, octant);
    for (let axis = 0; axis < 3; axis++) {
      const low = cell[2 * axis], high = cell[2 * axis + 1];
      // The second term keeps a side of one rounding step from staying as it is.
      const side = Math.max(high - low, Math.abs(high) * 2 ** -51);
      if (octant >> axis & 1) cell[2 * axis] -= side;
      else cell[2 * axis + 1] += side;
    }
  }
}

/** Makes the root one child of a new root, which stays node 0. */
function lowerRoot(tree: Octree, octant: number): void {
  reserveBlocks(tree, 1);
  const { nodes, parents } = tree, block = tree.blockCount[0]++, moved = 8 * block + octant;
  nodes.copyWithin(NODE_WORDS * moved, 0, NODE_WORDS);
  tree.boxes.copyWithin(6 * moved, 0, 6);
  parents[firstChild(nodes, 0) >> 3] = moved;
  parents[block] = 0;
  nodes[LINK] = ~(8 * block);
  for (let axis = 0; axis < 3; axis++) {
    tree.centres[3 * block + axis] = tree.cell[2 * axis + 1 - (octant >> axis & 1)];
  }
}

/** Fills an empty tree, whose cell holds them, with all the points of a store. */
export function fillOctree(tree: Octree, store: PointStore, threads?: number): void {
  const { count } = store;
  tree.xyz = allocate(Float64Array, 3 * count);
  tree.ids = allocate(Int32Array, count);
  if (store.isAscending) copySlots(store, 0, tree, 0, count);
  else {
    store.ids.slice(0, count).sort()
      .forEach((id, slot) => copySlots(store, store.rowOf(id)!, tree, slot, 1));
  }
  tree.slotCount = tree.nodes[COUNT] = tree.nodes[CAPACITY] = count;
  splitWithSpare(tree, 0, threads);
}

/** Adds one point of a store to a tree whose cell holds it. */
export function insertRow(tree: Octree, store: PointStore, row: number): void {
  const { nodes, boxes, centres } = tree, { xyz } = store, id = store.ids[row];
  const x = xyz[3 * row], y = xyz[3 * row + 1], z = xyz[3 * row + 2];
  let node = 0;
  for (;;) {
    const at = NODE_WORDS * node, first = firstChild(nodes, node);
    const isFirst = nodes[at + COUNT]++ === 0;
    if (isFirst || id < nodes[at + LOWEST_ID]) nodes[at + LOWEST_ID] = id;
    if (isFirst) { for (let k = 0; k < 6; k++) boxes[6 * node + k] = xyz[3 * row + (k >> 1)]; }
    else widen(boxes, 6 * node, xyz, 3 * row);
    if (first < 0) break;
    node = first + octantOf(centres, first, x, y, z);
  }
  const count = countOf(nodes, node);
  if (count > nodes[NODE_WORDS * node + CAPACITY]) moveLeaf(tree, node, count - 1);
  const start = nodes[NODE_WORDS * node + LINK];
  let slot = start + count - 1;
  for (; slot > start && tree.ids[slot - 1] > id; slot--) copySlots(tree, slot - 1, tree, slot, 1);
  copySlots(store, row, tree, slot, 1);
  if (count > tree.leafSize && !isSinglePlace(boxes, node) && !isAtMaxDepth(tree, node)) {
    splitWithSpare(tree, node, 1);
  }
}

/** Moves the `count` points of a full leaf to the end of the slots, with room for as many again. */
function moveLeaf(tree: Octree, leaf: number, count: number): void {
  const at = NODE_WORDS * leaf, start = tree.slotCount;
  tree.slotCount += tree.nodes[at + CAPACITY] = Math.max(LEAST_CAPACITY, 2 * count + 1);
  tree.xyz = withRoom(tree.xyz, 3 * tree.slotCount);
  tree.ids = withRoom(tree.ids, tree.slotCount);
  copySlots(tree, tree.nodes[at + LINK], tree, start, count);
  tree.nodes[at + LINK] = start;
}

function splitWithSpare(tree: Octree, leaf: number, threads?: number): void {
  const count = countOf(tree.nodes, leaf);
  if (count <= smallSpare.ids.length) return splitLeaf(tree, leaf, smallSpare, threads);
  Scratch.use((scratch) => {
    const spare = {
      xyz: scratch.take(Float64Array, 3 * count),
      ids: scratch.take(Int32Array, count),
    };
    splitLeaf(tree, leaf, spare, threads);
  });
}
