import type { Scratch } from "../core/scratch.ts";
import { hashQuad, mixWord } from "./hash.ts";

/** Numbers the distinct tuples of integers in the order in which they first come. */
export class TupleTable {
  /** The tuples so far: [number][width]. */
  keys: Int32Array;
  count = 0;
  readonly #width: number;
  /** Open addressing, at most half full; each slot is a tuple's number + 1, or 0. */
  #slots: Int32Array;

  /** With `scratch`, the table starts out in memory that is warm already. */
  constructor(width: number, expected = 8, scratch?: Scratch) {
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(8, expected)));
    this.#width = width;
    this.keys = scratch?.take(Int32Array, width * capacity) ?? new Int32Array(width * capacity);
    this.#slots = scratch?.take(Int32Array, 2 * capacity).fill(0) ?? new Int32Array(2 * capacity);
  }

  clear(): void {
    if (this.count > 0) this.#slots.fill(0);
    this.count = 0;
  }

  /** The number of the tuple at `key[at]`; a new one gets `count`. */
  intern(key: Int32Array, at = 0): number {
    if (2 * this.count === this.#slots.length) this.#grow();
    const width = this.#width, slot = this.#find(key, at);
    if (this.#slots[slot] === 0) {
      for (let k = 0; k < width; k++) this.keys[width * this.count + k] = key[at + k];
      this.#slots[slot] = ++this.count;
    }
    return this.#slots[slot] - 1;
  }

  /** `intern` for a width of 2, which is the inner loop of a contour. */
  internPair(a: number, b: number): number {
    if (2 * this.count === this.#slots.length) this.#grow();
    const slots = this.#slots, keys = this.keys, mask = slots.length - 1;
    for (let slot = mixWord(mixWord(0, a), b) & mask;; slot = (slot + 1) & mask) {
      const found = slots[slot] - 1;
      if (found < 0) {
        keys[2 * this.count] = a;
        keys[2 * this.count + 1] = b;
        return (slots[slot] = ++this.count) - 1;
      }
      if (keys[2 * found] === a && keys[2 * found + 1] === b) return found;
    }
  }

  /** `intern` for a width of 4, which is the inner loop of matching faces. */
  internQuad(key: Int32Array, at: number): number {
    if (2 * this.count === this.#slots.length) this.#grow();
    const slots = this.#slots, keys = this.keys, mask = slots.length - 1;
    const a = key[at], b = key[at + 1], c = key[at + 2], d = key[at + 3];
    for (let slot = hashQuad(key, at) & mask;; slot = (slot + 1) & mask) {
      const found = slots[slot] - 1, own = 4 * (found < 0 ? this.count : found);
      if (found < 0) {
        keys[own] = a;
        keys[own + 1] = b;
        keys[own + 2] = c;
        keys[own + 3] = d;
        return (slots[slot] = ++this.count) - 1;
      }
      if ((keys[own] ^ a | keys[own + 1] ^ b | keys[own + 2] ^ c | keys[own + 3] ^ d) === 0) {
        return found;
      }
    }
  }

  /** The number of the tuple at `key[at]`, or -1 if it has not come. */
  indexOf(key: Int32Array, at = 0): number {
    return this.#slots[this.#find(key, at)] - 1;
  }

  /** The slot that holds the tuple at `source[at]`, or else the free one where it belongs. */
  #find(source: Int32Array, at: number): number {
    const width = this.#width, slots = this.#slots, keys = this.keys, mask = slots.length - 1;
    let hash = 0;
    if (width === 4) hash = hashQuad(source, at);
    else for (let k = 0; k < width; k++) hash = mixWord(hash, source[at + k]);
    for (let slot = hash & mask;; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) return slot;
      let k = 0;
      while (k < width && keys[width * (slots[slot] - 1) + k] === source[at + k]) k++;
      if (k === width) return slot;
    }
  }

  #grow(): void {
    const keys = new Int32Array(2 * this.keys.length);
    keys.set(this.keys);
    this.keys = keys;
    this.#slots = new Int32Array(2 * this.#slots.length);
    for (let i = 0; i < this.count; i++) this.#slots[this.#find(keys, i * this.#width)] = i + 1;
  }
}
