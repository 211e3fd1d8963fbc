import { Table, tableFromIPC } from "apache-arrow";
import { LimitError } from "../../../core/errors.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { Source } from "../../source/source.ts";
import { emptyTable } from "../arrow/normalize_table.ts";
import { blamingFile } from "../mesh_parts.ts";
import { pointCloudOf, pointsOf } from "../table/points.ts";
import { Footer, type RowGroups } from "./footer.ts";
import { MOST_BYTES, withParquet } from "./library.ts";

const RUN_BYTES = 1 << 25;
const BATCH_ROWS = 1 << 20;

export async function readParquetTable(source: Source, runBytes = RUN_BYTES): Promise<Table> {
  const footer = new Footer(source), runs = footer.runs(runBytes), tables: Table[] = [];
  for (const { decodedBytes, start, end } of runs) {
    source.reserveDecompressed(footer.at, decodedBytes);
    const needed = Math.max(decodedBytes, end - start);
    if (needed <= MOST_BYTES) continue;
    throw new LimitError(
      `${source.name}: expected row groups of 1 GiB at most, found one of ${needed} bytes`,
    );
  }
  for (const run of runs) {
    tables.push(await decode(source, footer, run));
    await source.reach(source.size * tables.length / runs.length);
  }
  const [{ schema, numRows }] = tables;
  return numRows ? new Table(schema, tables.flatMap(({ batches }) => batches)) : emptyTable(schema);
}

export async function readParquetPoints(source: Source): Promise<Table> {
  const table = await readParquetTable(source);
  return blamingFile(source, 0, () => pointsOf(source, table));
}

export async function readParquetCloud(source: Source): Promise<Mesh> {
  const table = await readParquetTable(source);
  return blamingFile(source, 0, () => pointCloudOf(source, table));
}

function decode(source: Source, footer: Footer, run: RowGroups): Promise<Table> {
  const { indices, rowCount, decodedBytes, start } = run;
  return withParquet((library) => {
    const options = { rowGroups: indices, batchSize: BATCH_ROWS, limit: rowCount };
    const stream = library.readParquet(footer.excerpt(run), options).intoIPCStream();
    // Text from a dictionary may come to far more than the footer tells.
    source.reserveDecompressed(start, Math.max(0, stream.length - decodedBytes));
    const table = tableFromIPC(stream);
    if (table.numRows === rowCount) return table;
    throw source.error(start, `${rowCount} rows, as the footer says`, table.numRows);
  }, (fault, cause) => source.error(start, "valid Parquet", fault, cause));
}
