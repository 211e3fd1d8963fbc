import type { CellArrays } from "../../cells/cell_arrays.ts";

/**
 * Brings `cells[begin..end]` into the cache in short loops, where the misses overlap; fetched one by
 * one between other work, each would be waited for. Keep the meaningless result, or the compiler
 * drops the loops.
 */
export function prefetchCells(
  arrays: CellArrays,
  cells: Int32Array,
  begin: number,
  end: number,
): number {
  const { cellTypes, offsets, connectivity, positions } = arrays, last = connectivity.length - 4;
  let bits = 0;
  for (let i = begin; i < end; i++) bits ^= cellTypes[cells[i]] ^ offsets[cells[i]];
  if (last < 0) return bits & 1;
  for (let i = begin; i < end; i++) bits ^= connectivity[Math.min(last, offsets[cells[i]])];
  for (let i = begin; i < end; i++) {
    // Most nodes are shared with the cells around, so one far corner of each brings in nearly all.
    bits ^= +(positions[3 * connectivity[Math.max(0, offsets[cells[i] + 1] - 2)]] > 0);
  }
  return bits & 1;
}
