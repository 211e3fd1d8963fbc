import { defineOptions } from "../../core/options.ts";
import { type DataSet, isRegularGrid } from "../../data/data_set.ts";
import { checkExpansion } from "../../data/grid/grid_geometry.ts";
import { geometryOf } from "../../data/grid/regular_grid.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { cutMesh, SPLIT_RULES, type SplitOptions } from "./cut_mesh.ts";
import { splitCells } from "./passes/clip_cells.ts";

/** By dimension. */
const SIMPLICES_PER_BOX = [1, 1, 2, 6];

const checkOptions = defineOptions<SplitOptions>(SPLIT_RULES);

/**
 * Splits solids into positive tetrahedra, surfaces into triangles and curves into lines, such that
 * cells that met face to face still do. Points keep their ids. New ones follow them, on curved
 * cells and within solids that cannot be split otherwise. Ghost cells are left out, and so is a
 * polyhedron that cannot be filled, which a warning names.
 *
 * Cell fields are copied, and the cell field `source_cell` names the cell that each came from.
 *
 * @example
 * ```ts
 * import { CellType, Mesh, tetrahedralize } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const pyramid = Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1]],
 *   cellTypes: CellType.pyramid,
 *   connectivity: [0, 1, 2, 3, 4],
 * });
 * assertEquals([...tetrahedralize(pyramid).cellField("source_cell").values], [0, 0]);
 * ```
 */
export function tetrahedralize(source: DataSet, options: SplitOptions = {}): Mesh {
  const checked = checkOptions("tetrahedralize", options);
  if (isRegularGrid(source)) {
    const { dimension, cellCount } = source;
    checkExpansion(geometryOf(source), SIMPLICES_PER_BOX[dimension] * cellCount, dimension + 1);
  }
  return cutMesh(source, { steps: [splitCells] }, checked);
}
