import {
  type Data,
  DataType,
  RecordBatch,
  Schema,
  type Struct,
  Table,
  tableFromIPC,
} from "apache-arrow";
import type { Column } from "../../core/columns.ts";
import { listNames } from "../../core/checks.ts";
import { FormatError, LimitError } from "../../core/errors.ts";
import { isListType, listParts, nullRows, rangesOf } from "../../core/read_columns.ts";
import { Mesh } from "../../mesh/mesh.ts";
import { messageOf, quote, type Source } from "../source.ts";
import { checkIpcFile } from "./ipc_checks.ts";
import { VERSION, VERSION_KEY } from "./layout.ts";

/** Reads a stored mesh. Its columns stay views of the file's bytes where they can. */
export function readArrowMesh(source: Source): Mesh {
  const footerAt = checkIpcFile(source);
  try {
    const stored = tableFromIPC(source.bytes);
    checkVersion(source, footerAt, stored);
    for (const batch of stored.batches) checkBuffers(source, footerAt, batch.data);
    const [points, cells] = ["points", "cells"].map((name) =>
      unnest(source, footerAt, stored, name)
    );
    return Mesh.fromArrow({ points, cells });
  } catch (cause) {
    if (cause instanceof FormatError || cause instanceof LimitError) throw cause;
    throw source.error(footerAt, "a valid mesh", `this fault: ${messageOf(cause)}`, cause);
  }
}

function checkVersion(source: Source, at: number, { schema }: Table): void {
  const version = schema.metadata.get(VERSION_KEY);
  if (version === undefined) {
    const found = `a table of ${listNames(schema.names.map(String))} without it; ` +
      "Mesh.fromArrow makes a mesh of plain tables";
    throw source.error(at, `a stored mesh with "${VERSION_KEY}" in its metadata`, found);
  }
  if (version === String(VERSION)) return;
  const advice = Number(version) > VERSION ? "; update Meshframe to read this file" : "";
  throw source.error(at, `${VERSION_KEY} ${VERSION}`, quote(version) + advice);
}

/** Arrow JS believes the lengths in a file, and would read past short buffers without a word. */
function checkBuffers(source: Source, at: number, data: Column): void {
  const { type, length, valueOffsets, values, children, nullBitmap } = data;
  const need = (fits: boolean): void => {
    if (!fits) throw source.error(at, `buffers that hold ${length} of ${type}`, "ones that do not");
  };
  if (nullBitmap?.length) need(8 * nullBitmap.length >= length);
  if (valueOffsets && length > 0) {
    need(valueOffsets.length > length && valueOffsets[0] >= 0);
    need(valueOffsets[length] <= (children[0] ?? values).length);
    // The order of list offsets is checked with the mesh; that of strings is not.
    for (let i = 0; children.length === 0 && i < length; i++) {
      need(valueOffsets[i] <= valueOffsets[i + 1]);
    }
  } else if (values) {
    need(values.length >= (DataType.isBool(type) ? length / 8 : length));
  } else if (!valueOffsets) {
    need(children.every((child) => child.length >= length * data.stride));
  }
  for (const child of children) checkBuffers(source, at, child);
}

/** The table whose slices are the rows of a List<Struct> column. */
function unnest(source: Source, at: number, stored: Table, name: string): Table {
  const column = stored.getChild(name);
  const struct = column && isListType(column.type) ? column.type.children[0].type : undefined;
  if (!column || !DataType.isStruct(struct)) {
    throw source.error(at, `a column "${name}" of List<Struct>`, String(column?.type ?? "none"));
  }
  const rows = rangesOf(column);
  const { items } = listParts(rows, `Column "${name}"`);
  if (nullRows(rows).length + nullRows(items).length > 0) {
    throw source.error(at, `no nulls in column "${name}"`, "some");
  }
  const schema = new Schema(struct.children);
  const batches = items.filter(({ begin, end }) => end > begin)
    .map(({ data, begin, end }) =>
      new RecordBatch(schema, data.slice(begin, end - begin) as Data<Struct>)
    );
  return new Table(schema, batches);
}
