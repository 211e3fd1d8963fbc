import type { Flat } from "./domain.ts";
import type { Element } from "./element.ts";

const found = new Map<Element, Flat[]>();

/**
 * The part of the domain that each side of an element covers. The sides are the faces of a solid,
 * the edges of a surface and the two ends of a curve, in their order.
 */
export function sideFlats({ linear }: Element): readonly Flat[] {
  if (found.has(linear)) return found.get(linear)!;
  const { dimension, flats } = linear.domain, weights = new Float64Array(linear.nodeCount);
  const sides = [[], [[0], [1]], linear.edges, linear.faces][dimension].map((corners) =>
    flats.find(({ dimension: own, centre }) => {
      linear.shapeFunctions(centre[0], centre[1], centre[2], weights);
      return own === dimension - 1 && weights.every((w, n) => w > 1e-9 === corners.includes(n));
    })!
  );
  found.set(linear, sides);
  return sides;
}

/** The side to which a parametric point is nearest, or past which it is farthest. */
export function nearestSide(element: Element, pcoords: readonly number[]): number {
  const { dimension, simplexAxes } = element.domain;
  // The domain is where none of these is negative, and each side is where one of them is 0.
  const depths = (point: ArrayLike<number>): number[] => {
    const own = Array.from(point).slice(0, dimension);
    const sum = own.slice(0, simplexAxes).reduce((a, b) => a + b);
    return [...own, 1 - sum, ...own.slice(simplexAxes).map((c) => 1 - c)];
  };
  const all = depths(pcoords);
  const bySide = sideFlats(element).map(({ centre }) =>
    all[depths(centre).findIndex((depth) => depth < 1e-9)]
  );
  return Math.max(0, bySide.indexOf(Math.min(...bySide)));
}
