import { CellType } from "../../cells/cell_types.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import {
  buildMesh,
  type CellParts,
  checkIds,
  checkPositions,
  type FieldPart,
  type IdLists,
} from "../mesh_parts.ts";
import { Scanner } from "../scanner.ts";
import type { Source } from "../source.ts";
import { noCells, polyDataCells, type PolyGroup, upgradeHexahedra } from "./cells.ts";
import { LegacyArrays } from "./legacy_arrays.ts";
import { readCellLists } from "./legacy_cells.ts";
import { readAttributes, readFieldBlock } from "./legacy_fields.ts";
import { facesFromStreams, replaceStreamsByNodes } from "./polyhedra.ts";

const NEWEST_VERSION = 5.1;
/** The first version with today's node order in Lagrange hexahedra. */
const LAGRANGE_ORDER_VERSION = 5.1;

const POLY_KEYWORDS = new Map<string, PolyGroup>([
  ["VERTICES", "Verts"],
  ["LINES", "Lines"],
  ["POLYGONS", "Polys"],
  ["TRIANGLE_STRIPS", "Strips"],
]);

const SECTIONS_BY_DATASET = new Map([
  ["UNSTRUCTURED_GRID", ["POINTS", "CELLS", "CELL_TYPES"]],
  ["POLYDATA", ["POINTS", ...POLY_KEYWORDS.keys()]],
]);

/** The sections that give a data set its shape. They may come in any order. */
interface Geometry {
  positions?: Float64Array;
  cellTypes?: Uint8Array;
  lists: Map<string, IdLists>;
  /** The byte at which each section starts. */
  starts: Map<string, number>;
}

/** Reads an unstructured grid or polydata from a legacy VTK file. */
export function readLegacyVtk(source: Source): Mesh {
  const scanner = new Scanner(source);
  const { version, binary, sections } = readHeader(scanner);
  const arrays = new LegacyArrays(scanner, binary);
  const { positions, ...geometry } = readGeometry(arrays, sections);
  if (!positions) throw source.error(scanner.at, "a POINTS section", "none");
  const pointCount = positions.length / 3;
  const cells = sections.includes("CELLS")
    ? gridCells(scanner, geometry, pointCount)
    : polyCells(source, geometry, pointCount);
  const parts = { positions, ...cells, ...readFields(arrays, pointCount, cells.cellTypes.length) };
  if (version < LAGRANGE_ORDER_VERSION) upgradeHexahedra(parts);
  const [firstLists = "POINTS"] = geometry.lists.keys();
  return buildMesh(source, geometry.starts.get(firstLists)!, parts);
}

function readHeader(scanner: Scanner): { version: number; binary: boolean; sections: string[] } {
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
  const sections = SECTIONS_BY_DATASET.get(scanner.word().toUpperCase());
  if (!sections) throw scanner.unexpected([...SECTIONS_BY_DATASET.keys()].join(" or "));
  return { version, binary, sections };
}

function readGeometry(arrays: LegacyArrays, sections: string[]): Geometry {
  const { scanner } = arrays;
  const geometry: Geometry = { lists: new Map(), starts: new Map() };
  while (scanner.hasMore()) {
    const at = scanner.at;
    const keyword = scanner.word().toUpperCase();
    if (keyword === "POINT_DATA" || keyword === "CELL_DATA") {
      scanner.at = at;
      break;
    }
    if (keyword === "FIELD") {
      readFieldBlock(arrays, undefined, new Map());
      continue;
    }
    const open = sections.filter((section) => !geometry.starts.has(section));
    if (!open.includes(keyword)) {
      throw scanner.unexpected([...open, "POINT_DATA or CELL_DATA"].join(", "));
    }
    geometry.starts.set(keyword, at);
    if (keyword === "POINTS") {
      const request = { what: keyword, count: 3 * scanner.count(keyword), as: "Float64" } as const;
      geometry.positions = arrays.numbers(arrays.scalarType(), request) as Float64Array;
      checkPositions(scanner.source, at, geometry.positions);
      arrays.skipMetadata(3);
    } else if (keyword === "CELL_TYPES") {
      const request = { what: keyword, count: scanner.count(keyword), as: "UInt8" } as const;
      geometry.cellTypes = arrays.numbers("Int32", request) as Uint8Array;
    } else {
      geometry.lists.set(keyword, readCellLists(arrays, keyword));
    }
  }
  return geometry;
}

function gridCells(scanner: Scanner, geometry: Geometry, pointCount: number): CellParts {
  const { source } = scanner;
  const { starts, cellTypes = new Uint8Array(0) } = geometry;
  const cells: CellParts = { ...(geometry.lists.get("CELLS") ?? noCells()), cellTypes };
  const cellCount = cells.offsets.length - 1;
  if (cellTypes.length !== cellCount) {
    const at = starts.get("CELL_TYPES") ?? scanner.at;
    throw source.error(at, `CELL_TYPES for ${cellCount} cells`, cellTypes.length);
  }
  const at = starts.get("CELLS") ?? scanner.at;
  if (cellTypes.includes(CellType.polyhedron)) {
    cells.polyhedronFaces = facesFromStreams(source, at, cellTypes, cells);
    replaceStreamsByNodes(cells, cells.polyhedronFaces);
  }
  checkIds(source, at, cells.connectivity, pointCount);
  return cells;
}

function polyCells(source: Source, geometry: Geometry, pointCount: number): CellParts {
  const groups = new Map<PolyGroup, IdLists>();
  for (const [keyword, lists] of geometry.lists) {
    checkIds(source, geometry.starts.get(keyword)!, lists.connectivity, pointCount);
    groups.set(POLY_KEYWORDS.get(keyword)!, lists);
  }
  return polyDataCells(groups);
}

function readFields(
  arrays: LegacyArrays,
  pointCount: number,
  cellCount: number,
): Record<"pointFields" | "cellFields", Map<string, FieldPart>> {
  const { scanner } = arrays;
  const pointFields = new Map<string, FieldPart>();
  const cellFields = new Map<string, FieldPart>();
  while (scanner.hasMore()) {
    const onPoints = scanner.accept("point_data");
    if (!onPoints && !scanner.accept("cell_data")) {
      throw scanner.unexpected("POINT_DATA, CELL_DATA or an array such as SCALARS or FIELD");
    }
    const keyword = onPoints ? "POINT_DATA" : "CELL_DATA";
    const tuples = onPoints ? pointCount : cellCount;
    if (scanner.count(keyword) !== tuples) throw scanner.unexpected(`${keyword} ${tuples}`);
    readAttributes(arrays, tuples, onPoints ? pointFields : cellFields);
  }
  return { pointFields, cellFields };
}
