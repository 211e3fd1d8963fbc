import type { Table as ArrowTable } from "apache-arrow";
import { describe } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { isTable } from "../core/read_columns.ts";
import { checkOptions } from "./read_options.ts";
import { extensionOf } from "./registry.ts";
import { type Destination, nameOf, save } from "./source/save.ts";

/** @ignore Arrow's own type. */
type Table = ArrowTable;

/** Options of {@linkcode writeTable}. */
export interface WriteTableOptions {
  /** The format to write. Default: the extension of the path. */
  readonly format?: "arrow" | "csv" | "tsv";
}

const FORMATS = ["arrow", "feather", "ipc", "csv", "tsv"];

/**
 * Writes a table, such as the result of `probe`, as an Arrow IPC file (`.arrow`, `.feather`, `.ipc`)
 * or as text (`.csv`, `.tsv`). A write that fails leaves any file already there as it was.
 */
export async function writeTable(
  destination: Destination,
  table: Table,
  options: WriteTableOptions = {},
): Promise<void> {
  const name = nameOf(destination);
  if (!isTable(table)) {
    throw new MeshframeError(
      `writeTable: expected an Arrow table after the path, found ${describe(table)}`,
    );
  }
  checkOptions(options, []);
  const format = String(options.format ?? extensionOf(name)).toLowerCase();
  if (!FORMATS.includes(format)) {
    throw new MeshframeError(
      `${name}: expected an extension or format option of ${FORMATS.join(", ")}, found "${format}"`,
    );
  }
  const chunks = format === "csv" || format === "tsv"
    ? (await import("./formats/table/text_writer.ts")).writeTextTable(
      table,
      format === "csv" ? "," : "\t",
    )
    : (await import("./formats/arrow/writer.ts")).writeArrowTable(
      (await import("./formats/arrow/writable.ts")).writable(table),
    );
  await save(destination, chunks);
}
