/** Traversals of a box tree in TypeScript, for its structure and for region queries. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { cellBounds } from "../../cells/cell_bounds.ts";
import type { LocatorBox } from "../boxes.ts";
import type { TreeView } from "./tree.ts";

/** A node of a box tree as the tables show it. */
export interface SlotBox extends LocatorBox {
  readonly slot: number;
}

/** Calls `visit` on the slots that hold cells, parents first; it says whether to go below. */
export function walkSlots(view: TreeView, visit: (slot: number, level: number) => boolean): void {
  const descend = (slot: number, level: number): void => {
    if (view.count(slot) === 0 || !visit(slot, level) || view.isLeaf(slot)) return;
    for (let lane = 0; lane < 4; lane++) descend(view.child(slot, lane), level + 1);
  };
  descend(view.root, 0);
}

/** The nodes at a level, and the leaves above it: together they hold every cell once. */
export function slotsAtLevel(view: TreeView, wanted: number): SlotBox[] {
  const boxes: SlotBox[] = [];
  walkSlots(view, (slot, level) => {
    const isLeaf = view.isLeaf(slot);
    if (isLeaf || level === wanted) {
      boxes.push({ slot, level, isLeaf, count: view.count(slot), bounds: view.worldBox(slot, []) });
    }
    return level < wanted;
  });
  return boxes;
}

/** The cells whose boxes pass a test. It must pass every box that holds a box that passes. */
export function cellsWhere(
  view: TreeView,
  arrays: CellArrays,
  passes: (box: Float64Array) => boolean,
): number[] {
  const box = new Float64Array(6), cells: number[] = [];
  const accepts = (): boolean => box[0] <= box[1] && passes(box);
  walkSlots(view, (slot) => {
    view.worldBox(slot, box);
    if (!accepts()) return false;
    for (let i = 0; view.isLeaf(slot) && i < view.count(slot); i++) {
      const cell = view.cell(view.record(slot, i));
      cellBounds(arrays, cell, box);
      if (accepts()) cells.push(cell);
    }
    return true;
  });
  return cells;
}
