/** What the filters that cut share: their input, their options and the making of their result. */
import type { Derived } from "../cells/cutting/cut_cells.ts";
import { blend, heaviestPoints, type PointRecipe } from "../cells/cutting/point_recipe.ts";
import { isNumericArray } from "../core/arrays.ts";
import { distinctName } from "../core/columns.ts";
import { type Field, type Fields, numberValues } from "../mesh/field.ts";
import { gatherField, gatherFields } from "../mesh/gather.ts";
import { arraysOf, assembleMesh, type Mesh } from "../mesh/mesh.ts";
import { RegularGrid } from "../mesh/regular_grid.ts";
import type { ThreadOptions } from "../parallel/run.ts";

/** The options of every filter that splits or cuts cells. */
export interface SplitOptions extends ThreadOptions {
  /**
   * Into how many straight pieces each edge is divided, if the mesh has curved cells. Default: the
   * highest order among them.
   */
  subdivisions?: number;
}

/** A mesh as it is, or a grid as a mesh. */
export function asMesh(source: Mesh | RegularGrid): Mesh {
  const mesh = source instanceof RegularGrid ? source.toMesh() : source;
  arraysOf(mesh);
  return mesh;
}

/** The mesh of simplices made from `mesh`, with its fields and `source_cell`. */
export function deriveMesh(mesh: Mesh, derived: Derived, options: ThreadOptions): Mesh {
  const { cellTypes, offsets, connectivity, sources, recipe } = derived;
  const positions = recipe
    ? blend(recipe, mesh.positions, 3, options) as Float64Array
    : mesh.positions;
  const pointFields = recipe ? blendFields(mesh.pointFields, recipe, options) : mesh.pointFields;
  const cellFields = gatherFields(mesh.cellFields, sources, options)
    .set(distinctName("source_cell", mesh.cellFields), { values: sources, components: 1 });
  return assembleMesh({ positions, cellTypes, offsets, connectivity }, pointFields, cellFields);
}

function blendFields(fields: Fields, recipe: PointRecipe, options: ThreadOptions): Fields {
  let nearest: Int32Array | undefined;
  return new Map(Array.from(fields, ([name, field]): [string, Field] => {
    const { values, components } = field;
    if (!isNumericArray(values)) {
      return [name, gatherField(field, nearest ??= heaviestPoints(recipe))];
    }
    return [name, {
      values: blend(recipe, numberValues(field, name), components, options),
      components,
    }];
  }));
}
