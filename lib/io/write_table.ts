import type { Table } from "apache-arrow";
import { describe } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { isTable } from "../core/read_columns.ts";
import { writeArrowTable } from "./arrow/writer.ts";
import { extensionOf } from "./formats.ts";
import { save } from "./save.ts";

const EXTENSIONS = ["arrow", "feather", "ipc"];

/**
 * Writes a table, such as the result of `probe`, as an Arrow IPC file (`.arrow`, `.feather` or
 * `.ipc`). A write that fails leaves any file already at `path` as it was.
 */
export async function writeTable(path: string | URL, table: Table): Promise<void> {
  if (!isTable(table)) {
    throw new MeshframeError(
      `writeTable: expected an Arrow table after the path, found ${describe(table)}`,
    );
  }
  const extension = extensionOf(String(path));
  if (!EXTENSIONS.includes(extension)) {
    throw new MeshframeError(
      `${path}: expected one of the extensions ${EXTENSIONS.join(", ")}, found "${extension}"`,
    );
  }
  await save(path, writeArrowTable(table));
}
