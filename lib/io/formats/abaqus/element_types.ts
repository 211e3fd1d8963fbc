/** The shape of an Abaqus element, from the family and the digits in its name. */
import { CellType, fixedNodeCount } from "../../../cells/cell_types.ts";

export interface Shape {
  readonly type: number;
  /** For each of VTK's nodes, its place on the data line. */
  readonly order: readonly number[];
  /** For an element whose last nodes are optional: what it is without them. */
  readonly reduced?: Shape;
}

function shape(type: number, order?: number[], reduced?: Shape): Shape {
  return { type, order: order ?? upTo(fixedNodeCount(type)!), reduced };
}

function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, k) => k);
}

type Shapes = Record<number, Shape>;

const VERTEX = shape(CellType.vertex);
const LINES: Shapes = { 2: shape(CellType.line), 3: shape(CellType.quadraticEdge, [0, 2, 1]) };
const FACES: Shapes = {
  3: shape(CellType.triangle),
  4: shape(CellType.quad),
  6: shape(CellType.quadraticTriangle),
  8: shape(CellType.quadraticQuad),
  9: shape(CellType.biquadraticQuad),
};
const SOLIDS: Shapes = {
  4: shape(CellType.tetra),
  5: shape(CellType.pyramid),
  6: shape(CellType.wedge),
  8: shape(CellType.hexahedron),
  10: shape(CellType.quadraticTetra),
  13: shape(CellType.quadraticPyramid),
  15: shape(CellType.quadraticWedge),
  20: shape(CellType.quadraticHexahedron),
};
/** After the centre come the faces at -z, +z, -y, +x, +y and -x. */
SOLIDS[27] = shape(
  CellType.triquadraticHexahedron,
  [...upTo(20), 26, 24, 23, 25, 21, 22, 20],
  SOLIDS[20],
);

/** The first pattern that fits decides. The group it captures picks one of the shapes. */
const FAMILIES: [RegExp, Shapes][] = [
  [/^C3D(15)V/, { 15: shape(CellType.biquadraticQuadraticWedge, undefined, SOLIDS[15]) }],
  [/^(?:C|DC|DCC|AC|EC|EMC|FC|QEC?|Q)3D(\d+)/, SOLIDS],
  [/^F3D([68])/, SOLIDS],
  [/^(?:COH3D|COD3D|GK3D|CIN3D|SC|CSS)([68])(?!L)/, SOLIDS],
  [/^STRI(3|6)/, FACES],
  [/^(?:SAX|MAX|MGAX|SFMAX|SFMGAX|DSAX)([12])/, { 1: LINES[2], 2: LINES[3] }],
  [/^(?:B|PIPE)[23]([123])/, { 1: LINES[2], 2: LINES[3], 3: LINES[2] }],
  [/^ELBOW3([12])/, { 1: LINES[2], 2: LINES[3] }],
  [/^(?:T[23]D|DCC?1D|AC1D|R2D|RB[23]D|RAX|F2D|FAX|FP[23]D|GK[23]D)([23])/, LINES],
  [/^(?:CP[ES]G?|CG?AX|(?:DCC?|AC|EMC)(?:2D|AX)|WARP2D|C2D|S|DS|SHEAR|(?:M|SFM|R|F)3D)(\d)/, FACES],
  [/^(?:COH2D|COHAX|GKP[ES]|GKAX|CINP[ES]|CINAX)(4)/, FACES],
  [/^(?:CONN[23]D|FRAME[23]D|SPRING[A2]|DASHPOT[A2]|GAP|JOINTC)()/, {
    0: shape(CellType.line, undefined, VERTEX),
  }],
  [/^(?:MASS|ROTARYI|HEATCAP|SPRING1|DASHPOT1|DCOUP[23]D|PC3D|PD3D)()/, { 0: VERTEX }],
];

export function shapeOf(name: string): Shape | undefined {
  for (const [pattern, shapes] of FAMILIES) {
    const match = pattern.exec(name);
    if (match) return shapes[Number(match[1])];
  }
}

/** By the number of corners of a solid: the corners of its faces S1, S2 and so on. */
export const FACE_CORNERS: Record<number, number[][]> = {
  4: [[0, 1, 2], [0, 1, 3], [1, 2, 3], [0, 2, 3]],
  5: [[0, 1, 2, 3], [0, 1, 4], [1, 2, 4], [2, 3, 4], [0, 3, 4]],
  6: [[0, 1, 2], [3, 4, 5], [0, 1, 3, 4], [1, 2, 4, 5], [0, 2, 3, 5]],
  8: [[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 4, 5], [1, 2, 5, 6], [2, 3, 6, 7], [0, 3, 4, 7]],
};
