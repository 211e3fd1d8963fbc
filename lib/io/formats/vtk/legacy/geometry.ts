/** The sections that give a legacy data set its shape. They may come in any order. */
import { CellType } from "../../../../cells/cell_types.ts";
import { GHOST_FIELD, HIDDEN_POINT_BIT } from "../../../../data/fields/ghost_field.ts";
import { IDENTITY } from "../../../../data/grid/grid_geometry.ts";
import type { Scanner } from "../../../text/scanner.ts";
import { type CellParts, checkIds, type FieldPart, type IdLists } from "../../mesh_parts.ts";
import { noCells, polyDataCells, type PolyGroup } from "../cells.ts";
import { facesFromStreams, replaceStreamsByNodes } from "../polyhedra.ts";
import { countsOf, type Dataset, dimensionsOf, type GridParts } from "../structured.ts";
import type { LegacyArrays } from "./arrays.ts";
import { readCellLists } from "./cells.ts";
import { readFieldBlock } from "./fields.ts";

const POLY_KEYWORDS = new Map<string, PolyGroup>([
  ["VERTICES", "Verts"],
  ["LINES", "Lines"],
  ["POLYGONS", "Polys"],
  ["TRIANGLE_STRIPS", "Strips"],
]);
const AXES = ["X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES"];
/** Sections that are only a line, with how many numbers that has. */
const LINES = new Map(Object.entries({
  DIMENSIONS: 3,
  EXTENT: 6,
  ORIGIN: 3,
  SPACING: 3,
  ASPECT_RATIO: 3,
  DIRECTION: 9,
}));

/** The sections that each kind of data set may have. */
export const DATASETS: Map<string, string[]> = new Map([
  ["UNSTRUCTURED_GRID", ["POINTS", "CELLS", "CELL_TYPES"]],
  ["POLYDATA", ["POINTS", ...POLY_KEYWORDS.keys()]],
  ["STRUCTURED_POINTS", [...LINES.keys()]],
  ["RECTILINEAR_GRID", ["DIMENSIONS", "EXTENT", ...AXES]],
  ["STRUCTURED_GRID", ["DIMENSIONS", "EXTENT", "POINTS", "BLANKING"]],
]);

interface Sections {
  readonly numbers: Map<string, Float64Array>;
  readonly lists: Map<string, IdLists>;
  /** The byte at which each section starts. */
  readonly starts: Map<string, number>;
  readonly fieldData: Map<string, FieldPart>;
  cellTypes?: Uint8Array;
}

/** Reads a data set of the given kind up to its point and cell fields. */
export async function readGeometry(arrays: LegacyArrays, kind: string): Promise<Dataset> {
  const { scanner } = arrays, sections = await readSections(arrays, DATASETS.get(kind)!);
  const { starts, lists, fieldData } = sections;
  const fields = { pointFields: new Map(), cellFields: new Map(), fieldData };
  if (kind !== "UNSTRUCTURED_GRID" && kind !== "POLYDATA") {
    const parts = { ...toGrid(scanner, sections, kind), ...fields };
    const visible = sections.numbers.get("BLANKING"), { points } = countsOf(parts.extent);
    if (visible) {
      if (visible.length !== points) {
        throw scanner.source.error(
          starts.get("BLANKING")!,
          `BLANKING of ${points} points`,
          visible.length,
        );
      }
      const values = Uint8Array.from(visible, (flag) => flag ? 0 : HIDDEN_POINT_BIT);
      parts.pointFields.set(GHOST_FIELD, { values, components: 1 });
    }
    return { at: starts.get("DIMENSIONS") ?? starts.get("EXTENT")!, parts };
  }
  const positions = required(scanner, sections, "POINTS"), pointCount = positions.length / 3;
  const cells = (kind === "POLYDATA" ? polyCells : gridCells)(scanner, sections, pointCount);
  if (lists.size === 0 && pointCount > 0 && !scanner.hasMore()) {
    scanner.source.warn("neither cells nor fields follow POINTS; is the file cut short?");
  }
  const [firstLists = "POINTS"] = lists.keys();
  return { at: starts.get(firstLists)!, parts: { positions, ...cells, ...fields } };
}

