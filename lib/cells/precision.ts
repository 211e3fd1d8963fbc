/** Tells from the coordinates themselves whether they were rounded to single precision. */
import type { CellArrays } from "./cell_arrays.ts";

/** Rounding three coordinates to single precision moves a point by less than this share of them. */
const SINGLE_PRECISION = 2 ** -23;
/** From here on, single precision has gaps between whole numbers. */
const WHOLE_LIMIT = 2 ** 24;
/** The last bits of a significand, which numbers such as 3/1024 leave clear. */
const LAST_BITS = 0x7f;

/** `arrays` with the `precision` that its coordinates show, or the same object if they show none. */
export function withPrecision(arrays: CellArrays): CellArrays {
  const precision = arrays.precision ? 0 : storedPrecision(arrays.positions);
  return precision ? { ...arrays, precision } : arrays;
}

/** How far storage may have moved a point, as a share of its coordinates; 0 for doubles. */
export function storedPrecision(coordinates: ArrayLike<number>): number {
  return wereRounded(coordinates) ? SINGLE_PRECISION : 0;
}

/** Whether all fit single precision, and one of them is no number that anyone would choose. */
function wereRounded(coordinates: ArrayLike<number>): boolean {
  const single = new Float32Array(1), bits = new Int32Array(single.buffer);
  let isRounded = false;
  for (let i = 0; i < coordinates.length; i++) {
    const value = coordinates[i];
    if (Math.fround(value) !== value && !Number.isNaN(value)) return false;
    if (isRounded) continue;
    single[0] = value;
    isRounded = (bits[0] & LAST_BITS) !== 0 && !isRoundNumber(value);
  }
  return isRounded;
}

function isRoundNumber(value: number): boolean {
  return Number.isInteger(Math.abs(value) < WHOLE_LIMIT ? 8 * value : value / 10);
}
