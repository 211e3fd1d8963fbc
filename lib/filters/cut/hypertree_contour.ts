import { gatherRows } from "../../algorithms/gather_rows.ts";
import { carryPoints } from "../../data/derive_mesh.ts";
import { gatherFields } from "../../data/fields/gather_fields.ts";
import { forestOf, type HyperTreeGrid } from "../../data/hypertree/hyper_tree_grid.ts";
import { assembleMesh, Mesh } from "../../data/mesh/mesh.ts";
import { findScalars } from "../../data/point_values.ts";
import { type ContourOptions, levelsOf } from "./contour_mesh.ts";
import { contourDualCells } from "./dual_contour.ts";
import { crossedDualCells } from "./dual_grid.ts";

/**
 * `contour` for a hypertree grid. It interpolates between the centres of leaves, so the fields of
 * the grid become point fields, and it ends at the centres of the outermost unmasked leaves.
 */
export function contourHyperTreeGrid(grid: HyperTreeGrid, options: ContourOptions): Mesh {
  const forest = forestOf(grid), { values } = findScalars(grid, options);
  const levels = Float64Array.from(levelsOf(options));
  const { corners, positions, leaves } = crossedDualCells(forest, values, levels);
  const pointValues = gatherRows(values, 1, leaves, options);
  const pieces = contourDualCells(corners, grid.dimension, pointValues, levels);
  const centers = Mesh.from({
    positions,
    pointFields: gatherFields(grid.cellFields, leaves, options),
  });
  // A piece lies between leaves, so it has no `source_cell`.
  return assembleMesh(...carryPoints(centers, pieces, options));
}
