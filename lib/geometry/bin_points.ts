import { type Buckets, CHUNK, cursorsOf, planBuckets } from "../algorithms/sort_keys.ts";
import type { Scratch } from "../core/scratch.ts";
import { allocate } from "../core/shared_memory.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";
import { type Bounds, emptyBounds } from "./bounds.ts";
import { type Curve, curveThrough, fillBox, keyOf } from "./curve_keys.ts";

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
/** Sifting cuts each bin into this many bits of voxels, and pays with this many points a region. */
const VOXEL_BITS = 8;
const POINTS_PER_REGION = 16;

/** Boxes outside which no point matters. */
export interface Regions {
  readonly count: number;
  boxAt(index: number): Float64Array;
}

interface KeyArgs {
  readonly xyz: Float64Array;
  readonly curve: Curve;
  readonly keys: Int32Array;
  /** Per key: 1 if no region meets its voxel. Such points get a key beyond the curve. */
  readonly isVoid?: Uint8Array;
}

/**
 * Bins points that are on shared memory; those beyond `within` go as if on its border. Moving the
 * points themselves makes every pass, before and after a search, a few sequential streams. Points
 * far from all `regions` may be left out, with the slot -1.
 */
export function binPoints(
  input: Float64Array,
  within: ArrayLike<number>,
  { scratch, regions, threads }: { scratch: Scratch; regions?: Regions } & ThreadOptions,
): BinnedPoints {
  const count = input.length / 3, schedule = { count, chunkSize: CHUNK, threads };
  const binBits = Math.min(MOST_BITS, 32 - Math.clz32(count / POINTS_PER_BIN));
  const sifts = regions !== undefined &&
    count >= Math.max(CHUNK, POINTS_PER_REGION * regions.count);
  const curve = curveThrough(sampleBounds(input, within), binBits + (sifts ? VOXEL_BITS : 0));
  const isVoid = sifts ? voidVoxels(curve, regions, count) : undefined;
  // Each point's key gives way to its slot.
  const slots = scratch.take(Int32Array, count);
  runParallel(pointKeys, { xyz: input, curve, keys: slots, isVoid }, schedule);
  const shift = Math.max(0, curve.bits - binBits), bins = 1 << (curve.bits - shift);
  const buckets = planBuckets(slots, { bits: curve.bits + (isVoid ? 1 : 0), shift, threads });
  const xyz = scratch.take(Float64Array, 3 * buckets.starts[bins]);
  runParallel(fillBins, { input, xyz, slots, buckets, bins }, schedule);
  return { xyz, slots };
}

/** Undefined if the regions cover more than `budget` voxels between them. */
function voidVoxels(curve: Curve, regions: Regions, budget: number): Uint8Array | undefined {
  const isVoid = allocate(Uint8Array, 1 << curve.bits).fill(1);
  for (let region = 0; region < regions.count && budget >= 0; region++) {
    budget -= fillBox(curve, regions.boxAt(region), isVoid, 0);
  }
  return budget >= 0 ? isVoid : undefined;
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
  (args: KeyArgs) => (begin, end) => {
    const { xyz, keys, isVoid, curve: { grid, spread, bits } } = args;
    for (let i = begin; i < end; i++) {
      const key = keyOf(grid, spread, xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]);
      keys[i] = isVoid ? key | isVoid[key] << bits : key;
    }
  },
);

export const fillBins = defineKernel(
  import.meta.url,
  "fillBins",
  (args: BinnedPoints & { input: Float64Array; buckets: Buckets; bins: number }) =>
  (
    begin,
    end,
  ) => {
    const { input, xyz, slots, buckets, bins } = args, { shift } = buckets;
    const cursors = cursorsOf(buckets, begin);
    for (let i = begin; i < end; i++) {
      const bin = slots[i] >> shift, to = 3 * (slots[i] = bin < bins ? cursors[bin]++ : -1);
      if (to < 0) continue;
      xyz[to] = input[3 * i];
      xyz[to + 1] = input[3 * i + 1];
      xyz[to + 2] = input[3 * i + 2];
    }
  },
);
