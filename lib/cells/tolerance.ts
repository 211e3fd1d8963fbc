import { MOST_STORAGE_ERROR } from "../wasm/solids_memory.ts";

/** How far outside a cell a point may lie and still be found, as a share of the cell's size. */
export const DEFAULT_TOLERANCE = 1e-8;

/**
 * The distance that rounding alone can put between a cell and a point computed to lie on it.
 * `size` is the longest side of the cell's box and `magnitude` bounds its absolute coordinates.
 */
export function roundingDistance(size: number, magnitude: number): number {
  return Number.EPSILON * (16 * size + 4 * magnitude);
}

/** A bound on the absolute coordinates in a box. */
export function magnitudeOf(box: ArrayLike<number>): number {
  return Math.max(0, -box[0], box[1], -box[2], box[3], -box[4], box[5]);
}

/**
 * What a tolerance takes in besides, as a share of the coordinates' magnitude: the error with which
 * they were stored. A tolerance of 0 takes them as exact.
 */
export function storageError({ precision = 0 }: { precision?: number }, tolerance: number): number {
  return tolerance > 0 ? precision : 0;
}

/** A `storageError` as a distance, for the same `size` and `magnitude` as in `roundingDistance`. */
export function storageDistance(error: number, size: number, magnitude: number): number {
  return Math.min(error * magnitude, MOST_STORAGE_ERROR * size);
}
