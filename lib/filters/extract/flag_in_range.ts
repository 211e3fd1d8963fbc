/** The kernel of `threshold`. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { defineKernel } from "../../parallel/kernel.ts";

interface RangeArgs {
  readonly arrays: CellArrays;
  readonly values: NumberArray;
  readonly min: number;
  readonly max: number;
  /** Which nodes must pass; undefined if the values are the cells' own. */
  readonly nodes?: "all" | "any";
  readonly invert: boolean;
  readonly flags: Uint8Array;
}

export const flagInRange = defineKernel(
  import.meta.url,
  "flagInRange",
  (args: RangeArgs) => (begin, end) => (args.nodes ? flagByNodes : flagByCells)(args, begin, end),
);

// NaN is neither inside nor outside.
function flagByCells(args: RangeArgs, begin: number, end: number): void {
  const { values, min, max, invert, flags } = args;
  for (let cell = begin; cell < end; cell++) {
    const value = values[cell];
    flags[cell] = invert ? +(value < min) | +(value > max) : +(value >= min) & +(value <= max);
  }
}

function flagByNodes(args: RangeArgs, begin: number, end: number): void {
  const { arrays: { offsets, connectivity }, values, min, max, invert, flags } = args;
  const needsAll = args.nodes === "all";
  for (let cell = begin; cell < end; cell++) {
    const first = offsets[cell], stop = offsets[cell + 1];
    let inside = 0, outside = 0;
    for (let at = first; at < stop; at++) {
      const value = values[connectivity[at]];
      inside += +(value >= min) & +(value <= max);
      outside += +(value < min) | +(value > max);
    }
    const passes = needsAll ? outside === 0 : inside > 0;
    flags[cell] = +(passes !== invert && inside + outside === stop - first && stop > first);
  }
}
