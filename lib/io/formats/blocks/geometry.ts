/** The mesh of the chosen blocks, made once for all steps, and how each step's fields get on it. */
import { sequence } from "../../../core/shared_memory.ts";
import type { Fields } from "../../../data/fields/field.ts";
import { gatherFields } from "../../../data/fields/gather_fields.ts";
import { appendCells, appendFields } from "../../../data/mesh/append_meshes.ts";
import { assembleMesh, type Mesh, replaceFields } from "../../../data/mesh/mesh.ts";
import type { Source } from "../../source/source.ts";
import { checkCellOrders } from "../cell_orders.ts";
import { keepRows, pointsOfCells } from "../keep_rows.ts";
import { buildMesh, type CellParts, type FieldPart } from "../mesh_parts.ts";
import { BLOCK_FIELD, blockField } from "../selection.ts";
import { joinCells } from "./cell_runs.ts";

/** Runs of cells on one set of points: a zone, or one file of a decomposed case. */
export interface Piece {
  readonly positions: Float64Array;
  readonly runs: readonly { readonly name: string; readonly cells: CellParts }[];
  /** Points of any pieces that have the same number here are one. */
  readonly globalIds?: Float64Array;
}

/** The fields of one piece, on all its points and on the cells of its runs. */
export interface PieceFields {
  readonly pointFields: Fields;
  readonly cellFields: Fields;
}

export interface Geometry {
  /** Has no field but `block`. */
  readonly mesh: Mesh;
  readonly sizes: readonly { points: number; cells: number }[];
  /** The rows of the pieces, end to end, that the mesh has, unless it has all. */
  readonly kept?: { readonly points: Int32Array; readonly cells: Int32Array };
}

const ROW_FIELD = "row";

/** Points that no cell uses stay, unless blocks were asked for or pieces share points. */
export function buildGeometry(source: Source, pieces: readonly Piece[]): Geometry {
  const parts = pieces.map(({ positions, runs }) => ({
    ...joinCells(runs.map(({ cells }) => cells)),
    positions,
  }));
  const sizes = parts.map((part) => ({
    points: part.positions.length / 3,
    cells: part.cellTypes.length,
  }));
  const arrays = parts.length === 1 ? parts[0] : appendCells(parts);
  const sharesPoints = pieces.some(({ globalIds }) => globalIds);
  if (sharesPoints) useFirstCopies(arrays, pieces);
  const names = blockField(
    pieces.flatMap(({ runs }) => runs)
      .map(({ name, cells }) => ({ name, cellCount: cells.cellTypes.length })),
  );
  const pointFields = new Map<string, FieldPart>();
  const cellFields = new Map<string, FieldPart>([[BLOCK_FIELD, names]]);
  const dropsPoints = sharesPoints || source.options.blocks !== undefined;
  if (!dropsPoints && !arrays.polyhedronFaces && areFinite(arrays.positions)) {
    // The ids and node counts of such cells were checked as they were read.
    checkCellOrders(source, 0, arrays);
    return { mesh: assembleMesh(arrays, pointFields, cellFields), sizes };
  }

  pointFields.set(ROW_FIELD, { values: sequence(arrays.positions.length / 3), components: 1 });
  cellFields.set(ROW_FIELD, { values: sequence(names.values.length), components: 1 });
  let mesh = buildMesh(source, 0, { ...arrays, pointFields, cellFields });
  if (dropsPoints) {
    const all = sequence(mesh.cellCount);
    mesh = keepRows(mesh, all, pointsOfCells(mesh, all));
  }
  const isWhole = mesh.pointCount === arrays.positions.length / 3;
  const kept = isWhole ? undefined : {
    points: mesh.pointField(ROW_FIELD).values as Int32Array,
    cells: mesh.cellField(ROW_FIELD).values as Int32Array,
  };
  const block = new Map([[BLOCK_FIELD, mesh.cellField(BLOCK_FIELD)]]);
  return { mesh: replaceFields(mesh, { pointFields: new Map(), cellFields: block }), sizes, kept };
}

/** The mesh of one step, which shares the geometry and its caches. */
export function withStepFields(
  source: Source,
  { mesh, sizes, kept }: Geometry,
  pieces: readonly PieceFields[],
  fieldData: Fields = new Map(),
): Mesh {
  const join = (kind: keyof PieceFields, on: "points" | "cells"): Fields => {
    const all = pieces.length === 1 ? pieces[0][kind] : appendFields(
      pieces.map((piece, k) => ({ fields: piece[kind], rows: sizes[k][on] })),
      (message) => source.warn(message),
    );
    return kept ? gatherFields(all, kept[on], { threads: 1 }) : all;
  };
  const cellFields = new Map(mesh.cellFields);
  for (const [name, field] of join("cellFields", "cells")) {
    cellFields.set(ownCellFieldName(name), field);
  }
  return replaceFields(mesh, { pointFields: join("pointFields", "points"), cellFields, fieldData });
}

/** A stored cell field must not take the place of `block`. */
export function ownCellFieldName(name: string): string {
  return name === BLOCK_FIELD ? `${name}_2` : name;
}

function areFinite(values: Float64Array): boolean {
  let sum = 0;
  for (let i = 0; i < values.length; i += 3) sum += 0 * values[i] * values[i + 1] * values[i + 2];
  return sum === 0;
}

function useFirstCopies(cells: CellParts, pieces: readonly Piece[]): void {
  const firstRows = new Map<number, number>(), firstOfRow: number[] = [];
  for (const { globalIds = [] } of pieces) {
    for (const id of globalIds) {
      if (!firstRows.has(id)) firstRows.set(id, firstOfRow.length);
      firstOfRow.push(firstRows.get(id)!);
    }
  }
  for (const ids of [cells.connectivity, cells.polyhedronFaces?.nodes ?? []]) {
    for (let i = 0; i < ids.length; i++) ids[i] = firstOfRow[ids[i]];
  }
}
