// The LZ4 packages on npm either need native code or check no bounds, and so turn a damaged block
// into wrong numbers. The format is small enough to decode here.

const MIN_MATCH = 4;
const LONG_COPY = 256;
const FRAME_MAGIC = 0x184d2204;
/** LZ4 cannot shrink data by more than this factor. */
export const MAX_LZ4_RATIO = 255;

/**
 * Unpacks one block into `output` from `start` on. A block is a run of sequences, each of bytes
 * to copy and then a repeat of earlier output.
 *
 * @returns where the output ends, or -1 if the block is damaged or does not fit.
 */
export function unpackLz4Block(block: Uint8Array, output: Uint8Array, start = 0): number {
  const from = new DataView(block.buffer, block.byteOffset, block.length);
  const to = new DataView(output.buffer, output.byteOffset, output.length);
  const end = block.length, room = output.length;
  let at = 0, filled = start;
  while (at < end) {
    const token = block[at++];
    let count = token >> 4;
    // Arrays of numbers are mostly such short sequences, which need no loop.
    if (count <= 4 && (token & 15) <= 12 && at + 8 <= end && filled + 20 <= room) {
      const back = from.getUint16(at + count, true), next = filled + count;
      if (back >= 4 && back <= next) {
        to.setInt32(filled, from.getInt32(at, true), true);
        to.setInt32(next, to.getInt32(next - back, true), true);
        to.setInt32(next + 4, to.getInt32(next + 4 - back, true), true);
        to.setInt32(next + 8, to.getInt32(next + 8 - back, true), true);
        to.setInt32(next + 12, to.getInt32(next + 12 - back, true), true);
        at += count + 2;
        filled = next + (token & 15) + MIN_MATCH;
        continue;
      }
    }
    for (let more = count === 15; more && at < end; more = block[at++] === 255) count += block[at];
    if (at + count > end || filled + count > room) return -1;
    if (count >= LONG_COPY) {
      output.set(block.subarray(at, at + count), filled);
    } else if (at + count + 4 <= end && filled + count + 4 <= room) {
      // Whole words may run past the count; what follows overwrites the excess.
      for (let i = 0; i < count; i += 4) to.setInt32(filled + i, from.getInt32(at + i, true), true);
    } else {
      for (let i = 0; i < count; i++) output[filled + i] = block[at + i];
    }
    at += count;
    filled += count;
    if (at === end) return filled;

    const back = block[at] | block[at + 1] << 8;
    at += 2;
    count = token & 15;
    for (let more = count === 15; more && at < end; more = block[at++] === 255) count += block[at];
    const last = filled + count + MIN_MATCH;
    if (back === 0 || back > filled || last > room) return -1;
    if (back >= 4 && last + 4 <= room) {
      for (; filled < last; filled += 4) {
        to.setInt32(filled, to.getInt32(filled - back, true), true);
      }
    } else {
      for (; filled < last; filled++) output[filled] = output[filled - back];
    }
    filled = last;
  }
  return -1;
}

/** Unpacks a frame of blocks, and tells whether it filled `output` exactly. */
export function unpackLz4Frame(frame: Uint8Array, output: Uint8Array): boolean {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  if (frame.length < 7 || view.getUint32(0, true) !== FRAME_MAGIC) return false;
  const flags = frame[4];
  const hasDictionary = flags & 1, hasSize = flags & 8, hasBlockChecksums = flags & 16;
  if (flags >> 6 !== 1 || hasDictionary) return false;
  for (let at = hasSize ? 15 : 7, filled = 0; filled >= 0 && at + 4 <= frame.length;) {
    const header = view.getInt32(at, true), size = header & 0x7fffffff;
    if (header === 0) return filled === output.length;
    const block = frame.subarray(at + 4, at + 4 + size);
    at += 4 + size + (hasBlockChecksums ? 4 : 0);
    if (header > 0) filled = unpackLz4Block(block, output, filled);
    else if (filled + size > output.length) return false;
    else output.set(block, (filled += size) - size);
  }
  return false;
}
