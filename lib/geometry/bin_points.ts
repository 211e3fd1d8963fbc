import type { Scratch } from "../core/scratch.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";
import { type Bounds, emptyBounds } from "./bounds.ts";
import { type Curve, curveThrough, keyOf } from "./curve_keys.ts";
import { type Buckets, CHUNK, cursorsOf, planBuckets } from "./sort_keys.ts";

/** Points copied into bins along a Morton curve, so that those close in memory are close in space. */
export interface BinnedPoints {
  readonly xyz: Float64Array;
  /** Where each of the given points went. Gathering results by it restores the given order. */
  readonly slots: Int32Array;
}

const SAMPLE_SIZE = 1024;
const POINTS_PER_BIN = 1024;
/** Each bin is a stream of writes, and only so many pages stay in the processor's tables. */
const MOST_BITS = 11;

/**
 * Bins points that are on shared memory; those beyond `within` go as if on its border. Moving the
 * points themselves makes every pass, before and after a search, a few sequential streams.
 */
export function binPoints(
  input: Float64Array,
  within: ArrayLike<number>,
  { scratch, threads }: { scratch: Scratch } & ThreadOptions,
): BinnedPoints {
  const count = input.length / 3, schedule = { count, chunkSize: CHUNK, threads };
  const bits = Math.min(MOST_BITS, 32 - Math.clz32(count / POINTS_PER_BIN));
  const curve = curveThrough(sampleBounds(input, within), bits);
  // Each point's key gives way to its slot.
  const slots = scratch.take(Int32Array, count), xyz = scratch.take(Float64Array, input.length);
  runParallel(pointKeys, { xyz: input, curve, keys: slots }, schedule);
  const buckets = planBuckets(slots, { bits: curve.bits, shift: 0, threads });
  runParallel(fillBins, { input, xyz, slots, buckets }, schedule);
  return { xyz, slots };
}

// The order only affects speed, so the box of a sample is good enough.
function sampleBounds(xyz: Float64Array, within: ArrayLike<number>): Bounds {
  const box = emptyBounds(), count = xyz.length / 3;
  for (let i = 0; i < Math.min(count, SAMPLE_SIZE); i++) {
    const point = sampleIndex(i, count);
    for (let axis = 0; axis < 3; axis++) {
      const value = Math.max(
        within[2 * axis],
        Math.min(within[2 * axis + 1], xyz[3 * point + axis]),
      );
      if (!Number.isFinite(value)) continue;
      box[2 * axis] = Math.min(box[2 * axis], value);
      box[2 * axis + 1] = Math.max(box[2 * axis + 1], value);
    }
  }
  return box;
}

/** The `i`th of `count` ids in steps of the golden ratio, which no grid's period lines up with. */
export function sampleIndex(i: number, count: number): number {
  return Math.floor(i * 0.6180339887498949 % 1 * count);
}

export const pointKeys = defineKernel(
  import.meta.url,
  "pointKeys",
  (args: { xyz: Float64Array; curve: Curve; keys: Int32Array }) => (begin, end) => {
    const { xyz, keys, curve: { grid, spread } } = args;
    for (let i = begin; i < end; i++) {
      keys[i] = keyOf(grid, spread, xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]);
    }
  },
);

export const fillBins = defineKernel(
  import.meta.url,
  "fillBins",
  (args: BinnedPoints & { input: Float64Array; buckets: Buckets }) => (begin, end) => {
    const { input, xyz, slots, buckets } = args, cursors = cursorsOf(buckets, begin);
    for (let i = begin; i < end; i++) {
      const to = 3 * (slots[i] = cursors[slots[i]]++);
      xyz[to] = input[3 * i], xyz[to + 1] = input[3 * i + 1], xyz[to + 2] = input[3 * i + 2];
    }
  },
);
