/**
 * Follows a gradient from simplices of one dimension to the critical ones that they reach by an odd
 * number of paths. Paths branch and meet again, so the chain that each simplex reaches is kept.
 */
import { Growable } from "../../../core/growable.ts";
import { type Reduction, ZERO } from "./reduction.ts";

// A chain is ~row if it has one row; or where its length, and then its rows, are in the pool.
const UNKNOWN = 0;
const EMPTY = ~ZERO;

/** Pushes the simplices that one flows into. */
export type Successors = (simplex: number, out: number[]) => void;

export class Flow {
  readonly #chains: Int32Array;
  readonly #pool = new Growable(Int32Array);
  readonly #isOdd: Uint8Array;
  /** The chains of the simplices that are done, until they are summed. */
  readonly #done: number[] = [];

  constructor(ids: number, readonly reduction: Reduction, readonly pushNext: Successors) {
    this.#chains = new Int32Array(ids);
    this.#isOdd = new Uint8Array(reduction.rows + 1);
    this.#pool.push(0);
  }

  setRow(critical: number, row: number): void {
    this.#chains[critical] = ~row;
  }

  /** Empties `todo`, and returns the pivot of the column that its simplices flow into. */
  reduce(todo: number[]): number {
    const chains = this.#chains, done = this.#done, { reduction } = this;
    while (todo.length > 0) {
      const item = todo.pop()!;
      // Beneath its successors, a simplex waits with the complement of their number.
      if (item < 0) done.push(chains[todo.pop()!] = this.#sum(~item));
      else if (chains[item] !== UNKNOWN) done.push(chains[item]);
      else {
        const first = todo.push(item, 0);
        this.pushNext(item, todo);
        todo[first - 1] = ~(todo.length - first);
      }
    }
    const pool = this.#pool.values;
    while (done.length > 0) {
      const chain = done.pop()!;
      if (chain < 0) reduction.add(~chain);
      else for (let at = chain + pool[chain]; at > chain; at--) reduction.add(pool[at]);
    }
    return reduction.reduce();
  }

  #sum(count: number): number {
    let sum = EMPTY;
    for (let k = 0; k < count; k++) {
      const chain = this.#done.pop()!;
      if (chain === sum) sum = EMPTY;
      else if (chain !== EMPTY) sum = sum === EMPTY ? chain : this.#add(sum, chain);
    }
    return sum;
  }

  #add(a: number, b: number): number {
    const pool = this.#pool, isOdd = this.#isOdd, start = pool.length;
    pool.push(0);
    this.#append(a);
    this.#append(b);
    const { values } = pool;
    let end = start + 1;
    isOdd[ZERO] = 0;
    for (let at = end; at < pool.length; at++) {
      const row = values[end] = values[at];
      end += isOdd[row];
      isOdd[row] = 0;
    }
    const length = values[start] = end - start - 1;
    pool.length = length > 1 ? end : start;
    if (length > 1) return start;
    return length === 0 ? EMPTY : ~values[start + 1];
  }

  #append(chain: number): void {
    const { values } = this.#pool;
    if (chain < 0) this.#appendRow(~chain);
    else for (let at = chain + values[chain]; at > chain; at--) this.#appendRow(values[at]);
  }

  /** Rows that the columns so far have made equal cancel here, which keeps chains short. */
  #appendRow(row: number): void {
    const resolved = this.reduction.resolve(row);
    this.#isOdd[resolved] ^= 1;
    this.#pool.push(resolved);
  }
}
