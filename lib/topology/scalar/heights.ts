/** A field as heights, and the order that it gives the vertices: by value, and then by id. */
import type { Lists, Tuples } from "../../algorithms/lists.ts";
import { sortKeys } from "../../algorithms/sort_keys.ts";
import { allocate } from "../../core/shared_memory.ts";
import type { ThreadOptions } from "../../parallel/run.ts";

/** A field as the kernels take it. Narrow types stay narrow, since volumes can be large. */
export type Heights = ArrayLike<number>;

export interface GridShape {
  /** The points per axis, flat axes last. */
  readonly sizes: number[];
  /** Whether the boxes are cut as if the first axis ran backwards. */
  readonly isReversed: boolean;
}

export interface GridField {
  readonly heights: Heights;
  readonly grid: GridShape;
}

export interface MeshField {
  readonly heights: Heights;
  readonly cells: Tuples;
  /** The cells at each vertex. */
  readonly stars: Lists;
}

const DOUBLE = new Float64Array(1);
const WORDS = new Int32Array(DOUBLE.buffer);
const INTEGER = new BigInt64Array(DOUBLE.buffer);
const DIGIT_BITS = 22;

export function isBelow(heights: Heights, a: number, b: number): boolean {
  return heights[a] < heights[b] || (heights[a] === heights[b] && a < b);
}

/** The next double above a value if `sign` is 1, or below it if `sign` is -1. */
export function nextDouble(value: number, sign: number): number {
  if (value === 0) return sign * Number.MIN_VALUE;
  DOUBLE[0] = value;
  INTEGER[0] += value * sign > 0 ? 1n : -1n;
  return DOUBLE[0];
}

/** Sorts `items` by the height of each. It is stable, so ascending vertices come out in order. */
export function sortByHeight(
  items: Int32Array,
  heightOf: (item: number) => number,
  { threads }: ThreadOptions,
): Int32Array {
  const digits = allocate(Int32Array, items.length);
  for (let place = 0; place < 3; place++) {
    let differences = 0;
    for (let i = 0; i < items.length; i++) {
      digits[i] = digitOf(heightOf(items[i]), place);
      differences |= digits[i] ^ digits[0];
    }
    if (differences === 0) continue;
    const { order } = sortKeys(digits, DIGIT_BITS, { threads });
    for (let i = 0; i < order.length; i++) order[i] = items[order[i]];
    items = order;
  }
  return items;
}

/** A third of the bits of a double, flipped so that they sort as the numbers do. */
function digitOf(value: number, place: number): number {
  DOUBLE[0] = value + 0; // Turns -0 into 0.
  const flip = WORDS[1] >> 31, low = WORDS[0] ^ flip, high = WORDS[1] ^ (flip | 1 << 31);
  if (place === 2) return high >>> 12;
  return (place === 0 ? low : low >>> DIGIT_BITS | high << 10) & (1 << DIGIT_BITS) - 1;
}
