/** One section of a part: elements of one type. */
import { CellType } from "../../../cells/cell_types.ts";
import { sequence } from "../../../core/shared_memory.ts";
import {
  cellsOfType,
  offsetsOfSizes,
  polygonCells,
  polyhedronCells,
  toIds,
} from "../blocks/cell_runs.ts";
import type { CellParts, IdLists } from "../mesh_parts.ts";
import type { Records } from "./records.ts";

/** The cell type and the number of nodes. The order of nodes is the same, but in `bar3`. */
const TYPES: ReadonlyMap<string, number[]> = new Map(Object.entries({
  point: [CellType.vertex, 1],
  bar2: [CellType.line, 2],
  bar3: [CellType.quadraticEdge, 3],
  tria3: [CellType.triangle, 3],
  tria6: [CellType.quadraticTriangle, 6],
  quad4: [CellType.quad, 4],
  quad8: [CellType.quadraticQuad, 8],
  tetra4: [CellType.tetra, 4],
  tetra10: [CellType.quadraticTetra, 10],
  pyramid5: [CellType.pyramid, 5],
  pyramid13: [CellType.quadraticPyramid, 13],
  penta6: [CellType.wedge, 6],
  penta15: [CellType.quadraticWedge, 15],
  hexa8: [CellType.hexahedron, 8],
  hexa20: [CellType.quadraticHexahedron, 20],
  nsided: [CellType.polygon, 0],
  nfaced: [CellType.polyhedron, 0],
}));

export interface Section {
  /** An element type, with `g_` before it for ghosts, or `block`. */
  readonly type: string;
  readonly count: number;
  /** Absent if they were passed over. */
  readonly cells?: CellParts;
}

/** How the elements of a part are written. */
export interface ElementSyntax {
  readonly pointCount: number;
  /** Where their own ids stand: before all elements, or before each. */
  readonly ids?: "first" | "each";
  /** If elements name their nodes by id: the number, from 1, of each id. */
  readonly nodeNumbers?: ReadonlyMap<number, number>;
}

export function isElementType(line: string): boolean {
  return TYPES.has(line.replace(/^g_/, ""));
}

export function readSection(records: Records, syntax: ElementSyntax, isWanted: boolean): Section {
  const type = records.take(), [cellType, size] = TYPES.get(type.replace(/^g_/, ""))!;
  const what = `${type} elements`, count = records.count(what), { pointCount, ids } = syntax;
  if (ids === "first") records.skip(count, `the ids of ${what}`);
  const readLists = (count: number, fewest: number): { offsets: Int32Array; total: number } => {
    const sizes = records.integers(count, `the sizes of ${what}`);
    const total = sizes.reduce((sum, each) => sum + each, 0);
    return { offsets: offsetsOfSizes(sizes, fewest, total, records), total };
  };
  const cellFaces = cellType === CellType.polyhedron ? readLists(count, 1) : undefined;
  const lists = size === 0 ? readLists(cellFaces?.total ?? count, 1) : undefined;
  const total = lists?.total ?? count * (ids === "each" ? size + 1 : size);
  if (!isWanted) {
    records.skip(total, what);
    return { type, count };
  }
  let numbers = records.integers(total, what);
  if (ids === "each") numbers = numbers.filter((_, i) => i % (size + 1) > 0);
  const { nodeNumbers } = syntax;
  if (nodeNumbers) {
    numbers = numbers.map((id) => {
      if (!nodeNumbers.has(id)) throw records.error(`the ids of nodes in ${what}`, id);
      return nodeNumbers.get(id)!;
    });
  }
  const connectivity = toIds(numbers, pointCount, records);
  if (cellType === CellType.quadraticEdge) putMiddlesLast(connectivity);
  if (!lists) return { type, count, cells: cellsOfType(cellType, size, connectivity) };
  const faces: IdLists = { offsets: lists.offsets, connectivity };
  if (!cellFaces) return { type, count, cells: polygonCells(faces) };
  const rows = { offsets: cellFaces.offsets, connectivity: sequence(cellFaces.total) };
  return { type, count, cells: polyhedronCells(rows, faces, pointCount) };
}

function putMiddlesLast(nodes: Int32Array): void {
  for (let at = 1; at < nodes.length; at += 3) {
    const middle = nodes[at];
    nodes[at] = nodes[at + 1];
    nodes[at + 1] = middle;
  }
}
