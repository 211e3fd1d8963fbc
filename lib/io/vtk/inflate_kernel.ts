import type { NumericArray } from "../../core/arrays.ts";
import { inflateSync } from "node:zlib";
import { defineKernel, type Kernel } from "../../parallel/kernel.ts";
import { type BinaryLayout, storeValues } from "../binary_values.ts";
import { sizeOf } from "../scalar_types.ts";

/** What became of one block. */
export const BlockStatus = { stored: 0, damaged: 1, outOfRange: 2 } as const;

/** The compressed blocks of one array, and where their values go. */
export interface InflateJob extends BinaryLayout {
  packed: Uint8Array;
  /** Block `i` is `packed[starts[i] .. starts[i + 1]]`. */
  starts: Float64Array;
  /** The unpacked size of every block but the last. */
  blockBytes: number;
  /** The unpacked size of all blocks. */
  byteLength: number;
  target: NumericArray;
  statuses: Uint8Array;
}

/** Unpacks blocks, and converts each while it is in the cache. */
export const inflateKernel: Kernel<InflateJob> = defineKernel(
  import.meta.url,
  "inflateKernel",
  (job) => (start, end) => inflateBlocks(job, start, end),
);

function inflateBlocks(job: InflateJob, start: number, end: number): void {
  const { packed, starts, blockBytes, byteLength, target, statuses } = job;
  for (let block = start; block < end; block++) {
    const at = block * blockBytes;
    const size = Math.min(blockBytes, byteLength - at);
    const bytes = inflate(packed.subarray(starts[block], starts[block + 1]), size);
    if (bytes?.length !== size) {
      statuses[block] = BlockStatus.damaged;
    } else if (!storeValues(bytes, job, target, at / sizeOf(job.type))) {
      statuses[block] = BlockStatus.outOfRange;
    }
  }
}

function inflate(packed: Uint8Array, size: number): Uint8Array | undefined {
  try {
    // With room to spare, zlib finishes in one buffer and nothing is joined.
    return inflateSync(packed, { chunkSize: size + 64, maxOutputLength: size });
  } catch {
    return undefined;
  }
}
