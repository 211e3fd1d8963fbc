import { type Table, tableToIPC } from "apache-arrow";
import { LimitError, MeshframeError } from "../../../core/errors.ts";
import { normalizeTable } from "../arrow/normalize_table.ts";
import { MOST_BYTES, withParquet } from "./library.ts";

/** A table as a Parquet file with Snappy, which every reader knows. */
export function writeParquetTable(table: Table): Promise<Uint8Array> {
  if (table.numCols === 0) throw new MeshframeError("Parquet needs a column, found none");
  const rows = normalizeTable(table);
  return withParquet((library) => {
    const stream = tableToIPC(rows, "stream");
    if (stream.length > MOST_BYTES) {
      throw new LimitError(
        `Expected at most 1 GiB for Parquet, found ${stream.length} bytes; write .arrow instead`,
      );
    }
    const settings = new library.WriterPropertiesBuilder()
      .setCompression(library.Compression.SNAPPY)
      .setKeyValueMetadata(rows.schema.metadata);
    return library.writeParquet(library.Table.fromIPCStream(stream), settings.build());
  }, (fault, cause) => {
    return new MeshframeError(`Expected a table that Parquet can hold, found ${fault}`, { cause });
  });
}
