import { type AsyncKernel, defineAsyncKernel } from "../../../../parallel/kernel.ts";
import { unpackXz } from "../../../compression/xz.ts";
import { BlockStatus, storeBlock, type UnpackJob } from "./unpack_kernel.ts";

/** As `unpackKernel`, for LZMA. */
export const xzKernel: AsyncKernel<UnpackJob> = defineAsyncKernel(
  import.meta.url,
  "xzKernel",
  (job) => {
    const { packed, starts, blockBytes, byteLength, statuses } = job;
    const scratch = new Uint8Array(Math.min(blockBytes, byteLength));
    return async (begin, end) => {
      for (let block = begin; block < end; block++) {
        const bytes = scratch.subarray(0, byteLength - block * blockBytes);
        const isWhole = await unpackXz(packed.subarray(starts[block], starts[block + 1]), bytes);
        statuses[block] = isWhole ? storeBlock(job, block, bytes) : BlockStatus.damaged;
      }
    };
  },
);
