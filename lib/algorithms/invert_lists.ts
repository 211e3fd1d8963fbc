/** Turns "simplex to its faces" into "face to its simplices". */
import { Growable } from "../core/growable.ts";
import { Scratch } from "../core/scratch.ts";
import { allocate } from "../core/shared_memory.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";
import type { Lists, Tuples } from "./lists.ts";
import {
  bucketRange,
  findGroupEnds,
  type Partition,
  partitionChunk,
  planPartition,
} from "./radix_partition.ts";
import { CHUNK } from "./sort_keys.ts";

interface InvertArgs {
  readonly partition: Partition;
  readonly width: number;
  readonly opposite?: Int32Array;
  readonly offsets: Int32Array;
}

/** What to list in place of the simplices themselves. */
export interface Opposites {
  /** Shaped like the faces, and in reverse order within each simplex. */
  readonly values: Int32Array;
  /** Those of the plain inverse, which are shared. */
  readonly offsets: Int32Array;
}

/** For each face, the simplices that have it, ascending; or what lies opposite it in each. */
export function invert(
  faces: Tuples,
  faceCount: number,
  { threads, opposites }: ThreadOptions & { opposites?: Opposites },
): Lists {
  const { values: keys, width } = faces, count = keys.length, values = allocate(Int32Array, count);
  const offsets = opposites?.offsets ?? allocate(Int32Array, faceCount + 1);
  Scratch.use((scratch) => {
    const partition = planPartition({ keys, bucketed: values }, faceCount, { scratch, threads });
    const args = { partition, width, opposite: opposites?.values, offsets };
    runParallel(partitionEntries, args, { count, chunkSize: CHUNK, threads });
    const chunkSize = 1 << partition.buckets.shift;
    runParallel(orderBuckets, args, { count: faceCount, chunkSize, threads });
  });
  return { offsets, values };
}

export const partitionEntries = defineKernel(
  import.meta.url,
  "partitionEntries",
  (args: InvertArgs) => {
    const { partition, width, opposite } = args;
    const entries = new Int32Array(Math.min(CHUNK, partition.keys.length));
    return (begin, end) => {
      if (opposite) nameOpposites(opposite, width, begin, end, entries);
      else nameSimplices(width, begin, end, entries);
      partitionChunk(partition, begin, end, entries);
    };
  },
);

function nameSimplices(width: number, begin: number, end: number, out: Int32Array): void {
  for (let i = begin, simplex = begin / width | 0, left = width - begin % width; i < end; i++) {
    out[i - begin] = simplex;
    if (--left === 0) {
      simplex++;
      left = width;
    }
  }
}

function nameOpposites(
  opposite: Int32Array,
  width: number,
  begin: number,
  end: number,
  out: Int32Array,
): void {
  for (let i = begin, first = begin - begin % width; i < end; i++) {
    if (i === first + width) first = i;
    out[i - begin] = opposite[first + (first + width - 1 - i)];
  }
}

export const orderBuckets = defineKernel(import.meta.url, "orderBuckets", (args: InvertArgs) => {
  const { partition, offsets, opposite } = args, spare = new Growable(Int32Array);
  const cursors = new Int32Array(1 << partition.buckets.shift);
  return (begin, end) => {
    const [first, last] = bucketRange(partition, begin),
      localKeys = partition.localKeys.subarray(first, last);
    if (!opposite) findGroupEnds(localKeys, first, offsets.subarray(begin + 1, end + 1));
    // The first offset is the previous bucket's to write.
    cursors[0] = first;
    cursors.set(offsets.subarray(begin + 1, end), 1);
    spare.reserve(last - first).set(partition.bucketed.subarray(first, last));
    scatter(localKeys, spare.values, cursors, partition.bucketed);
  };
});

function scatter(
  localKeys: Uint16Array,
  bucketed: Int32Array,
  cursors: Int32Array,
  values: Int32Array,
): void {
  for (let i = 0, count = localKeys.length | 0; i < count; i++) {
    values[cursors[localKeys[i]]++] = bucketed[i];
  }
}
