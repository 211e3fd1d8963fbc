/** The kernels of `threshold`. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { defineKernel } from "../../parallel/kernel.ts";

/** Bits, so that those of a cell's nodes can be joined. NaN is neither inside nor outside. */
export const INSIDE = 1, OUTSIDE = 2, NEITHER = 4;

interface RangeArgs {
  readonly values: NumberArray;
  readonly min: number;
  readonly max: number;
  /** What to write for a value, by its bit. */
  readonly marks: Uint8Array;
  readonly out: Uint8Array;
}

interface NodeArgs {
  readonly arrays: CellArrays;
  readonly pointBits: Uint8Array;
  /** What to write for a cell, by the joined bits of its nodes. */
  readonly marks: Uint8Array;
  readonly out: Uint8Array;
}

export const markValues = defineKernel(
  import.meta.url,
  "markValues",
  (args: RangeArgs) => (begin, end) => {
    const { values, min, max, marks, out } = args;
    for (let row = begin; row < end; row++) {
      const value = values[row], isOutside = +(value < min) | +(value > max);
      out[row] = marks[Number.isNaN(value) ? NEITHER : INSIDE << isOutside];
    }
  },
);

export const markByNodes = defineKernel(
  import.meta.url,
  "markByNodes",
  (args: NodeArgs) => (begin, end) => {
    const { arrays: { offsets, connectivity }, pointBits, marks, out } = args;
    for (let cell = begin, at = offsets[begin]; cell < end; cell++) {
      let bits = 0;
      for (const stop = offsets[cell + 1]; at < stop; at++) bits |= pointBits[connectivity[at]];
      out[cell] = marks[bits];
    }
  },
);
