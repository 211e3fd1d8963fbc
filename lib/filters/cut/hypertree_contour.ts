import { gatherRows } from "../../algorithms/gather_rows.ts";
import { isNumericArray, type NumberArray } from "../../core/arrays.ts";
import { checkFinite, checkInteger, describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { fieldLabel, numberValues } from "../../data/fields/field.ts";
import { gatherFields } from "../../data/fields/gather_fields.ts";
import { forestOf, type HyperTreeGrid } from "../../data/hypertree/hyper_tree_grid.ts";
import { arraysOf, assembleMesh, Mesh } from "../../data/mesh/mesh.ts";
import type { ContourOptions } from "./contour_mesh.ts";
import { deriveMesh } from "./cut_mesh.ts";
import { contourDualCells } from "./dual_contour.ts";
import { crossedDualCells } from "./dual_grid.ts";

/**
 * `contour` for a hypertree grid. It interpolates between the centres of leaves, so the fields of
 * the grid become point fields, and it ends at the centres of the outermost unmasked leaves.
 */
export function contourHyperTreeGrid(grid: HyperTreeGrid, options: ContourOptions): Mesh {
  const forest = forestOf(grid), values = chosenValues(grid, options ?? {});
  const levels = levelsOf(options);
  const { corners, positions, leaves } = crossedDualCells(forest, values, levels);
  const pointValues = gatherRows(values, 1, leaves, options);
  const pieces = contourDualCells(corners, grid.dimension, pointValues, levels);
  const centers = Mesh.from({
    positions,
    pointFields: gatherFields(grid.cellFields, leaves, options),
  });
  const surface = deriveMesh(centers, pieces, options);
  // A piece lies between leaves, so it has no `source_cell`.
  return assembleMesh(arraysOf(surface), surface.pointFields);
}

function levelsOf({ values }: ContourOptions): Float64Array {
  const list = typeof values === "number" ? [values] : values;
  if (!Array.isArray(list) && !isNumericArray(list)) {
    throw new MeshframeError(`values must be one number or several, found ${describe(values)}`);
  }
  return Float64Array.from(new Set<unknown>(list), (value) => checkFinite("Each of values", value));
}

function chosenValues(
  grid: HyperTreeGrid,
  { field: name, component }: ContourOptions,
): NumberArray {
  const field = grid.cellField(name), { components } = field, label = fieldLabel("cell", name);
  const values = numberValues(field, label);
  if (components === 1) return values;
  if (component === undefined) {
    throw new MeshframeError(`${label} has ${components} components; give the option component`);
  }
  checkInteger("component", component, 0, components - 1);
  return new Float64Array(grid.cellCount).map((_, cell) => values[cell * components + component]);
}
