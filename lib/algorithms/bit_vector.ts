/** Bit vectors with rank and select. */
import { Growable } from "../core/growable.ts";
import { allocate } from "../core/shared_memory.ts";

/** Bits in 32-bit words, the lowest first as in Arrow, padded with zeros to a pair of words. */
export type Bits = Int32Array;

/** Bits with a directory that counts the ones before any position: 1.5 bits of memory per bit. */
export interface RankedBits {
  readonly words: Bits;
  /** The ones before each pair of words. */
  readonly ranks: Int32Array;
  readonly ones: number;
}

/** Room for `length` zero bits, and for asking the rank of the end. */
export function allocateBits(length: number): Bits {
  return allocate(Int32Array, 2 * ((length >>> 6) + 1));
}

export function bitAt(words: Bits, index: number): number {
  return (words[index >>> 5] >>> index) & 1;
}

export function setBit(words: Bits, index: number): void {
  words[index >>> 5] |= 1 << index;
}

/** Sets the bits from `begin` up to `end`. */
export function setBits(words: Bits, begin: number, end: number): void {
  if (begin >= end) return;
  const last = end - 1 >>> 5;
  let word = begin >>> 5, bits = -1 << begin;
  for (; word < last; word++, bits = -1) words[word] |= bits;
  words[last] |= bits & -1 >>> -end;
}

export function countOnes(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function rankBits(words: Bits): RankedBits {
  const ranks = allocate(Int32Array, words.length / 2);
  let ones = 0;
  for (let pair = 0; pair < ranks.length; pair++) {
    ranks[pair] = ones;
    ones += countOnes(words[2 * pair]) + countOnes(words[2 * pair + 1]);
  }
  return { words, ranks, ones };
}

/** The number of ones before `index`. */
export function rank({ words, ranks }: RankedBits, index: number): number {
  const word = index >>> 5;
  return ranks[word >>> 1] + countOnes(words[word & ~1] & -(word & 1)) +
    countOnes(words[word] & ~(-1 << index));
}

/** The position of the one that has `before` ones before it. */
export function select(bits: RankedBits, before: number): number {
  let index = 64 * lastAtMost(bits.ranks, before);
  while (rank(bits, index) < before || !bitAt(bits.words, index)) index++;
  return index;
}

/** The last position in ascending `values` that holds at most `bound`; 0 if there is none. */
export function lastAtMost(values: Int32Array | Float64Array, bound: number): number {
  let first = 0;
  for (let length = values.length; length > 1;) {
    const half = length >>> 1;
    first += half & -(values[first + half] <= bound);
    length -= half;
  }
  return first;
}

/** The positions of all ones, ascending. */
export function positionsOfOnes({ words, ones }: RankedBits): Int32Array {
  const positions = allocate(Int32Array, ones);
  for (let word = 0, at = 0; word < words.length; word++) {
    for (let rest = words[word]; rest !== 0; rest &= rest - 1) {
      positions[at++] = 32 * word + 31 - Math.clz32(rest & -rest);
    }
  }
  return positions;
}

/** Flags (zero or not) as bits, followed by zeros up to `length`. */
export function bitsOfFlags(flags: ArrayLike<number | boolean>, length = flags.length): Bits {
  const words = allocateBits(length);
  for (let i = 0; i < flags.length; i++) words[i >>> 5] |= +!!flags[i] << i;
  return words;
}

/** The bits at `ids`. */
export function gatherBits(words: Bits, ids: Int32Array): Bits {
  const gathered = allocateBits(ids.length);
  for (let i = 0; i < ids.length; i++) gathered[i >>> 5] |= bitAt(words, ids[i]) << i;
  return gathered;
}

/** Bits that grow at their end. */
export class BitWriter {
  length = 0;
  readonly #words = new Growable(Int32Array);

  /** Appends the lowest `count` bits of `word`, from 1 to 32; the others must be zero. */
  push(word: number, count = 1): void {
    const at = this.length >>> 5, shift = this.length & 31;
    const words = this.#reserve(count);
    words[at] |= word << shift;
    if (shift + count > 32) words[at + 1] |= word >>> (32 - shift);
  }

  pushZeros(count: number): void {
    this.#reserve(count);
  }

  /** Appends bits `begin` to `end` of `source`. */
  append(source: Bits, begin: number, end: number): void {
    while (begin < end) {
      const count = Math.min(end - begin, 32 - (begin & 31));
      this.push((source[begin >>> 5] >>> begin) & (-1 >>> (32 - count)), count);
      begin += count;
    }
  }

  finish(): Bits {
    const words = allocateBits(this.length);
    words.set(this.#words.view());
    return words;
  }

  #reserve(count: number): Int32Array {
    const words = this.#words, needed = ((this.length += count) + 31) >>> 5;
    if (needed > words.values.length) words.reserve(needed - words.length);
    words.length = needed;
    return words.values;
  }
}
