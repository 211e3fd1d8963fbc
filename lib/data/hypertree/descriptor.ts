/** Breadth-first descriptors: one bit per vertex, level by level, set where it has children. */
import { rank, type RankedBits } from "../../algorithms/bit_vector.ts";
import { checkCellCount, checkDepth } from "./limits.ts";

/**
 * The vertices on each level of the tree whose descriptor starts at bit `begin`. Bits from `end` on
 * count as zeros. The tree may take fewer bits than there are.
 */
export function levelSizes(
  bits: RankedBits,
  [begin, end]: readonly [number, number],
  childCount: number,
  what: string,
): number[] {
  const sizes: number[] = [];
  for (let at = begin, size = 1; size > 0;) {
    checkDepth(sizes.length, what);
    checkCellCount(at + size - begin, what);
    sizes.push(size);
    const nodes = rank(bits, Math.min(end, at + size)) - rank(bits, Math.min(end, at));
    at += size;
    size = childCount * nodes;
  }
  return sizes;
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}
