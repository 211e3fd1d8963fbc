/** The reduction of a boundary matrix modulo 2, one column after another. */
import { findRoot } from "../../../algorithms/union_find.ts";
import { Growable } from "../../../core/growable.ts";
import { sequence } from "../../../core/shared_memory.ts";

/** Rows count from 1, oldest first. This one stands for no entry. */
export const ZERO = 0;

/**
 * A reduced column says that its pivot, the youngest row, equals the sum of its other rows. If there
 * is at most one other, a union-find records that. For minima, and for the maxima of a manifold,
 * there never are more, so the reduction is then the elder rule.
 */
export class Reduction {
  readonly #equals: Int32Array;
  /** By pivot: where the number of the other rows, and then those, are in `#columns`; or 0. */
  readonly #starts: Int32Array;
  readonly #columns = new Growable(Int32Array);
  readonly #working: BitTree;

  constructor(readonly rows: number) {
    this.#equals = sequence(rows + 1);
    this.#starts = new Int32Array(rows + 1);
    this.#working = new BitTree(rows + 1);
    this.#columns.push(0);
  }

  /** The oldest row known to equal this one, or `ZERO`. */
  resolve(row: number): number {
    return findRoot(this.#equals, row);
  }

  isPivot(row: number): boolean {
    return this.#equals[row] !== row || this.#starts[row] !== 0;
  }

  /** Adds a row to the column in hand. */
  add(row: number): void {
    const resolved = this.resolve(row);
    if (resolved !== ZERO) this.#working.toggle(resolved);
  }

  /** Reduces the column in hand and returns its pivot, or `ZERO` if nothing is left of it. */
  reduce(): number {
    const { values } = this.#columns;
    let pivot = this.#working.pop();
    for (let start; (start = this.#starts[pivot]) !== 0; pivot = this.#working.pop()) {
      for (let at = start + values[start]; at > start; at--) this.add(values[at]);
    }
    if (pivot !== ZERO) this.#store(pivot);
    return pivot;
  }

  #store(pivot: number): void {
    const columns = this.#columns, start = columns.length;
    columns.push(0);
    for (let row; (row = this.#working.pop()) !== ZERO;) columns.push(row);
    const others = columns.values[start] = columns.length - start - 1;
    if (others > 1) this.#starts[pivot] = start;
    else {
      this.#equals[pivot] = others === 0 ? ZERO : columns.values[start + 1];
      columns.length = start;
    }
  }
}

/** A set of integers as bits, under levels of bits that tell which words below are not empty. */
class BitTree {
  readonly #words: Int32Array;
  /** Where each level begins, the lowest first. */
  readonly #levels: number[] = [];

  constructor(size: number) {
    let total = 0;
    do {
      this.#levels.push(total);
      size = size + 31 >> 5;
      total += size;
    } while (size > 1);
    this.#words = new Int32Array(total);
  }

  toggle(item: number): void {
    const words = this.#words, levels = this.#levels;
    for (let level = 0; level < levels.length; level++, item >>= 5) {
      const at = levels[level] + (item >> 5), before = words[at];
      words[at] = before ^ 1 << item;
      if (before !== 0 && words[at] !== 0) return;
    }
  }

  /** Removes the greatest item and returns it, or 0 if there is none. */
  pop(): number {
    const words = this.#words, levels = this.#levels;
    if (words[words.length - 1] === 0) return 0;
    let item = 0;
    for (let level = levels.length - 1; level >= 0; level--) {
      item = item << 5 | 31 - Math.clz32(words[levels[level] + item]);
    }
    this.toggle(item);
    return item;
  }
}
