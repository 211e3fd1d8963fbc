import type { CellArrays } from "./cell_arrays.ts";

/** Writes a box that encloses the cell to `box`, in the order of `Bounds`. */
export function cellBounds(arrays: CellArrays, cell: number, box: Float64Array): void {
  box[0] = box[2] = box[4] = Infinity;
  box[1] = box[3] = box[5] = -Infinity;
  extendByCell(arrays, cell, box);
}

/** Grows `box` until it encloses the cell. */
export function extendByCell(arrays: CellArrays, cell: number, box: Float64Array): void {
  const { positions, offsets, connectivity } = arrays;
  let x0 = box[0], x1 = box[1], y0 = box[2], y1 = box[3], z0 = box[4], z1 = box[5];
  for (let i = offsets[cell], end = offsets[cell + 1]; i < end; i++) {
    const at = 3 * connectivity[i];
    const x = positions[at], y = positions[at + 1], z = positions[at + 2];
    if (x < x0) x0 = x;
    if (x > x1) x1 = x;
    if (y < y0) y0 = y;
    if (y > y1) y1 = y;
    if (z < z0) z0 = z;
    if (z > z1) z1 = z;
  }
  box[0] = x0, box[1] = x1, box[2] = y0, box[3] = y1, box[4] = z0, box[5] = z1;
}
