/** From a grid to its implicit triangulation, and from that to a mesh. */
import { InvalidMeshError } from "../../core/errors.ts";
import { allocate } from "../../core/shared_memory.ts";
import { carryCellFields } from "../../data/fields/gather_fields.ts";
import { checkExpansion, gridPositions, isLeftHanded } from "../../data/grid/grid_geometry.ts";
import { geometryOf, type RegularGrid } from "../../data/grid/regular_grid.ts";
import { assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import { ImplicitComplex } from "./implicit_complex.ts";
import type { Relation } from "./relation.ts";
import { simplexArrays } from "./simplex_input.ts";

export function complexOfGrid(grid: RegularGrid, split?: string): ImplicitComplex {
  const { dimensions } = geometryOf(grid);
  if (grid.dimension === 0) {
    throw new InvalidMeshError("A triangulation needs a grid of at least 2 points, found 1");
  }
  return new ImplicitComplex(dimensions, {
    isMirrored: isLeftHanded(grid),
    isReversed: split === "ttk",
  });
}

export function meshOfGrid(grid: RegularGrid, cellVertices: Relation): Mesh {
  checkExpansion(grid, cellVertices.length, grid.dimension + 1);
  const { values } = cellVertices.toArrays(), count = cellVertices.length;
  const perBox = count / grid.cellCount, boxes = allocate(Int32Array, count);
  for (let cell = 0; cell < count; cell++) boxes[cell] = cell / perBox;
  const arrays = simplexArrays(gridPositions(grid), { width: grid.dimension + 1, count, values });
  return assembleMesh(arrays, grid.pointFields, carryCellFields(grid.cellFields, boxes));
}
