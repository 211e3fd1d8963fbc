/** Finds the element of a cell type, or of one cell of a mesh. */
import { InvalidMeshError } from "../../core/errors.ts";
import { badWeightOf } from "../basis/rational.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CellType, describeCellType } from "../cell_types.ts";
import { isPolyhedral, isPrism } from "../split/composite_cells.ts";
import { fixedCurvedElement, hasCurvedElement, lagrangeElement } from "./curved_elements.ts";
import type { Degrees, Element } from "./element.ts";
import { degreesOfCount, fitsDegrees, hasAnyOrder } from "./lagrange_orders.ts";
import { LINEAR_ELEMENTS } from "./linear_elements.ts";

const ELEMENTS: (Element | undefined)[] = new Array(256).fill(undefined);
for (const element of LINEAR_ELEMENTS) ELEMENTS[element.type] = element;
ELEMENTS[CellType.polyVertex] = ELEMENTS[CellType.vertex];
ELEMENTS[CellType.polyLine] = ELEMENTS[CellType.line];
ELEMENTS[CellType.triangleStrip] = ELEMENTS[CellType.polygon] = ELEMENTS[CellType.triangle];

/** Lagrange and Bézier elements by type, node count and given degrees. */
const lagrangeElements = new Map<number, Element | undefined>();

/** Whether `elementOf` has an answer for cells of this type. */
export function hasElement(type: number): boolean {
  return ELEMENTS[type] !== undefined || hasCurvedElement(type);
}

/**
 * The element of a cell type, or of its pieces if it is composite; undefined if it has none, or
 * one for each order.
 */
export function elementOfType(type: number): Element | undefined {
  return ELEMENTS[type] ??= fixedCurvedElement(type);
}

/** The element of a cell, or of its pieces if it is composite. */
export function elementOf(arrays: CellArrays, cell: number): Element {
  return ELEMENTS[arrays.cellTypes[cell]] ?? curvedElementOf(arrays, cell) ??
    refuseCell("Interpolation", arrays, cell);
}

/** Throws for a cell that has no element, and says why it has none. */
export function refuseCell(operation: string, arrays: CellArrays, cell: number): never {
  const { cellTypes, offsets, rationalWeights } = arrays, point = badWeightOf(arrays, cell);
  if (!hasAnyOrder(cellTypes[cell])) unsupportedCell(operation, cellTypes, cell);
  const fault = point < 0
    ? `with ${offsets[cell + 1] - offsets[cell]} nodes, which do not fit its orders`
    : `whose RationalWeights must be positive numbers, found ${
      rationalWeights![point]
    } at point ${point}`;
  throw new InvalidMeshError(`Cell ${cell} is a ${describeCellType(cellTypes[cell])} ${fault}`);
}

/** The element of a cell of higher order, if its type, nodes and weights give one. */
export function curvedElementOf(arrays: CellArrays, cell: number): Element | undefined {
  const { cellTypes, offsets, degrees } = arrays, type = cellTypes[cell];
  if (!hasAnyOrder(type)) return elementOfType(type);
  if (badWeightOf(arrays, cell) >= 0) return undefined;
  const count = offsets[cell + 1] - offsets[cell], at = 3 * cell;
  const p = degrees ? degrees[at] : 0, q = degrees ? degrees[at + 1] : 0;
  // The third order follows from the other two and the count.
  const key = ((count * 32 + p) * 32 + q) * 16 + type - CellType.lagrangeCurve;
  const known = lagrangeElements.get(key);
  if (known) return known;
  const orders: Degrees | undefined = p > 0
    ? [p, q, degrees![at + 2]]
    : degreesOfCount(type, count);
  const element = orders && fitsDegrees(type, count, orders)
    ? lagrangeElement(type, orders, count)
    : undefined;
  lagrangeElements.set(key, element);
  return element;
}

/** Whether cells of this type have an element, or pieces that do. */
export function canLoad(type: number): boolean {
  return hasElement(type) || isPrism(type) || isPolyhedral(type);
}

/** Throws, naming the operation and the cell, unless every cell is empty or can be loaded. */
export function requireElements({ cellTypes }: CellArrays, operation: string): void {
  for (let cell = 0, known = 0; cell < cellTypes.length; cell++) {
    if (cellTypes[cell] === known) continue;
    known = cellTypes[cell];
    if (known !== CellType.empty && !canLoad(known)) unsupportedCell(operation, cellTypes, cell);
  }
}

export function unsupportedCell(operation: string, cellTypes: Uint8Array, cell: number): never {
  throw new InvalidMeshError(
    `${operation} cannot handle cell ${cell}, which is a ${describeCellType(cellTypes[cell])}`,
  );
}
