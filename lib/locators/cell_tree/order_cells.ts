import { sortKeys } from "../../algorithms/sort_keys.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { cellBounds } from "../../cells/cell_bounds.ts";
import { allocate, share } from "../../core/shared_memory.ts";
import { sampleIndex } from "../../geometry/bin_points.ts";
import { boundsOfPoints } from "../../geometry/bounds.ts";
import { type Curve, curveThrough, keyOf } from "../../geometry/curve_keys.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";

/** Cells along a Morton curve through their centres. */
export interface CellOrder {
  readonly cells: Int32Array;
  readonly keys: Int32Array;
  /** The axis that each bit of the keys halves, lowest bit first. */
  readonly bitAxes: readonly number[];
}

interface KeyArgs {
  readonly arrays: CellArrays;
  /** The cells to order; all if undefined. */
  readonly subset?: Int32Array;
  readonly curve: Curve;
  readonly keys: Int32Array;
  /** Per cell: how many low key bits the cell spans, times 4, plus the axis it is thinnest on. */
  readonly shapes: Uint8Array;
}

const KEY_BITS = 26;
const SAMPLE_SIZE = 256;
/** A cell is oversized if the stretch of the curve that it spans has this many other centres. */
const CROWD = 128;

/**
 * Orders all cells, whose points lie in `bounds`. Oversized ones, such as the slivers on the hull of
 * a Delaunay mesh, would widen every node above them until it overlapped hundreds of others. They
 * are set apart in three groups, by the axis on which they are thinnest.
 */
export function orderAllCells(
  arrays: CellArrays,
  bounds: ArrayLike<number>,
  threads?: number,
): { regular: CellOrder; oversized: Int32Array[] } {
  const { cells, keys, bitAxes, shapes } = orderAlong(arrays, undefined, bounds, threads);
  const oversized: number[][] = [[], [], []], last = cells.length - 1;
  // Compacting overwrites the keys behind, so the last CROWD of them are kept in a ring.
  const behind = new Int32Array(CROWD).fill(-1);
  let kept = 0;
  for (let i = 0; i <= last; i++) {
    const shape = shapes[cells[i]], span = shape >> 2, key = keys[i];
    const isCrowded = (i + CROWD <= last && (keys[i + CROWD] ^ key) >> span === 0) ||
      (behind[i % CROWD] ^ key) >> span === 0;
    behind[i % CROWD] = key;
    if (isCrowded && span > 0) oversized[shape & 3].push(cells[i]);
    else {
      cells[kept] = cells[i];
      keys[kept++] = key;
    }
  }
  return {
    regular: { cells: cells.subarray(0, kept), keys: keys.subarray(0, kept), bitAxes },
    oversized: oversized.filter((group) => group.length > 0).map((group) => Int32Array.from(group)),
  };
}

/** Orders some cells along a curve through their own box. */
export function orderCells(arrays: CellArrays, subset: Int32Array, threads?: number): CellOrder {
  const centres = new Float64Array(3 * subset.length), estimate = new Float64Array(6);
  subset.forEach((cell, i) => {
    estimateCell(arrays, cell, estimate);
    for (let k = 0; k < 3; k++) centres[3 * i + k] = estimate[k];
  });
  const bounds = boundsOfPoints(centres);
  const { cells, keys, bitAxes } = orderAlong(arrays, share(subset), bounds, threads);
  return { cells: cells.map((index) => subset[index]), keys, bitAxes };
}

function orderAlong(
  arrays: CellArrays,
  subset: Int32Array | undefined,
  bounds: ArrayLike<number>,
  threads?: number,
): CellOrder & { shapes: Uint8Array } {
  const count = (subset ?? arrays.cellTypes).length;
  const bits = Math.min(KEY_BITS, 40 - Math.clz32(count));
  const curve = curveThrough(bounds, bits, typicalExtents(arrays, subset, count));
  const args = {
    arrays,
    subset,
    curve,
    keys: allocate(Int32Array, count),
    shapes: allocate(Uint8Array, count),
  };
  runParallel(cellKeys, args, { count, chunkSize: 1 << 15, threads });
  const { keys, order } = sortKeys(args.keys, curve.bits, { threads });
  return { cells: order, keys, bitAxes: curve.bitAxes, shapes: args.shapes };
}

/** The mean proportions of a sample of cells: stretched cells are split across, not along. */
function typicalExtents(
  arrays: CellArrays,
  subset: Int32Array | undefined,
  count: number,
): number[] {
  const box = new Float64Array(6), sums = [1e-3, 1e-3, 1e-3];
  for (let i = 0; i < Math.min(count, SAMPLE_SIZE); i++) {
    const index = sampleIndex(i, count);
    cellBounds(arrays, subset?.[index] ?? index, box);
    const extents = [box[1] - box[0], box[3] - box[2], box[5] - box[4]];
    const longest = Math.max(...extents);
    if (longest > 0) extents.forEach((extent, axis) => sums[axis] += extent / longest);
  }
  return sums;
}

/**
 * Writes the mean of the cell's nodes (NaN if it has none), then their mean distance from the first
 * along each axis, which is about half the cell's extent. Unlike a box, it takes no branches.
 */
function estimateCell(arrays: CellArrays, cell: number, out: Float64Array): void {
  const { positions, offsets, connectivity } = arrays;
  const begin = offsets[cell], end = offsets[cell + 1], share = 1 / (end - begin);
  if (begin === end) return void out.fill(NaN);
  const first = 3 * connectivity[begin];
  const ox = positions[first], oy = positions[first + 1], oz = positions[first + 2];
  let x = 0, y = 0, z = 0, wide = 0, deep = 0, high = 0;
  for (let i = begin + 1; i < end; i++) {
    const at = 3 * connectivity[i];
    const dx = positions[at] - ox, dy = positions[at + 1] - oy, dz = positions[at + 2] - oz;
    x += dx;
    y += dy;
    z += dz;
    wide += Math.abs(dx);
    deep += Math.abs(dy);
    high += Math.abs(dz);
  }
  out[0] = ox + x * share;
  out[1] = oy + y * share;
  out[2] = oz + z * share;
  out[3] = wide * share;
  out[4] = deep * share;
  out[5] = high * share;
}

export const cellKeys = defineKernel(
  import.meta.url,
  "cellKeys",
  (args: KeyArgs) => (begin, end) => {
    const { arrays, subset, keys, shapes, curve: { grid, spread } } = args;
    const estimate = new Float64Array(6);
    for (let i = begin; i < end; i++) {
      estimateCell(arrays, subset ? subset[i] : i, estimate);
      keys[i] = keyOf(grid, spread, estimate[0], estimate[1], estimate[2]);
      const x = estimate[3], y = estimate[4], z = estimate[5];
      const span = 32 -
        Math.clz32(keyOf(grid, spread, grid[0] + x, grid[1] + y, grid[2] + z));
      shapes[i] = span << 2 | (+(y < x) & +(y <= z)) | (+(z < x) & +(z < y)) << 1;
    }
  },
);
