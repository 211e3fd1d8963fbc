import { invertMatrix, SparseMatrix } from "../../geometry/matrices.ts";

/**
 * The Lagrange polynomials of one order on the even lattice of a simplex of dimension 0 to 3.
 * That of a lattice point is a product with one factor per barycentric coordinate λ: if the point
 * is k steps along λ, the polynomial in λ that is 1 there and 0 at the steps before (Silvester).
 */
export class SimplexBasis {
  readonly dimension: number;
  readonly order: number;
  readonly size: number;
  /** The lattice points, the first axis running fastest: [point][ijk]. */
  readonly points: readonly (readonly number[])[];
  /** Set by `evaluate` and `differentiate`: [point]. */
  readonly values: Float64Array;
  /** Set by `differentiate`: [axis][point]. */
  readonly slopes: Float64Array;
  /** Where each point's four factors are in the tables: [point][coordinate]. */
  readonly #places: Int32Array;
  /** [coordinate][step]; the last coordinate is 1 minus the others. */
  readonly #factors: Float64Array;
  readonly #factorSlopes: Float64Array;
  readonly #reciprocals: Float64Array;
  #toBernstein?: SparseMatrix;

  constructor(dimension: number, order: number) {
    const points: number[][] = [], last = (axis: number): number => axis < dimension ? order : 0;
    for (let k = 0; k <= last(2); k++) {
      for (let j = 0; j <= last(1); j++) {
        for (let i = 0; i <= last(0) && i + j + k <= order; i++) points.push([i, j, k]);
      }
    }
    this.dimension = dimension;
    this.order = order;
    this.size = points.length;
    this.points = points;
    this.values = new Float64Array(this.size).fill(1);
    this.slopes = new Float64Array(3 * this.size);
    this.#places = Int32Array.from(
      points.flatMap((point) => this.#steps(point).map((step, c) => c * (order + 1) + step)),
    );
    this.#factors = new Float64Array(4 * (order + 1)).fill(1);
    this.#factorSlopes = new Float64Array(4 * (order + 1));
    this.#reciprocals = Float64Array.from({ length: order }, (_, k) => 1 / (k + 1));
  }

  /** Coordinates past the dimension are ignored. */
  evaluate(r: number, s: number, t: number): void {
    this.#tabulate(r, s, t);
    const { values, size } = this, f = this.#factors, places = this.#places;
    for (let point = 0, at = 0; point < size; point++, at += 4) {
      values[point] = f[places[at]] * f[places[at + 1]] * f[places[at + 2]] * f[places[at + 3]];
    }
  }

  differentiate(r: number, s: number, t: number): void {
    this.#tabulate(r, s, t);
    const { values, slopes, size } = this, places = this.#places;
    const f = this.#factors, df = this.#factorSlopes;
    for (let point = 0, at = 0; point < size; point++, at += 4) {
      const i = places[at], j = places[at + 1], k = places[at + 2], rest = places[at + 3];
      const front = f[i] * f[j], back = f[k] * f[rest], loss = front * f[k] * df[rest];
      values[point] = front * back;
      slopes[point] = df[i] * f[j] * back - loss;
      slopes[size + point] = f[i] * df[j] * back - loss;
      slopes[2 * size + point] = front * df[k] * f[rest] - loss;
    }
  }

  /** Turns values at the lattice points into Bernstein coefficients, whose hull holds all values. */
  get toBernstein(): SparseMatrix {
    if (this.#toBernstein) return this.#toBernstein;
    const factorial = (n: number): number => n < 2 ? 1 : n * factorial(n - 1);
    const { order } = this, steps = this.points.map((point) => this.#steps(point));
    const bernstein = (powers: number[], at: number[]): number =>
      powers.reduce((all, n, c) => all * (at[c] / order) ** n / factorial(n), factorial(order));
    const atPoints = steps.map((at) => steps.map((powers) => bernstein(powers, at)));
    return this.#toBernstein = new SparseMatrix(invertMatrix(atPoints));
  }

  #steps([i, j, k]: readonly number[]): number[] {
    return [i, j, k, this.order - i - j - k];
  }

  #tabulate(r: number, s: number, t: number): void {
    const { dimension, order } = this, f = this.#factors, df = this.#factorSlopes;
    const reciprocals = this.#reciprocals;
    let rest = 1;
    for (let c = 0; c <= dimension; c++) {
      const lambda = c === dimension ? rest : c === 0 ? r : c === 1 ? s : t;
      const first = (c === dimension ? 3 : c) * (order + 1);
      rest -= lambda;
      for (let k = 0, value = 1, slope = 0; k < order; k++) {
        const gap = order * lambda - k;
        df[first + k + 1] = slope = (slope * gap + value * order) * reciprocals[k];
        f[first + k + 1] = value = value * gap * reciprocals[k];
      }
    }
  }
}

const bases = new Map<number, SimplexBasis>();

/** The one basis of that dimension and order. Read its results before it is used again. */
export function simplexBasis(dimension: number, order: number): SimplexBasis {
  const key = 4 * order + dimension;
  if (!bases.has(key)) bases.set(key, new SimplexBasis(dimension, order));
  return bases.get(key)!;
}
