import type { Table as ArrowTable } from "apache-arrow";
import { defineOptions, rule } from "../core/options.ts";
import type { FieldTable, ListValue } from "../core/result_table.ts";
import { type FormatName, tableFormatToRead } from "./choose_format.ts";
import type { TableOptions } from "./formats/table/options.ts";
import { READ_RULES, readInput, type ReadOptions } from "./read_input.ts";
import type { FileInput } from "./source/open_source.ts";

/** @ignore Arrow's own type. */
type Table = ArrowTable;

/** Options of {@linkcode readTable} and {@linkcode readPoints}. */
export interface ReadTableOptions extends ReadOptions, TableOptions {
  /** The format of the file. Default: Arrow or Parquet if its content says so, else text. */
  readonly format?: FormatName<"readTable">;
}

const checkOptions = defineOptions<ReadTableOptions>({ ...READ_RULES, format: rule.checkedOnUse });

/**
 * Reads CSV, TSV, XYZ, Arrow IPC or Parquet as a table. Columns of text files are doubles, strings
 * or long integers, with nulls for empty cells.
 *
 * @throws {FormatError} if the file is damaged, or ambiguous in a way that an option settles.
 */
export function readTable(input: FileInput, options: ReadTableOptions = {}): Promise<Table> {
  return readAs("readTable", input, options);
}

/**
 * Reads a table of points for `probe`, a locator or `Mesh.fromArrow`. Its coordinates become the
 * column `position`, whatever they were called, and every other column follows.
 *
 * @throws {FormatError} if the file is damaged, or ambiguous in a way that an option settles.
 */
export function readPoints(
  input: FileInput,
  options: ReadTableOptions = {},
): Promise<FieldTable<{ position: ListValue }>> {
  return readAs("readPoints", input, options);
}

async function readAs(
  call: "readTable" | "readPoints",
  input: FileInput,
  options: ReadTableOptions,
): Promise<Table> {
  const { format: asked } = checkOptions(call, options);
  return await readInput(
    input,
    options,
    (source) => tableFormatToRead(call, source, asked),
    (format, source) => format[call](source),
  );
}
