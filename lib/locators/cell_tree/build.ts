import { type CellArrays, prefetchCells } from "../../cells/cell_arrays.ts";
import { extendByCell } from "../../cells/cell_bounds.ts";
import { allocate } from "../../core/shared_memory.ts";
import { boundsOfPoints, longestSide } from "../../geometry/bounds.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";
import { MortonSplitter } from "./split.ts";
import { axisOf, type CellTree, leftOf, rightOf, toFrame, toWorld } from "./tree.ts";

type LeafArgs = Pick<CellTree, "leafStarts" | "leafBoxes" | "cells" | "frame"> & {
  readonly arrays: CellArrays;
};

const PREFETCHED_LEAVES = 16;
/** More than rounding to single precision can take away, relative and absolute. */
const FLOAT32_STEP = 2 ** -23;
const FLOAT32_FLOOR = 2 ** -120;

export function buildCellTree(
  arrays: CellArrays,
  leafSize: number,
  threads?: number,
  maxDepth = Infinity,
): CellTree {
  const pointBounds = boundsOfPoints(arrays.positions);
  const shape = new MortonSplitter(arrays, leafSize, threads, maxDepth).split(pointBounds);
  const { root, depth, children, leafStarts, cells } = shape;
  const frame = frameOf(pointBounds), leafCount = leafStarts.length - 1;
  const leafBoxes = allocate(Float32Array, 6 * leafCount);
  runParallel(fitLeaves, { arrays, leafStarts, leafBoxes, cells, frame }, {
    count: leafCount,
    chunkSize: Math.ceil((1 << 15) / leafSize),
    threads,
  });
  const planes = allocate(Float32Array, children.length), boxes = new Float32Array(6 * (depth + 1));
  fitPlanes({ children, planes, leafBoxes }, root, boxes, 0);
  const bounds = Array.from(boxes.subarray(0, 6), (value, i) => toWorld(frame, i >> 1, value));
  return { root, depth, children, planes, leafStarts, leafBoxes, cells, frame, bounds };
}

/** Single precision is densest near zero, so the origin stays put if the mesh is round it. */
function frameOf(bounds: ArrayLike<number>): Float64Array {
  const frame = allocate(Float64Array, 4), size = longestSide(bounds);
  for (let axis = 0; axis < 3 && bounds[0] <= bounds[1]; axis++) {
    frame[axis] = Math.max(bounds[2 * axis], Math.min(bounds[2 * axis + 1], 0));
  }
  frame[3] = size > 0 ? 2 ** -Math.max(-1000, Math.min(1000, Math.ceil(Math.log2(size)))) : 1;
  return frame;
}

export const fitLeaves = defineKernel<LeafArgs>(
  import.meta.url,
  "fitLeaves",
  (args) => (begin, end) => {
    const { arrays, leafStarts, leafBoxes, cells, frame } = args;
    const union = new Float64Array(7);
    for (let leaf = begin; leaf < end; leaf++) {
      if (leaf % PREFETCHED_LEAVES === 0) {
        const last = leafStarts[Math.min(end, leaf + PREFETCHED_LEAVES)];
        union[6] = prefetchCells(arrays, cells, leafStarts[leaf], last);
      }
      for (let k = 0; k < 6; k += 2) {
        union[k] = Infinity;
        union[k + 1] = -Infinity;
      }
      for (let i = leafStarts[leaf]; i < leafStarts[leaf + 1]; i++) {
        extendByCell(arrays, cells[i], union);
      }
      for (let k = 0; k < 6; k++) {
        const value = toFrame(frame, k >> 1, union[k]);
        const margin = Math.min(1, Math.abs(value) * FLOAT32_STEP + FLOAT32_FLOOR);
        leafBoxes[6 * leaf + k] = k & 1 ? value + margin : value - margin;
      }
    }
  },
);

/** Sets the planes below `node` and leaves its box at `boxes[at]`; what follows is scratch. */
function fitPlanes(
  tree: Pick<CellTree, "children" | "planes" | "leafBoxes">,
  node: number,
  boxes: Float32Array,
  at: number,
): void {
  if (node < 0) {
    for (let k = 0; k < 6; k++) boxes[at + k] = tree.leafBoxes[6 * ~node + k];
    return;
  }
  const { children, planes } = tree, side = at + 2 * axisOf(children, node);
  fitPlanes(tree, leftOf(children, node), boxes, at);
  fitPlanes(tree, rightOf(children, node), boxes, at + 6);
  planes[2 * node] = boxes[side + 1];
  planes[2 * node + 1] = boxes[side + 6];
  for (let k = at; k < at + 6; k += 2) {
    boxes[k] = Math.min(boxes[k], boxes[k + 6]);
    boxes[k + 1] = Math.max(boxes[k + 1], boxes[k + 7]);
  }
}
