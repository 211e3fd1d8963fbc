import type { Source } from "../source/source.ts";

/** Tags this many times sparser than their count go in a sorted list rather than a table. */
const SPARSEST_TABLE = 8;

/** Finds the node or element that has a given tag. */
export class TagIndex {
  /** The lowest tag. */
  readonly first: number = 0;
  /** Whether the tags count up one by one, so that the index is the tag less the first. */
  readonly isSequence: boolean;
  readonly #table?: Int32Array;
  readonly #sorted?: Int32Array;

  /** Refuses a tag that is used twice, blaming byte `at`. */
  constructor(source: Source, at: number, readonly tags: Int32Array, what: string) {
    let lowest = tags[0] ?? 0, highest = lowest, breaks = 0;
    for (let i = 0; i < tags.length; i++) {
      if (tags[i] < lowest) lowest = tags[i];
      if (tags[i] > highest) highest = tags[i];
      breaks |= tags[i] - tags[0] - i;
    }
    this.first = lowest;
    this.isSequence = breaks === 0;
    if (this.isSequence) return;
    if (highest - lowest >= SPARSEST_TABLE * tags.length) this.#sorted = tags.slice().sort();
    const table = this.#table = new Int32Array(this.#sorted ? tags.length : highest - lowest + 1);
    for (let i = 0; i < tags.length; i++) {
      const slot = this.#slotOf(tags[i]);
      if (table[slot] !== 0) throw source.error(at, `each ${what} tag once`, `${tags[i]} twice`);
      table[slot] = i + 1;
    }
  }

  /** The index of what has this tag, or -1. */
  indexOf(tag: number): number {
    const slot = this.#slotOf(tag), table = this.#table;
    if (slot < 0 || slot >= (table ?? this.tags).length) return -1;
    return table ? table[slot] - 1 : slot;
  }

  #slotOf(tag: number): number {
    const sorted = this.#sorted;
    if (!sorted) return tag - this.first;
    let low = 0;
    for (let high = sorted.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] < tag) low = middle + 1;
      else high = middle;
    }
    return sorted[low] === tag ? low : -1;
  }
}
