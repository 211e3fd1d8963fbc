import { compressionRegistry, CompressionType } from "apache-arrow";
import * as zlib from "node:zlib";
import { allocate } from "../../core/shared_memory.ts";
import { unpackLz4Frame } from "./lz4.ts";

/** The size that Arrow stores in the eight bytes before a compressed buffer. */
function statedSize(packed: Uint8Array): number {
  return Number(new DataView(packed.buffer).getBigInt64(packed.byteOffset - 8, true));
}

function decodeLz4(packed: Uint8Array): Uint8Array {
  const output = allocate(Uint8Array, statedSize(packed));
  if (unpackLz4Frame(packed, output)) return output;
  throw new Error("damaged LZ4 data");
}

function decodeZstd(packed: Uint8Array): Uint8Array {
  const size = statedSize(packed);
  const bytes = zlib.zstdDecompressSync(packed, { maxOutputLength: Math.max(size, 1) });
  if (bytes.length !== size) throw new Error("damaged Zstandard data");
  const output = allocate(Uint8Array, size);
  output.set(bytes);
  return output;
}

/** Runs `read` with Arrow able to unpack buffers, then puts back any codecs that the user set. */
export function withArrowCodecs<Result>(read: () => Result): Result {
  const ours = [[CompressionType.LZ4_FRAME, decodeLz4], [
    CompressionType.ZSTD,
    decodeZstd,
  ]] as const;
  const before = ours.map(([type]) => compressionRegistry.get(type));
  for (const [type, decode] of ours) compressionRegistry.set(type, { decode });
  try {
    return read();
  } finally {
    ours.forEach(([type], i) => compressionRegistry.set(type, before[i] ?? {}));
  }
}
