import type { Table, Vector } from "apache-arrow";
import { isNumericArray, type NumberArray } from "../core/arrays.ts";
import { describe, listNames } from "../core/checks.ts";
import { InvalidMeshError } from "../core/errors.ts";
import { isTable } from "../core/read_columns.ts";
import type { Scratch } from "../core/scratch.ts";
import { allocate, share } from "../core/shared_memory.ts";
import { fieldFromVector } from "./fields/arrow_field.ts";
import { flattenTuples, numberValues, toField } from "./fields/field.ts";
import { type GridGeometry, gridPositions } from "./grid/grid_geometry.ts";

/**
 * Points as they may be given: x, y, z in one flat array, an array of triples, a data set, or a
 * table with a `position` column or `x`, `y` and `z` columns. A grid gives those of its `toMesh()`.
 */
export type Points =
  | NumberArray
  | readonly number[]
  | readonly ArrayLike<number>[]
  | { readonly positions: Float64Array }
  | { toMesh(): { readonly positions: Float64Array } }
  | Table;

/** The columns of `table` that hold its coordinates. */
export function coordinateColumns(table: Table, what: string): string[] {
  const names = table.schema.fields.map((field) => field.name);
  const found = [["position"], ["x", "y", "z"]]
    .find((wanted) => wanted.every((name) => names.includes(name)));
  if (found) return found;
  throw new InvalidMeshError(
    `${what} needs a "position" column or "x", "y" and "z" columns, found ${listNames(names)}`,
  );
}

/**
 * Any `Points` as [point][xyz] doubles on shared memory. Nulls become NaN. Pass `scratch` if they
 * are only needed during the call.
 */
export function toCoordinates(points: Points, what: string, scratch?: Scratch): Float64Array {
  if (isTable(points)) return tableCoordinates(points, what);
  if (Array.isArray(points) && typeof points[0] === "object") {
    return flattenTuples(points, what, 3).values;
  }
  const flat = positionsOf(points) ?? points;
  if (!isNumericArray(flat) && !Array.isArray(flat)) {
    throw new InvalidMeshError(
      `${what} must be a flat array of x, y, z, an array of triples, a mesh or a table, ` +
        `found ${describe(points)}`,
    );
  }
  if (flat.length % 3 !== 0) {
    throw new InvalidMeshError(`${what} needs 3 numbers per point, found ${flat.length} numbers`);
  }
  if (scratch && flat instanceof Float64Array) return scratch.share(flat);
  if (isNumericArray(flat)) return toDoubles(numberValues({ values: flat, components: 3 }, what));
  return toDoubles(numberValues(toField({ values: flat }, flat.length, what), what));
}

/** Data sets are told by their members, since their classes are built on this file. */
function positionsOf(points: unknown): Float64Array | undefined {
  const source = points as
    | Partial<GridGeometry & { positions: Float64Array; toMesh(): { positions: Float64Array } }>
    | undefined;
  if (source?.positions || typeof source?.toMesh !== "function") return source?.positions;
  const isRegular = source.dimensions && source.origin && source.spacing && source.direction;
  return isRegular ? gridPositions(source as GridGeometry) : source.toMesh().positions;
}

function tableCoordinates(table: Table, what: string): Float64Array {
  const names = coordinateColumns(table, what);
  const columns = names.map((name) =>
    columnNumbers(table.getChild(name)!, 3 / names.length, `${what}: column "${name}"`)
  );
  if (columns.length === 1) return toDoubles(columns[0]);
  const xyz = allocate(Float64Array, 3 * table.numRows);
  columns.forEach((values, axis) => {
    for (let i = 0; i < values.length; i++) xyz[3 * i + axis] = values[i];
  });
  return xyz;
}

function columnNumbers(vector: Vector, components: number, what: string): NumberArray {
  const field = fieldFromVector(vector, what);
  if (field.components !== components && vector.length > 0) {
    throw new InvalidMeshError(
      `${what} needs ${components} number(s) per row, found ${field.components}`,
    );
  }
  return numberValues(field, what);
}

function toDoubles(values: NumberArray): Float64Array {
  if (values instanceof Float64Array) return share(values);
  const doubles = allocate(Float64Array, values.length);
  doubles.set(values);
  return doubles;
}
