/** Divides overfull leaves: the whole of a bulk build, and the last step of an insertion. */
import { allocate } from "../../core/shared_memory.ts";
import { boundsOfPoints } from "../../geometry/bounds.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";
import type { Slots } from "./neighbors.ts";
import {
  CAPACITY,
  cellBound,
  COUNT,
  countOf,
  isAtMaxDepth,
  isSinglePlace,
  LINK,
  LOWEST_ID,
  NODE_WORDS,
  octantOf,
  type Octree,
  reserveBlocks,
  summarizeBlock,
} from "./octree.ts";

/** The children of a larger node are left to the next round, in which threads share them. */
const MOST_POINTS_PER_TASK = 1 << 15;

/** Each split scatters points from the tree's slots to the spare ones, or back. */
interface Round {
  readonly tree: Octree;
  readonly spare: Slots;
  /** The slot of the tree that spare slot 0 stands for. */
  readonly spareStart: number;
  /** How many tasks are left to the next round, then each: 2 × node, + 1 if it is in `spare`. */
  readonly deferred: Int32Array;
}

/** Splits a leaf until no part is overfull. `spare` has room for its points, on shared memory. */
export function splitLeaf(tree: Octree, leaf: number, spare: Slots, threads?: number): void {
  const count = countOf(tree.nodes, leaf), firstBlock = tree.blockCount[0];
  const spareStart = tree.nodes[NODE_WORDS * leaf + LINK];
  // Tasks are disjoint and overfull, which bounds their number.
  const mostTasks = Math.ceil(count / tree.leafSize);
  const isShared = count > MOST_POINTS_PER_TASK;
  for (let tasks: Int32Array = Int32Array.of(2 * leaf); tasks.length > 0;) {
    reserveBlocks(tree, mostTasks);
    const deferred = isShared ? allocate(Int32Array, 1 + mostTasks) : new Int32Array(1 + mostTasks);
    const round = { tree, spare, spareStart, deferred };
    if (isShared && tasks.length > 1) {
      runParallel(splitTasks, { round, tasks }, { count: tasks.length, chunkSize: 1, threads });
    } else splitTasks.prepare({ round, tasks })(0, tasks.length);
    tree.blockCount[0] = Math.min(tree.blockCount[0], tree.parents.length);
    tasks = deferred.subarray(1, 1 + deferred[0]);
  }
  // A block is taken after its parent's, so this goes from the leaves up.
  for (let block = tree.blockCount[0] - 1; block >= firstBlock; block--) {
    summarizeBlock(tree, block);
  }
}

/** Divides a leaf once, however few points it has. */
export function divideLeaf(tree: Octree, leaf: number): void {
  reserveBlocks(tree, 1);
  const { nodes } = tree, count = countOf(nodes, leaf), start = nodes[NODE_WORDS * leaf + LINK];
  const end = start + count, first = addChildren(tree, leaf);
  const spare = { xyz: tree.xyz.slice(3 * start, 3 * end), ids: tree.ids.slice(start, end) };
  cursors.fill(0);
  countOctants(tree.centres, first, spare.xyz, 0, count);
  assignSlots(nodes, first, start);
  scatterToOctants({ tree, spare, spareStart: start }, first, 1, 0, count);
  for (let child = first; child < first + 8; child++) {
    if (countOf(nodes, child) > 0) measure(tree, child, tree, nodes[NODE_WORDS * child + LINK]);
  }
}

export const splitTasks = defineKernel(
  import.meta.url,
  "splitTasks",
  ({ round, tasks }: { round: Round; tasks: Int32Array }) => (begin, end) => {
    for (let i = begin; i < end; i++) split(round, tasks[i] >> 1, tasks[i] & 1, false);
  },
);

const cursors = new Int32Array(8);

/** `isMeasured` says that the node's box is known, which spares passes over a tight cluster. */
function split(round: Round, node: number, inSpare: number, isMeasured: boolean): void {
  const { tree } = round, { nodes, boxes } = tree, count = countOf(nodes, node);
  const start = nodes[NODE_WORDS * node + LINK];
  const from = inSpare ? round.spare : tree, begin = start - inSpare * round.spareStart;
  if (!isMeasured && count > tree.leafSize && endsCoincide(from.xyz, begin, begin + count - 1)) {
    measure(tree, node, from, begin);
    isMeasured = true;
  }
  if (
    count <= tree.leafSize || isMeasured && isSinglePlace(boxes, node) || isAtMaxDepth(tree, node)
  ) {
    if (inSpare) copySlots(from, begin, tree, start, count);
    return measure(tree, node, tree, start);
  }
  const first = addChildren(tree, node);
  if (first < 0) return defer(round, node, inSpare);
  const only = isMeasured ? octantOfBox(tree, node, first) : -1;
  cursors.fill(0);
  if (only >= 0) cursors[only] = count;
  else countOctants(tree.centres, first, from.xyz, begin, begin + count);
  const whole = cursors.indexOf(count);
  assignSlots(nodes, first, start);
  if (whole >= 0) {
    if (isMeasured) boxes.copyWithin(6 * (first + whole), 6 * node, 6 * node + 6);
    else measure(tree, first + whole, from, begin);
    return split(round, first + whole, inSpare, true);
  }
  scatterToOctants(round, first, inSpare, begin, begin + count);
  for (let child = first; child < first + 8; child++) {
    const size = countOf(nodes, child);
    if (count > MOST_POINTS_PER_TASK && size > tree.leafSize) defer(round, child, inSpare ^ 1);
    else if (size > 0) split(round, child, inSpare ^ 1, false);
  }
}

