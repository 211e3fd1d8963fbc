import { defineOptions, rule } from "../../core/options.ts";
import { byKind, type DataSet } from "../../data/data_set.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { FIELD_RULES } from "../../data/point_values.ts";
import { contourMesh, type ContourOptions, sliceMesh, type SliceOptions } from "./contour_mesh.ts";
import { SPLIT_RULES } from "./cut_mesh.ts";
import { contourGrid, sliceGrid } from "./grid/grid_cuts.ts";
import { contourHyperTreeGrid } from "./hypertree_contour.ts";
import { sliceHyperTreeGrid } from "./hypertree_slice.ts";
import { type Centred, PLANE_RULES, planesOf } from "./planes.ts";

const checkContourOptions = defineOptions<ContourOptions>({
  ...FIELD_RULES,
  ...SPLIT_RULES,
  values: rule.checkedOnUse,
});
const checkSliceOptions = defineOptions<Centred<SliceOptions>>({
  ...PLANE_RULES,
  ...SPLIT_RULES,
  offsets: rule.checkedOnUse,
  polygons: rule.flag,
});

/**
 * Where a field has given values: triangles in solids, lines on surfaces and vertices on curves.
 * The triangles face the lower values, and their corners lie on the edges of the cells. A cell
 * field is first averaged to the points.
 *
 * Point fields are interpolated, cell fields copied, and the cell field `source_cell` names the
 * cell that each piece lies in. Cells in which the field is NaN or infinite are left out. On a
 * hypertree grid the field is one of the leaves, and is interpolated between their centres.
 *
 * @example
 * ```ts
 * import { CellType, contour, Mesh } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const mesh = Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
 *   cellTypes: CellType.tetra,
 *   connectivity: [0, 1, 2, 3],
 *   pointFields: { pressure: [0, 4, 0, 0] },
 * });
 * const surfaces = contour(mesh, { field: "pressure", values: [1, 3] });
 * assertEquals([...surfaces.pointField("pressure").values], [1, 1, 1, 3, 3, 3]);
 * ```
 */
export function contour(source: DataSet, options: ContourOptions): Mesh {
  const checked = checkContourOptions("contour", options ?? {});
  return byKind(source, {
    mesh: (mesh) => contourMesh(mesh, checked),
    regularGrid: (grid) => contourGrid(grid, checked),
    hyperTreeGrid: (grid) => contourHyperTreeGrid(grid, checked),
  });
}

/**
 * The section by a plane, or by several parallel ones: the {@linkcode contour} at height 0 over it,
 * so its triangles face away from `normal`. Faces that lie in the plane appear once, those on the
 * boundary and along unmerged seams included.
 *
 * @example
 * ```ts
 * import { CellType, Mesh, slice } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const mesh = Mesh.from({
 *   positions: [[0, 0, 0], [2, 0, 0], [0, 2, 0], [0, 0, 2]],
 *   cellTypes: CellType.tetra,
 *   connectivity: [0, 1, 2, 3],
 * });
 * assertEquals(slice(mesh, { origin: [0, 0, 1], normal: [0, 0, 1] }).bounds, [0, 1, 0, 1, 1, 1]);
 * ```
 */
export function slice(source: DataSet, options: Centred<SliceOptions>): Mesh {
  const checked = checkSliceOptions("slice", options ?? {});
  const planes = planesOf(source, checked);
  return byKind(source, {
    mesh: (mesh) => sliceMesh(mesh, planes, checked),
    regularGrid: (grid) => sliceGrid(grid, planes, checked),
    hyperTreeGrid: (grid) => sliceHyperTreeGrid(grid, planes, checked),
  });
}
