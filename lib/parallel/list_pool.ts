/**
 * Gathers threaded output of unknown size. Threads store numbered lists in one pool, in whatever
 * order they finish; if the pool proves too small, the work runs again with the exact room.
 */
import type { ArrayType, NumberArray } from "../core/arrays.ts";
import { LimitError } from "../core/errors.ts";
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

/** Calls `fill`, which runs a kernel that stores the lists, until the pool has held them all. */
export function collectLists<T extends NumberArray>(
  Type: ArrayType<T>,
  { lists, guess, width = 1, scratch }: PoolSize,
  fill: (pool: ListPool<T>) => void,
): ListPool<T> {
  for (let room = Math.min(Math.ceil(guess), MOST_ENTRIES);;) {
    const pool = {
      items: scratch ? scratch.take(Type, room) : allocate(Type, room),
      starts: allocate(Float64Array, lists),
      lengths: allocate(Int32Array, lists),
      demand: allocate(BigInt64Array, 1),
    };
    fill(pool);
    const demand = Number(pool.demand[0]);
    if (demand <= room) return { ...pool, items: pool.items.subarray(0, demand) as T };
    if (demand / width > MOST_ENTRIES) {
      throw new LimitError(
        `A result holds at most ${MOST_ENTRIES} entries, but this one needs ${demand / width}`,
      );
    }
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

/** A view of one list. */
export function listAt<T extends NumberArray>(
  { items, starts, lengths }: ListPool<T>,
  list: number,
): T {
  return items.subarray(starts[list], starts[list] + lengths[list]) as T;
}
