import { bezier, lagrangePyramid } from "../basis/bernstein.ts";
import {
  evenDegrees,
  lagrange,
  quadraticPyramid,
  serendipity,
  serendipityLayers,
  triquadraticPyramid,
  withBubbles,
} from "../basis/quadratic_forms.ts";
import { CellType } from "../cell_types.ts";
import { defineElement, type Degrees, type Element, type Interpolation } from "./element.ts";
import { hasAnyOrder, isBezier, lagrangeTypeOf, latticeSize } from "./lagrange_orders.ts";
import { LINEAR_ELEMENTS } from "./linear_elements.ts";

const { line, triangle, quad, tetra, hexahedron, wedge, pyramid } = CellType;
const quadratic = (linear: Element): Interpolation => lagrange(linear, evenDegrees(linear, 2));

/** A linear type, the interpolation on it, and the types of its quadrilateral faces. */
type Recipe = readonly [number, (linear: Element) => Interpolation, ...number[]];

const FIXED: Record<number, Recipe> = {
  [CellType.quadraticEdge]: [line, quadratic],
  [CellType.cubicLine]: [line, (linear) => lagrange(linear, [3, 0, 0])],
  [CellType.quadraticTriangle]: [triangle, quadratic],
  [CellType.biquadraticTriangle]: [triangle, withBubbles],
  [CellType.quadraticLinearQuad]: [quad, (linear) => lagrange(linear, [2, 1, 0])],
  [CellType.quadraticQuad]: [quad, serendipity],
  [CellType.biquadraticQuad]: [quad, quadratic],
  [CellType.quadraticTetra]: [tetra, quadratic],
  [CellType.quadraticPyramid]: [pyramid, quadraticPyramid, CellType.quadraticQuad],
  [CellType.triquadraticPyramid]: [pyramid, triquadraticPyramid, CellType.biquadraticQuad],
  [CellType.quadraticLinearWedge]: [
    wedge,
    (linear) => lagrange(linear, [2, 2, 1]),
    CellType.quadraticLinearQuad,
  ],
  [CellType.quadraticWedge]: [wedge, serendipity, CellType.quadraticQuad],
  [CellType.biquadraticQuadraticWedge]: [wedge, quadratic, CellType.biquadraticQuad],
  [CellType.quadraticHexahedron]: [hexahedron, serendipity, CellType.quadraticQuad],
  [CellType.biquadraticQuadraticHexahedron]: [
    hexahedron,
    serendipityLayers,
    CellType.biquadraticQuad,
    CellType.quadraticQuad,
  ],
  [CellType.triquadraticHexahedron]: [hexahedron, quadratic, CellType.biquadraticQuad],
};

/** The linear type of each Lagrange type, from the curve on. */
const LAGRANGE_SHAPES = [line, triangle, quad, tetra, hexahedron, wedge, pyramid];
const built = new Map<number | string, Element>();

function linearElement(type: number): Element {
  return LINEAR_ELEMENTS.find((element) => element.type === type)!;
}

/** Whether the type has elements of higher order. */
export function hasCurvedElement(type: number): boolean {
  return type in FIXED || hasAnyOrder(type);
}

/** The element of a curved type with a fixed number of nodes, if it has one. */
export function fixedCurvedElement(type: number): Element | undefined {
  if (built.has(type) || !(type in FIXED)) return built.get(type);
  const [shape, interpolate, ...quads] = FIXED[type], linear = linearElement(shape);
  const element = assemble(type, linear, interpolate(linear), (corners, [order]) => {
    if (corners === 2 && order === 1) return [linearElement(line)];
    const triangleType = type === CellType.triquadraticPyramid
      ? CellType.biquadraticTriangle
      : CellType.quadraticTriangle;
    const types = [[CellType.quadraticEdge], [triangleType], quads][corners - 2];
    return types.map((side) => fixedCurvedElement(side)!);
  });
  built.set(type, element);
  return element;
}

/** The element of a Lagrange or Bézier type. A node count above the lattice's asks for the bubble form. */
export function lagrangeElement(type: number, degrees: Degrees, nodeCount?: number): Element {
  const hasBubbles = nodeCount !== undefined && nodeCount > latticeSize(type, degrees);
  const key = `${type} ${degrees} ${hasBubbles}`;
  if (built.has(key)) return built.get(key)!;
  const linear = linearElement(LAGRANGE_SHAPES[lagrangeTypeOf(type) - CellType.lagrangeCurve]);
  const family = isBezier(type) ? bezier : linear.type === pyramid ? lagrangePyramid : lagrange;
  const interpolation = hasBubbles ? withBubbles(linear) : family(linear, degrees);
  const element = assemble(type, linear, interpolation, (corners, orders) => {
    const side = (isBezier(type) ? CellType.bezierCurve : CellType.lagrangeCurve) + corners - 2;
    return [lagrangeElement(side, orders, hasBubbles && corners === 3 ? 7 : undefined)];
  });
  built.set(key, element);
  return element;
}

/** Names each node by the weights that the given corners have there, which sides and cell share. */
function nodeNames(linear: Element, nodes: Float64Array, corners: readonly number[]): string[] {
  const weights = new Float64Array(linear.nodeCount);
  return Array.from({ length: nodes.length / 3 }, (_, node) => {
    linear.shapeFunctions(nodes[3 * node], nodes[3 * node + 1], nodes[3 * node + 2], weights);
    const byCorner = new Int32Array(8);
    // An irrational scale keeps the rational weights away from where rounding could go either way.
    corners.forEach((corner, i) => byCorner[corner] = Math.round(weights[i] * Math.PI * 1e6));
    return byCorner.join();
  });
}

/** Finds the nodes of each edge and face: it is the first candidate all of whose nodes exist. */
function assemble(
  type: number,
  linear: Element,
  interpolation: Interpolation,
  candidates: (cornerCount: number, degrees: Degrees) => Element[],
): Element {
  const { nodes, degrees } = interpolation;
  const names = nodeNames(linear, nodes, [...Array(linear.nodeCount).keys()]);
  const nodeNamed = new Map(names.map((name, node) => [name, node]));
  const orderBetween = (a: number, b: number): number =>
    degrees.find((_, axis) => nodes[3 * a + axis] !== nodes[3 * b + axis])!;
  const sideOn = (corners: readonly number[]): { element: Element; nodes: number[] } => {
    const across = corners.length > 2 ? orderBetween(corners[0], corners.at(-1)!) : 0;
    return candidates(corners.length, [orderBetween(corners[0], corners[1]), across, 0])
      .map((element) => ({
        element,
        nodes: nodeNames(element.linear, element.nodes, corners)
          .map((name) => nodeNamed.get(name) ?? -1),
      })).find((side) => !side.nodes.includes(-1))!;
  };
  const edges = linear.edges.map(sideOn), faces = linear.faces.map(sideOn);
  return defineElement({
    type,
    domain: linear.domain,
    linear,
    edges: edges.map((edge) => edge.nodes),
    faces: faces.map((face) => face.nodes),
    edgeElements: edges.map((edge) => edge.element),
    faceElements: faces.map((face) => face.element),
  }, interpolation);
}
