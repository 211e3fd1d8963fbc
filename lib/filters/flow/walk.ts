/** What the integrator needs of a data set. It knows no field, so it serves unsteady flow too. */
import type { NumberArray } from "../../core/arrays.ts";

/** What a move found. */
export const INSIDE = 0, WALL = 1, CREASE = 2;

/** A place in a data set that moves from cell to cell. Points and vectors are [xyz]. */
export interface Walk {
  /** The cell that it is in. */
  readonly cell: number;
  /** The least width of that cell, and how far rounding can move a point there. */
  readonly width: number;
  readonly rounding: number;
  /** After a move that was stopped: the share of the way from the anchor that was free. */
  readonly reached: number;
  /** Goes to a point anywhere, and tells whether it is in the data set. */
  start(point: Float64Array): boolean;
  /** Goes to a point near the anchor: `INSIDE`, or else it stops at a `WALL` or a `CREASE`. */
  moveTo(point: Float64Array): number;
  /** Makes this place the anchor. If `point`, its position, is off the cell, it is moved onto it. */
  anchor(point: Float64Array): void;
  /** Goes back to the anchor's cell, from which the next move then starts. */
  retreat(): void;
  /** Writes the position of the place at which a move stopped. */
  placeStop(point: Float64Array): void;
  /** Goes over the crease at which a move stopped. */
  crossCrease(): void;
  /** If `velocity` leads straight back over that crease, makes the walk slide along it. */
  holdIfReturning(velocity: Float64Array): void;
  /** Writes a point field's value here to `out`, from `at` on. */
  interpolate(values: NumberArray, components: number, out: Float64Array, at: number): void;
  /** On a surface, takes from `vector` what does not lie along it. */
  makeTangent(vector: Float64Array): void;
  /** The longest time that a step at this velocity may take without passing over a cell unseen. */
  longestStep(velocity: Float64Array): number;
}

/** In parametric coordinates: a point this far outside a cell is still in it. */
export const SLACK = 1e-9;
/** A seed may be off a surface by this share of a cell's size, as one on the true shape is. */
export const SURFACE_REACH = 0.05;
/** How many boxes a step may cross. Its stages, at most half of that apart, miss no node. */
export const BOXES_PER_STEP = 1.5;
