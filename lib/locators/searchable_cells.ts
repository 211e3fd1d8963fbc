/** The cells that a locator indexes: ghosts, and cells that cannot be searched, are made empty. */
import type { CellArrays } from "../cells/cell_arrays.ts";
import { CellType, describeCellType } from "../cells/cell_types.ts";
import type { LenientArrays } from "../cells/loaded_cell.ts";
import { canLoad, curvedElementOf, refuseCell } from "../cells/reference/elements.ts";
import { hasAnyOrder } from "../cells/reference/lagrange_orders.ts";
import { allocate, sharedCopy } from "../core/shared_memory.ts";
import { warn, type WarningOptions } from "../core/warnings.ts";

const MOST_NAMED = 10;

/** Keeps the cells' ids, and tells the caller of each bad cell that a search has come upon. */
export class SearchableCells {
  readonly arrays: LenientArrays;
  readonly #givenTypes: Uint8Array;
  #reported = 0;
  #listener: WarningOptions["onWarning"];

  /** Refuses a mesh in which no cell is of a type that can be searched. */
  constructor(given: CellArrays) {
    const { ghosts, cellTypes: types } = given;
    const failures = { count: allocate(Int32Array, 1), cells: allocate(Uint8Array, types.length) };
    let cellTypes = types, usable = 0;
    for (let cell = 0, known = -1, isUsable = true; cell < types.length; cell++) {
      if (types[cell] !== known) isUsable = canLoad(known = types[cell]);
      if (hasAnyOrder(known)) isUsable = curvedElementOf(given, cell) !== undefined;
      const isGhost = ghosts !== undefined && ghosts[cell] !== 0;
      if (isUsable && !isGhost) usable++;
      else if (known !== CellType.empty) {
        if (cellTypes === types) cellTypes = sharedCopy(types);
        cellTypes[cell] = CellType.empty;
        failures.count[0] += failures.cells[cell] = +!isGhost;
      }
    }
    if (usable === 0 && failures.count[0] > 0) {
      refuseCell("A cell locator", given, failures.cells.indexOf(1));
    }
    this.#givenTypes = types;
    this.arrays = { ...given, cellTypes, failures };
  }

  /** Warns of the cells left out, unless the last warning named them all to the same listener. */
  report(options: WarningOptions): void {
    const { count, cells } = this.arrays.failures!;
    const { onWarning = this.#listener } = options;
    if (count[0] === 0 || (count[0] === this.#reported && onWarning === this.#listener)) return;
    this.#listener = onWarning;
    this.#reported = count[0];
    const named: string[] = [];
    let total = 0;
    for (let cell = cells.indexOf(1); cell >= 0; cell = cells.indexOf(1, cell + 1)) {
      if (total++ < MOST_NAMED) named.push(`${cell} (${describeCellType(this.#givenTypes[cell])})`);
    }
    warn(
      options,
      `Left out ${total} cell(s) with no shape functions or no valid shape: ` +
        `cell ${named.join(", cell ")}${total > MOST_NAMED ? ", ..." : ""}`,
    );
  }
}
