import { CellType } from "../../../cells/cell_types.ts";

/** A kind of cell. Its nodes are in VTK's order. */
export interface CellKind {
  /** As `TopologyType`. */
  readonly name: string;
  /** In a mixed topology. */
  readonly code: number;
  readonly type: number;
  /** 0 if each cell states its own. */
  readonly nodeCount: number;
}

export const CELL_KINDS: readonly CellKind[] = ([
  ["Polyvertex", 1, CellType.polyVertex, 0],
  ["Polyline", 2, CellType.polyLine, 0],
  ["Polygon", 3, CellType.polygon, 0],
  ["Triangle", 4, CellType.triangle, 3],
  ["Quadrilateral", 5, CellType.quad, 4],
  ["Tetrahedron", 6, CellType.tetra, 4],
  ["Pyramid", 7, CellType.pyramid, 5],
  ["Wedge", 8, CellType.wedge, 6],
  ["Hexahedron", 9, CellType.hexahedron, 8],
  ["Polyhedron", 16, CellType.polyhedron, 0],
  ["Edge_3", 34, CellType.quadraticEdge, 3],
  ["Quadrilateral_9", 35, CellType.biquadraticQuad, 9],
  ["Triangle_6", 36, CellType.quadraticTriangle, 6],
  ["Quadrilateral_8", 37, CellType.quadraticQuad, 8],
  ["Tetrahedron_10", 38, CellType.quadraticTetra, 10],
  ["Pyramid_13", 39, CellType.quadraticPyramid, 13],
  ["Wedge_15", 40, CellType.quadraticWedge, 15],
  ["Wedge_18", 41, CellType.biquadraticQuadraticWedge, 18],
  ["Hexahedron_20", 48, CellType.quadraticHexahedron, 20],
  ["Hexahedron_24", 49, CellType.biquadraticQuadraticHexahedron, 24],
  ["Hexahedron_27", 50, CellType.triquadraticHexahedron, 27],
] as const).map(([name, code, type, nodeCount]) => ({ name, code, type, nodeCount }));

/** The kind of a name in lower case, which may be cut short before its number, as in "tet_10". */
export function kindNamed(name: string): CellKind | undefined {
  const [start, number] = name.split("_");
  return CELL_KINDS.find((kind) => {
    const [word, own] = kind.name.toLowerCase().split("_");
    return own === number &&
      (word === start || (/^(tri|quad|tet|hex)$/.test(start) && word.startsWith(start)));
  });
}

/** The type of a cell of this kind: one point is a vertex, and two are a line. */
export function typeOfKind({ type }: CellKind, nodeCount: number): number {
  if (type === CellType.polyVertex && nodeCount === 1) return CellType.vertex;
  return type === CellType.polyLine && nodeCount === 2 ? CellType.line : type;
}

/** The kind that holds a type of cell, if any does. */
export function kindOfType(type: number): CellKind | undefined {
  const general = type === CellType.vertex
    ? CellType.polyVertex
    : type === CellType.line
    ? CellType.polyLine
    : type;
  return CELL_KINDS.find((kind) => kind.type === general);
}
