import type { DataType, Table, Vector } from "apache-arrow";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { describe, listNames } from "../../core/checks.ts";
import { listColumn, type NamedColumn, numericColumn, storageTable } from "../../core/columns.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import {
  type ColumnRange,
  isListType,
  isNumberType,
  isTable,
  listParts,
  nullRows,
  numbersOf,
  rangesOf,
} from "../../core/read_columns.ts";
import { coordinateColumns } from "../coordinates.ts";
import { fieldColumns, fieldVectors } from "../fields/arrow_field.ts";
import type { Fields } from "../fields/field.ts";
import type { CellInput, Integers } from "./cell_input.ts";

const FACES = "polyhedron_faces";
const CELL_COLUMNS = ["cell_type", "connectivity", FACES];

export function pointsTable({ positions }: CellArrays, fields: Fields): Table {
  return storageTable([
    ["position", numericColumn(positions, 3)],
    ...fieldColumns(fields, ["position"]),
  ]);
}

export function cellsTable(arrays: CellArrays, fields: Fields): Table {
  const columns: NamedColumn[] = [
    ["cell_type", numericColumn(arrays.cellTypes)],
    ["connectivity", listColumn(arrays.offsets, numericColumn(arrays.connectivity))],
  ];
  if (arrays.polyhedronFaces) {
    const { cellOffsets, faceOffsets, nodes } = arrays.polyhedronFaces;
    columns.push([FACES, listColumn(cellOffsets, listColumn(faceOffsets, numericColumn(nodes)))]);
  }
  return storageTable([...columns, ...fieldColumns(fields, CELL_COLUMNS)]);
}

/** The point fields in a points table: every column but the coordinates. */
export function readPointFields(points: Table): Map<string, Vector> {
  checkTable(points, "points");
  return fieldVectors(points, coordinateColumns(points, "The points table"));
}

/** The cells and the cell fields in a cells table. */
export function readCells(cells: Table): CellInput & { cellFields: Map<string, Vector> } {
  checkTable(cells, "cells");
  const { offsets, items } = lists(requireColumn(cells, "connectivity"));
  const input: CellInput = {
    cellTypes: integers(requireColumn(cells, "cell_type")),
    offsets,
    connectivity: integers(items),
  };
  if (cells.getChild(FACES)) {
    const perCell = lists(requireColumn(cells, FACES)), perFace = lists(perCell.items);
    input.polyhedronFaces = {
      cellOffsets: perCell.offsets,
      faceOffsets: perFace.offsets,
      nodes: integers(perFace.items),
    };
  }
  return { ...input, cellFields: fieldVectors(cells, CELL_COLUMNS) };
}

/** A reserved column, or the items of its lists. */
interface Level {
  ranges: ColumnRange[];
  type: DataType;
  what: string;
}

function checkTable(table: unknown, name: string): void {
  if (!isTable(table)) {
    throw new InvalidMeshError(`${name} must be an Arrow table, found ${describe(table)}`);
  }
}

function requireColumn(cells: Table, name: string): Level {
  const vector = cells.getChild(name);
  if (vector) return { ranges: rangesOf(vector), type: vector.type, what: `Column "${name}"` };
  const found = listNames(cells.schema.fields.map((field) => field.name));
  throw new InvalidMeshError(`The cells table needs a "${name}" column, found ${found}`);
}

function lists(level: Level): { offsets: Int32Array; items: Level } {
  checkLevel(level, isListType(level.type), "lists");
  const { offsets, items } = listParts(level.ranges, level.what);
  return { offsets, items: { ranges: items, type: level.type.children[0].type, what: level.what } };
}

function integers(level: Level): Integers {
  checkLevel(level, isNumberType(level.type), "integers");
  return numbersOf(level.ranges, level.type, level.what);
}

function checkLevel({ ranges, type, what }: Level, fits: boolean, expected: string): void {
  if (!fits) throw new InvalidMeshError(`${what} must hold ${expected}, found ${type}`);
  const [index] = nullRows(ranges);
  if (index !== undefined) {
    throw new InvalidMeshError(`${what} must hold ${expected}, found a null at index ${index}`);
  }
}
