/** A column this much shorter than it began adds no new direction. */
const DEPENDENT = 1e-15;

/**
 * Least squares with up to three columns in space, by modified Gram-Schmidt. Unlike Cramer's rule
 * it leaves a small residual even when the columns are nearly dependent, as those of slivers are.
 */
export class LeastSquares {
  /** [column][xyz]: set by the caller, and orthonormal after `factor`. */
  readonly columns: Float64Array = new Float64Array(9);
  /** The coefficients that `solve` found. */
  readonly solution: Float64Array = new Float64Array(3);
  /** The upper triangle R of columns = QR: [row][column]. */
  readonly #upper = new Float64Array(9);
  #count = 0;

  /** Factors the first `count` columns; false if they are dependent. */
  factor(count: number): boolean {
    const q = this.columns, upper = this.#upper;
    this.#count = count;
    for (let k = 0; k < count; k++) {
      let x = q[3 * k], y = q[3 * k + 1], z = q[3 * k + 2];
      const before = Math.abs(x) + Math.abs(y) + Math.abs(z);
      for (let j = 0; j < k; j++) {
        const along = upper[3 * j + k] = q[3 * j] * x + q[3 * j + 1] * y + q[3 * j + 2] * z;
        x -= along * q[3 * j];
        y -= along * q[3 * j + 1];
        z -= along * q[3 * j + 2];
      }
      const length = upper[4 * k] = Math.sqrt(x * x + y * y + z * z);
      if (!(length > DEPENDENT * before)) return false;
      q[3 * k] = x / length;
      q[3 * k + 1] = y / length;
      q[3 * k + 2] = z / length;
    }
    return true;
  }

  /** Sets `solution` for the target (x, y, z), and returns the length of the part it reaches. */
  solve(x: number, y: number, z: number): number {
    const q = this.columns, upper = this.#upper, solution = this.solution;
    let reached = 0;
    for (let k = 0; k < this.#count; k++) {
      const along = solution[k] = q[3 * k] * x + q[3 * k + 1] * y + q[3 * k + 2] * z;
      x -= along * q[3 * k];
      y -= along * q[3 * k + 1];
      z -= along * q[3 * k + 2];
      reached += along * along;
    }
    for (let k = this.#count - 1; k >= 0; k--) {
      for (let j = k + 1; j < this.#count; j++) solution[k] -= upper[3 * k + j] * solution[j];
      solution[k] /= upper[4 * k];
    }
    return Math.sqrt(reached);
  }

  /** How fast the sum of coefficients `from` to `to` can change per unit of distance. */
  sensitivity(from: number, to: number): number {
    const upper = this.#upper, count = this.#count;
    const a = +(from === 0) / upper[0];
    const b = count < 2 ? 0 : (+(from <= 1 && to > 1) - upper[1] * a) / upper[4];
    const c = count < 3 ? 0 : (+(to > 2) - upper[2] * a - upper[5] * b) / upper[8];
    return Math.sqrt(a * a + b * b + c * c);
  }

  /** Writes a vector that turns round when the columns change their orientation. */
  orientation(out: Float64Array): void {
    const q = this.columns;
    out[0] = q[0];
    out[1] = q[1];
    out[2] = q[2];
    if (this.#count < 2) return;
    out[0] = q[1] * q[5] - q[2] * q[4];
    out[1] = q[2] * q[3] - q[0] * q[5];
    out[2] = q[0] * q[4] - q[1] * q[3];
    if (this.#count < 3) return;
    out[0] = out[0] * q[6] + out[1] * q[7] + out[2] * q[8];
    out[1] = out[2] = 0;
  }
}
