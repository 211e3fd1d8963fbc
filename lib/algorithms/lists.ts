/** Lists and tuples of ids in flat arrays. */
import { LimitError } from "../core/errors.ts";

/** Lists of ids as offsets and values, which is how Arrow stores a List. */
export interface Lists {
  /** List `i` has the entries `offsets[i]` up to `offsets[i + 1]` of `values`. */
  readonly offsets: Int32Array;
  /** The ids, one list after another. */
  readonly values: Int32Array;
}

/** Lists of one length, which need no offsets: [list][width]. */
export interface Tuples {
  readonly width: number;
  readonly count: number;
  readonly values: Int32Array;
}

const LONGEST_INSERTION_SORT = 32;

/** Returns `count` if 32-bit ids and offsets can number that many. */
export function checkEntries(count: number, what: string): number {
  if (count <= 0x7fffffff) return count;
  throw new LimitError(`Expected at most 2147483647 ${what}, found ${count}`);
}

/** Sorts `values[begin..end]`: short runs without a call, long ones without quadratic time. */
export function sortRange(values: Int32Array, begin: number, end: number): void {
  if (end - begin > LONGEST_INSERTION_SORT) return void values.subarray(begin, end).sort();
  for (let i = begin + 1; i < end; i++) {
    // Carrying the larger value through the whole run costs less than a mispredicted early exit.
    let carried = values[i];
    for (let k = begin; k < i; k++) {
      const value = values[k], gap = carried - value, drop = gap & (gap >> 31);
      values[k] = value + drop;
      carried -= drop;
    }
    values[i] = carried;
  }
}

/** The subsets of `size` items, in lexicographic order; reversed, it lists their complements. */
export function subsets<T>(items: readonly T[], size: number): T[][] {
  if (size === 0) return [[]];
  return items.flatMap((item, i) =>
    subsets(items.slice(i + 1), size - 1).map((rest) => [item, ...rest])
  );
}
