/** Straight simplices in place of a mesh that has curved cells. */
import type { NumberArray } from "../../core/arrays.ts";
import { type OptionRule, rule } from "../../core/options.ts";
import { sequence } from "../../core/shared_memory.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { cellBounds } from "../cell_bounds.ts";
import { CELL_DIMENSIONS, isCurvedType } from "../cell_types.ts";
import { ROUNDING } from "../cut/level_sides.ts";
import { allocateCells, checkCornerCount, type NewCells, SIMPLEX_TYPES } from "../new_cells.ts";
import { areCodesBelow16 } from "../plain_codes.ts";
import { elementOf, hasElement, unsupportedCell } from "../reference/elements.ts";
import { CellRefiner } from "./cell_refiner.ts";
import { untangle } from "./untangle.ts";

/** Tells whether a cell whose values lie between two bounds may add to the result. */
export type RangeTest = (low: number, high: number) => boolean;

/** The cells to leave out: those in which `values` is not finite, or fails `isWanted`. */
export interface Selection {
  readonly values: NumberArray;
  readonly isWanted: RangeTest;
}

const MOST_SUBDIVISIONS = 1000;

/** The rule of the option `subdivisions`. */
export const SUBDIVISIONS: OptionRule = rule.integer(1, MOST_SUBDIVISIONS);

const orders = new WeakMap<CellArrays, number>();

/** The highest order among the curved cells; 0 if there are none. */
export function highestOrder(arrays: CellArrays): number {
  if (!orders.has(arrays)) orders.set(arrays, findHighestOrder(arrays));
  return orders.get(arrays)!;
}

function findHighestOrder(arrays: CellArrays): number {
  const { cellTypes } = arrays;
  if (areCodesBelow16(cellTypes)) return 0;
  let order = 0;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    if (!isCurvedType(cellTypes[cell])) continue;
    if (!hasElement(cellTypes[cell])) unsupportedCell("Splitting", cellTypes, cell);
    order = Math.max(order, ...elementOf(arrays, cell).degrees);
  }
  return order;
}

/**
 * Divides every edge of some `cells` into `divisions`; in straight cells too, which must meet the
 * curved ones. The `values` are those by which the cells were selected, if they were.
 */
export function refineCells(
  arrays: CellArrays,
  divisions: number,
  cells: readonly number[],
  values?: NumberArray,
): NewCells {
  const leastCorners = (cell: number): number => {
    const dimension = CELL_DIMENSIONS[arrays.cellTypes[cell]];
    return (dimension + 1) * divisions ** dimension;
  };
  checkCornerCount(cells.reduce((sum, cell) => sum + leastCorners(cell), 0));
  let refiner!: CellRefiner;
  untangle(arrays, (ranked) => {
    refiner = new CellRefiner(ranked, divisions);
    if (values) addSelected(refiner, arrays, cells, values);
    else for (const cell of cells) refiner.addCell(cell);
    return refiner.flaws;
  });
  const { corners, sizes, sources, blends, flaws } = refiner;
  const out = allocateCells(sizes.length, corners.length);
  out.connectivity.set(corners.view());
  out.sources.set(sources.view());
  sizes.view().forEach((size, row) => {
    out.cellTypes[row] = SIMPLEX_TYPES[size];
    out.offsets[row + 1] = out.offsets[row] + size;
  });
  return { ...out, flaws, points: blends.toRecipe(sequence(arrays.positions.length / 3)) };
}

/**
 * A point's place and number, and so the diagonals of a cut, come from the first cell that has it.
 * Cells that were left out still add their shared points, so that all selections agree on them.
 */
function addSelected(
  refiner: CellRefiner,
  arrays: CellArrays,
  cells: readonly number[],
  values: NumberArray,
): void {
  const { offsets, connectivity } = arrays, lastUsers = new Int32Array(values.length).fill(-1);
  for (const cell of cells) {
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) lastUsers[connectivity[at]] = cell;
  }
  for (let cell = 0, next = 0; next < cells.length; cell++) {
    if (cell === cells[next]) {
      refiner.addCell(cells[next++]);
      continue;
    }
    let shared = 0;
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      shared += +(lastUsers[connectivity[at]] > cell);
    }
    if (shared < 2 || arrays.ghosts?.[cell] || !isFiniteIn(arrays, cell, values)) continue;
    refiner.addPoints(cell, (id) => lastUsers[id] > cell);
  }
}

function isFiniteIn(
  { offsets, connectivity }: CellArrays,
  cell: number,
  values: NumberArray,
): boolean {
  for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
    if (!Number.isFinite(values[connectivity[at]])) return false;
  }
  return true;
}

/** The cells that count and, if there is a selection, belong to it. */
export function selectCells(arrays: CellArrays, selection?: Selection): number[] {
  const cells = [...arrays.cellTypes.keys()].filter((cell) => !arrays.ghosts?.[cell]);
  if (!selection) return cells;
  const { values, isWanted } = selection, box = new Float64Array(6);
  // With the values for x, the box of a curved cell bounds the values between its nodes.
  const graph = { ...arrays, positions: new Float64Array(3 * values.length) };
  for (let id = 0; id < values.length; id++) graph.positions[3 * id] = values[id];
  return cells.filter((cell) => {
    if (!isFiniteIn(arrays, cell, values)) return false;
    cellBounds(graph, cell, box);
    const [low, high] = box, margin = 1e-6 * (high - low) + ROUNDING * Math.abs(high);
    return isWanted(low - margin, high + margin);
  });
}
