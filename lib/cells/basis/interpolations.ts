/** Shape functions from the nodes of an element and the polynomials that they span. */
import { invertMatrix, SparseMatrix } from "../../geometry/matrices.ts";
import type { Domain } from "../reference/domain.ts";
import type { Degrees, Interpolation } from "../reference/element.ts";
import { PolynomialSpace } from "./polynomial_space.ts";

/** A polynomial in the parametric coordinates. */
export type Polynomial = (r: number, s: number, t: number) => number;

/** Interpolation with a node at every point of a lattice; `points` gives their order. */
export function completeInterpolation(
  domain: Domain,
  degrees: Degrees,
  points: readonly (readonly number[])[],
): Interpolation {
  const space = new PolynomialSpace(domain, degrees);
  const indices = points.map((point) => space.indexOf(point));
  const places = Int32Array.from(indices, (index) => 3 * index);
  return {
    nodes: Float64Array.from(points.flatMap((point) => space.pcoordsOf(point))),
    degrees,
    space,
    toSpace(atNodes, out): void {
      for (let node = 0, from = 0; node < places.length; node++, from += 3) {
        const to = places[node];
        out[to] = atNodes[from];
        out[to + 1] = atNodes[from + 1];
        out[to + 2] = atNodes[from + 2];
      }
    },
    ...space.shapes(indices),
  };
}

/**
 * Interpolation by the span of some polynomials of `space`, one for each node. The shape functions
 * are worked out once, as combinations of the Lagrange polynomials of the space.
 */
export function spannedInterpolation(
  space: PolynomialSpace,
  degrees: Degrees,
  nodes: readonly (readonly number[])[],
  span: readonly Polynomial[],
): Interpolation {
  const sample = ([r, s, t]: readonly number[]): number[] => span.map((term) => term(r, s, t));
  const coefficients = invertMatrix(nodes.map(sample));
  const atLattice = space.points.map((point) => {
    const terms = sample(space.pcoordsOf(point));
    return nodes.map((_, node) => terms.reduce((sum, v, i) => sum + v * coefficients[i][node], 0));
  });
  const spread = new SparseMatrix(atLattice);
  const collect = new SparseMatrix(nodes.map((_, node) => atLattice.map((row) => row[node])));
  const lattice = space.shapes([...space.points.keys()]), values = new Float64Array(3 * space.size);
  return {
    nodes: Float64Array.from(nodes.flat()),
    degrees,
    space,
    toSpace: (atNodes, out) => spread.applyToPoints(atNodes, out),
    shapeFunctions(r, s, t, out): void {
      lattice.shapeFunctions(r, s, t, values);
      collect.apply(values, 0, out, 0);
    },
    shapeDerivatives(r, s, t, out): void {
      lattice.shapeDerivatives(r, s, t, values);
      for (let axis = 0; axis < space.domain.dimension; axis++) {
        collect.apply(values, axis * space.size, out, axis * nodes.length);
      }
    },
  };
}
