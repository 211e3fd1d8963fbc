import { bytesOf, isBigIntArray, type NumberArray, type NumericArray } from "../core/arrays.ts";
import { SCALAR_ARRAYS, type ScalarType, sizeOf, viewAs } from "./scalar_types.ts";

/** How values lie in a file. */
export interface BinaryLayout {
  readonly type: ScalarType;
  readonly bigEndian: boolean;
}

// Conversions pass through one small aligned buffer, so no array is ever held twice.
const SCRATCH_BYTES = 1 << 16;
const scratch = new Uint8Array(SCRATCH_BYTES);

/**
 * Copies binary values at any alignment into `target` from index `start` on. The target is of the
 * layout's own type, or else a Float64Array (coordinates), Int32Array (ids) or Uint8Array (codes).
 *
 * @returns false if a value does not fit the target.
 */
export function storeValues(
  bytes: Uint8Array,
  layout: BinaryLayout,
  target: NumericArray,
  start: number,
): boolean {
  const { type, bigEndian } = layout;
  const size = sizeOf(type);
  if (target instanceof SCALAR_ARRAYS[type]) {
    const destination = bytesOf(target).subarray(start * size, start * size + bytes.length);
    destination.set(bytes);
    if (bigEndian) swapBytes(destination, size);
    return true;
  }
  for (let at = 0; at < bytes.length; at += SCRATCH_BYTES) {
    const part = bytes.subarray(at, at + SCRATCH_BYTES);
    const aligned = scratch.subarray(0, part.length);
    aligned.set(part);
    if (bigEndian) swapBytes(aligned, size);
    if (!convert(viewAs(type, aligned), target as NumberArray, start + at / size)) return false;
  }
  return true;
}

function convert(values: NumericArray, target: NumberArray, start: number): boolean {
  if (isBigIntArray(values)) {
    if (target instanceof Int32Array) return narrowIds(values, target, start);
    return convert(Float64Array.from(values, Number), target, start);
  }
  target.set(values, start);
  if (target instanceof Float64Array) return true;
  for (let i = 0; i < values.length; i++) if (target[start + i] !== values[i]) return false;
  return true;
}

/** Takes the low words of 64-bit integers, which avoids making a BigInt of each. */
function narrowIds(
  values: BigInt64Array | BigUint64Array,
  target: Int32Array,
  start: number,
): boolean {
  const count = values.length;
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * count);
  let lostBits = 0;
  for (let i = 0; i < count; i++) {
    const low = words[2 * i];
    lostBits |= words[2 * i + 1] ^ (low >> 31);
    target[start + i] = low;
  }
  return lostBits === 0;
}

function swapBytes(bytes: Uint8Array, size: number): void {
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
