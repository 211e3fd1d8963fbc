import { allocate } from "../core/shared_memory.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";
import { type Bounds, emptyBounds } from "./bounds.ts";
import { type Curve, curveThrough, keyOf } from "./curve_keys.ts";
import { sortKeys } from "./sort_keys.ts";

/** Options of {@linkcode spatialOrder}. */
export interface SpatialOrderOptions extends ThreadOptions {
  /** The region that matters; points beyond it are ordered as if on its border. */
  within?: ArrayLike<number>;
  /** The length of the keys. Up to 10 bits take one pass, up to 26 three. Default: 24. */
  bits?: number;
}

const SAMPLE_SIZE = 1024;

/** The ids of points (on shared memory) along a Morton curve, so that neighbours come together. */
export function spatialOrder(xyz: Float64Array, options: SpatialOrderOptions = {}): Int32Array {
  const { within, bits = 24, threads } = options;
  const count = xyz.length / 3;
  const args = {
    xyz,
    curve: curveThrough(sampleBounds(xyz, within), bits),
    keys: allocate(Int32Array, count),
  };
  runParallel(pointKeys, args, { count, chunkSize: 1 << 16, threads });
  return sortKeys(args.keys, args.curve.bits, { threads }).order;
}

// The order only affects speed, so the box of a sample is good enough.
function sampleBounds(xyz: Float64Array, within?: ArrayLike<number>): Bounds {
  const box = emptyBounds(), count = xyz.length / 3, samples = Math.min(count, SAMPLE_SIZE);
  for (let i = 0; i < samples; i++) {
    const point = sampleIndex(i, count);
    for (let axis = 0; axis < 3; axis++) {
      let value = xyz[3 * point + axis];
      if (within) value = Math.max(within[2 * axis], Math.min(within[2 * axis + 1], value));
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
