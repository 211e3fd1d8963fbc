/** The parametric domains of cells, with their vertices, edges and faces. */
import { cross, dot, minus, tripleAt } from "../../geometry/vectors.ts";

/** A vertex, edge or face of a domain, or its interior: the points centre + Σ vᵢ directionᵢ. */
export interface Flat {
  readonly dimension: number;
  /** [rst] */
  readonly centre: Float64Array;
  /** The corner from which the directions span the flat: [rst]. */
  readonly origin: Float64Array;
  /** How many of the directions, the first ones, span a simplex rather than a box. */
  readonly simplexAxes: number;
  /** [direction][rst] */
  readonly directions: Float64Array;
}

/**
 * Where parametric coordinates are valid: a simplex on the first axes, times [0, 1] on the others.
 * All coordinates are at least 0, and those of the simplex add up to at most 1.
 */
export interface Domain {
  readonly dimension: number;
  readonly simplexAxes: number;
  /** The interior, then faces, edges and vertices. */
  readonly flats: readonly Flat[];
}

export const POINT: Domain = domain(0, 0);
export const SEGMENT: Domain = domain(1, 1);
export const TRIANGLE: Domain = domain(2, 2);
export const SQUARE: Domain = domain(2, 1);
export const TETRAHEDRON: Domain = domain(3, 3);
export const PRISM: Domain = domain(3, 2);
export const CUBE: Domain = domain(3, 1);

/** Moves `pcoords` to a nearby point of the domain, and tells whether it had to. */
export function clampToDomain({ dimension, simplexAxes }: Domain, pcoords: Float64Array): boolean {
  let moved = false, sum = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const clamped = pcoords[axis] > 0 ? Math.min(pcoords[axis], 1) : 0;
    moved ||= clamped !== pcoords[axis];
    pcoords[axis] = clamped;
    if (axis < simplexAxes) sum += clamped;
  }
  if (sum <= 1) return moved;
  for (let axis = 0; axis < simplexAxes; axis++) pcoords[axis] /= sum;
  return true;
}

/** How far the worst coordinate, or the simplex's last barycentric one, is outside 0 to 1. */
export function distanceToDomain(
  { dimension, simplexAxes }: Domain,
  pcoords: readonly number[],
): number {
  const sum = pcoords.slice(0, simplexAxes).reduce((a, b) => a + b, 0);
  return Math.max(0, ...[sum, ...pcoords.slice(0, dimension)].flatMap((c) => [-c, c - 1]));
}

/** Whether a flat is part of a face of the same domain. */
export function liesIn({ centre }: Flat, { origin, directions }: Flat): boolean {
  const normal = cross(tripleAt(directions, 0), tripleAt(directions, 1));
  return Math.abs(dot(normal, minus(tripleAt(centre, 0), tripleAt(origin, 0)))) < 1e-9;
}

// An interval is a simplex too, so the domain is a product of simplices, and each of its flats is
// a product of non-empty sets of their vertices.
function domain(dimension: number, simplexAxes: number): Domain {
  const unit = (axis: number): number[] => [0, 1, 2].map((k) => +(k === axis));
  const axes = [0, 1, 2].slice(0, dimension);
  const factors = [axes.slice(0, simplexAxes), ...axes.slice(simplexAxes).map((axis) => [axis])];
  let flats = [{
    centre: [0, 0, 0],
    origin: [0, 0, 0],
    simplexAxes: 0,
    directions: [] as number[],
  }];
  for (const factor of factors) {
    const vertices = [[0, 0, 0], ...factor.map(unit)];
    const subsets = Array.from(
      { length: 2 ** vertices.length - 1 },
      (_, i) => vertices.filter((_, bit) => (i + 1) >> bit & 1),
    );
    flats = flats.flatMap(({ centre, origin, simplexAxes, directions }) =>
      subsets.map((subset) => ({
        centre: centre.map((c, k) => c + subset.reduce((sum, v) => sum + v[k], 0) / subset.length),
        origin: origin.map((c, k) => c + subset[0][k]),
        simplexAxes: factor === factors[0] ? subset.length - 1 : simplexAxes,
        directions: directions.concat(
          ...subset.slice(1).map((v) => v.map((c, k) => c - subset[0][k])),
        ),
      }))
    );
  }
  return {
    dimension,
    simplexAxes,
    flats: flats.map(({ centre, origin, simplexAxes, directions }) => ({
      dimension: directions.length / 3,
      centre: Float64Array.from(centre),
      origin: Float64Array.from(origin),
      simplexAxes,
      directions: Float64Array.from(directions),
    })).sort((a, b) => b.dimension - a.dimension),
  };
}
