/**
 * Turns "simplex to its faces" into "face to its simplices". Writing each entry straight to its list
 * would miss the cache every time. So the entries are first dealt into buckets of consecutive faces,
 * and each bucket, which fits the cache, is then counted and put in order on its own.
 */
import { Scratch } from "../core/scratch.ts";
import { allocate } from "../core/shared_memory.ts";
import { type Buckets, CHUNK, cursorsOf, planBuckets } from "../geometry/sort_keys.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";
import type { Lists, Tuples } from "./lists.ts";

interface InvertArgs extends Lists {
  readonly faces: Tuples;
  readonly opposite?: Int32Array;
  readonly buckets: Buckets;
  /** For each entry of `values`, once it is dealt: its face, counted from the bucket's first. */
  readonly places: Uint16Array;
}

/** What to list in place of the simplices themselves. */
export interface Opposites {
  /** Shaped like the faces, and in reverse order within each simplex. */
  readonly values: Int32Array;
  /** Those of the plain inverse, which are shared. */
  readonly offsets: Int32Array;
}

const ENTRIES_PER_BUCKET = 1 << 16;
const PLACE_BITS = 16;

/** For each face, the simplices that have it, ascending; or what lies opposite it in each. */
export function invert(
  faces: Tuples,
  faceCount: number,
  { threads, opposites }: ThreadOptions & { opposites?: Opposites },
): Lists {
  const count = faces.values.length, bits = 32 - Math.clz32(faceCount);
  const bucketBits = 32 - Math.clz32(count / ENTRIES_PER_BUCKET);
  const shift = Math.max(0, Math.min(PLACE_BITS, bits - bucketBits));
  const buckets = planBuckets(faces.values, { bits, shift, threads });
  const offsets = opposites?.offsets ?? allocate(Int32Array, faceCount + 1);
  const values = allocate(Int32Array, count), opposite = opposites?.values;
  Scratch.use((scratch) => {
    const places = scratch.take(Uint16Array, count);
    const args = { faces, opposite, buckets, places, offsets, values };
    runParallel(dealEntries, args, { count, chunkSize: CHUNK, threads });
    runParallel(orderBuckets, args, { count: faceCount, chunkSize: 1 << shift, threads });
  });
  return { offsets, values };
}

export const dealEntries = defineKernel(import.meta.url, "dealEntries", (args: InvertArgs) => {
  const { faces: { values: ids, width }, opposite, buckets } = args;
  const entries = new Int32Array(Math.min(CHUNK, ids.length));
  return (begin, end) => {
    if (opposite) nameOpposites(opposite, width, begin, end, entries);
    else nameSimplices(width, begin, end, entries);
    deal(args, ids.subarray(begin, end), entries, cursorsOf(buckets, begin));
  };
});

function nameSimplices(width: number, begin: number, end: number, out: Int32Array): void {
  for (let i = begin, simplex = begin / width | 0, left = width - begin % width; i < end; i++) {
    out[i - begin] = simplex;
    if (--left === 0) simplex++, left = width;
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

function deal(
  { buckets: { shift }, places, values }: InvertArgs,
  ids: Int32Array,
  entries: Int32Array,
  cursors: Int32Array,
): void {
  for (let i = 0, count = ids.length | 0, mask = (1 << shift) - 1; i < count; i++) {
    const id = ids[i], to = cursors[id >> shift]++;
    values[to] = entries[i];
    places[to] = id & mask;
  }
}

export const orderBuckets = defineKernel(import.meta.url, "orderBuckets", (args: InvertArgs) => {
  const { buckets: { shift, starts }, offsets, values, opposite } = args;
  const cursors = new Int32Array(Math.min(1 << shift, offsets.length));
  let dealt = new Int32Array(0);
  return (begin, end) => {
    const first = starts[begin >> shift], last = starts[(begin >> shift) + 1];
    const places = args.places.subarray(first, last);
    if (!opposite) findEnds(places, first, offsets.subarray(begin + 1, end + 1));
    cursors.set(offsets.subarray(begin, end));
    // That offset is the bucket before's to write.
    cursors[0] = first;
    if (dealt.length < places.length) dealt = new Int32Array(places.length + (places.length >> 2));
    dealt.set(values.subarray(first, last));
    scatter(places, dealt, cursors, values);
  };
});

/** Sets `ends`, all zero so far, to where each face's list ends. */
function findEnds(places: Uint16Array, first: number, ends: Int32Array): void {
  for (let i = 0, count = places.length | 0; i < count; i++) ends[places[i]]++;
  for (let face = 0, total = first; face < ends.length; face++) ends[face] = total += ends[face];
}

function scatter(
  places: Uint16Array,
  dealt: Int32Array,
  cursors: Int32Array,
  values: Int32Array,
): void {
  for (let i = 0, count = places.length | 0; i < count; i++) {
    values[cursors[places[i]]++] = dealt[i];
  }
}
