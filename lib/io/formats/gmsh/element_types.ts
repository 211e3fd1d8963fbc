/** Gmsh's element types, and where each of their nodes goes in ours. */
import { CellType } from "../../../cells/cell_types.ts";
import { lagrangeElement } from "../../../cells/reference/curved_elements.ts";
import type { Degrees, Element } from "../../../cells/reference/element.ts";
import { elementOfType } from "../../../cells/reference/elements.ts";
import { gmshLattice, type Shape, SHAPES } from "./lattice.ts";

/** How to turn one type of Gmsh element into a cell. */
export interface GmshType {
  readonly code: number;
  readonly shape: Shape | "point";
  readonly dimension: number;
  /** How many nodes the file gives it. */
  readonly nodeCount: number;
  readonly cellType: number;
  /** For each node of the cell, its place among the file's. */
  readonly places: Int32Array;
}

const C = CellType;
const POINT = 15;
/** The pyramid with a node in the middle of its base, which no cell type has. */
export const PYRAMID_14 = 14;

/** Per shape: the cell types of order 1, order 2 and above, and Gmsh's codes from order 1 up. */
const COMPLETE: [Shape, number[], number[]][] = [
  ["line", [C.line, C.quadraticEdge, C.lagrangeCurve], [1, 8, 26, 27, 28, 62, 63, 64, 65, 66]],
  ["triangle", [C.triangle, C.quadraticTriangle, C.lagrangeTriangle], [
    2,
    9,
    21,
    23,
    25,
    42,
    43,
    44,
    45,
    46,
  ]],
  ["quad", [C.quad, C.biquadraticQuad, C.lagrangeQuad], [3, 10, 36, 37, 38, 47, 48, 49, 50, 51]],
  ["tetra", [C.tetra, C.quadraticTetra, C.lagrangeTetra], [4, 11, 29, 30, 31, 71, 72, 73, 74, 75]],
  ["hexahedron", [C.hexahedron, C.triquadraticHexahedron, C.lagrangeHexahedron], [
    5,
    12,
    92,
    93,
    94,
    95,
    96,
    97,
    98,
  ]],
  ["wedge", [C.wedge, C.biquadraticQuadraticWedge, C.lagrangeWedge], [
    6,
    13,
    90,
    91,
    106,
    107,
    108,
    109,
    110,
  ]],
];

/** The types whose nodes are corners and the middles of edges, by Gmsh's code. */
const ON_EDGES = new Map<number, [Shape, number]>([
  [7, ["pyramid", C.pyramid]],
  [16, ["quad", C.quadraticQuad]],
  [17, ["hexahedron", C.quadraticHexahedron]],
  [18, ["wedge", C.quadraticWedge]],
  [19, ["pyramid", C.quadraticPyramid]],
  [PYRAMID_14, ["pyramid", C.quadraticPyramid]],
]);

const known = new Map<number, GmshType>([
  [POINT, {
    code: POINT,
    shape: "point",
    dimension: 0,
    nodeCount: 1,
    cellType: C.vertex,
    places: Int32Array.of(0),
  }],
]);

/** The type with the given code; undefined if no cell type can hold it. */
export function gmshType(code: number): GmshType | undefined {
  if (known.has(code)) return known.get(code);
  let type: GmshType;
  const [shape, cellTypes, codes] = COMPLETE.find((row) => row[2].includes(code)) ?? [];
  if (shape) {
    const order = codes!.indexOf(code) + 1, cellType = cellTypes![Math.min(order, 3) - 1];
    const dimension = SHAPES[shape].dimension;
    const degrees: Degrees = [order, dimension > 1 ? order : 0, dimension > 2 ? order : 0];
    const element = order > 2 ? lagrangeElement(cellType, degrees) : elementOfType(cellType)!;
    type = byLattice(code, shape, element);
  } else if (ON_EDGES.has(code)) {
    const [shape, cellType] = ON_EDGES.get(code)!;
    type = byEdges(code, shape, elementOfType(cellType)!);
  } else return undefined;
  known.set(code, type);
  return type;
}

const byElement = new Map<Element, GmshType | undefined>();

/** The type in which Gmsh holds cells of this element with all their nodes, if it has one. */
export function gmshTypeOf(element: Element): GmshType | undefined {
  if (byElement.has(element)) return byElement.get(element);
  const { degrees: [order], nodeCount, linear, domain } = element;
  let type: GmshType | undefined;
  const onEdges = [...ON_EDGES].find(([, [, cellType]]) => cellType === element.type);
  const [shape, , codes] = COMPLETE.find(([, [cellType]]) => cellType === linear.type) ?? [];
  if (element.type === C.vertex) type = gmshType(POINT);
  else if (onEdges) type = gmshType(onEdges[0]);
  else if (
    shape && order <= codes!.length && gmshLattice(shape, order).length === nodeCount &&
    element.degrees.slice(0, domain.dimension).every((each) => each === order)
  ) type = byLattice(codes![order - 1], shape, element);
  byElement.set(element, type);
  return type;
}

/** Both sides put their nodes on the same lattice over the same reference cell. */
function byLattice(code: number, shape: Shape, element: Element): GmshType {
  const { degrees: [order], nodes, nodeCount, type: cellType } = element;
  const placeOf = new Map(gmshLattice(shape, order).map((point, place) => [String(point), place]));
  const places = Int32Array.from(
    { length: nodeCount },
    (_, node) =>
      placeOf.get(String([0, 1, 2].map((axis) => Math.round(order * nodes[3 * node + axis]))))!,
  );
  return { code, shape, dimension: SHAPES[shape].dimension, nodeCount, cellType, places };
}

function byEdges(code: number, shape: Shape, element: Element): GmshType {
  const { edges, dimension } = SHAPES[shape];
  const places = Int32Array.from({ length: element.nodeCount }, (_, node) => node);
  for (const [a, b, middle] of element.isCurved ? element.edges : []) {
    places[middle] = element.cornerCount +
      edges.findIndex((ends) => ends.includes(a) && ends.includes(b));
  }
  const nodeCount = places.length + +(code === PYRAMID_14);
  return { code, shape, dimension, nodeCount, cellType: element.type, places };
}
