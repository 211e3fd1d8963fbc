import type { Tuples } from "../../../algorithms/lists.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../../parallel/run.ts";
import type { Heights, MeshField } from "../heights.ts";

/** The cells with their corners from the lowest to the highest. */
export function sortCorners({ heights, cells }: MeshField, { threads }: ThreadOptions): Tuples {
  const sorted = allocate(Int32Array, cells.count * cells.width);
  runParallel(rankCorners, { heights, cells, sorted }, {
    count: cells.count,
    chunkSize: 1 << 15,
    threads,
  });
  return { ...cells, values: sorted };
}

export const rankCorners = defineKernel(
  import.meta.url,
  "rankCorners",
  (args: { heights: Heights; cells: Tuples; sorted: Int32Array }) => (begin, end) => {
    const { heights, cells: { width, values }, sorted } = args;
    for (let at = begin * width; at < end * width; at += width) {
      // The corners that a line or a triangle lacks are infinitely high.
      const a = values[at], b = values[at + 1];
      const c = width > 2 ? values[at + 2] : 0, d = width > 3 ? values[at + 3] : 0;
      const ha = heights[a], hb = heights[b];
      const hc = width > 2 ? heights[c] : Infinity, hd = width > 3 ? heights[d] : Infinity;
      const ab = isAbove(ha, hb, a, b), ac = isAbove(ha, hc, a, c), ad = isAbove(ha, hd, a, d);
      const bc = isAbove(hb, hc, b, c), bd = isAbove(hb, hd, b, d), cd = isAbove(hc, hd, c, d);
      sorted[at + ab + ac + ad] = a;
      sorted[at + 1 - ab + bc + bd] = b;
      if (width > 2) sorted[at + 2 - ac - bc + cd] = c;
      if (width > 3) sorted[at + 3 - ad - bd - cd] = d;
    }
  },
);

/** 1 or 0, without a branch. */
function isAbove(height: number, otherHeight: number, vertex: number, other: number): number {
  return +(height > otherHeight) | +(height === otherHeight) & +(vertex > other);
}
