import type { Lists, Tuples } from "../../algorithms/lists.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";

interface LinkArgs {
  readonly cells: Tuples;
  readonly facets: Tuples;
  readonly stars: Lists;
  /** The exclusive or of each cell's vertices. */
  readonly sums: Int32Array;
  readonly values: Int32Array;
}

/**
 * The vertex opposite each facet in the cells of its star. It is the exclusive or of the vertices of
 * both, so one word per cell is all that has to be fetched out of order.
 */
export function buildFacetLinks(
  input: Pick<LinkArgs, "cells" | "facets" | "stars">,
  { threads }: ThreadOptions,
): Lists {
  const { cells, facets, stars } = input, values = allocate(Int32Array, stars.values.length);
  Scratch.use((scratch) => {
    const args = { ...input, sums: scratch.take(Int32Array, cells.count), values };
    runParallel(sumCells, args, { count: cells.count, chunkSize: 1 << 16, threads });
    runParallel(findOpposites, args, { count: facets.count, chunkSize: 1 << 14, threads });
  });
  return { offsets: stars.offsets, values };
}

function sumOf({ width, values }: Tuples, simplex: number): number {
  let sum = 0;
  for (let i = simplex * width, end = i + width; i < end; i++) sum ^= values[i];
  return sum;
}

export const sumCells = defineKernel(
  import.meta.url,
  "sumCells",
  ({ cells, sums }: LinkArgs) => (begin, end) => {
    for (let cell = begin; cell < end; cell++) sums[cell] = sumOf(cells, cell);
  },
);

export const findOpposites = defineKernel(
  import.meta.url,
  "findOpposites",
  (args: LinkArgs) => (begin, end) => {
    const { facets, stars: { offsets, values: cells }, sums, values } = args;
    for (let i = offsets[begin], last = offsets[end]; i < last; i++) values[i] = sums[cells[i]];
    for (let facet = begin, i = offsets[begin]; facet < end; facet++) {
      for (const sum = sumOf(facets, facet), last = offsets[facet + 1]; i < last; i++) {
        values[i] ^= sum;
      }
    }
  },
);
