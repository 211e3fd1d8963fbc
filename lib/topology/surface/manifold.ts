import type { Table } from "apache-arrow";
import { type NamedColumn, numericColumn, stringColumn, tableOf } from "../../core/columns.ts";
import type { ListValue, ResultTable } from "../../core/result_table.ts";
import { idColumn, positionColumn } from "../result_columns.ts";
import { CELL, EDGE, KIND_NAMES, TRIANGLE, VERTEX } from "../triangulation/complex.ts";
import { ExplicitComplex } from "../triangulation/explicit_complex.ts";
import { complexOf, type Triangulation } from "../triangulation/triangulation.ts";
import { findDefects, firstCopies, REASONS } from "./defects.ts";

/**
 * The result of {@linkcode checkManifold}. A `reason` is "branching" (on a facet with more than two
 * cells), "pinched" (cells touch there without sharing a facet) or "singular" (a vertex in 3D whose
 * link is a surface, but no sphere or disc).
 */
export interface ManifoldReport {
  /** Whether all four tables are empty. */
  readonly isManifold: boolean;
  /** `vertex`, `position`, `cell_count`, `reason` */
  readonly vertices: ResultTable<
    { vertex: number; position: ListValue; cell_count: number; reason: string }
  >;
  /** `edge`, `vertices`, `cell_count`, `reason` */
  readonly edges: ResultTable<
    { edge: number; vertices: ListValue; cell_count: number; reason: string }
  >;
  /** `triangle`, `vertices`, `cell_count`, `reason` */
  readonly triangles: ResultTable<
    { triangle: number; vertices: ListValue; cell_count: number; reason: string }
  >;
  /** Cells on the same vertices as an earlier one: `cell`, `duplicate_of` */
  readonly duplicates: ResultTable<{ cell: number; duplicate_of: number }>;
}

/** Where a triangulation fails to be a manifold, with or without boundary. Unused points do not count. */
export function checkManifold(triangulation: Triangulation): ManifoldReport {
  const complex = complexOf(triangulation), isStored = complex instanceof ExplicitComplex;
  const defects = isStored ? findDefects(complex) : [];
  const first = isStored ? firstCopies(complex) : new Int32Array(0);
  const [vertices, edges, triangles] = [VERTEX, EDGE, TRIANGLE]
    .map((kind) => defectTable(triangulation, kind, defects[kind] ?? []));
  const copies = idsWhere(first, (original, cell) => original !== cell);
  const duplicates = tableOf([
    ["cell", idColumn(copies)],
    ["duplicate_of", idColumn(copies.map((cell) => first[cell]))],
  ]);
  const isManifold = [vertices, edges, triangles, duplicates].every((table) => table.numRows === 0);
  return { isManifold, vertices, edges, triangles, duplicates };
}

/**
 * Vertices - edges + triangles - tetrahedra. Points that no cell uses are left out, and every copy
 * of a duplicate cell counts.
 */
export function eulerCharacteristic(triangulation: Triangulation): number {
  const complex = complexOf(triangulation), { dimension } = complex;
  let sum = (-1) ** dimension * complex.count(CELL);
  for (let kind = VERTEX; kind < dimension; kind++) sum += (-1) ** kind * complex.count(kind);
  if (!(complex instanceof ExplicitComplex)) return sum;
  const { offsets } = complex.cofaces(VERTEX, CELL);
  return sum - idsWhere(offsets, (start, vertex) => start === offsets[vertex + 1]).length;
}

function idsWhere(
  values: ArrayLike<number>,
  test: (value: number, id: number) => boolean,
): number[] {
  const ids: number[] = [];
  for (let id = 0; id < values.length; id++) if (test(values[id], id)) ids.push(id);
  return ids;
}

function defectTable(t: Triangulation, kind: number, defects: ArrayLike<number>): Table {
  const ids = idsWhere(defects, (code) => code > 0), name = KIND_NAMES[kind as 0 | 1 | 2];
  const corners = (id: number): number[] => [...t[`${name as "edge"}Vertices`].get(id)];
  const place: NamedColumn = kind === VERTEX
    ? ["position", positionColumn(t, ids)]
    : ["vertices", numericColumn(Int32Array.from(ids.flatMap(corners)), kind + 1)];
  return tableOf([
    [name, idColumn(ids)],
    place,
    ["cell_count", idColumn(ids.map((id) => t[`${name}Stars`].size(id)))],
    ["reason", stringColumn(ids.map((id) => REASONS[defects[id]]))],
  ]);
}
