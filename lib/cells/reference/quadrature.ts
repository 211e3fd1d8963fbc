import type { Domain } from "./domain.ts";
import type { Element } from "./element.ts";

/** A rule with `count` points along each axis of a domain: [point][r, s, t, weight]. */
export function quadratureOf({ dimension, simplexAxes }: Domain, count: number): number[][] {
  const line = gaussLegendre(count);
  let points = [[0, 0, 0, 1]];
  for (let axis = 0; axis < dimension; axis++) {
    // A simplex is a cube in which each axis spans only what the earlier ones leave.
    points = points.flatMap((point) => {
      const span = axis < simplexAxes ? 1 - point[0] - point[1] : 1;
      return line.map(([at, weight]) =>
        point.with(axis, at * span).with(3, point[3] * weight * span)
      );
    });
  }
  return points;
}

/** The n points and weights on [0, 1] that are exact up to degree 2n - 1. */
function gaussLegendre(n: number): [at: number, weight: number][] {
  return Array.from({ length: n }, (_, root) => {
    let x = Math.cos(Math.PI * (root + 0.75) / (n + 0.5)), slope = 1;
    for (let step = 0; step < 8; step++) {
      let value = 1, previous = 0;
      for (let k = 1; k <= n; k++) {
        [value, previous] = [((2 * k - 1) * x * value - (k - 1) * previous) / k, value];
      }
      slope = n * (x * value - previous) / (x * x - 1);
      x -= value / slope;
    }
    return [(1 - x) / 2, 1 / ((1 - x * x) * slope * slope)];
  });
}

/** An element's shape functions and their derivatives at the points of a rule. */
export interface TabulatedRule {
  /** [point][r, s, t, weight] */
  readonly points: readonly number[][];
  readonly weights: Float64Array;
  /** [point][node] */
  readonly shapes: Float64Array;
  /** [point][axis][node], with room for three axes. */
  readonly slopes: Float64Array;
}

const gaussRules = new WeakMap<Element, TabulatedRule[]>();

/** `quadratureOf` the element's domain, tabulated once. */
export function gaussRuleOf(element: Element, count: number): TabulatedRule {
  if (!gaussRules.has(element)) gaussRules.set(element, []);
  return gaussRules.get(element)![count] ??= tabulateRule(
    element,
    quadratureOf(element.domain, count),
  );
}

/** For points given as [point][r, s, t, weight]. */
export function tabulateRule(element: Element, points: readonly number[][]): TabulatedRule {
  const { nodeCount } = element, shapes = new Float64Array(points.length * nodeCount);
  const slopes = new Float64Array(3 * shapes.length);
  points.forEach(([r, s, t], point) => {
    element.shapeFunctions(r, s, t, shapes.subarray(point * nodeCount));
    element.shapeDerivatives(r, s, t, slopes.subarray(3 * point * nodeCount));
  });
  return { points, weights: Float64Array.from(points, (point) => point[3]), shapes, slopes };
}

/** Writes the tangents, [axis][xyz], of the cell on `coordinates` at one point of a rule. */
export function tangentsAt(
  { weights, shapes, slopes }: TabulatedRule,
  point: number,
  coordinates: Float64Array,
  out: Float64Array,
): void {
  const nodeCount = shapes.length / weights.length | 0;
  for (let axis = 0, at = 3 * point * nodeCount; axis < 3; axis++) {
    let x = 0, y = 0, z = 0;
    for (let node = 0; node < nodeCount; node++) {
      const slope = slopes[at++];
      x += slope * coordinates[3 * node];
      y += slope * coordinates[3 * node + 1];
      z += slope * coordinates[3 * node + 2];
    }
    out[3 * axis] = x;
    out[3 * axis + 1] = y;
    out[3 * axis + 2] = z;
  }
}
