/** The keywords of Medit files that are read, with the codes that stand for them in binary ones. */
import { CellType } from "../../../cells/cell_types.ts";

/** A keyword that lists cells, each as its nodes and a reference. */
export interface CellKeyword {
  readonly name: string;
  readonly code: number;
  readonly type: number;
  /** The code of the keyword with a solution on these cells. */
  readonly solutionCode?: number;
}

export const CELL_KEYWORDS: readonly CellKeyword[] = [
  { name: "edges", code: 5, type: CellType.line, solutionCode: 63 },
  { name: "triangles", code: 6, type: CellType.triangle, solutionCode: 64 },
  { name: "quadrilaterals", code: 7, type: CellType.quad, solutionCode: 65 },
  { name: "tetrahedra", code: 8, type: CellType.tetra, solutionCode: 66 },
  { name: "prisms", code: 9, type: CellType.wedge, solutionCode: 67 },
  { name: "hexahedra", code: 10, type: CellType.hexahedron, solutionCode: 68 },
  { name: "pyramids", code: 49, type: CellType.pyramid, solutionCode: 26 },
  { name: "edgesp2", code: 25, type: CellType.quadraticEdge },
  { name: "trianglesp2", code: 24, type: CellType.quadraticTriangle },
  { name: "quadrilateralsq2", code: 27, type: CellType.biquadraticQuad },
  { name: "tetrahedrap2", code: 30, type: CellType.quadraticTetra },
  { name: "hexahedraq2", code: 33, type: CellType.triquadraticHexahedron },
];

/** Other spellings that writers use. */
export const SYNONYMS = new Map([
  ["quadrangles", "quadrilaterals"],
  ["pentahedra", "prisms"],
  ["hexaedra", "hexahedra"],
  ["tetraedra", "tetrahedra"],
]);

export const NAME_OF_CODE = new Map<number, string>([
  [3, "dimension"],
  [4, "vertices"],
  [13, "corners"],
  [14, "ridges"],
  [54, "end"],
  [59, "tangents"],
  [60, "normals"],
  [62, "solatvertices"],
  ...CELL_KEYWORDS.flatMap(({ name, code, solutionCode }): [number, string][] =>
    solutionCode ? [[code, name], [solutionCode, `solat${name}`]] : [[code, name]]
  ),
]);
