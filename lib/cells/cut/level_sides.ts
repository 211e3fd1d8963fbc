/** On which side of a level each point lies, and what that means for a cell. */
import type { NumberArray } from "../../core/arrays.ts";
import { defineKernel, type Kernel } from "../../parallel/kernel.ts";

// Where a point lies with respect to a level. They are bits, so that a cell's are one OR.
export const BELOW = 1;
export const ON = 2;
export const ABOVE = 4;
/** The point's value is NaN or infinite. */
export const MISSING = 8;

/** Differences below this share of the numbers that made them are rounding. */
export const ROUNDING = 4 * Number.EPSILON;

/** Bit s is set for each given set s of sides that the points of a cell can have. */
function anyOf(...sets: number[]): number {
  return sets.reduce((bits, seen) => bits | 1 << seen, 0);
}

const STRADDLING = anyOf(BELOW | ON, BELOW | ABOVE, BELOW | ON | ABOVE);

/** Per part: the sets of sides with which a cell lies wholly in it, as `anyOf` gives them. */
export const WHOLE = {
  above: anyOf(ON, ABOVE, ON | ABOVE),
  below: anyOf(BELOW),
  both: anyOf(ON, ABOVE, ON | ABOVE, BELOW),
  level: 0,
};

/** Likewise, those with which the level meets the cell. */
export const CUT = {
  above: STRADDLING,
  below: STRADDLING,
  both: STRADDLING,
  level: STRADDLING | anyOf(ON, ON | ABOVE),
};

/** A surface to cut along: where one value per point equals `value`. */
export interface Level {
  readonly values: NumberArray;
  readonly value: number;
}

export const classifyPoints: Kernel<Level & { sides: Uint8Array }> = defineKernel(
  import.meta.url,
  "classifyPoints",
  (args) => (begin, end) => classifyRange(args, args.sides, begin, end),
);

function classifyRange(
  { values, value }: Level,
  sides: Uint8Array,
  begin: number,
  end: number,
): void {
  const low = value - ROUNDING * Math.abs(value), high = value + ROUNDING * Math.abs(value);
  for (let i = begin; i < end; i++) {
    const own = values[i];
    sides[i] = 1 << (+(own >= low) + +(own > high) | 3 * +(own - own !== 0));
  }
}
