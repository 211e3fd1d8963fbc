import { checkEntries, type Tuples } from "../../algorithms/lists.ts";
import { boolColumn, tableOf } from "../../core/columns.ts";
import type { ResultTable } from "../../core/result_table.ts";
import { flagColumn } from "../result_columns.ts";
import { CELL } from "../triangulation/complex.ts";
import { ExplicitComplex } from "../triangulation/explicit_complex.ts";
import { complexOf, type Triangulation } from "../triangulation/triangulation.ts";

/** The result of {@linkcode orientation}. */
export interface Orientation {
  /** Whether the cells can be wound so that neighbours agree. */
  readonly isOrientable: boolean;
  /** Whether they agree as they are. */
  readonly isOriented: boolean;
  /** One row per cell: `flip`, whether to swap two of its vertices to agree with the first of its patch. */
  readonly cells: ResultTable<{ flip: boolean }>;
}

/** Whether the windings of the cells agree, or can be made to, across each facet that has two cells. */
export function orientation(triangulation: Triangulation): Orientation {
  const complex = complexOf(triangulation);
  if (!(complex instanceof ExplicitComplex)) {
    const count = checkEntries(triangulation.cellCount, "cell ids");
    const cells = tableOf([["flip", boolColumn(new Uint8Array(Math.ceil(count / 8)), count)]]);
    return { isOrientable: true, isOriented: true, cells };
  }
  const { flips, twisted } = propagateOrientation(complex), isOrientable = twisted.length === 0;
  const cells = tableOf([["flip", flagColumn(flips)]]);
  return { isOrientable, isOriented: isOrientable && !flips.includes(1), cells };
}

/** Spreads the winding of each patch's first cell. `twisted` has cells at which it meets its reverse. */
export function propagateOrientation(
  complex: ExplicitComplex,
): { flips: Uint8Array; twisted: number[] } {
  const { cells, cells: { count, width }, dimension } = complex, twisted: number[] = [];
  const facets = complex.faces(CELL, dimension - 1).values;
  const { offsets, values: stars } = complex.cofaces(dimension - 1, CELL);
  const flips = new Uint8Array(count), isReached = new Uint8Array(count), stack: number[] = [];
  for (let seed = 0; seed < count; seed++) {
    if (isReached[seed]) continue;
    isReached[seed] = 1;
    for (let cell: number | undefined = seed; cell !== undefined; cell = stack.pop()) {
      for (let side = 0; side < width; side++) {
        const facet = facets[cell * width + side], first = offsets[facet];
        if (offsets[facet + 1] - first !== 2) continue;
        const other: number = stars[first] ^ stars[first + 1] ^ cell;
        const otherSide = facets.indexOf(facet, other * width) - other * width;
        // Neighbours agree if they give their shared facet opposite signs.
        const flip = flips[cell] ^ signOf(cells, cell, side) ^ signOf(cells, other, otherSide) ^ 1;
        if (!isReached[other]) {
          isReached[other] = 1;
          flips[other] = flip;
          stack.push(other);
        } else if (flips[other] !== flip) twisted.push(cell);
      }
    }
  }
  return { flips, twisted };
}

/** 0 or 1: the winding that a cell gives one of its facets, against that of the ascending ids. */
function signOf({ width, values }: Tuples, cell: number, side: number): number {
  const first = cell * width, end = first + width, opposite = end - 1 - side;
  let swaps = side;
  for (let i = first; i < end; i++) {
    for (let k = i + 1; k < end; k++) {
      swaps += +(i !== opposite && k !== opposite && values[i] > values[k]);
    }
  }
  return swaps & 1;
}
