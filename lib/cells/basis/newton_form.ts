import type { PolynomialSpace } from "./polynomial_space.ts";

/**
 * A map in Newton's forward-difference form: a sum of C(x, i) C(y, j) C(z, k) times a difference,
 * where x, y and z count lattice steps. It gives a point and its tangents in one pass over the
 * coefficients, several times faster than shape functions and their derivatives do.
 */
export class NewtonForm {
  /** Set by `evaluate`: the point, then its derivatives by r, s and t, as xyz each. */
  readonly jet: Float64Array = new Float64Array(12);
  /** Values at the lattice points, [point][xyz], which `takeDifferences` makes coefficients of. */
  readonly terms: Float64Array;
  readonly #degrees: Int32Array;
  /** Pairs of places in `terms`: the second is to be subtracted from the first. */
  readonly #subtractions: Int32Array;
  /** For each run of lattice points along r: its length and the places of its j and k below. */
  readonly #rows: Int32Array;
  /** [axis][step]: the binomial, then its derivative. */
  readonly #binomials: Float64Array;
  readonly #stride: number;

  constructor(space: PolynomialSpace) {
    const { points, degrees } = space, subtractions: number[] = [], rows: number[] = [];
    const stride = this.#stride = 2 * (Math.max(...degrees) + 1);
    for (let axis = 0; axis < 3; axis++) {
      const pairs = space.neighbours(axis).toReversed();
      for (let level = 1; level <= degrees[axis]; level++) {
        for (const [point, previous] of pairs) {
          if (points[point][axis] >= level) subtractions.push(3 * point, 3 * previous);
        }
      }
    }
    for (const [i, j, k] of points) {
      if (i === 0) rows.push(0, stride + 2 * j, 2 * stride + 2 * k);
      rows[rows.length - 3]++;
    }
    this.terms = new Float64Array(3 * space.size);
    this.#degrees = Int32Array.from(degrees);
    this.#subtractions = Int32Array.from(subtractions);
    this.#rows = Int32Array.from(rows);
    this.#binomials = new Float64Array(3 * stride);
    for (let axis = 0; axis < 3; axis++) this.#binomials[axis * stride] = 1;
  }

  takeDifferences(): void {
    const { terms } = this, subtractions = this.#subtractions;
    for (let i = 0; i < subtractions.length; i += 2) {
      const at = subtractions[i], from = subtractions[i + 1];
      terms[at] -= terms[from];
      terms[at + 1] -= terms[from + 1];
      terms[at + 2] -= terms[from + 2];
    }
  }

  evaluate(pcoords: Float64Array): void {
    const { terms, jet } = this, rows = this.#rows, table = this.#binomials;
    for (let axis = 0; axis < 3; axis++) {
      const order = this.#degrees[axis], steps = order * pcoords[axis];
      for (let i = 0, at = axis * this.#stride + 2, value = 1, slope = 0; i < order; i++, at += 2) {
        const share = RECIPROCALS[i];
        table[at + 1] = slope = (slope * (steps - i) + value * order) * share;
        table[at] = value = value * (steps - i) * share;
      }
    }
    let x = 0, y = 0, z = 0, xr = 0, yr = 0, zr = 0;
    let xs = 0, ys = 0, zs = 0, xt = 0, yt = 0, zt = 0;
    for (let row = 0, at = 0; row < rows.length; row += 3) {
      let u = terms[at], v = terms[at + 1], w = terms[at + 2], ur = 0, vr = 0, wr = 0;
      at += 3;
      for (let i = 2, end = 2 * rows[row]; i < end; i += 2, at += 3) {
        const value = table[i], slope = table[i + 1];
        u += value * terms[at];
        v += value * terms[at + 1];
        w += value * terms[at + 2];
        ur += slope * terms[at];
        vr += slope * terms[at + 1];
        wr += slope * terms[at + 2];
      }
      const j = rows[row + 1], k = rows[row + 2], both = table[j] * table[k];
      const byS = table[j + 1] * table[k], byT = table[j] * table[k + 1];
      x += both * u;
      y += both * v;
      z += both * w;
      xr += both * ur;
      yr += both * vr;
      zr += both * wr;
      xs += byS * u;
      ys += byS * v;
      zs += byS * w;
      xt += byT * u;
      yt += byT * v;
      zt += byT * w;
    }
    jet[0] = x;
    jet[1] = y;
    jet[2] = z;
    jet[3] = xr;
    jet[4] = yr;
    jet[5] = zr;
    jet[6] = xs;
    jet[7] = ys;
    jet[8] = zs;
    jet[9] = xt;
    jet[10] = yt;
    jet[11] = zt;
  }
}

const RECIPROCALS = Float64Array.from({ length: 32 }, (_, i) => 1 / (i + 1));
