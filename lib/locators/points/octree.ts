/**
 * An octree in flat arrays. Nodes come in blocks of eight siblings; block 0 holds only the root.
 * A cell is half-open, (min, max], and bit `axis` of a child's index is set on the high side.
 */
import { allocate } from "../../core/shared_memory.ts";
import { type Bounds, emptyBounds } from "../../geometry/bounds.ts";
import { NO_ID, type Slots } from "./neighbors.ts";
import { withRoom } from "./store.ts";

/** The fields of a node. */
export const NODE_WORDS = 4;
/** A leaf's first slot, or the complement of another node's first child. */
export const LINK = 0;
/** The number of points in or under the node. */
export const COUNT = 1;
/** The lowest id among them, which lets a search pass over ties. */
export const LOWEST_ID = 2;
/** The number of slots that a leaf owns. */
export const CAPACITY = 3;

export interface Octree extends Slots {
  /** A leaf holds more points only if they are all the same, or at `maxDepth`. They are in order of id. */
  readonly leafSize: number;
  /** The level at which leaves no longer divide; may be Infinity. */
  readonly maxDepth: number;
  /** The root's cell. */
  readonly cell: Float64Array;
  /** [node][field] */
  nodes: Int32Array;
  /** The box of the points in or under a node, if it has any: [node][bound]. */
  boxes: Float64Array;
  /** The corner that the cells of a block share: [block][xyz]. */
  centres: Float64Array;
  /** The node that each block divides. */
  parents: Int32Array;
  /** The number of blocks in use, as an array so that threads can take blocks. */
  readonly blockCount: Int32Array;
  slotCount: number;
}

export function emptyOctree(leafSize: number, maxDepth = Infinity): Octree {
  const tree = {
    leafSize,
    maxDepth,
    cell: allocate(Float64Array, 6),
    nodes: allocate(Int32Array, 8 * NODE_WORDS),
    boxes: allocate(Float64Array, 8 * 6),
    centres: allocate(Float64Array, 3),
    parents: allocate(Int32Array, 1),
    blockCount: allocate(Int32Array, 1).fill(1),
    xyz: allocate(Float64Array, 0),
    ids: allocate(Int32Array, 0),
    slotCount: 0,
  };
  tree.cell.set(emptyBounds());
  return tree;
}

export function reserveBlocks(tree: Octree, extra: number): void {
  tree.parents = withRoom(tree.parents, tree.blockCount[0] + extra);
  const blocks = tree.parents.length;
  tree.centres = withRoom(tree.centres, 3 * blocks);
  tree.nodes = withRoom(tree.nodes, 8 * NODE_WORDS * blocks);
  tree.boxes = withRoom(tree.boxes, 8 * 6 * blocks);
}

/** The first of the eight children of a node, or a negative number for a leaf. */
export function firstChild(nodes: Int32Array, node: number): number {
  return ~nodes[NODE_WORDS * node + LINK];
}

export function countOf(nodes: Int32Array, node: number): number {
  return nodes[NODE_WORDS * node + COUNT];
}

/** Which of the siblings from `first` on holds a point. */
export function octantOf(
  centres: Float64Array,
  first: number,
  x: number,
  y: number,
  z: number,
): number {
  const at = 3 * (first >> 3);
  return +(x > centres[at]) | +(y > centres[at + 1]) << 1 | +(z > centres[at + 2]) << 2;
}

/** Whether all the points of a node, which has some, are the same. */
export function isSinglePlace(boxes: Float64Array, node: number): boolean {
  const at = 6 * node;
  return boxes[at] === boxes[at + 1] && boxes[at + 2] === boxes[at + 3] &&
    boxes[at + 4] === boxes[at + 5];
}

/** One bound of a node's cell: the nearest plane on that side, up the tree. */
export function cellBound(tree: Octree, node: number, bound: number): number {
  const axis = bound >> 1;
  for (; node > 0; node = tree.parents[node >> 3]) {
    if ((node >> axis & 1) !== (bound & 1)) return tree.centres[3 * (node >> 3) + axis];
  }
  return tree.cell[bound];
}

export function cellOf(tree: Octree, node: number): Bounds {
  return emptyBounds().map((_, bound) => cellBound(tree, node, bound)) as Bounds;
}

export function levelOf(tree: Octree, node: number): number {
  let level = 0;
  for (; node > 0; node = tree.parents[node >> 3]) level++;
  return level;
}

export function isAtMaxDepth(tree: Octree, node: number): boolean {
  return tree.maxDepth < Infinity && levelOf(tree, node) >= tree.maxDepth;
}

/** Sets the box and the lowest id of the node that `block` divides from those of its children. */
export function summarizeBlock({ nodes, boxes, parents }: Octree, block: number): void {
  const parent = parents[block], to = 6 * parent;
  let lowestId = NO_ID;
  for (let k = 0; k < 6; k += 2) {
    boxes[to + k] = Infinity;
    boxes[to + k + 1] = -Infinity;
  }
  for (let child = 8 * block; child < 8 * block + 8; child++) {
    if (countOf(nodes, child) === 0) continue;
    lowestId = Math.min(lowestId, nodes[NODE_WORDS * child + LOWEST_ID]);
    for (let k = 0; k < 6; k += 2) {
      boxes[to + k] = Math.min(boxes[to + k], boxes[6 * child + k]);
      boxes[to + k + 1] = Math.max(boxes[to + k + 1], boxes[6 * child + k + 1]);
    }
  }
  nodes[NODE_WORDS * parent + LOWEST_ID] = lowestId;
}

/** Calls `visit` on the occupied nodes `levels` below `top`, and the occupied leaves above them. */
export function forEachAtLevel(
  { nodes }: Octree,
  top: number,
  levels: number,
  visit: (node: number, level: number) => void,
): void {
  for (const stack = [[top, 0]]; stack.length > 0;) {
    const [node, level] = stack.pop()!, first = firstChild(nodes, node);
    if (countOf(nodes, node) === 0) continue;
    if (first < 0 || level === levels) visit(node, level);
    else for (let child = first + 7; child >= first; child--) stack.push([child, level + 1]);
  }
}
