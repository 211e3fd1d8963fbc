import { CellType } from "../cell_types.ts";
import type { Degrees } from "./element.ts";

/** Beyond this order, interpolation on an even lattice loses most of its digits. */
export const HIGHEST_ORDER = 20;

/** The shape functions of a Lagrange pyramid come from a dense matrix, with a row for each node. */
const HIGHEST_PYRAMID_ORDER = 10;
/** From the code of a Lagrange type to that of the Bézier type of the same shape. */
const TO_BEZIER = CellType.bezierCurve - CellType.lagrangeCurve;

const triangular = (p: number): number => (p + 1) * (p + 2) / 2;

/** Per Lagrange type: its dimension, and how many nodes it has at given orders. */
const LATTICES: Record<number, [number, (degrees: Degrees) => number]> = {
  [CellType.lagrangeCurve]: [1, ([p]) => p + 1],
  [CellType.lagrangeTriangle]: [2, ([p]) => triangular(p)],
  [CellType.lagrangeQuad]: [2, ([p, q]) => (p + 1) * (q + 1)],
  [CellType.lagrangeTetra]: [3, ([p]) => triangular(p) * (p + 3) / 3],
  [CellType.lagrangeHexahedron]: [3, ([p, q, r]) => (p + 1) * (q + 1) * (r + 1)],
  [CellType.lagrangeWedge]: [3, ([p, q, r]) => p === q ? triangular(p) * (r + 1) : NaN],
  [CellType.lagrangePyramid]: [3, ([p]) => triangular(p) * (2 * p + 3) / 3],
};

/** The node counts of order 2 with a node added inside each triangle and each solid. */
const WITH_BUBBLES: Record<number, number> = {
  [CellType.lagrangeTriangle]: 7,
  [CellType.lagrangeTetra]: 15,
  [CellType.lagrangeWedge]: 21,
};

/** Whether the type is one of the Lagrange types that VTK implements: all but the pyramid. */
export function isLagrange(type: number): boolean {
  return type >= CellType.lagrangeCurve && type <= CellType.lagrangeWedge;
}

/** Whether the nodes of the type are control points. */
export function isBezier(type: number): boolean {
  return type >= CellType.bezierCurve && type <= CellType.bezierPyramid;
}

/** Whether the type is a Lagrange or Bézier one, which has an element for each order. */
export function hasAnyOrder(type: number): boolean {
  return type >= CellType.lagrangeCurve && type <= CellType.bezierPyramid;
}

/** The Lagrange type with the same lattice of nodes. */
export function lagrangeTypeOf(type: number): number {
  return isBezier(type) ? type - TO_BEZIER : type;
}

/** Whether cells of the type can have different orders along their axes. */
export function takesDegrees(type: number): boolean {
  const shape = lagrangeTypeOf(type);
  return shape === CellType.lagrangeQuad || shape === CellType.lagrangeHexahedron ||
    shape === CellType.lagrangeWedge;
}

/** The number of points in the lattice of a type of any order; NaN if it cannot have those orders. */
export function latticeSize(type: number, degrees: Degrees): number {
  return LATTICES[lagrangeTypeOf(type)][1](degrees);
}

/** Whether a cell of these orders can have that many nodes. */
export function fitsDegrees(type: number, nodeCount: number, degrees: Degrees): boolean {
  const used = degrees.slice(0, LATTICES[lagrangeTypeOf(type)][0]);
  const highest = type === CellType.lagrangePyramid ? HIGHEST_PYRAMID_ORDER : HIGHEST_ORDER;
  if (!used.every((p) => Number.isInteger(p) && p >= 1 && p <= highest)) return false;
  return latticeSize(type, degrees) === nodeCount ||
    (WITH_BUBBLES[type] === nodeCount && used.every((p) => p === 2));
}

/**
 * The orders that a node count implies: the same along all axes if that fits, else, for a wedge,
 * the only pair that fits. Undefined if there is none.
 */
export function degreesOfCount(type: number, nodeCount: number): Degrees | undefined {
  const orders = Array.from({ length: HIGHEST_ORDER }, (_, i) => i + 1);
  const shape = lagrangeTypeOf(type), [axes] = LATTICES[shape];
  const fits = (degrees: Degrees): boolean => fitsDegrees(type, nodeCount, degrees);
  const even = orders.map((p): Degrees => [p, axes > 1 ? p : 0, axes > 2 ? p : 0]).find(fits);
  if (even || shape !== CellType.lagrangeWedge) return even;
  const uneven = orders.flatMap((p) => orders.map((q): Degrees => [p, p, q])).filter(fits);
  return uneven.length === 1 ? uneven[0] : undefined;
}
