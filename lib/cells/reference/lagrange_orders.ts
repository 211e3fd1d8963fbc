import { CellType } from "../cell_types.ts";
import type { Degrees } from "./element.ts";

/** Beyond this order, interpolation on an even lattice loses most of its digits. */
export const HIGHEST_ORDER = 20;

const triangular = (p: number): number => (p + 1) * (p + 2) / 2;

/** Per Lagrange type: its dimension, and how many nodes it has at given orders. */
const LATTICES: Record<number, [number, (degrees: Degrees) => number]> = {
  [CellType.lagrangeCurve]: [1, ([p]) => p + 1],
  [CellType.lagrangeTriangle]: [2, ([p]) => triangular(p)],
  [CellType.lagrangeQuad]: [2, ([p, q]) => (p + 1) * (q + 1)],
  [CellType.lagrangeTetra]: [3, ([p]) => triangular(p) * (p + 3) / 3],
  [CellType.lagrangeHexahedron]: [3, ([p, q, r]) => (p + 1) * (q + 1) * (r + 1)],
  [CellType.lagrangeWedge]: [3, ([p, q, r]) => p === q ? triangular(p) * (r + 1) : NaN],
};

/** The node counts of order 2 with a node added inside each triangle and each solid. */
const WITH_BUBBLES: Record<number, number> = {
  [CellType.lagrangeTriangle]: 7,
  [CellType.lagrangeTetra]: 15,
  [CellType.lagrangeWedge]: 21,
};

/** Whether the type is one of the Lagrange types that have elements. */
export function isLagrange(type: number): boolean {
  return type >= CellType.lagrangeCurve && type <= CellType.lagrangeWedge;
}

/** Whether cells of the type can have different orders along their axes. */
export function takesDegrees(type: number): boolean {
  return type === CellType.lagrangeQuad || type === CellType.lagrangeHexahedron ||
    type === CellType.lagrangeWedge;
}

/** The number of points in the lattice of a Lagrange type; NaN if it cannot have those orders. */
export function latticeSize(type: number, degrees: Degrees): number {
  return LATTICES[type][1](degrees);
}

/** Whether a Lagrange cell of these orders can have that many nodes. */
export function fitsDegrees(type: number, nodeCount: number, degrees: Degrees): boolean {
  const used = degrees.slice(0, LATTICES[type][0]);
  if (!used.every((p) => Number.isInteger(p) && p >= 1 && p <= HIGHEST_ORDER)) return false;
  return latticeSize(type, degrees) === nodeCount ||
    (WITH_BUBBLES[type] === nodeCount && used.every((p) => p === 2));
}

/**
 * The orders that a node count implies: the same along all axes if that fits, else, for a wedge,
 * the only pair that fits. Undefined if there is none.
 */
export function degreesOfCount(type: number, nodeCount: number): Degrees | undefined {
  const orders = Array.from({ length: HIGHEST_ORDER }, (_, i) => i + 1), [axes] = LATTICES[type];
  const fits = (degrees: Degrees): boolean => fitsDegrees(type, nodeCount, degrees);
  const even = orders.map((p): Degrees => [p, axes > 1 ? p : 0, axes > 2 ? p : 0]).find(fits);
  if (even || type !== CellType.lagrangeWedge) return even;
  const uneven = orders.flatMap((p) => orders.map((q): Degrees => [p, p, q])).filter(fits);
  return uneven.length === 1 ? uneven[0] : undefined;
}
