/** The kernel of `transform`: an affine map of each row, be it a point, a vector or a tensor. */
import type { NumberArray } from "../../core/arrays.ts";
import { defineKernel } from "../../parallel/kernel.ts";

interface AffineArgs {
  readonly values: NumberArray;
  /** One row per component: its factor for each old component, then a constant. */
  readonly matrix: readonly (readonly number[])[];
  readonly out: Float64Array;
}

export const affineRows = defineKernel(import.meta.url, "affineRows", (args: AffineArgs) => {
  const { values, out } = args, width = args.matrix.length;
  const matrix = Float64Array.from(args.matrix.flat());
  return (begin, end) => {
    for (let row = begin * width; row < end * width; row += width) {
      for (let i = 0, at = 0; i < width; i++) {
        let sum = 0;
        for (let k = 0; k < width; k++) sum += matrix[at++] * values[row + k];
        out[row + i] = sum + matrix[at++];
      }
    }
  };
});
