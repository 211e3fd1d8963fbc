import type { CellArrays } from "./cell_arrays.ts";

/** Writes a box that encloses the cell to `box`, in the order of `Bounds`. */
export function cellBounds(arrays: CellArrays, cell: number, box: Float64Array): void {
  const { positions, offsets, connectivity } = arrays;
  let x0 = Infinity, y0 = Infinity, z0 = Infinity, x1 = -Infinity, y1 = -Infinity, z1 = -Infinity;
  for (let i = offsets[cell], end = offsets[cell + 1]; i < end; i++) {
    const at = 3 * connectivity[i];
    const x = positions[at], y = positions[at + 1], z = positions[at + 2];
    x0 = Math.min(x0, x), x1 = Math.max(x1, x);
    y0 = Math.min(y0, y), y1 = Math.max(y1, y);
    z0 = Math.min(z0, z), z1 = Math.max(z1, z);
  }
  box[0] = x0, box[1] = x1, box[2] = y0, box[3] = y1, box[4] = z0, box[5] = z1;
}
