import { arrayTypeOf, type NumericArray } from "../../core/arrays.ts";
import { defineKernel, type Kernel } from "../../parallel/kernel.ts";
import { inflateBlock, releaseBlock } from "../compression/zlib.ts";
import { storeValues } from "../source/binary_values.ts";
import { type ScalarType, sizeOf } from "../source/scalar_types.ts";
import type { Chunk, ChunkRange } from "./storage.ts";

/** Deflated chunks, and the array that holds the rows of their range. */
export interface ChunkJob {
  range: ChunkRange;
  type: ScalarType;
  packed: Uint8Array;
  /** Their `at` is a place in `packed`. */
  chunks: Chunk[];
  target: NumericArray;
  /** Becomes 1 if a chunk is damaged, or a value does not fit. */
  failed: Uint8Array;
}

/** Inflates chunks, and converts each while it is in the cache. */
export const chunkKernel: Kernel<ChunkJob> = defineKernel(
  import.meta.url,
  "chunkKernel",
  ({ range, type, packed, chunks, target, failed }) => {
    const { width, chunkRows, chunkWidth } = range, layout = { type, bigEndian: false };
    const rowBytes = chunkWidth * sizeOf(type), size = chunkRows * rowBytes;
    // Chunks that hold a part of each row are converted here, then spread over their columns.
    const strip = chunkWidth === width ? undefined : new (arrayTypeOf(target))(
      new ArrayBuffer(chunkRows * chunkWidth * target.BYTES_PER_ELEMENT),
    );
    const store = ({ row, column }: Chunk, bytes: Uint8Array): boolean => {
      const first = Math.max(row, range.first), end = Math.min(row + chunkRows, range.end);
      const rows = bytes.subarray((first - row) * rowBytes, (end - row) * rowBytes);
      const start = (first - range.first) * width + column;
      if (!strip) return storeValues(rows, layout, target, start);
      if (!storeValues(rows, layout, strip, 0)) return false;
      for (let k = 0; k < Math.min(chunkWidth, width - column); k++) {
        copyColumn(strip.subarray(k), chunkWidth, target.subarray(start + k), width, end - first);
      }
      return true;
    };
    return (begin, end) => {
      for (const chunk of chunks.slice(begin, end)) {
        const bytes = inflateBlock(packed.subarray(chunk.at, chunk.at + chunk.byteCount), size);
        if (bytes?.length !== size || !store(chunk, bytes)) failed[0] = 1;
        if (bytes) releaseBlock(bytes, size);
      }
    };
  },
);

function copyColumn(
  from: NumericArray,
  fromWidth: number,
  to: NumericArray,
  toWidth: number,
  rowCount: number,
): void {
  for (let row = 0; row < rowCount; row++) to[row * toWidth] = from[row * fromWidth];
}
