/** Entries this small, in matrices whose entries are of order 1, are rounded zeros. */
const NEGLIGIBLE = 1e-13;

/** The inverse of a regular square matrix, by Gauss-Jordan elimination with row pivoting. */
export function invertMatrix(matrix: readonly (readonly number[])[]): number[][] {
  const size = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => +(i === j))]);
  for (let column = 0; column < size; column++) {
    let best = column;
    for (let i = column + 1; i < size; i++) {
      if (Math.abs(rows[i][column]) > Math.abs(rows[best][column])) best = i;
    }
    const pivot = rows[best].map((value) => value / rows[best][column]);
    rows[best] = rows[column];
    rows[column] = pivot;
    for (const row of rows) {
      const factor = row[column];
      if (row === pivot || factor === 0) continue;
      for (let j = column; j < 2 * size; j++) row[j] -= factor * pivot[j];
    }
  }
  return rows.map((row) => row.slice(size));
}

/** A matrix without its zeros, row by row. */
export class SparseMatrix {
  readonly #ends: Int32Array;
  readonly #columns: Int32Array;
  readonly #entries: Float64Array;

  constructor(rows: readonly (readonly number[])[]) {
    const columns: number[] = [], entries: number[] = [];
    this.#ends = Int32Array.from(rows, (row) => {
      row.forEach((entry, column) => {
        if (Math.abs(entry) <= NEGLIGIBLE) return;
        columns.push(column);
        entries.push(entry);
      });
      return columns.length;
    });
    this.#columns = Int32Array.from(columns);
    this.#entries = Float64Array.from(entries);
  }

  /** Multiplies the numbers from `input[from]` on, and writes from `out[to]` on. */
  apply(input: Float64Array, from: number, out: Float64Array, to: number): void {
    const ends = this.#ends, columns = this.#columns, entries = this.#entries;
    for (let row = 0, at = 0; row < ends.length; row++) {
      let sum = 0;
      for (const end = ends[row]; at < end; at++) sum += entries[at] * input[from + columns[at]];
      out[to + row] = sum;
    }
  }

  /** Multiplies a vector of xyz triples. In both arrays they begin at `first`, `stride` apart. */
  applyToPoints(input: Float64Array, out: Float64Array, first = 0, stride = 3): void {
    const ends = this.#ends, columns = this.#columns, entries = this.#entries;
    for (let row = 0, at = 0, to = first; row < ends.length; row++, to += stride) {
      let x = 0, y = 0, z = 0;
      for (const end = ends[row]; at < end; at++) {
        const from = first + stride * columns[at], entry = entries[at];
        x += entry * input[from];
        y += entry * input[from + 1];
        z += entry * input[from + 2];
      }
      out[to] = x;
      out[to + 1] = y;
      out[to + 2] = z;
    }
  }
}
