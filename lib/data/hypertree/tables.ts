/** A forest and its fields as Arrow tables, and back. */
import { DataType, type Table, type Vector } from "apache-arrow";
import { allocateBits, type Bits, bitsOfFlags, BitWriter } from "../../algorithms/bit_vector.ts";
import { bytesOf, type NumberArray } from "../../core/arrays.ts";
import { describe, listNames } from "../../core/checks.ts";
import {
  boolColumn,
  type Column,
  listColumn,
  numericColumn,
  storageTable,
  tableOf,
} from "../../core/columns.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { checkMemory } from "../../core/memory_limit.ts";
import { isListType, isTable } from "../../core/read_columns.ts";
import type { FieldTable, ListValue, ResultTable } from "../../core/result_table.ts";
import { allocate } from "../../core/shared_memory.ts";
import { fieldColumns, fieldFromVector, fieldVectors } from "../fields/arrow_field.ts";
import { type Fields, numberValues } from "../fields/field.ts";
import { gatherFields } from "../fields/gather_fields.ts";
import { middle, walkLeaves } from "./breadth_first.ts";
import { countVisibleLeaves, type Forest, makeForest, maskBits, maskForest } from "./forest.ts";
import { type RootGrid, toRootGrid } from "./root_grid.ts";

/** A whole hypertree grid as tables. */
export interface HyperTreeTables {
  /** One row: `branch_factor`, `transposed`, and the lists `x`, `y`, `z` and `tree_indices`. */
  grid: ResultTable<
    {
      branch_factor: number;
      transposed: boolean;
      x: ListValue;
      y: ListValue;
      z: ListValue;
      tree_indices: ListValue;
    }
  >;
  /** One row per cell: `refined`, `masked`, then the fields. */
  cells: FieldTable<{ refined: boolean; masked: boolean }>;
}

const CELL_COLUMNS = ["refined", "masked"];
const LEAF_COLUMNS = ["cell", "level", "position", "size"];
const AXES = ["x", "y", "z"];

export function gridTable({ rootGrid, treeIndices }: Forest): Table {
  const list = (values: NumberArray): Column =>
    listColumn(Int32Array.of(0, values.length), numericColumn(values.slice()));
  return tableOf([
    ["branch_factor", numericColumn(Uint8Array.of(rootGrid.branchFactor))],
    ["transposed", boolColumn(Uint8Array.of(+rootGrid.transposed), 1)],
    ...AXES.map((name, axis) => [name, list(rootGrid.coordinates[axis])] as const),
    ["tree_indices", list(treeIndices)],
  ]);
}

export function cellsTable(forest: Forest, fields: Fields): Table {
  const column = (bits: Bits): Column => boolColumn(bytesOf(bits), forest.cellCount);
  return storageTable([
    ["refined", column(forest.refined.words)],
    ["masked", column(maskBits(forest))],
    ...fieldColumns(fields, CELL_COLUMNS),
  ]);
}

export function leavesTable(forest: Forest, fields: Fields): Table {
  const count = countVisibleLeaves(forest);
  checkMemory(53 * count, () => `A table of ${count} leaves`);
  const cells = allocate(Int32Array, count), levels = allocate(Uint8Array, count);
  const centers = allocate(Float64Array, 3 * count), sizes = allocate(Float64Array, 3 * count);
  let row = 0;
  walkLeaves(forest, ({ cell, level, box }) => {
    for (let axis = 0; axis < 3; axis++) {
      centers[3 * row + axis] = middle(box, axis);
      sizes[3 * row + axis] = box[2 * axis + 1] - box[2 * axis];
    }
    cells[row] = cell;
    levels[row++] = level;
  });
  return tableOf([
    ["cell", numericColumn(cells)],
    ["level", numericColumn(levels)],
    ["position", numericColumn(centers, 3)],
    ["size", numericColumn(sizes, 3)],
    ...fieldColumns(gatherFields(fields, cells), LEAF_COLUMNS),
  ]);
}

export function readTables(tables: HyperTreeTables): [Forest, Map<string, Vector>] {
  for (const name of ["grid", "cells"] as const) {
    if (isTable(tables?.[name])) continue;
    throw new InvalidMeshError(`${name} must be an Arrow table, found ${describe(tables?.[name])}`);
  }
  const { grid, cells } = tables;
  if (grid.numRows !== 1) {
    throw new InvalidMeshError(`The grid table needs one row, found ${grid.numRows}`);
  }
  const setting = (name: string): NumberArray => {
    const vector = requireColumn(grid, "grid", name);
    return numbersIn(isListType(vector.type) ? vector.get(0) ?? vector : vector, name);
  };
  const rootGrid = toRootGrid({
    coordinates: AXES.map(setting),
    branchFactor: setting("branch_factor")[0],
    transposed: setting("transposed")[0] !== 0,
  });
  return readCells(rootGrid, setting("tree_indices"), cells);
}

/** The forest and the fields that a cells table holds for these trees. */
export function readCells(
  rootGrid: RootGrid,
  treeIndices: ArrayLike<number>,
  cells: Table,
): [Forest, Map<string, Vector>] {
  const forest = makeForest(rootGrid, treeIndices, flagsIn(cells, "refined"), cells.numRows);
  const mask = cells.getChild("masked") ? flagsIn(cells, "masked") : undefined;
  return [maskForest(forest, mask), fieldVectors(cells, CELL_COLUMNS)];
}

function flagsIn(cells: Table, name: string): Bits {
  const vector = requireColumn(cells, "cells", name);
  if (!DataType.isBool(vector.type) || vector.nullCount > 0) {
    return bitsOfFlags(numbersIn(vector, name));
  }
  const flags = new BitWriter();
  for (const { values, offset, length } of vector.data) {
    const words = allocateBits(offset + length);
    bytesOf(words).set(values.subarray(0, Math.ceil((offset + length) / 8)));
    flags.append(words, offset, offset + length);
  }
  return flags.finish();
}

function requireColumn(table: Table, tableName: string, name: string): Vector {
  const vector = table.getChild(name);
  if (vector) return vector;
  const found = listNames(table.schema.fields.map((field) => field.name));
  throw new InvalidMeshError(`The ${tableName} table needs a "${name}" column, found ${found}`);
}

function numbersIn(vector: Vector, name: string): NumberArray {
  const what = `Column "${name}"`;
  if (vector.nullCount > 0 || isListType(vector.type)) {
    const found = vector.nullCount > 0 ? "a null" : vector.type;
    throw new InvalidMeshError(`${what} must hold plain values, found ${found}`);
  }
  return numberValues(fieldFromVector(vector, what), what);
}
