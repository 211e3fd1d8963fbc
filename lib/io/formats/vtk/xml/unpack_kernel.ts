import { bytesOf, type NumericArray } from "../../../../core/arrays.ts";
import { defineKernel, type Kernel } from "../../../../parallel/kernel.ts";
import { unpackLz4Block } from "../../../compression/lz4.ts";
import { inflateBlock, releaseBlock } from "../../../compression/zlib.ts";
import { type BinaryLayout, storeValues } from "../../../source/binary_values.ts";
import { SCALAR_ARRAYS, sizeOf } from "../../../source/scalar_types.ts";

/** What became of one block. */
export const BlockStatus = { stored: 0, damaged: 1, outOfRange: 2 } as const;

/** A run of compressed blocks of one array, and where their values go. */
export interface UnpackJob extends BinaryLayout {
  codec: string;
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

/** Unpacks zlib or LZ4 blocks, and converts each while it is in the cache. */
export const unpackKernel: Kernel<UnpackJob> = defineKernel(
  import.meta.url,
  "unpackKernel",
  (job) => {
    const { packed, starts, blockBytes, byteLength, target, statuses } = job;
    const isLz4 = job.codec === "LZ4";
    const inPlace = isLz4 && !job.bigEndian && target instanceof SCALAR_ARRAYS[job.type];
    const scratch = new Uint8Array(isLz4 && !inPlace ? Math.min(blockBytes, byteLength) : 0);
    return (begin, end) => {
      for (let block = begin; block < end; block++) {
        const at = block * blockBytes, size = Math.min(blockBytes, byteLength - at);
        const input = packed.subarray(starts[block], starts[block + 1]);
        const output = inPlace
          ? bytesOf(target).subarray(at, at + size)
          : scratch.subarray(0, size);
        const bytes = isLz4
          ? output.subarray(0, Math.max(0, unpackLz4Block(input, output)))
          : inflateBlock(input, size);
        if (bytes?.length !== size) statuses[block] = BlockStatus.damaged;
        else if (!inPlace) statuses[block] = storeBlock(job, block, bytes);
        if (!isLz4 && bytes) releaseBlock(bytes, size);
      }
    };
  },
);

/** Converts the unpacked bytes of a block into the target, and returns its status. */
export function storeBlock(job: UnpackJob, block: number, bytes: Uint8Array): number {
  const fits = storeValues(bytes, job, job.target, block * job.blockBytes / sizeOf(job.type));
  return fits ? BlockStatus.stored : BlockStatus.outOfRange;
}
