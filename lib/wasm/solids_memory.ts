/**
 * The memory of the kernel that tests points against tetrahedra and hexahedra. `src/solids` is
 * compiled with this file, so it holds nothing but constants; run `deno task wasm` after a change.
 */

/** Below this ratio of determinant to size cubed, Cramer's rule loses too many digits. */
export const SLIVER = 1e-6;

/** A share of a cell's size. It bounds the harm of taking exact coordinates for rounded ones. */
export const MOST_STORAGE_ERROR = 0.01;

/** A batch has at most this many cells, and this many pairs of a cell and a point near it. */
export const MOST_CELLS = 128;
export const MOST_PAIRS = 16384;

/** The bytes of one column of doubles. The extra keeps columns out of each other's cache sets. */
export const COLUMN = 8 * MOST_PAIRS + 320;

/** A cell: 4 integers (id, node count, its points' first and end row), then [node][xyz] doubles. */
export const CELL_BYTES = 208;
export const NODES = 16;
/** A hit: 2 integers (cell id, point), then r, s and t; r is NaN if it is too close to call. */
export const HIT_BYTES = 32;

export const CELLS = 1024;
/** The columns x, y and z of the points, then their numbers as integers. */
export const POINTS = CELLS + MOST_CELLS * CELL_BYTES;
export const POINT_IDS = POINTS + 3 * COLUMN;
export const HITS = POINT_IDS + COLUMN;
/** The kernel's own, up to the end of its memory. */
export const WORKSPACE = HITS + MOST_PAIRS * HIT_BYTES;
export const PAGES = 40;
