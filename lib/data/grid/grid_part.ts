/** Meshes on some of the points of a regular grid, at a cost that follows their own size. */
import {
  allocateBits,
  positionsOfOnes,
  rank,
  rankBits,
  setBit,
} from "../../algorithms/bit_vector.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { checkCornerCount } from "../../cells/new_cells.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import {
  cellCountsOf,
  cellShapeOf,
  type GridGeometry,
  gridPointCount,
  placeGridPoints,
} from "./grid_geometry.ts";

/** Cells on only the points that they use, which keep their order. */
export interface GridPart {
  readonly arrays: CellArrays;
  /** The grid's id of each point. */
  readonly points: Int32Array;
}

/** Cells of one `type` and `size`, given on the grid's point ids. `connectivity` is renumbered. */
export function onGridPoints(
  grid: GridGeometry,
  { type, size, connectivity }: { type: number; size: number; connectivity: Int32Array },
): GridPart {
  const used = allocateBits(gridPointCount(grid)), count = connectivity.length / size;
  for (let at = 0; at < connectivity.length; at++) setBit(used, connectivity[at]);
  const ranked = rankBits(used), points = positionsOfOnes(ranked);
  for (let at = 0; at < connectivity.length; at++) {
    connectivity[at] = rank(ranked, connectivity[at]);
  }
  const [nx, ny] = grid.dimensions, positions = allocate(Float64Array, 3 * points.length);
  for (let point = 0; point < points.length; point++) {
    const id = points[point], row = id / nx | 0, k = row / ny | 0;
    positions[3 * point] = id - row * nx;
    positions[3 * point + 1] = row - k * ny;
    positions[3 * point + 2] = k;
  }
  placeGridPoints(grid, positions);
  const cellTypes = allocate(Uint8Array, count).fill(type);
  return {
    arrays: { positions, cellTypes, offsets: sequence(count + 1, size), connectivity },
    points,
  };
}

/** The chosen cells, each as it is in `grid.toMesh()`. */
export function expandCells(grid: GridGeometry, cells: Int32Array): GridPart {
  const { type, steps } = cellShapeOf(grid), size = steps.length;
  const [nx, ny] = grid.dimensions, [cx, cy] = cellCountsOf(grid);
  checkCornerCount(size * cells.length);
  const connectivity = allocate(Int32Array, size * cells.length);
  for (let i = 0, at = 0; i < cells.length; i++) {
    const row = cells[i] / cx | 0, k = row / cy | 0;
    const first = cells[i] - row * cx + nx * (row - k * cy + ny * k);
    for (let node = 0; node < size; node++) connectivity[at++] = first + steps[node];
  }
  return onGridPoints(grid, { type, size, connectivity });
}
