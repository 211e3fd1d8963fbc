/**
 * Gathers threaded output of unknown size. Threads store numbered lists in one pool, in whatever
 * order they finish; if the pool proves too small, the work runs again with the exact room.
 */
import type { ArrayType, NumberArray } from "../core/arrays.ts";
import { LimitError } from "../core/errors.ts";
import { checkMemory } from "../core/memory_limit.ts";
import type { Scratch } from "../core/scratch.ts";
import { allocate } from "../core/shared_memory.ts";

/** Plain data on shared memory, to be passed to a kernel. A list never stored is empty. */
export interface ListPool<T extends NumberArray> {
  readonly items: T;
  readonly starts: Float64Array;
  readonly lengths: Int32Array;
  /** How many items were offered. If that is more than `items` holds, lists are missing. */
  readonly demand: BigInt64Array;
}

/** How many lists there are, and a generous guess at their items: unreached pages cost nothing. */
export interface PoolSize {
  readonly lists: number;
  readonly guess: number;
  /** The number of values that make one entry of the result. Default: 1. */
  readonly width?: number;
  /** With it, the items are a temporary. */
  readonly scratch?: Scratch;
}

const MOST_ENTRIES = 2 ** 31 - 1;

/** A pool without room: it only learns the lengths of the lists. */
export function emptyPool<T extends NumberArray>(Type: ArrayType<T>, lists: number): ListPool<T> {
  return {
    items: allocate(Type, 0),
    starts: allocate(Float64Array, lists),
    lengths: allocate(Int32Array, lists),
    demand: allocate(BigInt64Array, 1),
  };
}

/** Calls `fill`, which runs a kernel that stores the lists, until the pool has held them all. */
export function collectLists<T extends NumberArray>(
  Type: ArrayType<T>,
  { lists, guess, width = 1, scratch }: PoolSize,
  fill: (pool: ListPool<T>) => void,
): ListPool<T> {
  for (let room = Math.min(Math.ceil(guess), MOST_ENTRIES);;) {
    const items = scratch ? scratch.take(Type, room) : allocate(Type, room);
    const pool = { ...emptyPool(Type, lists), items };
    fill(pool);
    const demand = Number(pool.demand[0]);
    if (demand <= room) return { ...pool, items: pool.items.subarray(0, demand) as T };
    if (demand / width > MOST_ENTRIES) {
      throw new LimitError(
        `A result holds at most ${MOST_ENTRIES} entries, but this one needs ${demand / width}`,
      );
    }
    checkMemory(demand * Type.BYTES_PER_ELEMENT, () => `A result of ${demand / width} entries`);
    room = demand;
  }
}

/** For kernels: copies `items` into the pool as list number `list`. */
export function storeList(
  pool: ListPool<NumberArray>,
  list: number,
  items: ArrayLike<number>,
): void {
  if ((pool.lengths[list] = items.length) === 0) return;
  const start = pool.starts[list] = Number(Atomics.add(pool.demand, 0, BigInt(items.length)));
  if (start + items.length <= pool.items.length) pool.items.set(items, start);
}

/** A writer hands its lists over once it has this many items. */
const ITEMS_PER_FLUSH = 1 << 14;

/**
 * For kernels with many short lists: collects them, and claims room in the pool for many at once.
 * Call `flush` at the end of each chunk.
 */
export class ListWriter {
  /** Where `open` has made room. Read it after each call, since it may have grown. */
  items: Float64Array = new Float64Array(ITEMS_PER_FLUSH);
  readonly #pool: ListPool<NumberArray>;
  readonly #lists = new Int32Array(ITEMS_PER_FLUSH);
  #listCount = 0;
  #itemCount = 0;

  constructor(pool: ListPool<NumberArray>) {
    this.#pool = pool;
  }

  /** Begins list number `list`, and returns where in `items` to write its `length` items. */
  open(list: number, length: number): number {
    if ((this.#pool.lengths[list] = length) === 0) return 0;
    if (this.#itemCount + length > ITEMS_PER_FLUSH) this.flush();
    if (length > this.items.length) this.items = new Float64Array(2 * length);
    this.#lists[this.#listCount++] = list;
    return (this.#itemCount += length) - length;
  }

  flush(): void {
    const { items, starts, lengths, demand } = this.#pool, count = this.#itemCount;
    let start = Number(Atomics.add(demand, 0, BigInt(count)));
    if (start + count <= items.length) items.set(this.items.subarray(0, count), start);
    for (let i = 0; i < this.#listCount; i++) {
      starts[this.#lists[i]] = start;
      start += lengths[this.#lists[i]];
    }
    this.#listCount = this.#itemCount = 0;
  }
}

/** A view of one list. */
export function listAt<T extends NumberArray>(
  { items, starts, lengths }: ListPool<T>,
  list: number,
): T {
  return items.subarray(starts[list], starts[list] + lengths[list]) as T;
}
