/**
 * Turns "simplex to its faces" into "face to its simplices": count, prefix sum, fill. Each task
 * reads all the input, which is cheap, but writes only the lists of its own range of faces. So
 * threads share no counter, and their scattered writes stay within fewer pages.
 */
import { countsToOffsets } from "../core/arrays.ts";
import { Scratch } from "../core/scratch.ts";
import { allocate } from "../core/shared_memory.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, threadCount, type ThreadOptions } from "../parallel/run.ts";
import type { Lists, Tuples } from "./lists.ts";

interface CountArgs {
  readonly faces: Tuples;
  readonly offsets: Int32Array;
}

interface FillArgs extends CountArgs {
  readonly opposite?: Int32Array;
  readonly cursors: Int32Array;
  readonly values: Int32Array;
}

/** What to list in place of the simplices themselves. */
export interface Opposites {
  /** Shaped like the faces, and in reverse order within each simplex. */
  readonly values: Int32Array;
  /** Those of the plain inverse, which are shared. */
  readonly offsets: Int32Array;
}

const ENTRIES_PER_THREAD = 1 << 17;
const BLOCK = 1 << 11;
const picked = new Int32Array(BLOCK);
const places = new Int32Array(BLOCK);

/** For each face, the simplices that have it, ascending; or what lies opposite it in each. */
export function invert(
  faces: Tuples,
  faceCount: number,
  { threads, opposites }: ThreadOptions & { opposites?: Opposites },
): Lists {
  const entries = faces.values.length;
  const parts = Math.min(threadCount(threads), Math.ceil(entries / ENTRIES_PER_THREAD) || 1);
  const schedule = { count: faceCount, chunkSize: Math.ceil(faceCount / parts) || 1, threads };
  const offsets = opposites?.offsets ?? allocate(Int32Array, faceCount + 1);
  if (!opposites) {
    runParallel(countFaces, { faces, offsets }, schedule);
    countsToOffsets(offsets);
  }
  const values = allocate(Int32Array, entries);
  Scratch.use((scratch) => {
    const cursors = scratch.take(Int32Array, faceCount), opposite = opposites?.values;
    runParallel(fillFaces, { faces, offsets, opposite, cursors, values }, schedule);
  });
  return { offsets, values };
}

/** Puts in `picked` the entries of one block whose ids are from `low` up to `high`, and counts them. */
function pick(ids: Int32Array, block: number, low: number, high: number): number {
  let count = 0;
  for (let i = block, end = Math.min(ids.length, block + BLOCK); i < end; i++) {
    picked[count] = i;
    count += ((low - 1 - ids[i]) & (ids[i] - high)) >>> 31;
  }
  return count;
}

export const countFaces = defineKernel(
  import.meta.url,
  "countFaces",
  ({ faces: { values: ids }, offsets }: CountArgs) => (low, high) => {
    for (let block = 0; block < ids.length; block += BLOCK) {
      tally(ids, pick(ids, block, low, high), offsets);
    }
  },
);

function tally(ids: Int32Array, count: number, counts: Int32Array): void {
  for (let k = 0; k < count; k++) counts[ids[picked[k]]]++;
}

export const fillFaces = defineKernel(
  import.meta.url,
  "fillFaces",
  (args: FillArgs) => (low, high) => {
    const { faces: { values: ids, width }, cursors, offsets, opposite, values } = args;
    cursors.set(offsets.subarray(low, high), low);
    for (let block = 0; block < ids.length; block += BLOCK) {
      const count = pick(ids, block, low, high);
      takePlaces(ids, count, cursors);
      if (opposite) nameOpposites(count, width, opposite);
      else nameSimplices(count, width);
      scatter(count, values);
    }
  },
);

// The steps are short loops of their own so that many cache misses are under way at once.
function takePlaces(ids: Int32Array, count: number, cursors: Int32Array): void {
  for (let k = 0; k < count; k++) places[k] = cursors[ids[picked[k]]]++;
}

function nameSimplices(count: number, width: number): void {
  for (let k = 0; k < count; k++) picked[k] = picked[k] / width | 0;
}

function nameOpposites(count: number, width: number, opposite: Int32Array): void {
  for (let k = 0; k < count; k++) {
    picked[k] = opposite[picked[k] + width - 1 - 2 * (picked[k] % width)];
  }
}

function scatter(count: number, values: Int32Array): void {
  for (let k = 0; k < count; k++) values[places[k]] = picked[k];
}
