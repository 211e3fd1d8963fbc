import { Growable } from "../core/growable.ts";

/** A priority queue of integers. */
export class MinHeap {
  readonly #items = new Growable(Int32Array);

  get size(): number {
    return this.#items.length;
  }

  push(item: number): void {
    const items = this.#items.reserve(1);
    let hole = this.#items.length++;
    for (; hole > 0 && items[hole - 1 >> 1] > item; hole = hole - 1 >> 1) {
      items[hole] = items[hole - 1 >> 1];
    }
    items[hole] = item;
  }

  /** Removes the least item, of which there must be one. */
  pop(): number {
    const items = this.#items.values, size = --this.#items.length;
    const least = items[0], last = items[size];
    let hole = 0;
    for (let child = 1; child < size; child = 2 * hole + 1) {
      child += +(child + 1 < size && items[child + 1] < items[child]);
      if (items[child] >= last) break;
      items[hole] = items[child];
      hole = child;
    }
    items[hole] = last;
    return least;
  }
}
