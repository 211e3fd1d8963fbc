/** The orders of Lagrange and Bézier cells, where they differ by axis. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, describeCellType } from "../../cells/cell_types.ts";
import { areCodesBelow16 } from "../../cells/plain_codes.ts";
import type { Degrees } from "../../cells/reference/element.ts";
import {
  degreesOfCount,
  fitsDegrees,
  hasAnyOrder,
  HIGHEST_ORDER,
  isLagrange,
  takesDegrees,
} from "../../cells/reference/lagrange_orders.ts";
import { isNumericArray } from "../../core/arrays.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { allocate } from "../../core/shared_memory.ts";
import { type Field, fieldLabel, numberValues } from "../fields/field.ts";

/** The cell field that gives Lagrange and Bézier cells an order along each axis. */
export const DEGREES_FIELD = "HigherOrderDegrees";

/** Orders that no cell has. */
const UNFIT: Degrees = [HIGHEST_ORDER + 1, 0, 0];

/**
 * `arrays` with the degrees that the field gives, and the same object if that changes nothing.
 * Throws unless the node count of every Lagrange cell fits its orders. Other cells that do not
 * fit can be kept and written, and are refused where their map is needed.
 */
export function withDegrees(arrays: CellArrays, field: Field | undefined): CellArrays {
  if (!arrays.degrees && areCodesBelow16(arrays.cellTypes)) return arrays;
  const { cellTypes, offsets } = arrays, fitting = new Set<number>();
  let degrees: Uint8Array | undefined, values: ArrayLike<number> | undefined;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const type = cellTypes[cell];
    if (!hasAnyOrder(type)) continue;
    const count = offsets[cell + 1] - offsets[cell];
    const isStrict = isLagrange(type);
    if (field && takesDegrees(type) && (isStrict || holdsDegrees(field))) {
      values ??= readDegrees(field);
      const given: Degrees = [
        values[3 * cell],
        values[3 * cell + 1],
        CELL_DIMENSIONS[type] === 3 ? values[3 * cell + 2] : 0,
      ];
      // Writers leave zeros in the rows of cells whose order they did not set.
      if (given.some((order) => order !== 0)) {
        const fits = fitsDegrees(type, count, given);
        if (!fits && isStrict) {
          refuse(cell, type, count, `the orders (${given.join(", ")}) in ${DEGREES_FIELD}`);
        }
        (degrees ??= allocate(Uint8Array, 3 * cellTypes.length)).set(
          fits ? given : UNFIT,
          3 * cell,
        );
        continue;
      }
    }
    if (!isStrict || fitting.has(256 * count + type)) continue;
    if (!degreesOfCount(type, count)) {
      const hint = `; orders that differ by axis go in the cell field ${DEGREES_FIELD}`;
      const orders = `any one order from 1 to ${HIGHEST_ORDER}`;
      refuse(cell, type, count, takesDegrees(type) ? orders + hint : orders);
    }
    fitting.add(256 * count + type);
  }
  return degrees === arrays.degrees ? arrays : { ...arrays, degrees };
}

function holdsDegrees({ components, values }: Field): boolean {
  return components === 3 && isNumericArray(values);
}

function readDegrees(field: Field): ArrayLike<number> {
  const label = fieldLabel("cell", DEGREES_FIELD);
  if (field.components === 3) return numberValues(field, label);
  throw new InvalidMeshError(`${label} needs 3 components, found ${field.components}`);
}

function refuse(cell: number, type: number, count: number, orders: string): never {
  throw new InvalidMeshError(
    `Cell ${cell} is a ${describeCellType(type)} with ${count} nodes, which do not fit ${orders}`,
  );
}
