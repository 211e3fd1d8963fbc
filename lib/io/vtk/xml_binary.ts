import type { NumericArray } from "../../core/arrays.ts";
import { allocate, share } from "../../core/shared_memory.ts";
import { runParallel } from "../../parallel/run.ts";
import { type BinaryLayout, storeValues } from "../binary_values.ts";
import { sizeOf } from "../scalar_types.ts";
import type { Source } from "../source.ts";
import type { ByteStream } from "./byte_streams.ts";
import { BlockStatus, inflateKernel } from "./inflate_kernel.ts";

/** Binary data whose header has been read and checked against the bytes that are there. */
export interface BinaryData {
  readonly byteLength: number;
  /** Decodes it into `target`. False if a value does not fit. */
  store(layout: BinaryLayout, target: NumericArray): boolean;
}

/** A whole number of base64 groups and of values of every type. */
const STEP_BYTES = 3 << 16;
/** What a thread unpacks at a time, and the least that is worth waking another for. */
const CHUNK_BYTES = 1 << 17;
const MIN_PARALLEL_BYTES = 1 << 20;
/** Deflate cannot shrink data by more than this factor. */
const MAX_DEFLATE_RATIO = 1032;

/** Data after a header that holds its size. */
export function plainData(stream: ByteStream, header: BinaryLayout): BinaryData {
  const [byteLength] = readSizes(stream, header, 1);
  stream.require(byteLength);
  return {
    byteLength,
    store(layout, target) {
      for (let at = 0; at < byteLength; at += STEP_BYTES) {
        const bytes = stream.take(Math.min(STEP_BYTES, byteLength - at));
        if (!storeValues(bytes, layout, target, at / sizeOf(layout.type))) return false;
      }
      return true;
    },
  };
}

/**
 * Blocks compressed one by one. Their header holds their number, their size, the size of the last
 * one (0 if it is full), and the compressed size of each.
 */
export function compressedData(
  source: Source,
  stream: ByteStream,
  header: BinaryLayout,
  what: string,
): BinaryData {
  const { at } = stream;
  const [blockCount] = readSizes(stream, header, 1);
  if (blockCount === 0) return { byteLength: 0, store: () => true };
  const [blockBytes, lastBytes] = readSizes(stream, header, 2);
  const sizes = readSizes(stream, header, blockCount);
  const starts = allocate(Float64Array, blockCount + 1);
  for (let block = 0; block < blockCount; block++) starts[block + 1] = starts[block] + sizes[block];
  stream.require(starts[blockCount]);
  if (blockBytes === 0 || lastBytes > blockBytes) {
    throw source.error(at, `valid block sizes in ${what}`, `${blockBytes} and ${lastBytes}`);
  }
  const byteLength = (blockCount - 1) * blockBytes + (lastBytes || blockBytes);
  const most = MAX_DEFLATE_RATIO * starts[blockCount];
  if (byteLength > most) {
    throw source.error(at, `${what} to unpack to at most ${most} bytes`, byteLength);
  }
  source.reserveDecompressed(at, byteLength);

  const store = (layout: BinaryLayout, target: NumericArray): boolean => {
    if (blockCount > 1 && blockBytes % sizeOf(layout.type) !== 0) {
      // Values straddle blocks, so the blocks must be joined before they are converted.
      const joined = allocate(Uint8Array, byteLength);
      store({ type: "UInt8", bigEndian: false }, joined);
      return storeValues(joined, layout, target, 0);
    }
    const packed = share(stream.take(starts[blockCount]));
    const statuses = allocate(Uint8Array, blockCount);
    const job = { packed, starts, blockBytes, byteLength, ...layout, target, statuses };
    runParallel(inflateKernel, job, {
      count: blockCount,
      chunkSize: Math.ceil(CHUNK_BYTES / blockBytes),
      threads: byteLength < MIN_PARALLEL_BYTES ? 1 : source.threads,
    });
    const damaged = statuses.indexOf(BlockStatus.damaged);
    if (damaged < 0) return !statuses.includes(BlockStatus.outOfRange);
    const expected = `block ${
      damaged + 1
    } of ${blockCount} in ${what} to unpack to its stated size`;
    throw source.error(at, expected, "damaged zlib data");
  };
  return { byteLength, store };
}

function readSizes(stream: ByteStream, header: BinaryLayout, count: number): Float64Array {
  const bytes = stream.take(count * sizeOf(header.type));
  const sizes = new Float64Array(count);
  storeValues(bytes, header, sizes, 0);
  return sizes;
}
