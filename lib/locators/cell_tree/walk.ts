import type { CellArrays } from "../../cells/cell_arrays.ts";
import { cellBounds } from "../../cells/cell_bounds.ts";
import { axisOf, type CellTree, leftOf, rightOf, toFrame, toWorld } from "./tree.ts";

/** The cells whose boxes meet `box`, borders included, in ascending order. */
export function cellsInBox(arrays: CellArrays, tree: CellTree, box: ArrayLike<number>): Int32Array {
  const { children, planes, leafStarts, cells, frame } = tree;
  const local = Array.from(box, (value, k) => toFrame(frame, k >> 1, value));
  const own = new Float64Array(6), found: number[] = [];
  for (const stack = [tree.root]; stack.length > 0;) {
    const node = stack.pop()!;
    if (node >= 0) {
      const axis = axisOf(children, node);
      if (local[2 * axis] <= planes[2 * node]) stack.push(leftOf(children, node));
      if (local[2 * axis + 1] >= planes[2 * node + 1]) stack.push(rightOf(children, node));
      continue;
    }
    for (let i = leafStarts[~node]; i < leafStarts[~node + 1]; i++) {
      cellBounds(arrays, cells[i], own);
      let meets = own[0] <= own[1];
      for (let k = 0; k < 6; k += 2) meets &&= own[k] <= box[k + 1] && own[k + 1] >= box[k];
      if (meets) found.push(cells[i]);
    }
  }
  return Int32Array.from(found).sort();
}

/** A node as the tables of boxes show it. */
export interface NodeBox {
  readonly level: number;
  readonly isLeaf: boolean;
  readonly cellCount: number;
  readonly bounds: readonly number[];
}

/** The nodes at a level, and the leaves above it: together they hold every cell once. */
export function nodesAtLevel(tree: CellTree, wanted: number): NodeBox[] {
  const { children, planes, leafStarts, leafBoxes, frame } = tree;
  const nodes: NodeBox[] = [];
  const outermostLeaf = (node: number, childOf: typeof leftOf): number =>
    node < 0 ? ~node : outermostLeaf(childOf(children, node), childOf);
  const visit = (node: number, level: number, bounds: readonly number[]): void => {
    if (node < 0) {
      bounds = bounds.map((_, k) => toWorld(frame, k >> 1, leafBoxes[6 * ~node + k]));
    }
    if (node < 0 || level === wanted) {
      const cellCount = leafStarts[outermostLeaf(node, rightOf) + 1] -
        leafStarts[outermostLeaf(node, leftOf)];
      if (cellCount > 0) nodes.push({ level, isLeaf: node < 0, cellCount, bounds });
      return;
    }
    const axis = axisOf(children, node);
    const plane = (side: number): number => toWorld(frame, axis, planes[2 * node + side]);
    visit(leftOf(children, node), level + 1, bounds.with(2 * axis + 1, plane(0)));
    visit(rightOf(children, node), level + 1, bounds.with(2 * axis, plane(1)));
  };
  visit(tree.root, 0, tree.bounds);
  return nodes;
}
