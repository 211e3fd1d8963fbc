import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CellType } from "../../cells/cell_types.ts";
import { DUPLICATE } from "../../cells/ghosts.ts";
import { dropUnusedPoints } from "../../cells/used_points.ts";
import { describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import type { DataSet } from "../../data/data_set.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { collapseEdges } from "./collapse_edges.ts";
import { straighten, surfaceOf, trianglesOf } from "./surface_of.ts";

/** Options of {@linkcode decimate}. */
export interface DecimateOptions extends ThreadOptions {
  /** The share of the triangles to keep, from 0 to 1. */
  ratio: number;
}

const checkOptions = defineOptions<DecimateOptions>({ ...THREAD_RULES, ratio: rule.checkedOnUse });

/**
 * Fewer triangles for nearly the same shape. The points are some of the surface's own, with their
 * fields as they were. Holes, handles, pieces and the winding stay, so more than the `ratio` are left
 * if fewer would not do. Solids give their boundary.
 *
 * @example
 * ```ts
 * import { decimate, RegularGrid } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const square = RegularGrid.from({ dimensions: [11, 11, 1] });
 * const coarse = decimate(square, { ratio: 0.01 });
 * assertEquals([coarse.cellCount, coarse.bounds], [2, square.bounds]);
 * ```
 */
export function decimate(source: DataSet, options: DecimateOptions): Mesh {
  const { ratio, threads } = checkOptions("decimate", options);
  if (typeof ratio !== "number" || !(ratio >= 0 && ratio <= 1)) {
    throw new MeshframeError(`ratio must be a number from 0 to 1, found ${describe(ratio)}`);
  }
  const surface = straighten(surfaceOf(source, "decimate", threads), threads), { arrays } = surface;
  const triangles = trianglesOf(arrays, (ghost) => !ghost);
  const count = Math.round(ratio * triangles.cells.length);
  const goal = { count, isLocked: pointsOfDuplicates(arrays), threads };
  const { corners, cells } = collapseEdges(arrays.positions, triangles, goal);
  const left = {
    cellTypes: allocate(Uint8Array, cells.length).fill(CellType.triangle),
    offsets: sequence(cells.length + 1, 3),
    connectivity: corners,
  };
  const used = dropUnusedPoints(left, surface.mesh.pointCount, { threads });
  return surface.derive({ ...used, sources: cells, degrees: null });
}

/** They stay, so that pieces decimated apart still meet. */
function pointsOfDuplicates({ positions, offsets, connectivity, ghosts }: CellArrays): Uint8Array {
  const flags = allocate(Uint8Array, positions.length / 3);
  ghosts?.forEach((ghost, cell) => {
    if (ghost !== DUPLICATE) return;
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) flags[connectivity[at]] = 1;
  });
  return flags;
}
