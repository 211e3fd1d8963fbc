/** 2:1 balancing: no two neighbouring leaves are more than a level apart. */
import { Growable } from "../../core/growable.ts";
import { walkCells } from "./breadth_first.ts";
import { firstChildOf, type Forest, isMasked } from "./forest.ts";
import { checkBudget, type EditedForest, ForestEditor } from "./grow.ts";
import { rootAlong } from "./root_grid.ts";

/** A waiting node: its tree index, its level, and its index along each axis. */
const NODE = 5;

/**
 * Splits the fewest leaves that leave no two neighbours more than a level apart. That holds when
 * every refined cell has neighbours on its own level, so each is made to, new ones included.
 */
export function balanceForest(forest: Forest, corners: boolean, maxCells: number): EditedForest {
  const balancer = new Balancer(forest, corners, maxCells);
  walkCells(forest, ({ tree, cell, level, index }) => {
    if (isMasked(forest, cell) || firstChildOf(forest, tree, cell) < 0) return false;
    balancer.settle(forest.treeIndices[tree], level, index);
  });
  return balancer.editor.finish(
    ({ tree, cell }) => balancer.firstChildOf(tree, cell),
    true,
    maxCells,
  );
}

class Balancer {
  readonly editor: ForestEditor;
  /** Per cell: the first of the children that were added to it, or 0. */
  readonly #added = new Growable(Int32Array);
  readonly #waiting = new Growable(Float64Array);
  /** The directions in which cells count as neighbours. */
  readonly #steps: number[][] = [];
  readonly #node = new Float64Array(NODE);
  readonly #target = new Float64Array(3);

  constructor(readonly forest: Forest, corners: boolean, readonly maxCells: number) {
    this.editor = new ForestEditor(forest);
    this.#added.reserve(forest.cellCount);
    for (let code = 0; code < 27; code++) {
      const step = [1, 3, 9].map((stride) => Math.floor(code / stride) % 3 - 1);
      const moved = [0, 1, 2].filter((axis) => step[axis] !== 0);
      if (!moved.every((axis) => forest.rootGrid.axes.includes(axis))) continue;
      if (corners ? moved.length > 0 : moved.length === 1) this.#steps.push(step);
    }
  }

  firstChildOf(tree: number, cell: number): number {
    return this.#added.values[cell] || this.editor.oldFirstChildOf(tree, cell);
  }

  /** Gives a refined cell its neighbours, and then each cell that is refined to that end. */
  settle(treeIndex: number, level: number, index: Float64Array): void {
    const waiting = this.#waiting, node = this.#node;
    node[0] = treeIndex;
    node[1] = level;
    node.set(index, 2);
    while (true) {
      for (const step of this.#steps) this.#reachNeighbor(step);
      if (waiting.length === 0) return;
      waiting.length -= NODE;
      for (let k = 0; k < NODE; k++) node[k] = waiting.values[waiting.length + k];
    }
  }

  #reachNeighbor(step: number[]): void {
    const { rootGrid } = this.forest, node = this.#node, target = this.#target;
    const level = node[1], across = rootGrid.cellsAcross[level], factor = rootGrid.branchFactor;
    let treeIndex = node[0], isSibling = true;
    for (let axis = 0; axis < 3; axis++) {
      const index = node[2 + axis] + step[axis], crossing = Math.floor(index / across);
      isSibling &&= Math.floor(index / factor) === Math.floor(node[2 + axis] / factor);
      target[axis] = index - crossing * across;
      if (crossing === 0) continue;
      const root = rootAlong(rootGrid, node[0], axis) + crossing;
      if (root < 0 || root >= rootGrid.roots[axis]) return;
      treeIndex += crossing * rootGrid.rootStrides[axis];
    }
    if (!isSibling) this.#splitDownTo(treeIndex, level);
  }

  #splitDownTo(treeIndex: number, depth: number): void {
    const { forest, editor } = this, { cellsAcross, childStrides, branchFactor } = forest.rootGrid;
    const tree = forest.trees[treeIndex] - 1, target = this.#target;
    if (tree < 0) return;
    for (let level = 0, cell = forest.starts[tree]; level < depth; level++) {
      if (editor.isMasked(cell)) return;
      const size = cellsAcross[depth - level], childSize = cellsAcross[depth - level - 1];
      let child = this.firstChildOf(tree, cell);
      if (child < 0) {
        checkBudget(editor.cellCount + forest.rootGrid.childCount, this.maxCells);
        child = this.#added.values[cell] = editor.split(cell);
        this.#added.reserve(editor.cellCount);
        this.#waiting.push(treeIndex);
        this.#waiting.push(level);
        for (let axis = 0; axis < 3; axis++) this.#waiting.push(Math.floor(target[axis] / size));
      }
      for (let axis = 0; axis < 3; axis++) {
        const part = Math.floor(target[axis] / childSize) -
          branchFactor * Math.floor(target[axis] / size);
        child += part * childStrides[axis];
      }
      cell = child;
    }
  }
}
