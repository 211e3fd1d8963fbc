import { type ArrayType, arrayTypeOf, bytesOf, type NumericArray } from "./arrays.ts";
import { allocate, isShared } from "./shared_memory.ts";

// Touching a fresh page costs more than most passes over it, so buffers are kept for the next
// call, for as long as the garbage collector leaves them.
let spares: WeakRef<ArrayBufferLike>[] = [];
const SMALLEST_KEPT = 1 << 16;

/** Shared memory for the temporaries of one call. Nothing taken from it may outlive the call. */
export class Scratch {
  readonly #taken: ArrayBufferLike[] = [];

  /** Runs `work`, then keeps what it took for later calls. */
  static use<Result>(work: (scratch: Scratch) => Result): Result {
    const scratch = new Scratch(), result = work(scratch);
    // After a throw a worker might still be writing, so then the buffers are dropped.
    for (const buffer of scratch.#taken) {
      if (buffer.byteLength >= SMALLEST_KEPT) spares.push(new WeakRef(buffer));
    }
    return result;
  }

  /** An array of arbitrary content. */
  take<T extends NumericArray>(Type: ArrayType<T>, length: number): T {
    const bytes = length * Type.BYTES_PER_ELEMENT;
    spares = spares.filter((spare) => spare.deref());
    const index = spares.findLastIndex((spare) => {
      const { byteLength } = spare.deref()!;
      return byteLength >= bytes && byteLength < 1.5 * bytes;
    });
    const buffer = index < 0 ? allocate(Type, length).buffer : spares.splice(index, 1)[0].deref()!;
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
