/** The kernels of `toCellFields`: the mean of each cell's distinct points. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { defineKernel } from "../../parallel/kernel.ts";

interface Means {
  readonly values: NumberArray;
  readonly components: number;
  /** [cell][component] */
  readonly means: Float64Array;
}

export const averageMeshPoints = defineKernel(
  import.meta.url,
  "averageMeshPoints",
  ({ arrays, values, components, means }: Means & { arrays: CellArrays }) => {
    const { offsets, connectivity } = arrays, seenBy = new Int32Array(arrays.positions.length / 3);
    return (begin, end) => {
      for (let cell = begin; cell < end; cell++) {
        const to = cell * components;
        let count = 0;
        for (let at = offsets[cell], stop = offsets[cell + 1]; at < stop; at++) {
          const point = connectivity[at];
          if (seenBy[point] === cell + 1) continue;
          seenBy[point] = cell + 1;
          count++;
          for (let k = 0; k < components; k++) means[to + k] += values[point * components + k];
        }
        for (let k = 0; k < components; k++) means[to + k] /= count;
      }
    };
  },
);

export const averageGridPoints = defineKernel(
  import.meta.url,
  "averageGridPoints",
  ({ dimensions, values, components, means }: Means & { dimensions: readonly number[] }) => {
    const [nx, ny] = dimensions, [cx, cy] = dimensions.map((n) => Math.max(1, n - 1));
    const corners = [1, nx, nx * ny].filter((_, axis) => dimensions[axis] > 1)
      .reduce((steps, stride) => [...steps, ...steps.map((step) => step + stride)], [0]);
    return (begin, end) => {
      for (let cell = begin; cell < end; cell++) {
        const row = cell / cx | 0, first = cell % cx + nx * (row % cy + ny * (row / cy | 0));
        for (let k = 0; k < components; k++) {
          let sum = 0;
          for (const step of corners) sum += values[(first + step) * components + k];
          means[cell * components + k] = sum / corners.length;
        }
      }
    };
  },
);
