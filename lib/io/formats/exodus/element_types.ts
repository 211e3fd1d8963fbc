/** The element types of Exodus. The start of a name gives the shape, and the node count the rest. */
import { CellType as C } from "../../../cells/cell_types.ts";
import { lagrangeElement } from "../../../cells/reference/curved_elements.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { elementOfType } from "../../../cells/reference/elements.ts";
import { cornerLists, layoutOf, nodeAt, type NodeLayout } from "../blocks/node_places.ts";

interface Shape {
  readonly names: RegExp;
  readonly linear: number;
  /** The corners of each side, in the order of the side numbers. */
  readonly sides: string;
  /** By node count: the cell type, and the corners amid which each further node lies. */
  readonly curved: Record<number, [type: number, nodes: string]>;
}

const TRIANGLE = "01 12 20", QUAD = "01 12 23 30";
const TETRA = `${TRIANGLE} 03 13 23`, PYRAMID = `${QUAD} 04 14 24 34`;
const WEDGE = `${TRIANGLE} 03 14 25 34 45 53`, HEXAHEDRON = `${QUAD} 04 15 26 37 45 56 67 74`;

const SHAPES: Shape[] = [
  { names: /^(SPH|CIR|POI|NOD|PAR|MAS)/, linear: C.vertex, sides: "0", curved: {} },
  {
    names: /^(BAR|BEA|TRU|EDG|LIN|ROD|SPR|STR)/,
    linear: C.line,
    sides: "0 1",
    curved: { 3: [C.quadraticEdge, "01"], 4: [C.cubicLine, "001 011"] },
  },
  {
    names: /^TRI/,
    linear: C.triangle,
    sides: TRIANGLE,
    curved: { 6: [C.quadraticTriangle, TRIANGLE], 7: [C.biquadraticTriangle, `${TRIANGLE} 012`] },
  },
  {
    names: /^QUA/,
    linear: C.quad,
    sides: QUAD,
    curved: {
      6: [C.quadraticLinearQuad, "01 23"],
      8: [C.quadraticQuad, QUAD],
      9: [C.biquadraticQuad, `${QUAD} 0123`],
    },
  },
  {
    names: /^TET/,
    linear: C.tetra,
    sides: "013 123 032 021",
    curved: {
      10: [C.quadraticTetra, TETRA],
      11: [C.quadraticTetra, TETRA],
      14: [C.quadraticTetra, TETRA],
      15: [C.lagrangeTetra, `${TETRA} 0123 012 123 023 013`],
    },
  },
  {
    names: /^PYR/,
    linear: C.pyramid,
    sides: "014 124 234 304 0321",
    curved: {
      13: [C.quadraticPyramid, PYRAMID],
      14: [C.quadraticPyramid, PYRAMID],
      18: [C.quadraticPyramid, PYRAMID],
      19: [C.quadraticPyramid, PYRAMID],
    },
  },
  {
    names: /^(WED|PRI|PEN)/,
    linear: C.wedge,
    sides: "0143 1254 0352 021 345",
    curved: {
      12: [C.quadraticLinearWedge, `${TRIANGLE} 34 45 53`],
      15: [C.quadraticWedge, WEDGE],
      16: [C.quadraticWedge, WEDGE],
      18: [C.biquadraticQuadraticWedge, `${WEDGE} 0143 1254 0352`],
      20: [C.biquadraticQuadraticWedge, `${WEDGE} 012 345 1254 0352 0143`],
      21: [C.lagrangeWedge, `${WEDGE} 012345 012 345 1254 0352 0143`],
    },
  },
  {
    names: /^HEX/,
    linear: C.hexahedron,
    sides: "0154 1265 2376 0473 0321 4567",
    curved: {
      20: [C.quadraticHexahedron, HEXAHEDRON],
      21: [C.quadraticHexahedron, HEXAHEDRON],
      27: [C.triquadraticHexahedron, `${HEXAHEDRON} 01234567 0123 4567 0473 1265 0154 2376`],
    },
  },
];

/** An element type, with the corners of each side as a plane element or a solid has them. */
export interface ExodusType extends NodeLayout {
  readonly sides: readonly (readonly number[])[];
}

/** The type of this name in capitals; undefined for superelements and others without a shape. */
export function exodusType(
  name: string,
  nodeCount: number,
  dimension: number,
): ExodusType | undefined {
  const key = name.startsWith("SHE") ? shellShape(nodeCount, dimension) : name;
  const shape = SHAPES.find(({ names }) => names.test(key));
  if (!shape) return undefined;
  const [type, others] = shape.curved[nodeCount] ?? [shape.linear, ""];
  const element = elementOfType(type) ?? withBubbles(type, nodeCount);
  if (nodeCount < element.nodeCount) return undefined;
  const nodes = cornerLists(others).map((corners) => nodeAt(corners));
  return { ...layoutOf(element, nodes, nodeCount), sides: cornerLists(shape.sides) };
}

function shellShape(nodeCount: number, dimension: number): string {
  if (nodeCount === 2 || (nodeCount === 3 && dimension < 3)) return "LINE";
  return [3, 6, 7].includes(nodeCount) ? "TRI" : "QUAD";
}

function withBubbles(type: number, nodeCount: number): Element {
  return lagrangeElement(type, [2, 2, 2], nodeCount);
}
