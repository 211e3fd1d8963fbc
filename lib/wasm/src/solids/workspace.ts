import { COLUMN, MOST_CELLS, WORKSPACE } from "../../solids_memory.ts";

// A hexahedron's map is a polynomial in u, v, w from -1 to 1. Its terms are numbered by the bits
// u = 1, v = 2, w = 4, and these are their bytes in the cell's [term][xyz] array of coefficients.
export const U = 24, V = 48, UV = 72, W = 96, UW = 120, VW = 144, UVW = 168;
/** After them: the extents of a root below which it is surely inside, and above which outside. */
export const SURELY_IN = 192, SURELY_OUT = 200;
export const TERMS_BYTES = 208;
export const TERMS = WORKSPACE;

// A candidate is a point that may be in a hexahedron. Each has a row of these columns.
/** Two integers: the number of the cell in the batch, and the row of the point. */
export const OWNER = TERMS + MOST_CELLS * TERMS_BYTES;
/** Three columns: the point in the frame of the tangents at the cell's centre. */
export const TARGET = OWNER + COLUMN;
/** Three columns: the estimate of (u, v, w). */
export const ROOT = TARGET + 3 * COLUMN;
/** How far the last step moved it within the cube, and how far it pushed it beyond. */
export const MOVED = ROOT + 3 * COLUMN;
export const BEYOND = MOVED + COLUMN;
export const DETERMINANT = BEYOND + COLUMN;

/** How much faster than at the centre a coordinate is taken to change, at most. */
export const DISTORTION = 32;

export function termsOf(index: i32): usize {
  return <usize> (TERMS + index * TERMS_BYTES);
}
