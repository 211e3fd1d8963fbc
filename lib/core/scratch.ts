import { type ArrayType, arrayTypeOf, bytesOf, type NumericArray } from "./arrays.ts";
import { allocate, isShared } from "./shared_memory.ts";

// Touching a fresh page costs more than most passes over it, so buffers are kept for the next
// call, for as long as the garbage collector leaves them.
const spares = new Map<number, WeakRef<ArrayBufferLike>[]>();
const LARGEST_ROUNDED = 1 << 30;

/** Shared memory for the temporaries of one call. Nothing taken from it may outlive the call. */
export class Scratch {
  readonly #taken: ArrayBufferLike[] = [];

  /** Runs `work`, then keeps what it took for later calls. */
  static use<Result>(work: (scratch: Scratch) => Result): Result {
    const scratch = new Scratch(), result = work(scratch);
    // After a throw a worker might still be writing, so then the buffers are dropped.
    for (const buffer of scratch.#taken) {
      spares.get(buffer.byteLength)!.push(new WeakRef(buffer));
    }
    return result;
  }

  /** An array of arbitrary content. */
  take<T extends NumericArray>(Type: ArrayType<T>, length: number): T {
    const size = sizeClassOf(length * Type.BYTES_PER_ELEMENT);
    const buffer = spareOf(size) ?? allocate(Type, size / Type.BYTES_PER_ELEMENT).buffer;
    this.#taken.push(buffer);
    return new Type(buffer, 0, length);
  }

  /** `array` itself if it is on shared memory already, else a temporary copy that is. */
  share<T extends NumericArray>(array: T): T {
    if (isShared(array)) return array;
    const copy = this.take(arrayTypeOf(array), array.length);
    bytesOf(copy).set(bytesOf(array));
    return copy;
  }
}

// Nothing that a WeakRef points to is collected before the caller's loop ends. With few sizes, a
// loop over growing inputs leaves few buffers; the pages past what was asked for cost nothing.
function sizeClassOf(bytes: number): number {
  const step = Math.min(LARGEST_ROUNDED, 2 ** Math.ceil(Math.log2(Math.max(bytes, 64))));
  return step * Math.max(1, Math.ceil(bytes / step));
}

function spareOf(size: number): ArrayBufferLike | undefined {
  if (!spares.has(size)) spares.set(size, []);
  for (const list = spares.get(size)!; list.length > 0;) {
    const buffer = list.pop()!.deref();
    if (buffer) return buffer;
  }
}
