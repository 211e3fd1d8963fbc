/**
 * Rational Bézier cells. Elements are shared and know no weights, so the shape functions N of an
 * element become those of a cell here: wN / ΣwN.
 */
import type { CellArrays } from "../cell_arrays.ts";
import { isBezier } from "../reference/lagrange_orders.ts";

/** Whether a cell has weights that differ, so that its map is no polynomial. */
export function isRational(arrays: CellArrays, cell: number): boolean {
  const { rationalWeights: weights, offsets, connectivity } = arrays;
  if (!weights || !isBezier(arrays.cellTypes[cell])) return false;
  for (let at = offsets[cell] + 1; at < offsets[cell + 1]; at++) {
    if (weights[connectivity[at]] !== weights[connectivity[at - 1]]) return true;
  }
  return false;
}

/** The first point of a Bézier cell whose weight is not positive and finite; else -1. */
export function badWeightOf(arrays: CellArrays, cell: number): number {
  const { rationalWeights: weights, offsets, connectivity } = arrays;
  if (!weights || !isBezier(arrays.cellTypes[cell])) return -1;
  for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
    const weight = weights[connectivity[at]];
    if (!(weight > 0 && weight < Infinity)) return connectivity[at];
  }
  return -1;
}

/** Turns an element's shape functions into those of any cell of it, and returns the divisor. */
export function applyWeights(arrays: CellArrays, cell: number, values: Float64Array): number {
  const { rationalWeights: weights, offsets, connectivity } = arrays;
  if (!weights || !isBezier(arrays.cellTypes[cell])) return 1;
  const start = offsets[cell], count = offsets[cell + 1] - start;
  let sum = 0;
  for (let node = 0; node < count; node++) {
    values[node] *= weights[connectivity[start + node]];
    sum += values[node];
  }
  for (let node = 0; node < count; node++) values[node] /= sum;
  return sum;
}

/** The same for a rational cell's derivatives, [axis][node], and its functions at that point. */
export function applyWeightsToSlopes(
  arrays: CellArrays,
  cell: number,
  axes: number,
  values: Float64Array,
  slopes: Float64Array,
): void {
  const { rationalWeights: weights, offsets, connectivity } = arrays;
  const start = offsets[cell], count = offsets[cell + 1] - start;
  const scale = 1 / applyWeights(arrays, cell, values);
  for (let row = 0; row < axes * count; row += count) {
    let sum = 0;
    for (let node = 0; node < count; node++) {
      slopes[row + node] *= scale * weights![connectivity[start + node]];
      sum += slopes[row + node];
    }
    for (let node = 0; node < count; node++) slopes[row + node] -= sum * values[node];
  }
}