function defer({ deferred }: Round, node: number, inSpare: number): void {
  deferred[1 + Atomics.add(deferred, 0, 1)] = 2 * node + inSpare;
}

function endsCoincide(xyz: Float64Array, a: number, b: number): boolean {
  return xyz[3 * a] === xyz[3 * b] && xyz[3 * a + 1] === xyz[3 * b + 1] &&
    xyz[3 * a + 2] === xyz[3 * b + 2];
}

/** Gives a node a block of children and returns the first, or -1 if the arrays must grow first. */
function addChildren(tree: Octree, node: number): number {
  const block = Atomics.add(tree.blockCount, 0, 1);
  if (block >= tree.parents.length) return -1;
  for (let axis = 0; axis < 3; axis++) {
    const sum = cellBound(tree, node, 2 * axis) + cellBound(tree, node, 2 * axis + 1);
    tree.centres[3 * block + axis] = sum / 2;
  }
  tree.parents[block] = node;
  tree.nodes[NODE_WORDS * node + LINK] = ~(8 * block);
  return 8 * block;
}

/** The child that holds the whole box of `node`, or -1. */
function octantOfBox({ boxes, centres }: Octree, node: number, first: number): number {
  const at = 6 * node, low = octantOf(centres, first, boxes[at], boxes[at + 2], boxes[at + 4]);
  return low === octantOf(centres, first, boxes[at + 1], boxes[at + 3], boxes[at + 5]) ? low : -1;
}

function countOctants(
  centres: Float64Array,
  first: number,
  xyz: Float64Array,
  begin: number,
  end: number,
): void {
  for (let at = 3 * begin; at < 3 * end; at += 3) {
    cursors[octantOf(centres, first, xyz[at], xyz[at + 1], xyz[at + 2])]++;
  }
}

/** Makes the children leaves of the sizes in `cursors`, and points those at their first slots. */
function assignSlots(nodes: Int32Array, first: number, start: number): void {
  for (let octant = 0; octant < 8; octant++) {
    const at = NODE_WORDS * (first + octant), size = cursors[octant];
    nodes[at + COUNT] = nodes[at + CAPACITY] = size;
    nodes[at + LINK] = cursors[octant] = start;
    start += size;
  }
}

function scatterToOctants(
  round: Omit<Round, "deferred">,
  first: number,
  inSpare: number,
  begin: number,
  end: number,
): void {
  const { tree, spare } = round, { centres } = tree, shift = inSpare ? 0 : round.spareStart;
  const xyz = inSpare ? spare.xyz : tree.xyz, xyzOut = inSpare ? tree.xyz : spare.xyz;
  const ids = inSpare ? spare.ids : tree.ids, idsOut = inSpare ? tree.ids : spare.ids;
  for (let slot = begin; slot < end; slot++) {
    const x = xyz[3 * slot], y = xyz[3 * slot + 1], z = xyz[3 * slot + 2];
    const to = cursors[octantOf(centres, first, x, y, z)]++ - shift;
    xyzOut[3 * to] = x;
    xyzOut[3 * to + 1] = y;
    xyzOut[3 * to + 2] = z;
    idsOut[to] = ids[slot];
  }
}

export function copySlots(
  from: Slots,
  begin: number,
  to: Slots,
  start: number,
  count: number,
): void {
  const { xyz, ids } = from, { xyz: xyzOut, ids: idsOut } = to;
  for (let i = 0; i < 3 * count; i++) xyzOut[3 * start + i] = xyz[3 * begin + i];
  for (let i = 0; i < count; i++) idsOut[start + i] = ids[begin + i];
}

/** Sets the box and the lowest id of a node from its points, which lie from `begin` on. */
function measure({ nodes, boxes }: Octree, node: number, from: Slots, begin: number): void {
  const box = boundsOfPoints(from.xyz, begin, begin + countOf(nodes, node));
  for (let bound = 0; bound < 6; bound++) boxes[6 * node + bound] = box[bound];
  nodes[NODE_WORDS * node + LOWEST_ID] = from.ids[begin];
}
