/** A stable radix sort of integer keys, on all threads. */
import { allocate } from "../core/shared_memory.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";
import { countsToOffsets } from "./prefix_sums.ts";

/** Keys in ascending order, each with the index that it came from. Equal keys keep their order. */
export interface SortedKeys {
  readonly keys: Int32Array;
  readonly order: Int32Array;
}

/** Where items go when they are partitioned into buckets by `key >> shift`, one `CHUNK` per task. */
export interface Buckets {
  readonly shift: number;
  /** Where each bucket begins, and the end of the last. */
  readonly starts: Int32Array;
  /** Where the next item of a chunk goes: [chunk][bucket]. */
  readonly cursors: Int32Array;
}

interface SortArgs extends SortedKeys {
  readonly input: Int32Array;
  readonly buckets: Buckets;
}

export const CHUNK = 1 << 16;
const MOST_BUCKET_BITS = 10;
const KEYS_PER_BUCKET = 512;
const DIGIT_BITS = 8;

/**
 * Sorts keys of `bits` bits (at most 31). One pass partitions them into buckets by their top bits;
 * each bucket then fits the cache and is radix-sorted on its own.
 */
export function sortKeys(input: Int32Array, bits: number, { threads }: ThreadOptions): SortedKeys {
  const count = input.length;
  const bucketBits = Math.min(bits, MOST_BUCKET_BITS, 32 - Math.clz32(count / KEYS_PER_BUCKET));
  const buckets = planBuckets(input, { bits, shift: bits - bucketBits, threads });
  const keys = allocate(Int32Array, count), order = allocate(Int32Array, count);
  const args = { input, keys, order, buckets };
  runParallel(fillBuckets, args, { count, chunkSize: CHUNK, threads });
  if (buckets.shift > 0) {
    const chunkSize = Math.ceil(2 ** bucketBits / Math.max(1, count / CHUNK));
    runParallel(sortBuckets, args, { count: 1 << bucketBits, chunkSize, threads });
  }
  return { keys, order };
}

/** Counts keys of `bits` bits by bucket, so that threads can then distribute them in a fixed order. */
export function planBuckets(
  keys: Int32Array,
  { bits, shift, threads }: { bits: number; shift: number } & ThreadOptions,
): Buckets {
  const count = keys.length, size = 1 << (bits - shift);
  const starts = allocate(Int32Array, size + 1);
  const cursors = allocate(Int32Array, Math.ceil(count / CHUNK) * size);
  const buckets = { shift, starts, cursors };
  runParallel(countBuckets, { keys, buckets }, { count, chunkSize: CHUNK, threads });
  for (let bucket = 0, total = 0; bucket < size; starts[++bucket] = total) {
    for (let at = bucket; at < cursors.length; at += size) {
      const items = cursors[at];
      cursors[at] = total;
      total += items;
    }
  }
  return buckets;
}

/** The cursors of the chunk that starts at item `begin`, one per bucket. */
export function cursorsOf({ starts, cursors }: Buckets, begin: number): Int32Array {
  return cursors.subarray(begin / CHUNK * (starts.length - 1));
}

export const countBuckets = defineKernel(
  import.meta.url,
  "countBuckets",
  ({ keys, buckets }: { keys: Int32Array; buckets: Buckets }) => (begin, end) => {
    const { shift } = buckets, counts = cursorsOf(buckets, begin);
    for (let i = begin; i < end; i++) counts[keys[i] >> shift]++;
  },
);

export const fillBuckets = defineKernel(
  import.meta.url,
  "fillBuckets",
  (args: SortArgs) => (begin, end) => {
    const { input, keys, order, buckets } = args;
    const { shift } = buckets;
    const cursors = cursorsOf(buckets, begin);
    for (let i = begin; i < end; i++) {
      const to = cursors[input[i] >> shift]++;
      keys[to] = input[i];
      order[to] = i;
    }
  },
);

export const sortBuckets = defineKernel<SortArgs>(import.meta.url, "sortBuckets", (args) => {
  const { keys, order, buckets: { shift, starts } } = args;
  // An even number of passes ends in the arrays where it began.
  const passes = 2 * Math.ceil(shift / (2 * DIGIT_BITS)), digitBits = Math.ceil(shift / passes);
  const cursors = new Int32Array(1 << digitBits);
  let spareKeys = new Int32Array(0), spareOrder = spareKeys;
  return (begin, end) => {
    for (let bucket = begin; bucket < end; bucket++) {
      const from = starts[bucket], size = starts[bucket + 1] - from;
      if (size > spareKeys.length) {
        [spareKeys, spareOrder] = [new Int32Array(2 * size), new Int32Array(2 * size)];
      }
      const ownKeys = keys.subarray(from, from + size);
      const ownOrder = order.subarray(from, from + size);
      for (let pass = 0; pass < passes && size > 1; pass += 2) {
        radixPass(ownKeys, ownOrder, spareKeys, spareOrder, size, pass * digitBits, cursors);
        radixPass(spareKeys, spareOrder, ownKeys, ownOrder, size, (pass + 1) * digitBits, cursors);
      }
    }
  };
});

function radixPass(
  keys: Int32Array,
  order: Int32Array,
  keysOut: Int32Array,
  orderOut: Int32Array,
  size: number,
  shift: number,
  cursors: Int32Array,
): void {
  const mask = cursors.length - 1;
  cursors.fill(0);
  for (let i = 0; i < size; i++) cursors[keys[i] >> shift & mask]++;
  countsToOffsets(cursors);
  for (let i = 0; i < size; i++) {
    const to = cursors[keys[i] >> shift & mask]++;
    keysOut[to] = keys[i];
    orderOut[to] = order[i];
  }
}
