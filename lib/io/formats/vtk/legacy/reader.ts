import type { Source } from "../../../source/source.ts";
import { Scanner } from "../../../text/scanner.ts";
import { SparseScanner } from "../../../text/sparse_scanner.ts";
import type { FieldPart } from "../../mesh_parts.ts";
import { upgradeHexahedra } from "../cells.ts";
import { countsOf, type Dataset } from "../structured.ts";
import { LegacyArrays } from "./arrays.ts";
import { readAttributes } from "./fields.ts";
import { DATASETS, readGeometry } from "./geometry.ts";

const NEWEST_VERSION = 5.1;
/** The first version with today's node order in Lagrange hexahedra. */
const LAGRANGE_ORDER_VERSION = 5.1;

/** Reads any kind of data set from a legacy VTK file. */
export async function readLegacyVtk(source: Source): Promise<Dataset> {
  let scanner: Scanner = new SparseScanner(source);
  const { version, binary, kind } = readHeader(scanner);
  if (!binary) {
    await source.load();
    scanner = new Scanner(source, scanner.at);
  }
  const arrays = new LegacyArrays(scanner);
  const dataset = await readGeometry(arrays, kind), { parts } = dataset;
  const { points, cells } = "extent" in parts
    ? countsOf(parts.extent)
    : { points: parts.positions.length / 3, cells: parts.cellTypes.length };
  await readFields(arrays, [points, parts.pointFields], [cells, parts.cellFields]);
  if (version < LAGRANGE_ORDER_VERSION && !("extent" in parts)) upgradeHexahedra(parts);
  return dataset;
}

function readHeader(scanner: Scanner): { version: number; binary: boolean; kind: string } {
  scanner.hasMore();
  const signature = /^#\s*vtk\s+DataFile\s+Version\s*(\d+(\.\d+)?)?/i.exec(scanner.line());
  if (!signature) throw scanner.unexpected('"# vtk DataFile Version"');
  const version = Number(signature[1] ?? 0);
  if (version > NEWEST_VERSION) {
    throw scanner.source.error(0, `a legacy VTK version up to ${NEWEST_VERSION}`, signature[1]);
  }
  scanner.line(); // The title.
  const binary = scanner.accept("binary");
  if (!binary && !scanner.accept("ascii")) throw scanner.unexpected("ASCII or BINARY");
  if (!scanner.accept("dataset")) throw scanner.unexpected("DATASET");
  const kind = scanner.word().toUpperCase();
  if (!DATASETS.has(kind)) throw scanner.unexpected([...DATASETS.keys()].join(" or "));
  return { version, binary, kind };
}

type Rows = [count: number, fields: Map<string, FieldPart>];

async function readFields(arrays: LegacyArrays, points: Rows, cells: Rows): Promise<void> {
  const { scanner } = arrays;
  while (scanner.hasMore()) {
    const onPoints = scanner.accept("point_data");
    if (!onPoints && !scanner.accept("cell_data")) {
      throw scanner.unexpected("POINT_DATA, CELL_DATA or an array such as SCALARS or FIELD");
    }
    const keyword = onPoints ? "POINT_DATA" : "CELL_DATA";
    const [tuples, fields] = onPoints ? points : cells;
    if (scanner.count(keyword) !== tuples) throw scanner.unexpected(`${keyword} ${tuples}`);
    // Old versions of VTK end a whole file this way too.
    if (!scanner.hasMore()) {
      scanner.source.warn(`no array follows ${keyword}; is the file cut short?`);
    }
    await readAttributes(arrays, tuples, fields);
  }
}
