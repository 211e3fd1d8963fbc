/** Lists the nodes of a cell tree with their boxes. */
import type { LocatorBox } from "../boxes.ts";
import { axisOf, type CellTree, leftOf, rightOf, toWorld } from "./tree.ts";

/** The nodes at a level, and the leaves above it: together they hold every cell once. */
export function nodesAtLevel(tree: CellTree, wanted: number): LocatorBox[] {
  const { children, planes, leafStarts, leafBoxes, frame } = tree;
  const nodes: LocatorBox[] = [];
  const outermostLeaf = (node: number, childOf: typeof leftOf): number =>
    node < 0 ? ~node : outermostLeaf(childOf(children, node), childOf);
  const visit = (node: number, level: number, bounds: readonly number[]): void => {
    if (node < 0) {
      bounds = bounds.map((_, k) => toWorld(frame, k >> 1, leafBoxes[6 * ~node + k]));
    }
    if (node < 0 || level === wanted) {
      const count = leafStarts[outermostLeaf(node, rightOf) + 1] -
        leafStarts[outermostLeaf(node, leftOf)];
      if (count > 0) nodes.push({ level, isLeaf: node < 0, count, bounds });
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
