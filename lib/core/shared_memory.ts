import { type ArrayType, arrayTypeOf, bytesOf, type NumericArray } from "./arrays.ts";
import { LimitError } from "./errors.ts";

/** Below about half this, the allocator hands out used pages and must clear them. */
const SMALLEST_BALLAST = 1 << 26;

// V8 does not count shared memory when it decides to collect, so a loop that drops large results
// would grow without bound. Ordinary buffers of the same total size, never touched and so never
// resident, are counted in its place.
const ballast = new WeakMap<object, ArrayBuffer>();
let allocatedBytes = 0;
let unweighedBytes = 0;

/** Tells the garbage collector that `owner` has brought `bytes` more bytes into use. */
export function weigh(owner: object, bytes: number): void {
  unweighedBytes += bytes;
  if (unweighedBytes < SMALLEST_BALLAST) return;
  const size = unweighedBytes;
  unweighedBytes = 0;
  ballast.set(owner, new ArrayBuffer(size));
}

/** The shared bytes that this thread has allocated since it started. */
export function totalAllocatedBytes(): number {
  return allocatedBytes;
}

/** A zeroed typed array that worker threads can read and write. */
export function allocate<T extends NumericArray>(Type: ArrayType<T>, length: number): T {
  const bytes = length * Type.BYTES_PER_ELEMENT;
  try {
    const buffer = new SharedArrayBuffer(bytes);
    weigh(buffer, bytes);
    allocatedBytes += bytes;
    return new Type(buffer);
  } catch (cause) {
    throw new LimitError(`Cannot allocate ${bytes} bytes for ${length} values`, { cause });
  }
}

export function isShared(array: ArrayBufferView): boolean {
  return array.buffer instanceof SharedArrayBuffer;
}

/** A copy of `array` on shared memory. */
export function sharedCopy<T extends NumericArray>(array: T): T {
  const copy = allocate(arrayTypeOf(array), array.length);
  bytesOf(copy).set(bytesOf(array));
  return copy;
}

const resultBuffers = new WeakSet<ArrayBufferLike>();

/** Notes that `array` is part of a result, which its receiver is free to sort or edit. */
export function markAsResult(array: ArrayBufferView): void {
  if (isShared(array)) resultBuffers.add(array.buffer);
}

/** `array` itself if it is on shared memory already and no part of a result, else a copy that is. */
export function share<T extends NumericArray>(array: T): T {
  return isShared(array) && !resultBuffers.has(array.buffer) ? array : sharedCopy(array);
}

/** The ids 0 to `count` - 1 times `step`, on shared memory. */
export function sequence(count: number, step = 1): Int32Array {
  const ids = allocate(Int32Array, count);
  for (let i = 0; i < count; i++) ids[i] = i * step;
  return ids;
}
