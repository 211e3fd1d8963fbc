import { type CellArrays, countCellTypes } from "../../cells/cell_arrays.ts";
import { cellBounds } from "../../cells/cell_bounds.ts";
import { CellType } from "../../cells/cell_types.ts";
import { Scratch } from "../../core/scratch.ts";
import { sharedCopy } from "../../core/shared_memory.ts";
import { longestSide } from "../../geometry/bounds.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";
import { CELL, HIGH, NODE_CAPACITY, NODE_COUNT, RECORD_BYTES } from "../../wasm/box_tree_memory.ts";
import { toFrame } from "../cell_tree/tree.ts";
import { newWorkspaceCounter, openKernel } from "./kernel.ts";
import { allocateTree, type BoxTree, threadsOn, tooLarge, TreeView } from "./tree.ts";

/** When a node stays a leaf. */
export interface TreeLimits {
  readonly leafSize: number;
  readonly maxDepth: number;
}

interface RecordArgs {
  readonly arrays: CellArrays;
  readonly tree: BoxTree;
  /** The cell of each record, if not its own number. */
  readonly cells?: Int32Array;
}

interface SplitArgs extends TreeLimits {
  readonly tree: BoxTree;
  readonly nextWorkspace: Int32Array;
  readonly slots: Float64Array;
  readonly level: number;
}

const CELLS_PER_CHUNK = 1 << 14;
/** A subtree of this many cells fits the second-level cache, and one thread finishes it. */
const CELLS_PER_TASK = 1 << 14;
/** More than rounding to single precision can take away, relative and absolute. */
const FLOAT32_STEP = 2 ** -23;
const FLOAT32_FLOOR = 2 ** -120;

/** Builds a tree of three-way splits: the cells below a plane, those across it and those above. */
export function buildBspTree(arrays: CellArrays, limits: TreeLimits, threads?: number): BoxTree {
  const { cellTypes } = arrays;
  const cells = cellTypes.includes(CellType.empty)
    ? sharedCopy(Int32Array.from(cellTypes.keys()).filter((cell) => cellTypes[cell] !== 0))
    : undefined;
  const view = startTree(arrays, { cells, mostNodes: cellTypes.length, threads }), { tree } = view;
  for (let level = 0, open = [view.root]; open.length > 0; level++) {
    const slots = sharedCopy(Float64Array.from(open));
    runParallel(
      splitSlots,
      { tree, nextWorkspace: newWorkspaceCounter(), slots, level, ...limits },
      {
        count: open.length,
        chunkSize: 1,
        threads: threadsOn(tree, threads),
      },
    );
    open = open.filter((slot) => view.count(slot) > CELLS_PER_TASK && !view.isLeaf(slot))
      .flatMap((slot) => [0, 1, 2].map((lane) => view.child(slot, lane)));
  }
  if (view.words[NODE_COUNT / 4] > view.words[NODE_CAPACITY / 4]) throw tooLarge(tree.cellCount);
  return finishTree(arrays, view, threads);
}

/** A tree with a record for each of `cells` (by default all), in that order, in a single leaf. */
export function startTree(
  arrays: CellArrays,
  { cells, mostNodes, threads }: { cells?: Int32Array; mostNodes: number; threads?: number },
): TreeView {
  const count = (cells ?? arrays.cellTypes).length;
  // The kernel reads the points of triangles only.
  const hasTriangles = countCellTypes(arrays.cellTypes).has(CellType.triangle);
  const positions = arrays.positions.subarray(0, hasTriangles ? undefined : 0);
  const tree = allocateTree(count, positions.length / 3, mostNodes), view = new TreeView(tree);
  new Float64Array(tree.memory.buffer, tree.positions, positions.length).set(positions);
  const bounds = boundsOfUsedPoints(arrays), size = longestSide(bounds);
  for (let axis = 0; axis < 3 && bounds[0] <= bounds[1]; axis++) {
    view.frame[axis] = bounds[2 * axis] / 2 + bounds[2 * axis + 1] / 2;
  }
  view.frame[3] = size > 0 ? 2 ** -Math.max(-1000, Math.min(1000, Math.ceil(Math.log2(size)))) : 1;
  runParallel(fillRecords, { arrays, tree, cells }, { count, chunkSize: CELLS_PER_CHUNK, threads });
  view.setSlot(view.root, ~0, count);
  view.setSlot(view.root + 4, ~0, 0);
  return view;
}

