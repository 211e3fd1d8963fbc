/** The weights of the control points of Bézier cells. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { isBezier } from "../../cells/reference/lagrange_orders.ts";
import { isNumericArray } from "../../core/arrays.ts";
import { allocate } from "../../core/shared_memory.ts";
import { type Field, numberValues } from "../fields/field.ts";

/** The point field that makes Bézier cells rational. */
export const WEIGHTS_FIELD = "RationalWeights";

/**
 * `arrays` with the weights that the field gives, and the same object if that changes nothing.
 * A mesh may hold any field of that name; a cell with unfit weights is refused where it is used.
 */
export function withWeights(arrays: CellArrays, field: Field | undefined): CellArrays {
  const known = arrays.rationalWeights;
  if (!field || !arrays.cellTypes.some(isBezier)) {
    return known ? { ...arrays, rationalWeights: undefined } : arrays;
  }
  const weights = allocate(Float64Array, arrays.positions.length / 3);
  if (field.components === 1 && isNumericArray(field.values)) {
    weights.set(numberValues(field, WEIGHTS_FIELD));
  } else weights.fill(NaN);
  const isSame = known?.length === weights.length &&
    weights.every((weight, point) => weight === known[point]);
  return isSame ? arrays : { ...arrays, rationalWeights: weights };
}
