/** Breadth-first walks that know where each cell lies. They meet cells in ascending order. */
import { Growable } from "../../core/growable.ts";
import { firstChildOf, type Forest, isMasked } from "./forest.ts";
import { edgeAt, rootAlong, type RootGrid } from "./root_grid.ts";

/** The cell that a walk has reached. One object serves the whole walk. */
export class VisitedCell {
  cell = 0;
  tree = 0;
  level = 0;
  /** Per axis: the root that the tree stands on. */
  readonly root = new Int32Array(3);
  /** Per axis: how many cells of this level lie before it in the tree. */
  readonly index = new Float64Array(3);
  readonly box = new Float64Array(6);
}

/** Gives the number of a cell's first child to go on below it, or -1. */
export type Descend = (place: VisitedCell) => number;

/** A waiting family: its first child, then its parent's index along each axis. */
const FAMILY = 4;

/** Walks trees whose cells, numbered from `rootOf(tree)`, need only exist once they are reached. */
export function walkBreadthFirst(
  rootGrid: RootGrid,
  treeIndices: ArrayLike<number>,
  rootOf: (tree: number) => number,
  descend: Descend,
): void {
  const place = new VisitedCell(), edges = new Float64Array(12);
  let families = new Growable(Float64Array), next = new Growable(Float64Array);
  for (let tree = 0; tree < treeIndices.length; tree++) {
    place.tree = tree;
    place.level = 0;
    place.cell = rootOf(tree);
    for (let axis = 0; axis < 3; axis++) {
      const root = place.root[axis] = rootAlong(rootGrid, treeIndices[tree], axis);
      place.index[axis] = 0;
      place.box[2 * axis] = edgeAt(rootGrid, axis, root, 0, 0);
      place.box[2 * axis + 1] = edgeAt(rootGrid, axis, root, 0, 1);
    }
    enqueue(next, descend(place), place.index);
    while (next.length > 0) {
      [families, next] = [next, families];
      next.length = 0;
      place.level++;
      for (let at = 0; at < families.length; at += FAMILY) {
        visitFamily(rootGrid, families.values, at, place, edges, descend, next);
      }
    }
  }
}

function enqueue(queue: Growable<Float64Array>, firstChild: number, index: Float64Array): void {
  if (firstChild < 0) return;
  const values = queue.reserve(FAMILY), at = queue.length;
  values[at] = firstChild;
  values[at + 1] = index[0];
  values[at + 2] = index[1];
  values[at + 3] = index[2];
  queue.length += FAMILY;
}

function visitFamily(
  rootGrid: RootGrid,
  families: Float64Array,
  at: number,
  place: VisitedCell,
  edges: Float64Array,
  descend: Descend,
  next: Growable<Float64Array>,
): void {
  const { parts } = rootGrid, { box, index, root, level } = place;
  for (let axis = 0; axis < 3; axis++) {
    const first = families[at + 1 + axis] *= parts[axis];
    for (let part = 0; part <= parts[axis]; part++) {
      edges[4 * axis + part] = edgeAt(rootGrid, axis, root[axis], level, first + part);
    }
  }
  for (let k = 0, cell = families[at] | 0; k < parts[2]; k++) {
    index[2] = families[at + 3] + k;
    box[4] = edges[8 + k];
    box[5] = edges[9 + k];
    for (let j = 0; j < parts[1]; j++) {
      index[1] = families[at + 2] + j;
      box[2] = edges[4 + j];
      box[3] = edges[5 + j];
      for (let i = 0; i < parts[0]; i++) {
        index[0] = families[at + 1] + i;
        box[0] = edges[i];
        box[1] = edges[i + 1];
        place.cell = cell++;
        enqueue(next, descend(place), index);
      }
    }
  }
}

/** Visits cells, masked ones too, and goes on below those for which `visit` does not give false. */
export function walkCells(forest: Forest, visit: (place: VisitedCell) => boolean | void): void {
  walkBreadthFirst(
    forest.rootGrid,
    forest.treeIndices,
    (tree) => forest.starts[tree],
    (place) => visit(place) === false ? -1 : firstChildOf(forest, place.tree, place.cell),
  );
}

/** Visits the leaves that are not masked, among the cells that `reaches` accepts with all above. */
export function walkLeaves(
  forest: Forest,
  visit: (place: VisitedCell) => void,
  reaches?: (place: VisitedCell) => boolean,
): void {
  walkBreadthFirst(forest.rootGrid, forest.treeIndices, (tree) => forest.starts[tree], (place) => {
    if (isMasked(forest, place.cell) || (reaches && !reaches(place))) return -1;
    const firstChild = firstChildOf(forest, place.tree, place.cell);
    if (firstChild < 0) visit(place);
    return firstChild;
  });
}

/** The middle of a box along one axis. */
export function middle(box: ArrayLike<number>, axis: number): number {
  return box[2 * axis] + (box[2 * axis + 1] - box[2 * axis]) / 2;
}
