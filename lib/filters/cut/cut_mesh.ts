/** What the filters that cut share: their input, their options and the making of their result. */
import { gatherRows } from "../../algorithms/gather_rows.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import {
  checkSubdivisions,
  highestOrder,
  type RangeTest,
  refineCells,
} from "../../cells/split/refine_cells.ts";
import { isNumericArray } from "../../core/arrays.ts";
import { checkObject } from "../../core/checks.ts";
import { distinctName } from "../../core/columns.ts";
import { Scratch } from "../../core/scratch.ts";
import { type Field, type Fields, numberValues } from "../../data/fields/field.ts";
import { gatherField, gatherFields } from "../../data/fields/gather_fields.ts";
import { RegularGrid } from "../../data/grid/regular_grid.ts";
import { DEGREES_FIELD } from "../../data/mesh/degrees.ts";
import { arraysOf, assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import { blend, heaviestPoints, type PointRecipe } from "../../geometry/point_recipe.ts";
import type { ThreadOptions } from "../../parallel/run.ts";
import type { Context, Derived } from "./cut_cells.ts";
import type { Scalars } from "./scalars.ts";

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

/** What a filter cuts by, and for which ranges of it a cell can add to the result. */
export interface Interest {
  readonly scalars: Scalars;
  readonly isWanted: RangeTest;
}

/**
 * The mesh of the simplices that `cut` makes, with the fields of `mesh` and `source_cell`. If there
 * are curved cells, `cut` is given small straight ones in their place.
 */
export function cutMesh(
  mesh: Mesh,
  cut: (context: Context, straight: Mesh) => Derived,
  options: SplitOptions,
  interest?: Interest,
): Mesh {
  const arrays = arraysOf(mesh), order = highestOrder(arrays);
  const divisions = checkSubdivisions(checkObject("options", options).subdivisions) ?? order;
  return Scratch.use((scratch) => {
    const selection = order > 0 && interest
      ? { values: interest.scalars(mesh, scratch), isWanted: interest.isWanted }
      : undefined;
    const refined = order > 0 ? refineCells(arrays, divisions, selection) : undefined;
    const straight = refined ? assembleMesh(...carryPoints(mesh, refined, options)) : mesh;
    const derived = cut(
      { arrays: arraysOf(straight), scratch, threads: options.threads },
      straight,
    );
    const sources = refined
      ? gatherRows(refined.sources, 1, derived.sources, options)
      : derived.sources;
    return assemble(straight, mesh, { ...derived, sources }, options);
  });
}

/** The mesh of simplices made from the straight `mesh`, with its fields and `source_cell`. */
export function deriveMesh(mesh: Mesh, derived: Derived, options: ThreadOptions): Mesh {
  return assemble(mesh, mesh, derived, options);
}

function assemble(
  pointOwner: Mesh,
  cellOwner: Mesh,
  derived: Derived,
  options: ThreadOptions,
): Mesh {
  const copied = new Map([...cellOwner.cellFields].filter(([name]) => name !== DEGREES_FIELD));
  const cellFields = gatherFields(copied, derived.sources, options)
    .set(distinctName("source_cell", copied), { values: derived.sources, components: 1 });
  return assembleMesh(
    ...carryPoints(pointOwner, derived, options),
    cellFields,
    cellOwner.fieldData,
  );
}

function carryPoints(mesh: Mesh, derived: Derived, options: ThreadOptions): [CellArrays, Fields] {
  const { cellTypes, offsets, connectivity, recipe } = derived;
  const positions = recipe
    ? blend(recipe, mesh.positions, 3, options) as Float64Array
    : mesh.positions;
  const pointFields = recipe ? blendFields(mesh.pointFields, recipe, options) : mesh.pointFields;
  return [{ positions, cellTypes, offsets, connectivity }, pointFields];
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
