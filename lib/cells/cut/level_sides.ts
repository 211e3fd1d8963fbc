/** On which side of a level each point lies, and what that means for a cell. */
import type { NumberArray } from "../../core/arrays.ts";
import type { Vec3 } from "../../geometry/bounds.ts";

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

/** A level, with the side of every point. */
export interface SidedLevel extends Level {
  readonly sides: Uint8Array;
}

/** A level whose contour is wanted. */
export interface Tracing extends SidedLevel {
  /** Present if the level is a plane. */
  readonly normal?: Vec3;
  /** Whether each loop is to stay one piece. */
  readonly polygons?: boolean;
}

/** A point's value less the level's. */
export function heightOf({ values, value, sides }: SidedLevel, id: number): number {
  return sides[id] === ON ? 0 : values[id] - value;
}

/** The side of a value, given the least and the greatest that are on the level. */
export function sideOf(value: number, low: number, high: number): number {
  return 1 << (+(value >= low) + +(value > high) | 3 * +(value - value !== 0));
}
