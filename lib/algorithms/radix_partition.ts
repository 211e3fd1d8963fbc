/**
 * Groups entries by key. Writing each straight to its group would miss the cache every time. So they
 * are first partitioned into buckets of consecutive keys, and each bucket, which fits the cache, is
 * then counted and put in order on its own.
 */
import type { Scratch } from "../core/scratch.ts";
import type { ThreadOptions } from "../parallel/run.ts";
import { type Buckets, cursorsOf, planBuckets } from "./sort_keys.ts";

/** Entries on their way to their groups. */
export interface Partition {
  readonly keys: Int32Array;
  readonly buckets: Buckets;
  /** The entries, bucket by bucket. */
  readonly bucketed: Int32Array;
  /** The key of each of those, counted from its bucket's first. */
  readonly localKeys: Uint16Array;
}

const ENTRIES_PER_BUCKET = 1 << 17;
const LOCAL_KEY_BITS = 16;

/** Makes room in `bucketed` for an entry per key. Keys are below `keyCount`. */
export function planPartition(
  { keys, bucketed }: Pick<Partition, "keys" | "bucketed">,
  keyCount: number,
  { scratch, threads }: { scratch: Scratch } & ThreadOptions,
): Partition {
  const bits = 32 - Math.clz32(keyCount);
  const bucketBits = 32 - Math.clz32(keys.length / ENTRIES_PER_BUCKET);
  const shift = Math.max(0, Math.min(LOCAL_KEY_BITS, bits - bucketBits));
  const buckets = planBuckets(keys, { bits, shift, threads });
  return { keys, buckets, bucketed, localKeys: scratch.take(Uint16Array, keys.length) };
}

/** Partitions the `entries` of the chunk of keys from `begin` to `end`. */
export function partitionChunk(
  partition: Partition,
  begin: number,
  end: number,
  entries: Int32Array,
): void {
  const { keys, buckets, bucketed, localKeys } = partition,
    { shift } = buckets,
    mask = (1 << shift) - 1;
  const cursors = copyCursors(buckets, begin);
  for (let i = begin; i < end; i++) {
    const key = keys[i], to = cursors[key >> shift]++;
    bucketed[to] = entries[i - begin];
    localKeys[to] = key & mask;
  }
}

/** Where in each bucket the entries of the chunk from `begin` on start. It is the caller's to change. */
export function copyCursors(buckets: Buckets, begin: number): Int32Array {
  return cursorsOf(buckets, begin).slice(0, buckets.starts.length - 1);
}

/** Where the bucket with this key lies in `bucketed`. */
export function bucketRange(
  { buckets: { shift, starts } }: Partition,
  key: number,
): [number, number] {
  return [starts[key >> shift], starts[(key >> shift) + 1]];
}

/** Sets `ends`, all zero so far, to where each group of a bucket ends if the first starts at `start`. */
export function findGroupEnds(localKeys: Uint16Array, start: number, ends: Int32Array): void {
  for (let i = 0, count = localKeys.length | 0; i < count; i++) ends[localKeys[i]]++;
  for (let key = 0, total = start; key < ends.length; key++) ends[key] = total += ends[key];
}
