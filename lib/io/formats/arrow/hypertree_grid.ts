/**
 * A grid as an Arrow IPC file: its `cells` table, with the layout of the roots as JSON in the
 * metadata of the schema.
 */
import { type Data, RecordBatch, Schema, type Struct, Table } from "apache-arrow";
import {
  assembleHyperTreeGrid,
  type HyperTreeGrid,
} from "../../../data/hypertree/hyper_tree_grid.ts";
import { toRootGrid } from "../../../data/hypertree/root_grid.ts";
import { readCells } from "../../../data/hypertree/tables.ts";
import { quote, type Source } from "../../source/source.ts";
import { withArrowTable } from "./table_reader.ts";
import { slices, writeArrowTable } from "./writer.ts";

const VERSION_KEY = "meshframe.hypertree.version";
const LAYOUT_KEY = "meshframe.hypertree.layout";
const VERSION = "1";
/** Arrow JS misreads batches past 2 GB. */
const MAX_BATCH_BYTES = 960e6;

export function writeStoredGrid(
  grid: HyperTreeGrid,
  batchBytes = MAX_BATCH_BYTES,
): AsyncGenerator<Uint8Array> {
  const { cells, branchFactor, transposed } = grid;
  const coordinates = grid.coordinates.map((edges) => [...edges]);
  const layout = { branchFactor, transposed, coordinates, treeIndices: [...grid.treeIndices] };
  const metadata = new Map([[VERSION_KEY, VERSION], [LAYOUT_KEY, JSON.stringify(layout)]]);
  const schema = new Schema(cells.schema.fields, metadata);
  const batches = slices(cells.batches[0].data, batchBytes)
    .map((data) => new RecordBatch(schema, data as Data<Struct>));
  return writeArrowTable(new Table(schema, batches));
}

export function readStoredGrid(source: Source): HyperTreeGrid {
  return withArrowTable(source, "a valid hypertree grid", (cells, at) => {
    const { metadata } = cells.schema, version = metadata.get(VERSION_KEY);
    if (version !== VERSION) {
      const advice = Number(version) > Number(VERSION)
        ? "; update Meshframe to read this file"
        : "";
      const found = version === undefined ? "none: it is no hypertree grid" : quote(version);
      throw source.error(at, `${VERSION_KEY} ${VERSION} in the metadata`, found + advice);
    }
    const { treeIndices, ...layout } = JSON.parse(metadata.get(LAYOUT_KEY) ?? "{}");
    if (!Array.isArray(treeIndices) || !treeIndices.every(Number.isInteger)) {
      throw source.error(at, `whole numbers as treeIndices in ${LAYOUT_KEY}`, "something else");
    }
    return assembleHyperTreeGrid(...readCells(toRootGrid(layout), treeIndices, cells));
  });
}
