/** The binary data of a `<DataArray>`, plain or in compressed blocks. */
import type { NumericArray } from "../../../../core/arrays.ts";
import { allocate } from "../../../../core/shared_memory.ts";
import { runParallel, runParallelAsync } from "../../../../parallel/run.ts";
import { MAX_LZ4_RATIO } from "../../../compression/lz4.ts";
import { type BinaryLayout, readValues, storeValues } from "../../../source/binary_values.ts";
import { sizeOf } from "../../../source/scalar_types.ts";
import { SLICE_BYTES } from "../../../source/source.ts";
import { MAX_DEFLATE_RATIO } from "../../../source/unwrap.ts";
import type { Advance } from "../ascii_values.ts";
import type { ByteStream } from "./byte_streams.ts";
import { BlockStatus, type UnpackJob, unpackKernel } from "./unpack_kernel.ts";

/** Binary data whose header has been read and checked against the bytes that are there. */
export interface BinaryData {
  readonly byteLength: number;
  /** Decodes it into `target`. False if a value does not fit. */
  store(layout: BinaryLayout, target: NumericArray, advance: Advance): Promise<boolean>;
}

/** LZMA cannot shrink data by more than this factor. */
const MAX_XZ_RATIO = 8192;

/** By the name that a file gives it: each codec, and the most it can shrink data. */
export const COMPRESSORS: Record<string, { codec: string; ratio: number }> = {
  vtkZLibDataCompressor: { codec: "zlib", ratio: MAX_DEFLATE_RATIO },
  vtkLZ4DataCompressor: { codec: "LZ4", ratio: MAX_LZ4_RATIO },
  vtkLZMADataCompressor: { codec: "LZMA", ratio: MAX_XZ_RATIO },
};

/** What a thread unpacks at a time, and the least that is worth waking another for. */
const CHUNK_BYTES = 1 << 17;
const MIN_PARALLEL_BYTES = 1 << 20;
/** What all threads unpack between two reads from the file. */
const BATCH_BYTES = 1 << 22;

/** Data after a header that holds its size. */
export function plainData(stream: ByteStream, header: BinaryLayout): BinaryData {
  const [byteLength] = readSizes(stream, header, 1);
  stream.require(byteLength);
  return {
    byteLength,
    async store(layout, target, advance): Promise<boolean> {
      const step = SLICE_BYTES / sizeOf(layout.type);
      for (let start = 0; start < target.length; start += step) {
        const before = stream.at;
        if (!fillValues(stream, layout, target.subarray(start, start + step))) return false;
        await advance(stream.at - before);
      }
      return true;
    },
  };
}

/**
 * Blocks compressed one by one. Their header holds their number, their size, the size of the last
 * one (0 if it is full), and the compressed size of each.
 */
export class CompressedData implements BinaryData {
  readonly byteLength: number = 0;
  readonly #at: number;
  readonly #blockBytes: number = 1;
  readonly #sizes: Float64Array = new Float64Array(0);

  /** `buffer` holds packed bytes on their way to the threads, and serves a whole file. */
  constructor(
    readonly stream: ByteStream,
    header: BinaryLayout,
    readonly compressor: string,
    readonly buffer: { bytes: Uint8Array },
  ) {
    const { source, what } = stream, at = this.#at = stream.at;
    const [blockCount] = readSizes(stream, header, 1);
    if (blockCount === 0) return;
    const [blockBytes, lastBytes] = readSizes(stream, header, 2);
    this.#sizes = readSizes(stream, header, blockCount);
    const packedBytes = this.#sizes.reduce((sum, size) => sum + size, 0);
    stream.require(packedBytes);
    if (blockBytes === 0 || lastBytes > blockBytes) {
      throw source.error(at, `valid block sizes in ${what}`, `${blockBytes} and ${lastBytes}`);
    }
    this.#blockBytes = blockBytes;
    this.byteLength = (blockCount - 1) * blockBytes + (lastBytes || blockBytes);
    const most = COMPRESSORS[compressor].ratio * packedBytes;
    if (this.byteLength > most) {
      throw source.error(at, `${what} to unpack to at most ${most} bytes`, this.byteLength);
    }
    source.reserveDecompressed(at, this.byteLength);
  }

  async store(layout: BinaryLayout, target: NumericArray, advance: Advance): Promise<boolean> {
    const { stream } = this, blockBytes = this.#blockBytes, blockCount = this.#sizes.length;
    if (blockCount > 1 && blockBytes % sizeOf(layout.type) !== 0) {
      // Values straddle blocks, so the blocks must be joined before they are converted.
      const joined = allocate(Uint8Array, this.byteLength);
      await this.store({ type: "UInt8", bigEndian: false }, joined, advance);
      return storeValues(joined, layout, target, 0);
    }
    const step = Math.ceil(BATCH_BYTES / blockBytes);
    for (let first = 0; first < blockCount; first += step) {
      const before = stream.at;
      const job = this.#nextJob(first, Math.min(step, blockCount - first), layout, target);
      const schedule = {
        count: job.statuses.length,
        chunkSize: Math.ceil(CHUNK_BYTES / blockBytes),
        threads: this.byteLength < MIN_PARALLEL_BYTES ? 1 : stream.source.threads,
      };
      if (job.codec === "LZMA") {
        const { xzKernel } = await import("./xz_kernel.ts");
        await runParallelAsync(xzKernel, job, { ...schedule, chunkSize: 1 });
      } else runParallel(unpackKernel, job, schedule);
      const damaged = job.statuses.indexOf(BlockStatus.damaged);
      if (damaged >= 0) {
        const block = `block ${first + damaged + 1} of ${blockCount} in ${stream.what}`;
        const found = `damaged ${job.codec} data`;
        throw stream.source.error(this.#at, `${block} to unpack to its stated size`, found);
      }
      if (job.statuses.includes(BlockStatus.outOfRange)) return false;
      await advance(stream.at - before);
    }
    return true;
  }

  #nextJob(first: number, count: number, layout: BinaryLayout, target: NumericArray): UnpackJob {
    const { buffer } = this, blockBytes = this.#blockBytes;
    const starts = allocate(Float64Array, count + 1);
    for (let i = 0; i < count; i++) starts[i + 1] = starts[i] + this.#sizes[first + i];
    if (buffer.bytes.length <= starts[count]) {
      buffer.bytes = allocate(Uint8Array, Math.ceil(1.25 * starts[count]) + 1);
    }
    const packed = buffer.bytes.subarray(0, starts[count]);
    this.stream.fill(packed);
    return {
      ...layout,
      codec: COMPRESSORS[this.compressor].codec,
      packed,
      starts,
      blockBytes,
      byteLength: Math.min(count * blockBytes, this.byteLength - first * blockBytes),
      target: target.subarray(first * blockBytes / sizeOf(layout.type)),
      statuses: allocate(Uint8Array, count),
    };
  }
}

function fillValues(stream: ByteStream, layout: BinaryLayout, target: NumericArray): boolean {
  return readValues({ copy: (_, bytes) => stream.fill(bytes) }, 0, layout, target);
}

function readSizes(stream: ByteStream, header: BinaryLayout, count: number): Float64Array {
  stream.require(count * sizeOf(header.type));
  const sizes = new Float64Array(count);
  fillValues(stream, header, sizes);
  return sizes;
}
