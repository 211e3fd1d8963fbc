import { countsToOffsets } from "../core/arrays.ts";
import { allocate, sharedCopy } from "../core/shared_memory.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";
import { checkEntries, type Lists, sortRange, type Tuples } from "./lists.ts";

interface NeighborArgs extends Lists {
  readonly facets: Tuples;
  readonly stars: Lists;
  /** Set if some cell meets another across several facets, as only duplicates do. */
  readonly hasRepeats: Uint8Array;
}

/** The other cells in the stars of each cell's facets, ascending and each once. */
export function buildCellNeighbors(facets: Tuples, stars: Lists, options: ThreadOptions): Lists {
  const { count } = facets, offsets = countNeighbors(facets, stars);
  const values = allocate(Int32Array, countsToOffsets(offsets));
  const args = { facets, stars, offsets, values, hasRepeats: allocate(Uint8Array, 1) };
  runParallel(listNeighbors, args, { count, chunkSize: 1 << 13, threads: options.threads });
  return args.hasRepeats[0] ? withoutRepeats(args) : { offsets, values };
}

function countNeighbors({ count, width }: Tuples, { offsets, values }: Lists): Int32Array {
  // Most facets have two cells, so only the others need a visit.
  const counts = allocate(Int32Array, count + 1).fill(width, 0, count);
  let total = count * width;
  for (let facet = 0; facet + 1 < offsets.length; facet++) {
    const size = offsets[facet + 1] - offsets[facet];
    if (size === 2) continue;
    for (let i = offsets[facet]; i < offsets[facet + 1]; i++) counts[values[i]] += size - 2;
    total += size * (size - 2);
  }
  checkEntries(total, "entries in cellNeighbors");
  return counts;
}

export const listNeighbors = defineKernel(
  import.meta.url,
  "listNeighbors",
  (args: NeighborArgs) => (begin, end) => {
    const { facets: { width, values: facets }, stars, offsets, values, hasRepeats } = args;
    const { offsets: starts, values: cells } = stars;
    for (let cell = begin, to = offsets[begin]; cell < end; cell++) {
      for (let k = cell * width, stop = k + width; k < stop; k++) {
        // The star is sorted, so from the cell itself on, each entry gives way to the next.
        for (let i = starts[facets[k]], last = starts[facets[k] + 1] - 1; i < last; i++) {
          values[to++] = cells[i + +(cells[i] >= cell)];
        }
      }
    }
    for (let cell = begin; cell < end; cell++) {
      const first = offsets[cell], last = offsets[cell + 1];
      sortRange(values, first, last);
      for (let i = first + 1; i < last; i++) if (values[i] === values[i - 1]) hasRepeats[0] = 1;
    }
  },
);

function withoutRepeats({ offsets, values }: Lists): Lists {
  let to = 0;
  for (let list = 1, from = 0; list < offsets.length; list++) {
    for (let previous = -1; from < offsets[list]; from++) {
      if (values[from] !== previous) previous = values[to++] = values[from];
    }
    offsets[list] = to;
  }
  return { offsets, values: sharedCopy(values.subarray(0, to)) };
}
