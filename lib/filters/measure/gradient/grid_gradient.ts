/** `gradient` for a regular grid, whose cells are never written out. */
import { dualFrame } from "../../../cells/basis/tangent_frame.ts";
import { HIDDEN } from "../../../cells/ghosts.ts";
import { isFloatArray, type NumberArray } from "../../../core/arrays.ts";
import { type Validity, validityOfIds } from "../../../core/columns.ts";
import { Scratch } from "../../../core/scratch.ts";
import { allocate } from "../../../core/shared_memory.ts";
import type { Field } from "../../../data/fields/field.ts";
import { gridTangents } from "../../../data/grid/grid_geometry.ts";
import { gridGhosts } from "../../../data/grid/grid_ghosts.ts";
import type { RegularGrid } from "../../../data/grid/regular_grid.ts";
import { runParallel, type ThreadOptions } from "../../../parallel/run.ts";
import { differencesAtPoints, differencesInCells } from "./grid_differences.ts";

/** [row][component][xyz], and which rows have an answer, unless all do. */
export interface Gradients {
  readonly out: Float64Array;
  readonly validity?: Validity;
}

const VALUES_PER_CHUNK = 1 << 16;

export function gradientsOfGrid(
  grid: RegularGrid,
  field: Field<NumberArray>,
  { at, threads }: { at: "points" | "cells" } & ThreadOptions,
): Gradients {
  const rows = at === "points" ? grid.pointCount : grid.cellCount, duals = new Float64Array(9);
  const out = allocate(Float64Array, 3 * field.components * rows);
  if (grid.dimension === 0 || dualFrame(gridTangents(grid), grid.dimension, duals) === 0) {
    return { out: out.fill(NaN), validity: validityOfIds(new Int32Array(rows).fill(-1)) };
  }
  const sizes = [...grid.dimensions.filter((size) => size > 1), 1, 1].slice(0, 3);
  const ghosts = hideMissing(gridGhosts(grid), sizes, field);
  const length = at === "points" ? sizes[0] : sizes[0] - 1;
  return Scratch.use((scratch) => {
    const found = scratch.take(Int32Array, ghosts ? rows : 0), { values, components } = field;
    runParallel(
      at === "points" ? differencesAtPoints : differencesInCells,
      { sizes, duals: [...duals], values, components, ghosts, out, found },
      { count: rows / length, chunkSize: Math.ceil(VALUES_PER_CHUNK / length), threads },
    );
    return { out, validity: ghosts && validityOfIds(found) };
  });
}

/** Marks as hidden the cells around each point whose value is not finite. */
function hideMissing(
  ghosts: Uint8Array | undefined,
  [nx, ny, nz]: number[],
  { values, components }: Field<NumberArray>,
): Uint8Array | undefined {
  const cx = nx - 1, cy = Math.max(1, ny - 1), cz = Math.max(1, nz - 1);
  for (let at = 0, end = isFloatArray(values) ? values.length : 0; at < end; at++) {
    if (Number.isFinite(values[at])) continue;
    ghosts ??= allocate(Uint8Array, cx * cy * cz);
    const point = Math.floor(at / components), row = Math.floor(point / nx);
    const i = point % nx, j = row % ny, k = Math.floor(row / ny);
    for (let c = Math.max(0, k - 1); c <= k && c < cz; c++) {
      for (let b = Math.max(0, j - 1); b <= j && b < cy; b++) {
        for (let a = Math.max(0, i - 1); a <= i && a < cx; a++) {
          ghosts[a + cx * (b + cy * c)] = HIDDEN;
        }
      }
    }
  }
  return ghosts;
}
