import type { ArrayType, NumberArray } from "./arrays.ts";
import { sharedCopy } from "./shared_memory.ts";

/** A typed array that grows at its end. Hot loops call `reserve` and write to `values` directly. */
export class Growable<T extends NumberArray> {
  /** The storage; the first `length` values are in use. Replaced when it grows. */
  values: T;
  length = 0;
  readonly #Type: ArrayType<T>;

  constructor(Type: ArrayType<T>, capacity = 16) {
    this.#Type = Type;
    this.values = new Type(new ArrayBuffer(capacity * Type.BYTES_PER_ELEMENT));
  }

  /** Makes room for `extra` more values and returns the storage. */
  reserve(extra: number): T {
    const needed = this.length + extra;
    if (needed > this.values.length) {
      const capacity = Math.max(needed, 2 * this.values.length);
      const grown = new this.#Type(new ArrayBuffer(capacity * this.#Type.BYTES_PER_ELEMENT));
      grown.set(this.values);
      this.values = grown;
    }
    return this.values;
  }

  push(value: number): void {
    if (this.length === this.values.length) this.reserve(1);
    this.values[this.length++] = value;
  }

  append(values: ArrayLike<number>): void {
    this.reserve(values.length).set(values, this.length);
    this.length += values.length;
  }

  /** The values in use, without a copy; valid until the next growth. */
  view(): T {
    return this.values.subarray(0, this.length) as T;
  }

  /** The values in use, copied to shared memory of exactly their size. */
  toShared(): T {
    return sharedCopy(this.view());
  }
}
