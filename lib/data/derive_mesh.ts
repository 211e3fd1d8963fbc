/** The one way to make a filter's result: new cells, with the fields of their source carried over. */
import { gatherRows } from "../algorithms/gather_rows.ts";
import type { CellArrays, CellTopology } from "../cells/cell_arrays.ts";
import { blend, type PointRecipe } from "../geometry/point_recipe.ts";
import type { ThreadOptions } from "../parallel/run.ts";
import { cellIdsOf, type DataSet } from "./data_set.ts";
import type { Field, Fields } from "./fields/field.ts";
import { blendFields, carryCellFields, gatherFields } from "./fields/gather_fields.ts";
import { DEGREES_FIELD } from "./mesh/degrees.ts";
import { arraysOf, assembleMesh, type Mesh } from "./mesh/mesh.ts";

/** New cells and where their points come from. Ids are those of the source's `toMesh()`. */
export interface DerivedCells extends CellTopology {
  /** The old id of each point, or a recipe that also blends. Default: the same points. */
  readonly points?: Int32Array | PointRecipe;
}

/** All that makes a mesh of another. */
export interface Derivation extends DerivedCells {
  /** The cell that each came from. Default: the same cells, which then get no `source_cell`. */
  readonly sources?: Int32Array;
  /** The orders of the new cells; null if none has any. Default: those of their sources. */
  readonly degrees?: Field | null;
  /** The mesh that has the old points, where that is a finer version of the source. */
  readonly pointOwner?: Mesh;
}

/** The derived mesh, with all fields. `source_cell` holds ids of `source` itself. */
export function deriveMesh(
  source: DataSet,
  derivation: Derivation,
  options: ThreadOptions = {},
): Mesh {
  const owner = derivation.pointOwner ?? source.toMesh();
  const [arrays, pointFields] = carryPoints(owner, derivation, options);
  const cellFields = cellFieldsOf(source, derivation, options);
  return assembleMesh(arrays, pointFields, cellFields, source.fieldData);
}

/** The first two arguments of `assembleMesh`: the cells on their points, and the point fields. */
export function carryPoints(
  owner: Mesh,
  { cellTypes, offsets, connectivity, polyhedronFaces, points }: DerivedCells,
  options: ThreadOptions = {},
): [CellArrays, Fields] {
  const { positions, pointFields } = owner, { precision } = arraysOf(owner);
  const cells = {
    cellTypes,
    offsets,
    connectivity,
    ...polyhedronFaces && { polyhedronFaces },
    ...precision ? { precision } : {},
  };
  if (!points) return [{ positions, ...cells }, pointFields];
  if (points instanceof Int32Array) {
    const kept = gatherRows(positions, 3, points, options);
    return [{ positions: kept, ...cells }, gatherFields(pointFields, points, options)];
  }
  const blended = blend(points, positions, 3, options) as Float64Array;
  return [{ positions: blended, ...cells }, blendFields(pointFields, points, options)];
}

function cellFieldsOf(
  source: DataSet,
  { sources, degrees }: Derivation,
  options: ThreadOptions,
): Fields {
  if (!sources) return source.toMesh().cellFields;
  const cellIds = cellIdsOf(source), fields = new Map(source.cellFields);
  const ids = cellIds ? gatherRows(cellIds, 1, sources, options) : sources;
  if (degrees === null) fields.delete(DEGREES_FIELD);
  return carryCellFields(fields, ids, options, degrees ? [[DEGREES_FIELD, degrees]] : []);
}
