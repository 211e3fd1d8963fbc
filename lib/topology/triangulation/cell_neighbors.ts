import { checkEntries, type Lists, sortRange, type Tuples } from "../../algorithms/lists.ts";
import { countsToOffsets } from "../../algorithms/prefix_sums.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate, sharedCopy } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";

interface NeighborArgs extends Lists {
  readonly facets: Tuples;
  readonly stars: Lists;
  /** Per facet: the exclusive or of its cells if it has two, else -1. */
  readonly pairs: Int32Array;
  /** Set if some cell meets another across several facets, as only duplicates do. */
  readonly hasRepeats: Uint8Array;
}

const CHUNK = 1 << 13;

/** The other cells in the stars of each cell's facets, ascending and each once. */
export function buildCellNeighbors(facets: Tuples, stars: Lists, options: ThreadOptions): Lists {
  return Scratch.use((scratch) => {
    const { count } = facets, pairs = scratch.take(Int32Array, stars.offsets.length - 1);
    const offsets = countNeighbors(facets, stars, pairs);
    const values = allocate(Int32Array, countsToOffsets(offsets));
    const args = { facets, stars, pairs, offsets, values, hasRepeats: allocate(Uint8Array, 1) };
    runParallel(listNeighbors, args, { count, chunkSize: CHUNK, threads: options.threads });
    return args.hasRepeats[0] ? withoutRepeats(args) : { offsets, values };
  });
}

/** Also fills `pairs`. */
function countNeighbors({ count, width }: Tuples, stars: Lists, pairs: Int32Array): Int32Array {
  const { offsets, values } = stars, counts = allocate(Int32Array, count + 1).fill(width, 0, count);
  let total = count * width;
  for (let facet = 0; facet < pairs.length; facet++) {
    const first = offsets[facet], size = offsets[facet + 1] - first;
    pairs[facet] = size === 2 ? values[first] ^ values[first + 1] : -1;
    if (size === 2) continue;
    for (let i = first; i < first + size; i++) counts[values[i]] += size - 2;
    total += size * (size - 2);
  }
  checkEntries(total, "entries in cellNeighbors");
  return counts;
}

export const listNeighbors = defineKernel(
  import.meta.url,
  "listNeighbors",
  (args: NeighborArgs) => {
    const fetched = new Int32Array(CHUNK * args.facets.width);
    return (begin, end) => {
      const { facets: { width, values: facets }, pairs } = args, zero = begin * width;
      for (let k = zero; k < end * width; k++) fetched[k - zero] = pairs[facets[k]];
      for (let cell = begin; cell < end; cell++) listOfCell(args, cell, fetched, zero);
    };
  },
);

function listOfCell(args: NeighborArgs, cell: number, pairs: Int32Array, zero: number): void {
  const { facets: { width, values: facets }, stars, values } = args, first = args.offsets[cell];
  let to = first;
  for (let k = cell * width, stop = k + width; k < stop; k++) {
    if (pairs[k - zero] >= 0) {
      values[to++] = pairs[k - zero] ^ cell;
      continue;
    }
    for (let i = stars.offsets[facets[k]]; i < stars.offsets[facets[k] + 1]; i++) {
      if (stars.values[i] !== cell) values[to++] = stars.values[i];
    }
  }
  sortRange(values, first, to);
  for (let i = first + 1; i < to; i++) if (values[i] === values[i - 1]) args.hasRepeats[0] = 1;
}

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
