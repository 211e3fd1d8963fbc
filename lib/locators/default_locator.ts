/** The cell locator that filters use when they are given none. */
import type { CellArrays } from "../cells/cell_arrays.ts";
import { perGeometry } from "../data/geometry_cache.ts";
import { DEGREES_FIELD } from "../data/mesh/degrees.ts";
import { arraysOf, assembleMesh, type Mesh } from "../data/mesh/mesh.ts";
import type { CellLocator } from "./cell_locator.ts";
import { CellTreeLocator } from "./cell_tree_locator.ts";

const locatorOfCells = perGeometry((arrays: CellArrays, threads?: number): CellLocator => {
  // A mesh takes the orders of its cells from this field.
  const orders = arrays.degrees && { [DEGREES_FIELD]: { values: arrays.degrees, components: 3 } };
  return new CellTreeLocator(assembleMesh(arrays, undefined, orders), { threads });
});

/**
 * A cell tree, built on first use and shared by all meshes that differ only in their fields. Its
 * `mesh` has none of those fields, so that it keeps none alive.
 */
export function defaultLocatorOf(mesh: Mesh, threads?: number): CellLocator {
  return locatorOfCells(arraysOf(mesh), threads);
}
