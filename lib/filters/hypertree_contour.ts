import type { NumberArray } from "../core/arrays.ts";
import { checkInteger } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { crossedDualCells } from "../hypertree/dual.ts";
import { forestOf, type HyperTreeGrid } from "../hypertree/hyper_tree_grid.ts";
import { fieldLabel, numberValues } from "../mesh/field.ts";
import { gatherFields } from "../mesh/gather.ts";
import { arraysOf, assembleMesh, type Mesh } from "../mesh/mesh.ts";
import { contourMesh, type ContourOptions } from "./contour_mesh.ts";

/**
 * `contour` for a hypertree grid. It interpolates between the centres of leaves, so the fields of
 * the grid become point fields, and it ends at the centres of the outermost unmasked leaves.
 */
export function contourHyperTreeGrid(grid: HyperTreeGrid, options: ContourOptions): Mesh {
  const forest = forestOf(grid), values = chosenValues(grid, options ?? {});
  // `contourMesh` refuses whatever is not a list of numbers.
  const levels = Array.from(
    typeof options.values === "number" ? [options.values] : options.values ?? [],
  );
  const { arrays, leaves } = crossedDualCells(forest, values, Float64Array.from(levels, Number));
  const dual = assembleMesh(arrays, gatherFields(grid.cellFields, leaves, options));
  const surface = contourMesh(dual, options);
  // Its `source_cell` would name dual cells, which the caller never sees.
  return assembleMesh(arraysOf(surface), surface.pointFields);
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
