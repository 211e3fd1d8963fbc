import { InvalidMeshError } from "../core/errors.ts";
import type { CellArrays } from "./cell_arrays.ts";
import { CellType, describeCellType } from "./cell_types.ts";
import type { Element } from "./element.ts";
import { LINEAR_ELEMENTS } from "./linear_elements.ts";

const ELEMENTS: (Element | undefined)[] = new Array(256).fill(undefined);
for (const element of LINEAR_ELEMENTS) ELEMENTS[element.type] = element;
ELEMENTS[CellType.polyVertex] = ELEMENTS[CellType.vertex];
ELEMENTS[CellType.polyLine] = ELEMENTS[CellType.line];
ELEMENTS[CellType.triangleStrip] = ELEMENTS[CellType.polygon] = ELEMENTS[CellType.triangle];

/** The element of a cell type, or of its pieces if it is composite; undefined if it has none. */
export function elementOfType(type: number): Element | undefined {
  return ELEMENTS[type];
}

/** The element of a cell, or of its pieces if it is composite. */
export function elementOf({ cellTypes }: CellArrays, cell: number): Element {
  return ELEMENTS[cellTypes[cell]] ?? unsupportedCell("Interpolation", cellTypes, cell);
}

/** Throws, naming the operation and the cell, unless every cell is empty or has an element. */
export function requireElements({ cellTypes }: CellArrays, operation: string): void {
  for (let cell = 0, known = 0; cell < cellTypes.length; cell++) {
    if (cellTypes[cell] === known) continue;
    known = cellTypes[cell];
    if (known !== CellType.empty && !ELEMENTS[known]) unsupportedCell(operation, cellTypes, cell);
  }
}

export function unsupportedCell(operation: string, cellTypes: Uint8Array, cell: number): never {
  throw new InvalidMeshError(
    `${operation} cannot handle cell ${cell}, which is a ${describeCellType(cellTypes[cell])}`,
  );
}
