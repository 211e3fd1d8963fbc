/** Rejects a distant cell by its nodes' convex hull. */
import { ROUNDING } from "../../../wasm/box_tree_memory.ts";

const MOST_STEPS = 12;

/**
 * Whether the convex hull of `count` nodes, which holds a straight cell, is certainly more than
 * `reach` from a point. Gilbert's method: a point of the hull keeps moving towards the node that
 * is foremost in the query's direction, and that node's plane bounds the distance from below.
 */
export function isHullBeyond(
  nodes: Float64Array,
  count: number,
  point: Float64Array,
  reach: number,
): boolean {
  // Relative to the query, starting at the first node.
  let x = nodes[0] - point[0], y = nodes[1] - point[1], z = nodes[2] - point[2];
  const margin = ROUNDING * (Math.abs(x) + Math.abs(y) + Math.abs(z));
  for (let step = 0; step < MOST_STEPS; step++) {
    const squared = x * x + y * y + z * z;
    if (squared <= reach * reach) return false;
    let least = Infinity, foremost = 0;
    for (let at = 0; at < 3 * count; at += 3) {
      const height = (nodes[at] - point[0]) * x + (nodes[at + 1] - point[1]) * y +
        (nodes[at + 2] - point[2]) * z;
      if (height < least) {
        least = height;
        foremost = at;
      }
    }
    if (least > (reach + margin) * Math.sqrt(squared)) return true;
    const dx = nodes[foremost] - point[0] - x, dy = nodes[foremost + 1] - point[1] - y;
    const dz = nodes[foremost + 2] - point[2] - z;
    const share = Math.min(1, (squared - least) / (dx * dx + dy * dy + dz * dz));
    if (!(share > 0)) return false;
    x += share * dx;
    y += share * dy;
    z += share * dz;
  }
  return false;
}
