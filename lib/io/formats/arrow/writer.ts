import { RecordBatchFileWriter, Table } from "apache-arrow";
import { type Column, listColumn, tableOf } from "../../../core/columns.ts";
import { columnOf } from "../../../data/fields/arrow_field.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import { VERSION, VERSION_KEY } from "./version.ts";

/** Each of a row's two slices stays under this, as Arrow JS misreads batches past 2 GB. */
const MAX_SLICE_BYTES = 480e6;

/** A table as an Arrow IPC file, in chunks that share the table's buffers. */
export async function* writeArrowTable(table: Table): AsyncGenerator<Uint8Array> {
  yield* RecordBatchFileWriter.writeAll(table);
}

/** A mesh as an Arrow IPC file in which each row holds a slice of both tables. */
export function writeArrowMesh(mesh: Mesh): AsyncGenerator<Uint8Array> {
  return writeArrowTable(storedTable(mesh, MAX_SLICE_BYTES));
}

/** The table that is stored: one batch per row, with slices of at most `sliceBytes`. */
export function storedTable(mesh: Mesh, sliceBytes: number): Table {
  const [points, cells] = [mesh.points, mesh.cells].map((table) => table.batches[0].data);
  const [pointSlices, cellSlices] = [points, cells].map((data) => slices(data, sliceBytes));
  const metadata = new Map([[VERSION_KEY, String(VERSION)]]);
  const rowCount = Math.max(pointSlices.length, cellSlices.length);
  const asRow = (slice: Column): Column => listColumn(Int32Array.of(0, slice.length), slice);
  // Each field of the whole data set is one list, in a table of one row.
  const fieldData = [...mesh.fieldData].map(([name, field]) =>
    [name, asRow(columnOf(field))] as const
  );
  const whole = fieldData.length > 0 ? tableOf(fieldData).batches[0].data : undefined;
  return new Table(Array.from({ length: rowCount }, (_, row) =>
    tableOf([
      ["points", asRow(pointSlices[row] ?? points.slice(0, 0))],
      ["cells", asRow(cellSlices[row] ?? cells.slice(0, 0))],
      ...whole ? [["field_data", asRow(row === 0 ? whole : whole.slice(0, 0))] as const] : [],
    ], metadata).batches[0]));
}

/** A column cut into parts that take at most `sliceBytes` each. */
export function slices(data: Column, sliceBytes: number): Column[] {
  if (data.length <= 1 || storedBytes(data) <= sliceBytes) return [data];
  // Cuts fall on whole bytes of the validity bitmaps where they can.
  const half = data.length > 16 ? (data.length >> 4) << 3 : data.length >> 1;
  return [data.slice(0, half), data.slice(half, data.length - half)]
    .flatMap((part) => slices(part, sliceBytes));
}

/** Unlike `byteLength`, counts only the part of a list's items that a slice refers to. */
function storedBytes(data: Column): number {
  const { valueOffsets, children, length } = data;
  const validityBytes = Math.ceil(length / 8);
  if (!valueOffsets) {
    const valueBytes = data.values?.byteLength ?? 0;
    return children.reduce((sum, child) => sum + storedBytes(child), validityBytes + valueBytes);
  }
  const first = Number(valueOffsets[0]);
  const count = Number(valueOffsets[length]) - first;
  const itemBytes = children[0] ? storedBytes(children[0].slice(first, count)) : count;
  return validityBytes + valueOffsets.byteLength + itemBytes;
}
