import type { Domain } from "../reference/domain.ts";
import { SimplexBasis, simplexBasis } from "./simplex_basis.ts";

/** Writes values for the parametric point (r, s, t) to `out`. */
export type Evaluator = (r: number, s: number, t: number, out: Float64Array) => void;

/** A polynomial order along each of r, s and t; 0 past the dimension. */
export type Degrees = readonly [number, number, number];

/** Shape functions and their derivatives. */
export interface Shapes {
  readonly shapeFunctions: Evaluator;
  readonly shapeDerivatives: Evaluator;
}

/**
 * All polynomials of given orders on a domain: those on its simplex, times those along each other
 * axis. A polynomial is known by its values at the points of the even lattice.
 */
export class PolynomialSpace {
  readonly domain: Domain;
  readonly degrees: Degrees;
  readonly size: number;
  /** The lattice points, with i running fastest and k slowest: [point][ijk]. */
  readonly points: readonly (readonly number[])[];
  /** The simplex, then the s and t axes; those that the domain lacks have a single point. */
  readonly #factors: readonly SimplexBasis[];
  readonly #indices = new Map<string, number>();
  readonly #before: Float64Array;

  constructor(domain: Domain, degrees: Degrees) {
    const { dimension, simplexAxes } = domain;
    const [simplex, alongS, alongT] = this.#factors = [
      new SimplexBasis(simplexAxes, degrees[0]),
      ...[1, 2].map((axis) =>
        axis >= simplexAxes && axis < dimension
          ? new SimplexBasis(1, degrees[axis])
          : simplexBasis(0, 0)
      ),
    ];
    this.domain = domain;
    this.degrees = degrees;
    this.points = alongT.points.flatMap(([t]) =>
      alongS.points.flatMap(([s]) => simplex.points.map(([i, j, k]) => [i, j + s, k + t]))
    );
    this.size = this.points.length;
    this.points.forEach((point, index) => this.#indices.set(point.join(), index));
    this.#before = new Float64Array(3 * this.size);
  }

  /** The number of the lattice point (i, j, k), or -1. */
  indexOf(point: readonly number[]): number {
    return this.#indices.get(point.join()) ?? -1;
  }

  /** The numbers of each lattice point and of the one before it along an axis, ascending. */
  neighbours(axis: number): number[][] {
    return this.points.flatMap((point, index) =>
      point[axis] > 0 ? [[index, this.indexOf(point.with(axis, point[axis] - 1))]] : []
    );
  }

  /** The parametric coordinates of a lattice point. */
  pcoordsOf(point: readonly number[]): number[] {
    return point.map((steps, axis) => steps / (this.degrees[axis] || 1));
  }

  /** The Lagrange polynomials of the lattice points with the given numbers, in that order. */
  shapes(indices: readonly number[]): Shapes {
    const [simplex, alongS, alongT] = this.#factors, { dimension, simplexAxes } = this.domain;
    const { values: a, slopes: da, size } = simplex, count = indices.length;
    const { values: b, slopes: db } = alongS, { values: c, slopes: dc } = alongT;
    const is = Int32Array.from(indices, (index) => index % size);
    const js = Int32Array.from(indices, (index) => Math.floor(index / size) % alongS.size);
    const ks = Int32Array.from(indices, (index) => Math.floor(index / size / alongS.size));
    const hasS = alongS.size > 1, hasT = alongT.size > 1;
    return {
      shapeFunctions(r, s, t, out): void {
        simplex.evaluate(r, s, t);
        if (hasS) alongS.evaluate(s, 0, 0);
        if (hasT) alongT.evaluate(t, 0, 0);
        for (let n = 0; n < count; n++) out[n] = a[is[n]] * b[js[n]] * c[ks[n]];
      },
      shapeDerivatives(r, s, t, out): void {
        simplex.differentiate(r, s, t);
        if (hasS) alongS.differentiate(s, 0, 0);
        if (hasT) alongT.differentiate(t, 0, 0);
        for (let axis = 0; axis < dimension; axis++) {
          const inSimplex = axis < simplexAxes, row = inSimplex ? axis * size : 0;
          const first = inSimplex ? da : a, second = !inSimplex && axis === 1 ? db : b;
          const third = !inSimplex && axis === 2 ? dc : c;
          for (let n = 0; n < count; n++) {
            out[axis * count + n] = first[row + is[n]] * second[js[n]] * third[ks[n]];
          }
        }
      },
    };
  }

  /** Replaces positions at the lattice points, [point][xyz], by Bernstein control points. */
  toControlPoints(xyz: Float64Array): void {
    const before = this.#before, length = 3 * this.size;
    for (let f = 0, stride = 3; f < 3; stride *= this.#factors[f++].size) {
      const factor = this.#factors[f];
      if (factor.order < 2) continue;
      for (let i = 0; i < length; i++) before[i] = xyz[i];
      const matrix = factor.toBernstein;
      for (let block = 0; block < length; block += stride * factor.size) {
        for (let i = 0; i < stride; i += 3) matrix.applyToPoints(before, xyz, block + i, stride);
      }
    }
  }
}
