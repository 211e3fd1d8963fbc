/** The weighted means that `gradient` builds up, in a range of rows that one thread owns. */

export interface SumArrays {
  readonly components: number;
  /** [row][component][xyz]: zeros at first, and in the end NaN in rows without an answer. */
  readonly out: Float64Array;
  /** Per row: the sum of the weights. */
  readonly weights: Float64Array;
  /** Per row: the dimension of the cells that have added to it, or -1 if none has. */
  readonly found: Int32Array;
}

export class GradientSums {
  begin = 0;
  end = 0;

  constructor(readonly rows: SumArrays) {}

  start(begin: number, end: number): void {
    this.begin = begin;
    this.end = end;
    this.rows.weights.fill(0, begin, end);
    this.rows.found.fill(-1, begin, end);
  }

  has(row: number): boolean {
    return row >= this.begin && row < this.end;
  }

  /** Adds a gradient that is multiplied by its weight already, unless it is undefined. */
  add(row: number, dimension: number, weight: number, term: Float64Array): void {
    const { out, weights, found } = this.rows;
    if (weight === 0 || !this.has(row) || dimension < found[row]) return;
    for (let k = 0; k < term.length; k++) if (!Number.isFinite(term[k])) return;
    if (dimension > found[row]) this.raise(row, dimension);
    for (let k = 0; k < term.length; k++) out[term.length * row + k] += term[k];
    weights[row] += weight;
  }

  /** A face or edge that lies on a solid knows less than the solid does, so what it added goes. */
  raise(row: number, dimension: number): void {
    const { out, weights, found, components } = this.rows;
    if (found[row] >= 0) {
      out.fill(0, 3 * components * row, 3 * components * (row + 1));
      weights[row] = 0;
    }
    found[row] = dimension;
  }

  /** Turns the sums into means. */
  finish(): void {
    const { out, weights, components } = this.rows, width = 3 * components;
    for (let row = this.begin; row < this.end; row++) {
      for (let at = width * row; at < width * (row + 1); at++) out[at] /= weights[row];
    }
  }
}
