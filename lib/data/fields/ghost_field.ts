/** VTK's way to mark ghosts: bits in a point field and a cell field of one name. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { DUPLICATE, HIDDEN } from "../../cells/ghosts.ts";
import { isNumericArray } from "../../core/arrays.ts";
import { allocate } from "../../core/shared_memory.ts";
import { type Fields, numberValues } from "./field.ts";

export const GHOST_FIELD = "vtkGhostType";

// The bits of the field.
export const DUPLICATE_BIT = 1;
export const HIDDEN_POINT_BIT = 2;
export const HIDDEN_CELL_BIT = 32;
export const REFINED_CELL_BIT = 8;

/** The bits of each row, if there is such a field with one number per row. */
export function ghostBits(fields: Fields): ArrayLike<number> | undefined {
  const field = fields.get(GHOST_FIELD);
  if (field?.components !== 1 || !isNumericArray(field.values)) return undefined;
  return numberValues(field, GHOST_FIELD);
}

/** What the bits of a cell make of it: 0, `DUPLICATE` or `HIDDEN`. */
export function ghostOfBits(bits: number): number {
  if (bits & (HIDDEN_CELL_BIT | REFINED_CELL_BIT)) return HIDDEN;
  return bits & DUPLICATE_BIT ? DUPLICATE : 0;
}

/** `arrays` with the ghosts that the fields mark, and the same object if that changes nothing. */
export function withGhosts(
  arrays: CellArrays,
  pointFields: Fields,
  cellFields: Fields,
): CellArrays {
  const ghosts = findGhosts(arrays, ghostBits(pointFields), ghostBits(cellFields));
  const isSame = ghosts && arrays.ghosts
    ? ghosts.every((ghost, cell) => ghost === arrays.ghosts![cell])
    : ghosts === arrays.ghosts;
  return isSame ? arrays : { ...arrays, ghosts };
}

function findGhosts(
  { cellTypes, offsets, connectivity }: CellArrays,
  pointBits?: ArrayLike<number>,
  cellBits?: ArrayLike<number>,
): Uint8Array | undefined {
  if (!pointBits && !cellBits) return undefined;
  const ghosts = allocate(Uint8Array, cellTypes.length);
  let any = 0;
  for (let cell = 0; cell < ghosts.length; cell++) {
    let ghost = cellBits ? ghostOfBits(cellBits[cell]) : 0;
    for (let at = offsets[cell]; pointBits && at < offsets[cell + 1]; at++) {
      if (pointBits[connectivity[at]] & HIDDEN_POINT_BIT) ghost = HIDDEN;
    }
    any |= ghosts[cell] = ghost;
  }
  return any ? ghosts : undefined;
}