/** Boxes are padded by a share of these bounds, so a stray point must not widen them. */
function boundsOfUsedPoints({ positions, connectivity }: CellArrays): number[] {
  return Scratch.use((scratch) => {
    const isUsed = scratch.take(Uint8Array, positions.length / 3).fill(0);
    for (let i = 0; i < connectivity.length; i++) isUsed[connectivity[i]] = 1;
    const bounds = [Infinity, -Infinity, Infinity, -Infinity, Infinity, -Infinity];
    for (let point = 0; point < isUsed.length; point++) {
      for (let axis = 0; axis < 3 && isUsed[point]; axis++) {
        const value = positions[3 * point + axis];
        if (value < bounds[2 * axis]) bounds[2 * axis] = value;
        if (value > bounds[2 * axis + 1]) bounds[2 * axis + 1] = value;
      }
    }
    return bounds;
  });
}

/** Fits the boxes that are still empty, and notes the corners of triangles. */
export function finishTree(arrays: CellArrays, view: TreeView, threads?: number): BoxTree {
  const { tree, root } = view;
  openKernel(tree, newWorkspaceCounter()).kernel.fit(root);
  for (let k = 0; k < 6; k++) view.rootBox[k] = view.bound(root, k);
  const schedule = { count: tree.cellCount, chunkSize: CELLS_PER_CHUNK, threads };
  runParallel(fillCorners, { arrays, tree }, schedule);
  return tree;
}

export const fillRecords = defineKernel(import.meta.url, "fillRecords", (args: RecordArgs) => {
  const { arrays, tree, cells } = args, { floats, words, frame } = new TreeView(tree);
  const box = new Float64Array(6);
  return (begin, end) => {
    for (let i = begin; i < end; i++) {
      const cell = cells ? cells[i] : i, at = (tree.records + i * RECORD_BYTES) >>> 2;
      cellBounds(arrays, cell, box);
      for (let axis = 0; axis < 3; axis++) {
        const low = toFrame(frame, axis, box[2 * axis]);
        const high = toFrame(frame, axis, box[2 * axis + 1]);
        // Written as products, so that the infinite bounds of an empty cell stay as they are.
        floats[at + axis] = low * (1 + FLOAT32_STEP * (1 - 2 * +(low > 0))) - FLOAT32_FLOOR;
        floats[at + HIGH / 4 + axis] = high * (1 + FLOAT32_STEP * (2 * +(high > 0) - 1)) +
          FLOAT32_FLOOR;
      }
      words[at + CELL / 4] = cell;
    }
  };
});

/** Splits large slots once, which leaves their children for the next round, and finishes others. */
export const splitSlots = defineKernel(import.meta.url, "splitSlots", (args: SplitArgs) => {
  const { tree, nextWorkspace, slots, level, leafSize, maxDepth } = args;
  const view = new TreeView(tree), { kernel } = openKernel(tree, nextWorkspace);
  return (index) => {
    const slot = slots[index], isLarge = view.count(slot) > CELLS_PER_TASK;
    kernel.grow(slot, level, leafSize, isLarge ? Math.min(maxDepth, level + 1) : maxDepth);
    if (!isLarge) kernel.fit(slot);
  };
});

export const fillCorners = defineKernel(import.meta.url, "fillCorners", (args: RecordArgs) => {
  const { arrays: { cellTypes, offsets, connectivity }, tree } = args, view = new TreeView(tree);
  const corners = new Int32Array(tree.memory.buffer, tree.corners, 3 * tree.cellCount);
  return (begin, end) => {
    for (let i = begin; i < end; i++) {
      const cell = view.cell(tree.records + i * RECORD_BYTES), start = offsets[cell];
      if (cellTypes[cell] !== CellType.triangle) corners[3 * i] = -1;
      else for (let k = 0; k < 3; k++) corners[3 * i + k] = connectivity[start + k];
    }
  };
});
