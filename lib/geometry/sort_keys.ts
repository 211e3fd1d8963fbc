import { countsToOffsets } from "../core/arrays.ts";
import { allocate } from "../core/shared_memory.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";

/** Keys in ascending order, each with the index that it came from. Equal keys keep their order. */
export interface SortedKeys {
  readonly keys: Int32Array;
  readonly order: Int32Array;
}

interface SortArgs extends SortedKeys {
  readonly input: Int32Array;
  /** The bits below the bucket number. */
  readonly shift: number;
  readonly buckets: number;
  /** Per chunk and bucket: first the count, then where the next key goes. [chunk][bucket] */
  readonly cursors: Int32Array;
  readonly bucketStarts: Int32Array;
}

const CHUNK = 1 << 16;
const MOST_BUCKET_BITS = 10;
const KEYS_PER_BUCKET = 512;
const DIGIT_BITS = 8;

/**
 * Sorts keys of `bits` bits (at most 31). One pass deals them into buckets by their top bits; each
 * bucket then fits the cache and is radix-sorted on its own.
 */
export function sortKeys(input: Int32Array, bits: number, { threads }: ThreadOptions): SortedKeys {
  const count = input.length, chunks = Math.ceil(count / CHUNK);
  const bucketBits = Math.min(bits, MOST_BUCKET_BITS, 32 - Math.clz32(count / KEYS_PER_BUCKET));
  const buckets = 1 << bucketBits;
  const args: SortArgs = {
    input,
    keys: allocate(Int32Array, count),
    order: allocate(Int32Array, count),
    shift: bits - bucketBits,
    buckets,
    cursors: allocate(Int32Array, chunks * buckets),
    bucketStarts: allocate(Int32Array, buckets + 1),
  };
  runParallel(countBuckets, args, { count, chunkSize: CHUNK, threads });
  for (let bucket = 0, total = 0; bucket < buckets; bucket++) {
    for (let at = bucket; at < args.cursors.length; at += buckets) {
      const size = args.cursors[at];
      args.cursors[at] = total;
      total += size;
    }
    args.bucketStarts[bucket + 1] = total;
  }
  runParallel(fillBuckets, args, { count, chunkSize: CHUNK, threads });
  if (args.shift > 0) {
    const chunkSize = Math.ceil(buckets / Math.max(1, chunks));
    runParallel(sortBuckets, args, { count: buckets, chunkSize, threads });
  }
  return { keys: args.keys, order: args.order };
}

export const countBuckets = defineKernel<SortArgs>(
  import.meta.url,
  "countBuckets",
  (args) => (begin, end) => {
    const { input, shift, cursors } = args, row = begin / CHUNK * args.buckets | 0;
    for (let i = begin; i < end; i++) cursors[row + (input[i] >> shift)]++;
  },
);

export const fillBuckets = defineKernel<SortArgs>(
  import.meta.url,
  "fillBuckets",
  (args) => (begin, end) => {
    const { input, keys, order, shift, cursors } = args, row = begin / CHUNK * args.buckets | 0;
    for (let i = begin; i < end; i++) {
      const to = cursors[row + (input[i] >> shift)]++;
      keys[to] = input[i];
      order[to] = i;
    }
  },
);

export const sortBuckets = defineKernel<SortArgs>(import.meta.url, "sortBuckets", (args) => {
  const { keys, order, shift, bucketStarts } = args;
  // An even number of passes ends in the arrays where it began.
  const passes = 2 * Math.ceil(shift / (2 * DIGIT_BITS)), digitBits = Math.ceil(shift / passes);
  const cursors = new Int32Array(1 << digitBits);
  let spareKeys = new Int32Array(0), spareOrder = spareKeys;
  return (begin, end) => {
    for (let bucket = begin; bucket < end; bucket++) {
      const from = bucketStarts[bucket], size = bucketStarts[bucket + 1] - from;
      if (size > spareKeys.length) {
        [spareKeys, spareOrder] = [new Int32Array(2 * size), new Int32Array(2 * size)];
      }
      const ownKeys = keys.subarray(from, from + size),
        ownOrder = order.subarray(from, from + size);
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
