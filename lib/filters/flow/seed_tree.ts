/** A cell tree of only the cells round some seeds, which one pass over the cells picks out. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import {
  DEFAULT_TOLERANCE,
  magnitudeOf,
  roundingDistance,
  storageError,
} from "../../cells/tolerance.ts";
import { Growable } from "../../core/growable.ts";
import { allocate } from "../../core/shared_memory.ts";
import { boundsOfPoints, longestSide } from "../../geometry/bounds.ts";
import { buildCellTree } from "../../locators/cell_tree/build.ts";
import type { CellTree } from "../../locators/cell_tree/tree.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";

/** Bins per axis, a bit each. The first and the last hold what is beyond the seeds' box. */
const BINS = 32;
const CHUNK = 1 << 15;

interface PickArgs {
  readonly arrays: CellArrays;
  /** [origin x, y, z, bins per length x, y, z] */
  readonly grid: Float64Array;
  /** [bin z][bin y]: a bit for each bin along x that a seed touches. */
  readonly seedRows: Int32Array;
  /** Per point: its bins along x, y and z, a byte each. */
  readonly bins: Int32Array;
  readonly isPicked: Uint8Array;
}

/** For solids that lie within the box of their nodes. `bounds` is the box of all points. */
export function buildSeedTree(
  arrays: CellArrays,
  { seeds, bounds, leafSize, threads }: {
    seeds: Float64Array;
    bounds: readonly number[];
    leafSize: number;
    threads?: number;
  },
): CellTree {
  const size = longestSide(bounds), magnitude = magnitudeOf(bounds);
  const reach = 4 * (DEFAULT_TOLERANCE * size + roundingDistance(size, magnitude) +
    storageError(arrays, DEFAULT_TOLERANCE) * magnitude);
  const grid = gridRound(boundsOfPoints(seeds), bounds, reach);
  const bins = allocate(Int32Array, arrays.positions.length / 3);
  const isPicked = allocate(Uint8Array, arrays.cellTypes.length);
  const args = { arrays, grid, seedRows: markSeeds(seeds, grid, reach), bins, isPicked };
  runParallel(binPoints, args, { count: bins.length, chunkSize: CHUNK, threads });
  runParallel(pickCells, args, { count: isPicked.length, chunkSize: CHUNK, threads });

  const { ids, picked } = gatherPicked(arrays, isPicked);
  const tree = buildCellTree(picked, leafSize, threads), { cells } = tree;
  for (let i = 0; i < cells.length; i++) cells[i] = ids[cells[i]];
  return tree;
}

function gridRound(seedBox: readonly number[], bounds: readonly number[], reach: number) {
  const grid = allocate(Float64Array, 6);
  for (let axis = 0; axis < 3; axis++) {
    const clamp = (x: number) => Math.min(Math.max(x, bounds[2 * axis]), bounds[2 * axis + 1]);
    const low = clamp(seedBox[2 * axis]), high = clamp(seedBox[2 * axis + 1]);
    grid[axis] = low - 2 * reach;
    grid[3 + axis] = (BINS - 2) / (Math.abs(high - low) + 4 * reach);
  }
  return grid;
}

function binOf(grid: Float64Array, axis: number, value: number): number {
  const bin = 1 + (value - grid[axis]) * grid[3 + axis];
  return bin > 0 ? (bin < BINS - 1 ? bin | 0 : BINS - 1) : 0;
}

function markSeeds(seeds: Float64Array, grid: Float64Array, reach: number): Int32Array {
  const rows = allocate(Int32Array, BINS * BINS);
  for (let at = 0; at < seeds.length; at += 3) {
    const bin = (axis: number, side: number) => binOf(grid, axis, seeds[at + axis] + side * reach);
    const alongX = fillBetween(1 << bin(0, -1) | 1 << bin(0, 1));
    for (let z = bin(2, -1); z <= bin(2, 1); z++) {
      for (let y = bin(1, -1); y <= bin(1, 1); y++) rows[BINS * z + y] |= alongX;
    }
  }
  return rows;
}

/** Sets every bit between the lowest and the highest that are set. */
function fillBetween(bits: number): number {
  return (-1 >>> Math.clz32(bits)) & (bits | -bits);
}

export const binPoints = defineKernel(
  import.meta.url,
  "binPoints",
  ({ arrays: { positions }, grid, bins }: PickArgs) => (begin, end) => {
    for (let point = begin; point < end; point++) {
      bins[point] = binOf(grid, 0, positions[3 * point]) |
        binOf(grid, 1, positions[3 * point + 1]) << 8 |
        binOf(grid, 2, positions[3 * point + 2]) << 16;
    }
  },
);

export const pickCells = defineKernel(
  import.meta.url,
  "pickCells",
  (args: PickArgs) => (begin, end) => {
    const { arrays: { offsets, connectivity }, seedRows, bins, isPicked } = args;
    for (let cell = begin; cell < end; cell++) {
      let xs = 0, ys = 0, zs = 0, touched = 0;
      for (let at = offsets[cell], last = offsets[cell + 1]; at < last; at++) {
        const bin = bins[connectivity[at]];
        // A shift counts its five lowest bits only.
        xs |= 1 << bin;
        ys |= 1 << (bin >> 8);
        zs |= 1 << (bin >> 16);
      }
      if (xs === 0) continue;
      const y0 = 31 - Math.clz32(ys & -ys), y1 = 31 - Math.clz32(ys), z1 = 31 - Math.clz32(zs);
      for (let z = 31 - Math.clz32(zs & -zs); z <= z1; z++) {
        for (let y = y0; y <= y1; y++) touched |= seedRows[BINS * z + y];
      }
      isPicked[cell] = +((touched & fillBetween(xs)) !== 0);
    }
  },
);

function gatherPicked(arrays: CellArrays, isPicked: Uint8Array) {
  const { positions, cellTypes, offsets, connectivity } = arrays;
  const ids = new Growable(Int32Array), types = new Growable(Uint8Array);
  const ends = new Growable(Int32Array), nodes = new Growable(Int32Array);
  ends.push(0);
  for (let cell = 0; cell < isPicked.length; cell++) {
    if (isPicked[cell] === 0) continue;
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) nodes.push(connectivity[at]);
    ids.push(cell);
    types.push(cellTypes[cell]);
    ends.push(nodes.length);
  }
  const picked: CellArrays = {
    positions,
    cellTypes: types.toShared(),
    offsets: ends.toShared(),
    connectivity: nodes.toShared(),
  };
  return { ids: ids.view(), picked };
}
