import type { Table as ArrowTable } from "apache-arrow";
import { describe } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { defineOptions, rule } from "../core/options.ts";
import { isTable } from "../core/read_columns.ts";
import type { WarningOptions } from "../core/warnings.ts";
import { type FormatName, formatsWith, formatToWrite } from "./choose_format.ts";
import { type Destination, nameOf, save } from "./source/save.ts";

/** @ignore Arrow's own type. */
type Table = ArrowTable;

/** Options of {@linkcode writeTable}. */
export interface WriteTableOptions extends WarningOptions {
  /** The format to write. Default: the extension of the path. */
  readonly format?: FormatName<"writeTable">;
}

const checkOptions = defineOptions<WriteTableOptions>({ format: rule.checkedOnUse });

/**
 * Writes a table, such as the result of `probe`, as an Arrow IPC file (`.arrow`, `.feather`, `.ipc`),
 * as Parquet (`.parquet`) or as text (`.csv`, `.tsv`). A write that fails leaves any file already
 * there as it was.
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
  const { format: asked } = checkOptions("writeTable", options);
  const format = formatToWrite(formatsWith("writeTable"), name, asked);
  const { adoptTable } = await import("./formats/arrow/adopt_table.ts");
  await save(destination, await format.writeTable(adoptTable(table)));
}
