import { completeInterpolation } from "../basis/interpolations.ts";
import type { Shapes } from "../basis/polynomial_space.ts";
import { CellType } from "../cell_types.ts";
import {
  CUBE,
  type Domain,
  POINT,
  PRISM,
  SEGMENT,
  SQUARE,
  TETRAHEDRON,
  TRIANGLE,
} from "./domain.ts";
import { defineElement, type Degrees, type Element, type Evaluator } from "./element.ts";

/** Lists of digits, so that a table fits on a line: "01 12" is [[0, 1], [1, 2]]. */
function digitLists(text: string): number[][] {
  return text === "" ? [] : text.split(" ").map((word) => Array.from(word, Number));
}

/**
 * The function of a corner is its barycentric coordinate in the domain's simplex, times u or 1 - u
 * along each other axis: three factors of the form c + a·(r, s, t), some of which are just 1.
 */
function cornerShapes({ dimension, simplexAxes }: Domain, corners: number[][]): Shapes {
  const factors = Float64Array.from(corners.flatMap((corner) => {
    const factor = (axes: number[]): number[] => {
      const own = axes.find((axis) => corner[axis] === 1);
      const slope = (k: number): number =>
        own === undefined ? -axes.filter((a) => a === k).length : +(k === own);
      return [+(own === undefined), slope(0) + 0, slope(1) + 0, slope(2) + 0];
    };
    const others = [1, 2].map((axis) => axis >= simplexAxes && axis < dimension ? [axis] : []);
    return [[0, 1, 2].slice(0, simplexAxes), ...others].flatMap(factor);
  }));
  const count = corners.length;
  const value = (at: number, r: number, s: number, t: number): number =>
    factors[at] + factors[at + 1] * r + factors[at + 2] * s + factors[at + 3] * t;
  return {
    shapeFunctions(r, s, t, out): void {
      for (let node = 0, at = 0; node < count; node++, at += 12) {
        out[node] = value(at, r, s, t) * value(at + 4, r, s, t) * value(at + 8, r, s, t);
      }
    },
    shapeDerivatives(r, s, t, out): void {
      for (let node = 0, at = 0; node < count; node++, at += 12) {
        const a = value(at, r, s, t), b = value(at + 4, r, s, t), c = value(at + 8, r, s, t);
        for (let axis = 0, k = at + 1; axis < dimension; axis++, k++) {
          out[axis * count + node] = factors[k] * b * c +
            a * (factors[k + 4] * c + b * factors[k + 8]);
        }
      }
    },
  };
}

function linear(type: number, domain: Domain, corners: string, edges = "", faces = ""): Element {
  const nodes = digitLists(corners), edgeNodes = digitLists(edges), faceNodes = digitLists(faces);
  const degrees: Degrees = [
    +(domain.dimension > 0),
    +(domain.dimension > 1),
    +(domain.dimension > 2),
  ];
  return defineElement({
    type,
    domain,
    edges: edgeNodes,
    faces: faceNodes,
    edgeElements: edgeNodes.map(() => LINE),
    faceElements: faceNodes.map((face) => face.length === 3 ? TRIANGLE_ELEMENT : QUAD),
  }, { ...completeInterpolation(domain, degrees, nodes), ...cornerShapes(domain, nodes) });
}

/** A pyramid is a hexahedron whose top face has shrunk to the apex, node 4. */
function pyramid(): Element {
  const base = linear(
    CellType.pyramid,
    CUBE,
    "000 100 110 010 001",
    "01 12 23 30 04 14 24 34",
    "0321 014 124 234 304",
  );
  const shapeFunctions: Evaluator = (r, s, t, out) => {
    base.shapeFunctions(r, s, t, out);
    out[4] = t;
  };
  const shapeDerivatives: Evaluator = (r, s, t, out) => {
    base.shapeDerivatives(r, s, t, out);
    out[4] = out[9] = 0;
    out[14] = 1;
  };
  const toSpace = (atNodes: Float64Array, out: Float64Array): void => {
    base.toSpace(atNodes, out);
    for (let at = 15; at < 24; at++) out[at] = out[at - 3];
  };
  const interpolation = { ...base, toSpace, shapeFunctions, shapeDerivatives };
  return defineElement({ ...base, linear: undefined }, interpolation);
}

const LINE = linear(CellType.line, SEGMENT, "000 100");
const TRIANGLE_ELEMENT = linear(CellType.triangle, TRIANGLE, "000 100 010", "01 12 20");
const QUAD = linear(CellType.quad, SQUARE, "000 100 110 010", "01 12 23 30");

/** The linear cells of fixed size, with VTK's numbering of nodes and edges. */
export const LINEAR_ELEMENTS: readonly Element[] = [
  linear(CellType.vertex, POINT, "000"),
  LINE,
  TRIANGLE_ELEMENT,
  QUAD,
  linear(CellType.pixel, SQUARE, "000 100 010 110", "01 13 23 02"),
  linear(CellType.tetra, TETRAHEDRON, "000 100 010 001", "01 12 20 03 13 23", "013 123 203 021"),
  linear(
    CellType.hexahedron,
    CUBE,
    "000 100 110 010 001 101 111 011",
    "01 12 32 03 45 56 76 47 04 15 37 26",
    "0473 1265 0154 3762 0321 4567",
  ),
  linear(
    CellType.voxel,
    CUBE,
    "000 100 010 110 001 101 011 111",
    "01 13 23 02 45 57 67 46 04 15 26 37",
    "2046 1375 0154 3267 1023 4576",
  ),
  linear(
    CellType.wedge,
    PRISM,
    "000 100 010 001 101 011",
    "01 12 20 34 45 53 03 14 25",
    "021 345 0143 1254 2035",
  ),
  pyramid(),
];

/** The corners of a tetrahedron's edges, two by two. */
export const TETRA_EDGE_ENDS: Int32Array = Int32Array.from(
  LINEAR_ELEMENTS.find(({ type }) => type === CellType.tetra)!.edges.flat(),
);
