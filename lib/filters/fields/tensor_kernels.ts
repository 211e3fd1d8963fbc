/** The kernel of the functions that derive numbers from each row of a field. */
import type { NumberArray } from "../../core/arrays.ts";
import { defineKernel } from "../../parallel/kernel.ts";

export interface DeriveArgs {
  readonly quantity: "magnitude" | "vonMises" | "principalValues";
  readonly values: NumberArray;
  readonly components: number;
  readonly out: Float64Array;
}

/** Jacobi's method converges quadratically, and needs about five. */
const MOST_SWEEPS = 12;

export const deriveRows = defineKernel(import.meta.url, "deriveRows", (args: DeriveArgs) => {
  const { quantity, values, components, out } = args, tensor = new Float64Array(6);
  return (begin, end) => {
    for (let row = begin, at = begin * components; row < end; row++, at += components) {
      if (quantity === "magnitude") {
        let sum = 0;
        for (let k = 0; k < components; k++) sum += values[at + k] * values[at + k];
        out[row] = Math.sqrt(sum);
        continue;
      }
      loadSymmetric(values, at, components, tensor);
      if (quantity === "vonMises") out[row] = equivalentStress(tensor);
      else eigenvalues(tensor, out, 3 * row);
    }
  };
});

/** Writes the symmetric part as xx yy zz xy yz xz. */
function loadSymmetric(
  values: NumberArray,
  at: number,
  components: number,
  out: Float64Array,
): void {
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    out[i] = values[at + (components === 6 ? i : 4 * i)];
    out[3 + i] = components === 6
      ? values[at + 3 + i]
      : (values[at + 3 * i + j] + values[at + 3 * j + i]) / 2;
  }
}

function equivalentStress(t: Float64Array): number {
  const normal = (t[0] - t[1]) ** 2 + (t[1] - t[2]) ** 2 + (t[2] - t[0]) ** 2;
  return Math.sqrt(normal / 2 + 3 * (t[3] ** 2 + t[4] ** 2 + t[5] ** 2));
}

// By Jacobi rotations: the cubic's closed form loses half its digits where two values are close,
// as they are under any uniaxial load.
function eigenvalues(t: Float64Array, out: Float64Array, to: number): void {
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const shear = Math.abs(t[3]) + Math.abs(t[4]) + Math.abs(t[5]);
    if (shear <= Number.EPSILON * (Math.abs(t[0]) + Math.abs(t[1]) + Math.abs(t[2]))) break;
    for (let p = 0; p < 3; p++) {
      const q = (p + 1) % 3, r = (p + 2) % 3, pq = t[3 + p], qr = t[3 + q], rp = t[3 + r];
      if (pq === 0) continue;
      const ratio = (t[q] - t[p]) / (2 * pq);
      const tan = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1));
      const cos = 1 / Math.sqrt(tan * tan + 1), sin = tan * cos;
      t[p] -= tan * pq;
      t[q] += tan * pq;
      t[3 + p] = 0;
      t[3 + q] = sin * rp + cos * qr;
      t[3 + r] = cos * rp - sin * qr;
    }
  }
  const low = Math.min(t[0], t[1]), high = Math.max(t[0], t[1]);
  out[to] = Math.max(high, t[2]);
  out[to + 1] = Math.max(low, Math.min(high, t[2]));
  out[to + 2] = Math.min(low, t[2]);
}