async function readSections(arrays: LegacyArrays, keywords: string[]): Promise<Sections> {
  const { scanner } = arrays;
  const sections: Sections = {
    numbers: new Map(),
    lists: new Map(),
    starts: new Map(),
    fieldData: new Map(),
  };
  while (scanner.hasMore()) {
    const at = scanner.at, keyword = scanner.word().toUpperCase();
    if (keyword === "POINT_DATA" || keyword === "CELL_DATA") {
      scanner.at = at;
      break;
    }
    if (keyword === "FIELD") {
      await readFieldBlock(arrays, undefined, sections.fieldData);
      continue;
    }
    const open = keywords.filter((each) => !sections.starts.has(each));
    if (!open.includes(keyword)) {
      throw scanner.unexpected([...open, "POINT_DATA or CELL_DATA"].join(", "));
    }
    sections.starts.set(keyword, at);
    if (LINES.has(keyword)) {
      const values = new Float64Array(LINES.get(keyword)!);
      scanner.fill(values, keyword);
      sections.numbers.set(keyword, values);
    } else if (keyword === "POINTS" || keyword === "BLANKING" || AXES.includes(keyword)) {
      const components = keyword === "POINTS" ? 3 : 1, count = components * scanner.count(keyword);
      const request = { what: keyword, count, components, as: "Float64" } as const;
      const values = await arrays.numbers(arrays.scalarType(), request) as Float64Array;
      sections.numbers.set(keyword, values);
      arrays.skipMetadata(components);
    } else if (keyword === "CELL_TYPES") {
      const request = { what: keyword, count: scanner.count(keyword), as: "UInt8" } as const;
      sections.cellTypes = await arrays.numbers("Int32", request) as Uint8Array;
    } else {
      sections.lists.set(keyword, await readCellLists(arrays, keyword));
    }
  }
  return sections;
}

function required(scanner: Scanner, { numbers }: Sections, keyword: string): Float64Array {
  const values = numbers.get(keyword);
  if (values) return values;
  throw scanner.source.error(scanner.at, `a ${keyword} section`, "none");
}

function toGrid(
  scanner: Scanner,
  sections: Sections,
  kind: string,
): Omit<GridParts, "pointFields" | "cellFields"> {
  const { source } = scanner, { numbers, starts } = sections;
  const given = (keyword: string): number[] | undefined =>
    numbers.has(keyword) ? [...numbers.get(keyword)!] : undefined;
  const extent = given("EXTENT") ??
    [...required(scanner, sections, "DIMENSIONS")].flatMap((size) => [0, size - 1]);
  if (extent.some((index, i) => index !== (index | 0) || (i & 1 && index < extent[i - 1] - 1))) {
    const at = starts.get("EXTENT") ?? starts.get("DIMENSIONS")!;
    throw source.error(at, "whole numbers of points", (given("DIMENSIONS") ?? extent).join(" "));
  }
  const sized = (keyword: string, count: number, components: number): Float64Array => {
    const values = required(scanner, sections, keyword), found = values.length / components;
    if (found === count) return values;
    throw source.error(starts.get(keyword)!, `${count} ${keyword} to fit the dimensions`, found);
  };
  if (kind === "STRUCTURED_GRID") {
    return { extent, positions: sized("POINTS", countsOf(extent).points, 3) };
  }
  if (kind === "RECTILINEAR_GRID") {
    return { extent, axes: dimensionsOf(extent).map((size, k) => sized(AXES[k], size, 1)) };
  }
  const spacing = given("SPACING") ?? given("ASPECT_RATIO"), origin = given("ORIGIN");
  if (!(spacing && origin) && !scanner.hasMore()) {
    throw source.error(scanner.at, "ORIGIN, SPACING or POINT_DATA", "the end of the file");
  }
  const direction = given("DIRECTION") ?? IDENTITY;
  return {
    extent,
    frame: { origin: origin ?? [0, 0, 0], spacing: spacing ?? [1, 1, 1], direction },
  };
}

function gridCells(scanner: Scanner, sections: Sections, pointCount: number): CellParts {
  const { source } = scanner;
  const { starts, cellTypes = new Uint8Array(0) } = sections;
  const cells: CellParts = { ...(sections.lists.get("CELLS") ?? noCells()), cellTypes };
  const cellCount = cells.offsets.length - 1;
  if (cellTypes.length !== cellCount) {
    const at = starts.get("CELL_TYPES") ?? scanner.at;
    throw source.error(at, `CELL_TYPES for ${cellCount} cells`, cellTypes.length);
  }
  const at = starts.get("CELLS") ?? scanner.at;
  if (cellTypes.includes(CellType.polyhedron)) {
    source.checkDeferred();
    cells.polyhedronFaces = facesFromStreams(source, at, cellTypes, cells);
    replaceStreamsByNodes(cells, cells.polyhedronFaces);
  }
  source.defer(() => checkIds(source, at, cells.connectivity, pointCount));
  return cells;
}

function polyCells({ source }: Scanner, sections: Sections, pointCount: number): CellParts {
  const groups = new Map<PolyGroup, IdLists>();
  for (const [keyword, lists] of sections.lists) {
    const at = sections.starts.get(keyword)!;
    source.defer(() => checkIds(source, at, lists.connectivity, pointCount));
    groups.set(POLY_KEYWORDS.get(keyword)!, lists);
  }
  return polyDataCells(groups);
}
