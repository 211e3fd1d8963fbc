/** `integrate` for a whole regular grid, whose cells are never written out. */
import { spanOf } from "../../../cells/basis/tangent_frame.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { gridTangents } from "../../../data/grid/grid_geometry.ts";
import type { RegularGrid } from "../../../data/grid/regular_grid.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { runParallel } from "../../../parallel/run.ts";
import type { Integrand } from "./sum_cells.ts";

interface RowArgs extends Integrand {
  /** The points or cells along each axis. */
  readonly sizes: readonly number[];
  /** [row along the first axis][component] */
  readonly sums: Float64Array;
}

const VALUES_PER_CHUNK = 1 << 17;

/** The size of the grid, then the integral of each field. */
export function sumGrid(
  grid: RegularGrid,
  fields: readonly Integrand[],
  threads?: number,
): Float64Array[] {
  const cellSize = Math.abs(spanOf(gridTangents(grid), grid.dimension));
  const spanned = grid.dimensions.filter((size) => size > 1);
  const integrals = fields.map(({ values, components, at }) => {
    const sizes = [...spanned.map((size) => at === "points" ? size : size - 1), 1, 1].slice(0, 3);
    const count = sizes[1] * sizes[2], sums = allocate(Float64Array, count * components);
    const schedule = { count, chunkSize: Math.ceil(VALUES_PER_CHUNK / sizes[0]), threads };
    runParallel(sumGridRows, { values, components, at, sizes, sums }, schedule);
    const totals = new Float64Array(components);
    sums.forEach((sum, k) => totals[k % components] += sum);
    return totals.map((total) => cellSize * total);
  });
  return [Float64Array.of(cellSize * grid.cellCount), ...integrals];
}

/** The trapezoidal rule, which is exact for a voxel's shape functions. */
export const sumGridRows = defineKernel(import.meta.url, "sumGridRows", (args: RowArgs) => {
  const { values, components, sizes: [nx, ny, nz], sums } = args, isNodal = args.at === "points";
  const weightOf = (index: number, size: number): number =>
    isNodal && size > 1 && (index === 0 || index === size - 1) ? 0.5 : 1;
  return (begin, end) => {
    for (let row = begin; row < end; row++) {
      const weight = weightOf(row % ny, ny) * weightOf(Math.floor(row / ny), nz);
      for (let k = 0; k < components; k++) {
        const first = row * nx * components + k;
        let sum = 0;
        for (let i = 0; i < nx; i++) sum += weightOf(i, nx) * values[first + i * components];
        sums[row * components + k] = weight * sum;
      }
    }
  };
});
