/**
 * The element types of CGNS. Nodes come as corners, the inside of each edge, of each face, and of
 * the solid, which is numbered in layers from the first face up.
 */
import { CellType as C } from "../../../cells/cell_types.ts";
import { lagrangeElement } from "../../../cells/reference/curved_elements.ts";
import { elementOfType } from "../../../cells/reference/elements.ts";
import {
  cornerLists,
  type CornerWeights,
  layoutOf,
  nodeAt,
  type NodeLayout,
} from "../blocks/node_places.ts";

export const MIXED = 20;
export const NGON = 22;
export const NFACE = 23;

/** By code. A dash stands for a code that is no single type. */
const NAMES = `- - NODE_1 BAR_2 BAR_3 TRI_3 TRI_6 QUAD_4 QUAD_8 QUAD_9 TETRA_4 TETRA_10 PYRA_5
  PYRA_14 PENTA_6 PENTA_15 PENTA_18 HEXA_8 HEXA_20 HEXA_27 - PYRA_13 - - BAR_4 TRI_9 TRI_10 QUAD_12
  QUAD_16 TETRA_16 TETRA_20 PYRA_21 PYRA_29 PYRA_30 PENTA_24 PENTA_38 PENTA_40 HEXA_32 HEXA_56
  HEXA_64 BAR_5 TRI_12 TRI_15 QUAD_P4_16 QUAD_25 TETRA_22 TETRA_34 TETRA_35 PYRA_P4_29 PYRA_50
  PYRA_55 PENTA_33 PENTA_66 PENTA_75 HEXA_44 HEXA_98 HEXA_125`.split(/\s+/);

interface Shape {
  readonly linear: number;
  readonly edges?: string;
  readonly faces?: string;
  /** The cell types of order 2, by node count. */
  readonly quadratic?: Record<number, number>;
  /** The Lagrange type, and its node counts at orders 3 and 4. */
  readonly lagrange?: [type: number, ...counts: number[]];
}

const SHAPES: Record<string, Shape> = {
  NODE: { linear: C.vertex },
  BAR: {
    linear: C.line,
    edges: "01",
    quadratic: { 3: C.quadraticEdge },
    lagrange: [C.lagrangeCurve, 4, 5],
  },
  TRI: {
    linear: C.triangle,
    edges: "01 12 20",
    faces: "012",
    quadratic: { 6: C.quadraticTriangle },
    lagrange: [C.lagrangeTriangle, 10, 15],
  },
  QUAD: {
    linear: C.quad,
    edges: "01 12 23 30",
    faces: "0123",
    quadratic: { 8: C.quadraticQuad, 9: C.biquadraticQuad },
    lagrange: [C.lagrangeQuad, 16, 25],
  },
  TETRA: {
    linear: C.tetra,
    edges: "01 12 20 03 13 23",
    faces: "012 013 123 203",
    quadratic: { 10: C.quadraticTetra },
    lagrange: [C.lagrangeTetra, 20, 35],
  },
  PYRA: {
    linear: C.pyramid,
    edges: "01 12 23 30 04 14 24 34",
    quadratic: { 13: C.quadraticPyramid, 14: C.quadraticPyramid },
  },
  PENTA: {
    linear: C.wedge,
    edges: "01 12 20 03 14 25 34 45 53",
    faces: "012 0143 1254 2035 345",
    quadratic: { 15: C.quadraticWedge, 18: C.biquadraticQuadraticWedge },
    lagrange: [C.lagrangeWedge, 40, 75],
  },
  HEXA: {
    linear: C.hexahedron,
    edges: "01 12 23 30 04 15 26 37 45 56 67 74",
    faces: "0123 0154 1265 2376 3047 4567",
    quadratic: { 20: C.quadraticHexahedron, 27: C.triquadraticHexahedron },
    lagrange: [C.lagrangeHexahedron, 64, 125],
  },
};

export interface CgnsType extends NodeLayout {
  readonly name: string;
}

const known: (CgnsType | undefined)[] = [];

/** The type of a code. One that no cell type holds, such as a cubic pyramid, keeps its corners. */
export function cgnsType(code: number): CgnsType | undefined {
  if (known[code]) return known[code];
  const name = NAMES[code] ?? "-", words = name.split("_"), shape = SHAPES[words[0]];
  if (!shape) return undefined;
  const nodeCount = Number(words.at(-1)), [lagrange, ...counts] = shape.lagrange ?? [];
  const quadratic = shape.quadratic?.[nodeCount], linear = elementOfType(shape.linear)!;
  const isComplete = words.length === 2 && counts.includes(nodeCount);
  const order = isComplete ? 3 + counts.indexOf(nodeCount) : quadratic ? 2 : 1;
  const along = (axis: number): number => axis < linear.domain.dimension ? order : 0;
  const element = isComplete
    ? lagrangeElement(lagrange!, [along(0), along(1), along(2)])
    : elementOfType(quadratic ?? shape.linear)!;
  return known[code] = { name, ...layoutOf(element, innerNodes(shape, order), nodeCount) };
}

/** Today's code for one in a file of this version. Above `NGON` it counts a polygon's nodes. */
export function currentCode(code: number, version: number): number {
  if (version < 3) return code > MIXED ? code + 1 : code;
  // Version 3.0 alone had PYRA_13 beside PYRA_5.
  if (version >= 3.05 || code < 13 || code >= NGON) return code;
  return code === 13 ? NAMES.indexOf("PYRA_13") : code - 1;
}

function innerNodes({ linear, edges = "", faces = "" }: Shape, order: number): CornerWeights[] {
  const steps = Array.from({ length: order - 1 }, (_, i) => (i + 1) / order);
  const faceList = cornerLists(faces);
  const nodes = [
    ...cornerLists(edges).flatMap((ends) => steps.map((t) => nodeAt(ends, [1 - t, t]))),
    ...faceList.flatMap((face) => insideFace(face.length, order).map((at) => nodeAt(face, at))),
  ];
  if (linear === C.tetra && order === 4) nodes.push(nodeAt([0, 1, 2, 3]));
  if (linear !== C.wedge && linear !== C.hexahedron) return nodes;
  const layers = steps.flatMap((t) =>
    insideFace(faceList[0].length, order)
      .map((at) => [...at.map((x) => x * (1 - t)), ...at.map((x) => x * t)])
  );
  return [...nodes, ...layers];
}

/** Up to order 4, the inside of a face is one ring, and a centre. */
function insideFace(cornerCount: number, order: number): number[][] {
  const rings = cornerCount === 3 ? ["", "", "11", "11 21 12"] : [
    "",
    "11",
    "11 21 22 12",
    "11 21 31 32 33 23 13 12 22",
  ];
  return cornerLists(rings[order - 1]).map(([i, j]) => {
    const r = i / order, s = j / order;
    return cornerCount === 3
      ? [1 - r - s, r, s]
      : [(1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s];
  });
}
