/** Turns "simplex to its faces" into "face to its simplices": count, prefix sum, fill. */
import { Scratch } from "../core/scratch.ts";
import { allocate } from "../core/shared_memory.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, threadCount, type ThreadOptions } from "../parallel/run.ts";
import type { Lists, Tuples } from "./lists.ts";

interface InvertArgs {
  readonly faces: Tuples;
  readonly faceCount: number;
  readonly opposite?: Int32Array;
  /** [part][face]: first counts, then where each part of the simplices writes next. */
  readonly cursors: Int32Array;
  readonly chunkSize: number;
  readonly values: Int32Array;
}

/** What to list in place of the simplices themselves. */
export interface Opposites {
  /** Shaped like the faces, and in reverse order within each simplex. */
  readonly values: Int32Array;
  /** Those of the plain inverse, which are shared. */
  readonly offsets: Int32Array;
}

const SMALLEST_PART = 1 << 15;
/** Each part has a counter per face, so more of them cost more than they gain. */
const MOST_PARTS = 8;

/** For each face, the simplices that have it, ascending; or what lies opposite it in each. */
export function invert(
  faces: Tuples,
  faceCount: number,
  { threads, opposites }: ThreadOptions & { opposites?: Opposites },
): Lists {
  const { count } = faces;
  const parts = Math.min(threadCount(threads), MOST_PARTS, Math.ceil(count / SMALLEST_PART) || 1);
  const chunkSize = Math.ceil(count / parts) || 1, schedule = { count, chunkSize, threads };
  const offsets = opposites?.offsets ?? allocate(Int32Array, faceCount + 1);
  const values = allocate(Int32Array, faces.values.length);
  if (count === 0) return { offsets, values };
  return Scratch.use((scratch) => {
    const cursors = scratch.take(Int32Array, parts * faceCount);
    const args = { faces, faceCount, opposite: opposites?.values, cursors, chunkSize, values };
    runParallel(countFaces, args, schedule);
    startCursors(cursors, offsets);
    runParallel(fillFaces, args, schedule);
    return { offsets, values };
  });
}

function startCursors(cursors: Int32Array, offsets: Int32Array): void {
  const faceCount = offsets.length - 1, end = cursors.length;
  for (let face = 0, total = 0; face < faceCount; face++) {
    for (let at = face; at < end; at += faceCount) {
      const count = cursors[at];
      cursors[at] = total;
      total += count;
    }
    offsets[face + 1] = total;
  }
}

function cursorsOf({ cursors, chunkSize, faceCount }: InvertArgs, begin: number): Int32Array {
  const first = begin / chunkSize * faceCount;
  return cursors.subarray(first, first + faceCount);
}

export const countFaces = defineKernel(
  import.meta.url,
  "countFaces",
  (args: InvertArgs) => (begin, end) => {
    const { width, values } = args.faces;
    tally(values, begin * width, end * width, cursorsOf(args, begin).fill(0));
  },
);

function tally(ids: Int32Array, begin: number, end: number, counts: Int32Array): void {
  for (let i = begin; i < end; i++) counts[ids[i]]++;
}

export const fillFaces = defineKernel(
  import.meta.url,
  "fillFaces",
  (args: InvertArgs) => (begin, end) => {
    (args.opposite ? dealOpposites : dealSimplices)(args, cursorsOf(args, begin), begin, end);
  },
);

function dealSimplices(args: InvertArgs, cursors: Int32Array, begin: number, end: number): void {
  const { faces: { width, values: faces }, values } = args;
  for (let simplex = begin, i = begin * width; simplex < end; simplex++) {
    for (const last = i + width; i < last; i++) values[cursors[faces[i]]++] = simplex;
  }
}

function dealOpposites(args: InvertArgs, cursors: Int32Array, begin: number, end: number): void {
  const { faces: { width, values: faces }, values } = args, opposite = args.opposite!;
  for (let first = begin * width, stop = end * width; first < stop; first += width) {
    for (let i = first, k = first + width - 1; k >= first; i++, k--) {
      values[cursors[faces[i]]++] = opposite[k];
    }
  }
}
