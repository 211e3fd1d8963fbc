/** The cards that define elements. */
import { CellType, fixedNodeCount } from "../../../cells/cell_types.ts";

/** A kind of element. Past its corners, nodes are optional. */
export interface ElementCard {
  /** The types that it can be, by rising number of nodes. */
  readonly types: readonly number[];
  readonly sizes: readonly number[];
  /** The field of each node, in VTK's order. */
  readonly fields: readonly number[];
  readonly hasProperty: boolean;
}

export const ELEMENT_CARDS = new Map<string, ElementCard>();

function define(names: string, types: number[], order?: number[], firstField = 2): void {
  const sizes = types.map((type) => fixedNodeCount(type)!);
  const fields = Array.from({ length: sizes.at(-1)! }, (_, k) => firstField + (order?.[k] ?? k));
  for (const name of names.split(" ")) {
    ELEMENT_CARDS.set(name, {
      types,
      sizes,
      fields,
      hasProperty: firstField === 2 && name !== "CTRIAX6",
    });
  }
}

const { line, triangle, quad, quadraticTriangle, quadraticQuad } = CellType;

define("CROD CTUBE CBAR CBEAM CBEND CGAP CVISC", [line]);
define("CONROD PLOTEL", [line], undefined, 1);
define("CBUSH CBUSH1D", [CellType.vertex, line]);
define("CBEAM3", [line, CellType.quadraticEdge]);
define("CTRIA3 CTRIAR CTRAX3 CPLSTN3 CPLSTS3", [triangle]);
define("CTRIA6 CTRIAX CTRAX6 CPLSTN6 CPLSTS6", [triangle, quadraticTriangle]);
define("CTRIAX6", [triangle, quadraticTriangle], [0, 2, 4, 1, 3, 5]);
define("CQUAD4 CQUADR CSHEAR CQUADX4 CPLSTN4 CPLSTS4", [quad]);
define("CQUAD8 CQUADX8 CPLSTN8 CPLSTS8", [quad, quadraticQuad]);
define("CQUAD CQUADX CQUAD9", [quad, quadraticQuad, CellType.biquadraticQuad]);
define("CTETRA", [CellType.tetra, CellType.quadraticTetra]);
define("CPYRAM CPYRA", [CellType.pyramid, CellType.quadraticPyramid]);
// Nastran has the upright edges before those of the top; VTK has them after.
define("CPENTA", [CellType.wedge, CellType.quadraticWedge], [
  0,
  1,
  2,
  3,
  4,
  5,
  6,
  7,
  8,
  12,
  13,
  14,
  9,
  10,
  11,
]);
// deno-fmt-ignore
define("CHEXA", [CellType.hexahedron, CellType.quadraticHexahedron], [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 16, 17, 18, 19, 12, 13, 14, 15,
]);

/** Elements that have no shape, or one that is not read. Loads and materials need no warning. */
export const OTHER_ELEMENTS =
  /^(C(ELAS|DAMP|MASS|ONM|WELD|FAST|SEAM|HBDY|AERO|RAC|IF|HEX|PEN|TET|QUAD|TRI|BUSH)\w*|R(BE\d|BAR1?|ROD|SPLINE|TRPLT)|GENEL)$/;
