/** Where the leaves of a hypertree grid end: at its edge, at a masked cell or at an absent tree. */
import { type HyperTreeCursor, SIDES } from "../data/hypertree/cursor.ts";
import type { Bounds } from "../geometry/bounds.ts";

/** The parts of a leaf's box that have no unmasked leaf beyond them on one side. */
export function exposedParts(leaf: HyperTreeCursor, side: number, childCount: number): Bounds[] {
  return overHoles(leaf, leaf.neighbor(SIDES[side]), side, childCount);
}

function overHoles(
  leaf: HyperTreeCursor,
  beyond: HyperTreeCursor | null,
  side: number,
  childCount: number,
): Bounds[] {
  if (beyond && !beyond.isMasked) {
    if (beyond.isLeaf) return [];
    return Array.from({ length: childCount }, (_, k) => beyond.child(k))
      .filter(({ bounds }) => bounds[side ^ 1] === beyond.bounds[side ^ 1])
      .flatMap((child) => overHoles(leaf, child, side, childCount));
  }
  const own = leaf.bounds, hole = beyond && beyond.level > leaf.level ? beyond.bounds : own;
  return [own.map((x, k) => k >> 1 === side >> 1 ? x : hole[k]) as Bounds];
}
