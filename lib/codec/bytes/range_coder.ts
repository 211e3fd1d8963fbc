/** A binary range coder with adaptive contexts. Its state stays below 2^31, in small integers. */
import { FormatError } from "../../core/errors.ts";
import { Growable } from "../../core/growable.ts";

/** No probability passes 4093/4096, so a byte cannot hold more decisions than this. */
export const DECISIONS_PER_BYTE = 8192;

export const SMALLEST_RANGE = 1 << 22;
const FIRST_RANGE = 1 << 24;

/** Steps of 1 / (count + 1.5), in units of 2^-15: fast at first, then steady. */
const RATES = Int32Array.from({ length: 256 }, (_, count) => 65536 / (2 * count + 3));

/** Each context is the probability of a 1 in 22 bits, above a count of its uses in 8. */
export function newContexts(count: number): Int32Array {
  return new Int32Array(count).fill(1 << 29);
}

/** The state of a context after it has seen `bit`. */
export function adapted(state: number, bit: number): number {
  const count = state & 255, target = 4096 + (-bit & ((1 << 22) - 8192));
  const step = Math.imul((target - (state >> 8)) >> 6, RATES[count]) >> 9;
  return state + (step << 8) + +(count < 255);
}

/**
 * Both directions behind one interface, so that a model is written once. An encoder stores the
 * value that it is given, a decoder ignores it, and both return the true one.
 */
export interface Coder {
  bit(contexts: Int32Array, context: number, bit: number): number;
  /** A number of up to 8 bits, all values equally likely. */
  raw(width: number, value: number): number;
}

export class RangeEncoder implements Coder {
  readonly #bytes = new Growable(Uint8Array, 1024);
  /** What is still to be added to the bytes written and the two after them. */
  #low = 0;
  #range = FIRST_RANGE;

  constructor() {
    this.#bytes.push(0);
  }

  bit(contexts: Int32Array, context: number, bit: number): number {
    const state = contexts[context], split = Math.imul(this.#range >> 12, state >> 18);
    contexts[context] = adapted(state, bit);
    this.#low += split & (bit - 1);
    this.#range = bit ? split : this.#range - split;
    while (this.#range < SMALLEST_RANGE) this.#shift();
    return bit;
  }

  raw(width: number, value: number): number {
    this.#low += Math.imul(this.#range >>= width, value);
    while (this.#range < SMALLEST_RANGE) this.#shift();
    return value;
  }

  finish(): Uint8Array {
    this.#shift();
    this.#shift();
    return this.#bytes.view();
  }

  #shift(): void {
    const { values, length } = this.#bytes;
    for (let carry = this.#low >> 16, at = length - 1; carry > 0; carry >>= 8, at--) {
      values[at] = carry += values[at];
    }
    this.#bytes.push((this.#low >> 8) & 255);
    this.#low = (this.#low & 255) << 8;
    this.#range = (this.#range & (SMALLEST_RANGE - 1)) << 8;
  }
}

export class RangeDecoder implements Coder {
  readonly #bytes: Uint8Array;
  readonly #what: string;
  #at = 0;
  #code = 0;
  #range = 1;

  /** `what` names the stream in errors. */
  constructor(bytes: Uint8Array, what: string) {
    this.#bytes = bytes;
    this.#what = what;
    while (this.#range < FIRST_RANGE) this.#shift();
  }

  bit(contexts: Int32Array, context: number): number {
    const state = contexts[context], split = Math.imul(this.#range >> 12, state >> 18);
    let bit = 1;
    if (this.#code < split) this.#range = split;
    else {
      bit = 0;
      this.#code -= split;
      this.#range -= split;
    }
    contexts[context] = adapted(state, bit);
    while (this.#range < SMALLEST_RANGE) this.#shift();
    return bit;
  }

  raw(width: number): number {
    const value = (this.#code / (this.#range >>= width)) | 0;
    if (value >> width) throw this.#error(`a number of ${width} bits`, `${value}`);
    this.#code -= Math.imul(value, this.#range);
    while (this.#range < SMALLEST_RANGE) this.#shift();
    return value;
  }

  /** Checks that the stream ends where its last decision does. */
  finish(): void {
    const extra = this.#bytes.length - this.#at;
    if (extra > 0) throw this.#error("the end", `${extra} more byte(s)`);
  }

  #shift(): void {
    if (this.#at === this.#bytes.length) throw this.#error("more data", "the end");
    this.#code = (this.#code << 8) | this.#bytes[this.#at++];
    this.#range <<= 8;
  }

  #error(expected: string, found: string): FormatError {
    return new FormatError(
      `${this.#what}, byte ${this.#at} of the coded stream: expected ${expected}, found ${found}`,
    );
  }
}
