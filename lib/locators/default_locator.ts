/** The cell locator that filters use when they are given none. */
import type { CellArrays } from "../cells/cell_arrays.ts";
import { DUPLICATE } from "../cells/ghosts.ts";
import type { WarningOptions } from "../core/warnings.ts";
import { DUPLICATE_BIT, GHOST_FIELD, HIDDEN_CELL_BIT } from "../data/fields/ghost_field.ts";
import { perGeometry } from "../data/geometry_cache.ts";
import { DEGREES_FIELD } from "../data/mesh/degrees.ts";
import { arraysOf, assembleMesh, type Mesh } from "../data/mesh/mesh.ts";
import { WEIGHTS_FIELD } from "../data/mesh/rational_weights.ts";
import type { ThreadOptions } from "../parallel/run.ts";
import type { CellLocator } from "./cell_locator.ts";
import { CellTreeLocator } from "./cell_tree_locator.ts";

const locatorOfCells = perGeometry(
  (arrays: CellArrays, { threads, onWarning }: ThreadOptions): CellLocator => {
    // A mesh takes the orders of its cells, its weights and its ghosts, from these fields.
    const orders = arrays.degrees && { [DEGREES_FIELD]: { values: arrays.degrees, components: 3 } };
    const ghosts = arrays.ghosts && { [GHOST_FIELD]: arrays.ghosts.map(bitsOfGhost) };
    const weights = arrays.rationalWeights && { [WEIGHTS_FIELD]: arrays.rationalWeights };
    const mesh = assembleMesh(arrays, weights, { ...orders, ...ghosts });
    return new CellTreeLocator(mesh, { threads, onWarning });
  },
);

/**
 * A cell tree, built on first use and shared by all meshes that differ only in their fields. Its
 * `mesh` has none of those fields, so that it keeps none alive.
 */
export function defaultLocatorOf(
  mesh: Mesh,
  threads?: number,
  { onWarning }: WarningOptions = {},
): CellLocator {
  return locatorOfCells(arraysOf(mesh), { threads, onWarning });
}

function bitsOfGhost(ghost: number): number {
  return ghost === DUPLICATE ? DUPLICATE_BIT : ghost && HIDDEN_CELL_BIT;
}
