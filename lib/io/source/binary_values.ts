/** Turns the binary numbers of a file into typed arrays: byte order, narrowing, packed bits. */
import { bytesOf, isBigIntArray, type NumberArray, type NumericArray } from "../../core/arrays.ts";
import { SCALAR_ARRAYS, type ScalarType, sizeOf, viewAs } from "./scalar_types.ts";

/** How values lie in a file. */
export interface BinaryLayout {
  readonly type: ScalarType;
  readonly bigEndian: boolean;
}

/** Bytes that can be copied from any position. */
interface ByteReader {
  copy(at: number, target: Uint8Array): void;
}

// Conversions pass through one small aligned buffer, so no array is ever held twice.
const SCRATCH_BYTES = 1 << 17;
const scratch = new Uint8Array(SCRATCH_BYTES);
const scratchWords = new Int32Array(scratch.buffer);
const scratchView = new DataView(scratch.buffer);

/**
 * Fills `target` with the binary values from byte `at` on. The target is of the layout's own type,
 * or else a Float64Array (coordinates), Int32Array (ids) or Uint8Array (codes).
 *
 * @returns false if a value does not fit the target.
 */
export function readValues(
  reader: ByteReader,
  at: number,
  { type, bigEndian }: BinaryLayout,
  target: NumericArray,
): boolean {
  const size = sizeOf(type), step = SCRATCH_BYTES / size;
  const sameType = target instanceof SCALAR_ARRAYS[type];
  if (sameType && (!bigEndian || size === 1)) {
    reader.copy(at, bytesOf(target));
    return true;
  }
  for (let start = 0; start < target.length; start += step) {
    const part = target.subarray(start, start + step);
    const bytes = scratch.subarray(0, part.length * size);
    reader.copy(at + start * size, bytes);
    if (part instanceof Int32Array && (type === "Int64" || type === "UInt64")) {
      if (!(bigEndian ? narrowSwappedIds(part) : narrowIds(scratchWords, part))) return false;
      continue;
    }
    if (bigEndian) swapBytes(bytes, size);
    if (sameType) bytesOf(part).set(bytes);
    else if (!convert(viewAs(type, bytes), part as NumberArray)) return false;
  }
  return true;
}

/** Like `readValues`, for all of `bytes` and into `target` from index `start` on. */
export function storeValues(
  bytes: Uint8Array,
  layout: BinaryLayout,
  target: NumericArray,
  start: number,
): boolean {
  const copy = (at: number, part: Uint8Array): void =>
    part.set(bytes.subarray(at, at + part.length));
  const end = start + bytes.length / sizeOf(layout.type);
  const isWide = layout.type.endsWith("Int64") && !layout.bigEndian && bytes.byteOffset % 4 === 0;
  if (isWide && target instanceof Int32Array && end <= target.length) {
    const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
    return narrowIds(words, target.subarray(start, end));
  }
  return readValues({ copy }, 0, layout, target.subarray(start, end));
}

function convert(values: NumericArray, target: NumberArray): boolean {
  if (isBigIntArray(values)) return convert(Float64Array.from(values, Number), target);
  target.set(values);
  if (target instanceof Float64Array) return true;
  for (let i = 0; i < values.length; i++) if (target[i] !== values[i]) return false;
  return true;
}

/** Takes the low words of the 64-bit integers in `words`, without making a BigInt of each. */
function narrowIds(words: Int32Array, target: Int32Array): boolean {
  const count = target.length;
  let lostBits = 0, i = 0;
  // Four at a time, since the loop's own checks cost as much as its work.
  for (; i + 4 <= count; i += 4) {
    const at = 2 * i, a = words[at], b = words[at + 2], c = words[at + 4], d = words[at + 6];
    lostBits |= (words[at + 1] ^ a >> 31) | (words[at + 3] ^ b >> 31) |
      (words[at + 5] ^ c >> 31) | (words[at + 7] ^ d >> 31);
    target[i] = a;
    target[i + 1] = b;
    target[i + 2] = c;
    target[i + 3] = d;
  }
  for (; i < count; i++) lostBits |= words[2 * i + 1] ^ (target[i] = words[2 * i]) >> 31;
  return lostBits === 0;
}

function narrowSwappedIds(target: Int32Array): boolean {
  const words = scratchWords, view = scratchView;
  let lostBits = 0;
  for (let i = 0, count = target.length; i < count; i++) {
    const low = view.getInt32(8 * i + 4);
    lostBits |= words[2 * i] ^ (low >> 31);
    target[i] = low;
  }
  return lostBits === 0;
}

/** Reverses the bytes of each value of `size` bytes, in place. */
export function swapBytes(bytes: Uint8Array, size: number): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const end = bytes.length;
  if (size === 2) {
    for (let at = 0; at < end; at += 2) view.setInt16(at, view.getInt16(at), true);
  } else if (size === 4) {
    for (let at = 0; at < end; at += 4) view.setInt32(at, view.getInt32(at), true);
  } else if (size === 8) {
    for (let at = 0; at < end; at += 8) {
      const high = view.getInt32(at);
      view.setInt32(at, view.getInt32(at + 4), true);
      view.setInt32(at + 4, high, true);
    }
  }
}

/** Spreads packed bits, the highest of each byte first, over the bytes of `target`. */
export function unpackBits(packed: Uint8Array, target: Uint8Array): Uint8Array {
  for (let i = 0; i < target.length; i++) target[i] = (packed[i >>> 3] >> (7 - (i & 7))) & 1;
  return target;
}
