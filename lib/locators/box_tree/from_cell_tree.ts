import type { CellArrays } from "../../cells/cell_arrays.ts";
import { LimitError } from "../../core/errors.ts";
import { MOST_LEVELS, NODE_CAPACITY, NODE_COUNT } from "../../wasm/box_tree_memory.ts";
import { type CellTree, leftOf, rightOf } from "../cell_tree/tree.ts";
import { finishTree, startTree } from "./build.ts";
import { type BoxTree, tooLarge } from "./tree.ts";

/** The same leaves and splits as a box tree, two levels to a node. */
export function boxTreeOf(arrays: CellArrays, cellTree: CellTree, threads?: number): BoxTree {
  const { children, leafStarts, cells, depth, root } = cellTree;
  if (depth > 2 * MOST_LEVELS) {
    throw new LimitError(`A tree may have ${2 * MOST_LEVELS} levels, found ${depth}`);
  }
  const view = startTree(arrays, { cells, mostNodes: children.length / 2, threads });
  const halves = (node: number): number[] =>
    node < 0 ? [node] : [leftOf(children, node), rightOf(children, node)];
  let nodeCount = 1;
  const copy = (node: number, slot: number): number => {
    if (node < 0) {
      view.setSlot(slot, ~leafStarts[~node], leafStarts[~node + 1] - leafStarts[~node]);
      return view.count(slot);
    }
    const number = nodeCount++;
    const quarters = [...halves(leftOf(children, node)), ...halves(rightOf(children, node))];
    view.setSlot(slot, number, 0);
    let count = 0;
    for (let lane = 0; lane < 4; lane++) {
      if (lane < quarters.length) count += copy(quarters[lane], view.child(slot, lane));
      else view.setSlot(view.child(slot, lane), ~0, 0);
    }
    view.setSlot(slot, number, count);
    return count;
  };
  copy(root, view.root);
  view.words[NODE_COUNT / 4] = nodeCount;
  if (nodeCount > view.words[NODE_CAPACITY / 4]) throw tooLarge(cells.length);
  return finishTree(arrays, view, threads);
}
