import type { Table as ArrowTable } from "apache-arrow";
import { MeshframeError } from "../core/errors.ts";
import type { TableOptions } from "./formats/table/options.ts";
import { readInput, type ReadOptions } from "./read_options.ts";
import { extensionOf, formatOfContent } from "./registry.ts";
import type { FileInput } from "./source/load.ts";
import type { Source } from "./source/source.ts";

/** @ignore Arrow's own type. */
type Table = ArrowTable;

/** Options of {@linkcode readTable} and {@linkcode readPoints}. */
export interface ReadTableOptions extends ReadOptions, TableOptions {
  /** The format of the file. Default: Arrow if its content says so, else text. */
  readonly format?: "arrow" | "csv" | "tsv" | "xyz";
}

const TEXT_FORMATS = ["csv", "tsv", "xyz"];

/**
 * Reads CSV, TSV, XYZ or Arrow IPC as a table. Columns of text files are doubles or strings, with
 * nulls for empty cells.
 *
 * @throws {FormatError} if the file is damaged, or ambiguous in a way that an option settles.
 */
export function readTable(input: FileInput, options: ReadTableOptions = {}): Promise<Table> {
  return readInput(input, options, async (source) => {
    if (await loadIsArrow(source, options.format)) {
      const { withArrowTable } = await import("./formats/arrow/table_reader.ts");
      return withArrowTable(source, "a valid table", (table) => table);
    }
    return (await (await import("./formats/table/text_reader.ts")).readTextTable(source, "table"))
      .table;
  });
}

/**
 * Reads a table of points for `probe`, a locator or `Mesh.fromArrow`. Its coordinates become the
 * column `position`, whatever they were called, and every other column follows.
 *
 * @throws {FormatError} if the file is damaged, or ambiguous in a way that an option settles.
 */
export function readPoints(input: FileInput, options: ReadTableOptions = {}): Promise<Table> {
  return readInput(input, options, async (source) => {
    const { pointsOf, readTextPoints } = await import("./formats/table/points.ts");
    if (!await loadIsArrow(source, options.format)) return readTextPoints(source, "points");
    const { withArrowTable } = await import("./formats/arrow/table_reader.ts");
    return withArrowTable(source, "a table of points", (table) => pointsOf(source, table));
  });
}

async function loadIsArrow(source: Source, asked: string | undefined): Promise<boolean> {
  if (asked !== undefined && asked !== "arrow" && !TEXT_FORMATS.includes(asked)) {
    throw new MeshframeError(
      `format: expected arrow, ${TEXT_FORMATS.join(", ")}, found "${asked}"`,
    );
  }
  const format = asked ?? formatOfContent(source);
  // A row of a table can look like a line of OBJ or OFF.
  if (format && !["arrow", "obj", "off", ...TEXT_FORMATS].includes(format)) {
    throw source.error(0, "a table", `a mesh file (${format}); open it with readMesh`);
  }
  await source.load();
  return /^(arrow|feather|ipc)$/.test(format ?? extensionOf(source.name));
}
