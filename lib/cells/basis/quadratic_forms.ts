/** The families of curved elements: Lagrange, serendipity, and those with bubbles. */
import { CellType } from "../cell_types.ts";
import type { Degrees, Element, Interpolation } from "../reference/element.ts";
import { lagrangeNodeOrder } from "../reference/node_order.ts";
import { completeInterpolation, type Polynomial, spannedInterpolation } from "./interpolations.ts";
import { PolynomialSpace } from "./polynomial_space.ts";

/** The same order along every axis that the element has. */
export function evenDegrees({ domain: { dimension } }: Element, order: number): Degrees {
  return [dimension > 0 ? order : 0, dimension > 1 ? order : 0, dimension > 2 ? order : 0];
}

/** Lagrange interpolation of any orders on the shape of a linear element. */
export function lagrange(linear: Element, degrees: Degrees): Interpolation {
  return completeInterpolation(linear.domain, degrees, lagrangeNodeOrder(linear, degrees));
}

function monomial([i, j, k]: readonly number[]): Polynomial {
  return (r, s, t) => r ** i * s ** j * t ** k;
}

function quadraticNodes(linear: Element, space: PolynomialSpace): number[][] {
  return lagrangeNodeOrder(linear, space.degrees).map((point) => space.pcoordsOf(point));
}

/** Order 2 without its last nodes, and without the monomials whose powers `keeps` refuses. */
function reduced(linear: Element, keeps: (powers: readonly number[]) => boolean): Interpolation {
  const space = new PolynomialSpace(linear.domain, evenDegrees(linear, 2));
  const span = space.points.filter(keeps).map(monomial);
  const nodes = quadraticNodes(linear, space).slice(0, span.length);
  return spannedInterpolation(space, space.degrees, nodes, span);
}

/** Nodes at corners and mid-edges only: no monomial is quadratic in two of the domain's factors. */
export function serendipity(linear: Element): Interpolation {
  const isWedge = linear.type === CellType.wedge;
  return reduced(
    linear,
    ([i, j, k]) => (isWedge ? [i + j, k] : [i, j, k]).filter((power) => power === 2).length < 2,
  );
}

/** The 24-node hexahedron: the 8-node quad times order 2 along t. */
export function serendipityLayers(hexahedron: Element): Interpolation {
  return reduced(hexahedron, ([i, j]) => i + j < 4);
}

const BASE = [[0, 0], [1, 0], [1, 1], [0, 1]], MIDDLES = [[0.5, 0], [1, 0.5], [0.5, 1], [0, 0.5]];
const at = (t: number, points: number[][]): number[][] => points.map((rs) => [...rs, t]);
/** The corners and mid-edge nodes. */
const PYRAMID_NODES = [...at(0, BASE), [0, 0, 1], ...at(0, MIDDLES), ...at(0.5, BASE)];

/**
 * The 13-node pyramid. Its functions are those of the linear one, and one for each mid-edge node.
 * Those of the base shrink with (1 - t)² on their own side, which makes it a 6-node triangle.
 */
export function quadraticPyramid(pyramid: Element): Interpolation {
  const space = new PolynomialSpace(pyramid.domain, [2, 2, 2]);
  const span = space.points.filter((powers) => Math.max(...powers) < 2).map(monomial)
    .map((term): Polynomial => (r, s, t) => (1 - t) * term(r, s, t));
  const ofSide = (along: number, away: number, t: number): number =>
    along * (1 - along) * (1 - away) * (1 - t) * (1 + (2 * away - 1) * t);
  span.push(() => 1, (r, s, t) => ofSide(r, s, t), (r, s, t) => ofSide(r, 1 - s, t));
  span.push((r, s, t) => ofSide(s, r, t), (r, s, t) => ofSide(s, 1 - r, t));
  return spannedInterpolation(space, space.degrees, PYRAMID_NODES, span);
}

/**
 * The 19-node pyramid: the complete one of order 2, a bubble for each triangle, and one more
 * function for the body, which vanishes on all faces.
 */
export function triquadraticPyramid(pyramid: Element): Interpolation {
  const span = new PolynomialSpace(pyramid.domain, [2, 2, 2]).points
    .filter(([i, j, k]) => Math.max(i, j) <= k).map(monomial)
    .map((term): Polynomial => (r, s, t) => term(r, s, 1 - t));
  const ofSide = (along: number, near: number, t: number): number =>
    along * (1 - along) * near * (2 * near - 1) * t * (1 - t) ** 2;
  span.push((r, s, t) => ofSide(r, s, t), (r, s, t) => ofSide(r, 1 - s, t));
  span.push((r, s, t) => ofSide(s, r, t), (r, s, t) => ofSide(s, 1 - r, t));
  span.push((r, s, t) => r * (1 - r) * s * (1 - s) * t * (1 - t));
  const nodes = [...PYRAMID_NODES, [0.5, 0.5, 0], ...at(1 / 3, MIDDLES), [0.5, 0.5, 0.25]];
  return spannedInterpolation(
    new PolynomialSpace(pyramid.domain, [2, 2, 3]),
    [2, 2, 2],
    nodes,
    span,
  );
}

/** Order 2 with a node and a bubble function for each triangle and solid: 7, 15 or 21 nodes. */
export function withBubbles(linear: Element): Interpolation {
  const { domain, type } = linear, quadratic = new PolynomialSpace(domain, evenDegrees(linear, 2));
  const nodes = quadraticNodes(linear, quadratic), span = quadratic.points.map(monomial);
  const third = 1 / 3;
  let degrees: Degrees = [3, 3, 0];
  if (type === CellType.tetra) {
    degrees = [4, 4, 4];
    nodes.push([third, third, 0], [third, 0, third], [third, third, third], [0, third, third]);
    nodes.push([0.25, 0.25, 0.25]);
    span.push(monomial([1, 1, 1]));
    for (const term of [[1, 1, 0], [1, 0, 1], [0, 1, 1], [1, 1, 1]].map(monomial)) {
      span.push((r, s, t) => (1 - r - s - t) * term(r, s, t));
    }
  } else {
    if (type === CellType.wedge) {
      degrees = [3, 3, 2];
      nodes.splice(15, 0, [third, third, 0], [third, third, 1]);
    }
    nodes.push([third, third, degrees[2] / 4]);
    for (let k = 0; k <= degrees[2]; k++) span.push((r, s, t) => r * s * (1 - r - s) * t ** k);
  }
  return spannedInterpolation(new PolynomialSpace(domain, degrees), quadratic.degrees, nodes, span);
}
