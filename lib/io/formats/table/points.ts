/** Makes a table a table of points, with its coordinates as the column `position`. */
import { Table } from "apache-arrow";
import { type Column, distinctName, numericColumn, tableOf } from "../../../core/columns.ts";
import { InvalidMeshError } from "../../../core/errors.ts";
import { isListType } from "../../../core/read_columns.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { fieldFromVector } from "../../../data/fields/arrow_field.ts";
import { numberValues } from "../../../data/fields/field.ts";
import { Mesh } from "../../../data/mesh/mesh.ts";
import { readPointFields } from "../../../data/mesh/mesh_tables.ts";
import { quote, type Source } from "../../source/source.ts";
import { VERSION_KEY } from "../arrow/version.ts";
import { blamingFile, onFinitePoints } from "../mesh_parts.ts";
import { findCoordinates } from "./coordinates.ts";
import { readTextTable, type TableUse } from "./text_reader.ts";

/** A table of text as a table of points. */
export async function readTextPoints(source: Source, use: TableUse): Promise<Table> {
  const { table, coordinates } = await readTextTable(source, use);
  return pointsOf(source, table, coordinates);
}

/** A table of text as a mesh without cells. */
export async function readPointCloud(source: Source): Promise<Mesh> {
  const points = await readTextPoints(source, "mesh");
  return blamingFile(source, 0, () => cloudOf(source, points));
}

/** An Arrow table as a mesh without cells. */
export function pointCloudOf(source: Source, table: Table): Mesh {
  return cloudOf(source, pointsOf(source, table));
}

function cloudOf(source: Source, points: Table): Mesh {
  const given = fieldFromVector(points.getChild("position")!, "position").values as Float64Array;
  const pointFields = readPointFields(points);
  return onFinitePoints(source, given, (positions) => Mesh.from({ positions, pointFields }));
}

/** The table with its coordinates as `position`, and with `name:0`, `name:1`... as vectors. */
export function pointsOf(source: Source, table: Table, coordinates?: number[]): Table {
  const { fields, metadata } = table.schema, names = fields.map(({ name }) => name);
  if (metadata.has(VERSION_KEY)) throw source.error(0, "a table", "a mesh; open it with readMesh");
  const ready = source.options.coordinates ? -1 : names.indexOf("position");
  const axes = coordinates ??
    (ready >= 0 && isListType(fields[ready].type) ? [ready] : findCoordinates(source, 0, names));
  // Columns of any type are passed on as they are, so the new ones are cut into the same chunks.
  const chunks = table.getChildAt(axes[0])!.data;
  const inChunks = (column: Column): Column[] => {
    let end = 0;
    return chunks.map(({ length }) => column.slice((end += length) - length, length));
  };
  const columns: [name: string, chunks: readonly Column[], metadata?: Map<string, string>][] = [
    ["position", inChunks(interleave(table, axes, 3))],
  ];
  const taken = new Set(["position", ...names]);
  for (let index = 0; index < names.length; index++) {
    if (axes.includes(index)) continue;
    const stem = /^(.+):0$/s.exec(names[index])?.[1], run = [];
    for (let k = index; names[k] === `${stem}:${run.length}` && !axes.includes(k); k++) {
      if (/^(Float|U?Int)/i.test(String(fields[k].type))) run.push(k);
      else break;
    }
    if (stem && run.length > 1 && !taken.has(stem)) {
      columns.push([stem, inChunks(interleave(table, run, run.length))]);
      index += run.length - 1;
    } else {
      const name = names[index] === "position" ? distinctName("position", taken) : names[index];
      columns.push([name, table.getChildAt(index)!.data, fields[index].metadata]);
    }
  }
  return new Table(
    chunks.flatMap((_, chunk) =>
      tableOf(columns.map(([name, data, metadata]) => [name, data[chunk], metadata])).batches
    ),
  );
}

/** Tuples of `size` doubles from the given columns. Nulls become NaN, and what is left over 0. */
function interleave(table: Table, columns: number[], size: number): Column {
  const tuples = allocate(Float64Array, size * table.numRows);
  let first = 0;
  for (const column of columns) {
    const what = `Column ${quote(table.schema.fields[column].name)}`;
    const field = fieldFromVector(table.getChildAt(column)!, what), { components } = field;
    const values = numberValues(field, what);
    if (first + components > size) {
      throw new InvalidMeshError(`${what} has ${components} values a row`);
    }
    for (let k = 0; k < components; k++, first++) {
      for (let row = 0; row < table.numRows; row++) {
        tuples[size * row + first] = values[components * row + k];
      }
    }
  }
  return numericColumn(tuples, size);
}
