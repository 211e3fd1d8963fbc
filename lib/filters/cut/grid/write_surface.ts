/** The kernel that writes the points and triangles of a volume's contour, each to its final place. */
import { countOnes } from "../../../algorithms/bit_vector.ts";
import type { NewCells } from "../../../cells/new_cells.ts";
import type { NumberArray } from "../../../core/arrays.ts";
import { type GridGeometry, placeGridPoints } from "../../../data/grid/grid_geometry.ts";
import type { PointRecipe } from "../../../geometry/point_recipe.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { listAt, type ListPool } from "../../../parallel/list_pool.ts";
import { heightOnRamp, type Heights } from "./level_bits.ts";
import { AT, CHUNK_SHIFT, PLACES, VOXEL, type VoxelCases, voxelCasesOf } from "./voxel_cases.ts";

interface SurfaceArgs {
  readonly heights: Heights;
  readonly grid: GridGeometry;
  /** What `findVoxels` and `findPoints` gave. */
  readonly voxels: ListPool<Int32Array>;
  readonly points: ListPool<Int32Array>;
  readonly ranks: Int32Array;
  /** Per chunk. */
  readonly firstTriangles: Int32Array;
  readonly firstPoints: Int32Array;
  readonly positions: Float64Array;
  /** Only if there are fields to blend. */
  readonly recipe?: PointRecipe;
  readonly cells: NewCells;
}

/** The items are chunks. */
export const writeSurface = defineKernel(import.meta.url, "writeSurface", (args: SurfaceArgs) => {
  const cases = voxelCasesOf(args.grid);
  return (begin, end) => {
    for (let chunk = begin; chunk < end; chunk++) {
      writePoints(args, listAt(args.points, chunk), args.firstPoints[chunk]);
      writeTriangles(args, cases, listAt(args.voxels, chunk), args.firstTriangles[chunk]);
    }
  };
});

function writePoints(args: SurfaceArgs, points: Int32Array, first: number): void {
  const { heights, grid, recipe } = args, count = points.length >> 1;
  const positions = args.positions.subarray(3 * first, 3 * (first + count));
  const nx = grid.dimensions[0] | 0, ny = grid.dimensions[1] | 0;
  const strides = Int32Array.of(1, nx, nx * ny, 0);
  const ramp = "ramp" in heights ? heights.ramp : undefined,
    value = "ramp" in heights ? 0 : heights.value;
  if ("values" in heights) fetchEnds(heights.values, points, strides, positions);
  for (let point = 0, to = 0; point < count; point++, to += 3) {
    const a = points[2 * point], place = points[2 * point + 1], row = a / nx | 0, k = row / ny | 0;
    const i = a - row * nx, j = row - k * ny;
    if (ramp) {
      positions[to] = heightOnRamp(ramp, i, j, k);
      positions[to + 1] = heightOnRamp(
        ramp,
        i + +(place === 0),
        j + +(place === 1),
        k + +(place === 2),
      );
    }
    // Halves, since the difference of two finite values may not be finite.
    const from = 0.5 * positions[to], rise = 0.5 * positions[to + 1] - from;
    const share = place === AT ? 0 : (0.5 * value - from) / rise;
    positions[to] = i;
    positions[to + 1] = j;
    positions[to + 2] = k;
    if (place !== AT) positions[to + place] += share;
    if (!recipe) continue;
    const term = 2 * (first + point);
    recipe.offsets[first + point + 1] = term + 2;
    recipe.ids[term] = a;
    recipe.ids[term + 1] = a + strides[place];
    recipe.weights[term] = 1 - share;
    recipe.weights[term + 1] = share;
  }
  placeGridPoints(grid, positions);
}

/** Parks the values at both ends of each edge in `out`, in a loop so short that cache misses overlap. */
function fetchEnds(
  values: NumberArray,
  points: Int32Array,
  strides: Int32Array,
  out: Float64Array,
): void {
  for (let at = 0, to = 0; at < points.length; at += 2, to += 3) {
    out[to] = values[points[at]];
    out[to + 1] = values[points[at] + strides[points[at + 1]]];
  }
}

const pointIds = new Int32Array(12);

function writeTriangles(
  args: SurfaceArgs,
  cases: VoxelCases,
  voxels: Int32Array,
  first: number,
): void {
  const { ranks, firstPoints, cells: { connectivity, offsets, sources } } = args;
  for (let at = 0, row = first; at < voxels.length; at += VOXEL) {
    let from = cases.find(voxels[at + 2]);
    const { patterns } = cases, triangleCount = patterns[from], pointCount = patterns[from + 1];
    from += 2;
    for (let k = 0; k < pointCount; k++, from += 2) {
      const point = voxels[at] + patterns[from], word = point >> 5;
      const entry = 2 * (PLACES * word + patterns[from + 1]);
      pointIds[k] = firstPoints[word >> CHUNK_SHIFT] + ranks[entry + 1] +
        countOnes(ranks[entry] & ~(-1 << point));
    }
    for (const end = row + triangleCount; row < end; row++, from += 3) {
      connectivity[3 * row] = pointIds[patterns[from]];
      connectivity[3 * row + 1] = pointIds[patterns[from + 1]];
      connectivity[3 * row + 2] = pointIds[patterns[from + 2]];
      offsets[row + 1] = 3 * row + 3;
      sources[row] = voxels[at + 1];
    }
  }
}
