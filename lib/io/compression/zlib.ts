/** Inflates zlib blocks of known size, one after another, without piling up garbage. */
import { inflateSync } from "node:zlib";

/** With room to spare, zlib finishes in one buffer and nothing is joined. */
const SPARE_BYTES = 64;

/** The bytes of a block; undefined if it is damaged or holds more than `size`. */
export function inflateBlock(packed: Uint8Array, size: number): Uint8Array | undefined {
  try {
    return inflateSync(packed, { chunkSize: size + SPARE_BYTES, maxOutputLength: size });
  } catch {
    return undefined;
  }
}

/** Frees an inflated block now. Left to the collector, 30 MB of them pile up on each thread. */
export function releaseBlock({ buffer }: Uint8Array, size: number): void {
  // A small block lies in a pool that others use, and Node 20 has no `transfer`.
  if (buffer.byteLength === size + SPARE_BYTES) (buffer as ArrayBuffer).transfer?.(0);
}
