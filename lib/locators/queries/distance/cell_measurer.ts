import { InverseMap } from "../../../cells/inverse/inverse_map.ts";
import type { LoadedCell } from "../../../cells/loaded_cell.ts";
import { roundingDistance } from "../../../cells/tolerance.ts";
import { FROM, PCOORDS, POSITION, VALUE } from "../../../wasm/box_tree_memory.ts";
import { ROW, SPARE } from "../../box_tree/kernel.ts";
import { isHullBeyond } from "./hull.ts";

/** Finds the closest point of a cell of any type, for the kernel, which knows only triangles. */
export class CellMeasurer {
  readonly #rows: Float64Array;
  readonly #cell: LoadedCell;
  readonly #inverse: InverseMap;
  readonly #mapped = new Float64Array(3);

  constructor(rows: Float64Array, cell: LoadedCell) {
    this.#rows = rows;
    this.#cell = cell;
    this.#inverse = new InverseMap(cell);
  }

  /** The kernel's callback; see `wasm/src/box_tree/host.ts`. */
  measure(id: number, row: number, reach: number): number {
    const rows = this.#rows, cell = this.#cell, inverse = this.#inverse, mapped = this.#mapped;
    const at = row * ROW + FROM;
    cell.load(id);
    cell.measure();
    let best = Infinity;
    for (let piece = 0; piece < cell.pieceCount; piece++) {
      cell.select(piece);
      const within = Math.min(best, reach) + cell.rounding;
      for (let k = 0; k < 3; k++) mapped[k] = rows[at + k] - cell.origin[k];
      const { isCurved, nodeCount } = cell.element;
      if (!isCurved && isHullBeyond(cell.coordinates, nodeCount, mapped, within)) continue;
      const distance = inverse.solve(rows[at], rows[at + 1], rows[at + 2], within);
      if (!(distance < best)) continue;
      best = distance;
      cell.map(inverse.pcoords, mapped);
      for (let k = 0; k < 3; k++) {
        rows[SPARE + POSITION + k] = best === 0 ? rows[at + k] : cell.origin[k] + mapped[k];
        rows[SPARE + PCOORDS + k] = inverse.pcoords[k];
      }
      rows[SPARE + PCOORDS + 2] += piece * cell.pieceStep;
    }
    rows[SPARE + VALUE] = roundingDistance(cell.size, 0);
    return best;
  }
}
