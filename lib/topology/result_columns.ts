/** Columns that the tables of this folder share. */
import {
  boolColumn,
  type Column,
  numericColumn,
  packBits,
  validityOfIds,
} from "../core/columns.ts";
import type { Triangulation } from "./triangulation/triangulation.ts";

/** Int32, with null for -1. */
export function idColumn(ids: readonly number[] | Int32Array): Column {
  const values = ids instanceof Int32Array ? ids : Int32Array.from(ids);
  return numericColumn(values, 1, validityOfIds(values));
}

export function flagColumn(flags: ArrayLike<number>): Column {
  return boolColumn(packBits(flags), flags.length);
}

export function positionColumn(triangulation: Triangulation, vertices: readonly number[]): Column {
  const positions = new Float64Array(3 * vertices.length);
  vertices.forEach((vertex, row) => positions.set(triangulation.position(vertex), 3 * row));
  return numericColumn(positions, 3);
}
