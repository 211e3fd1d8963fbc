import { lastAtMost, select } from "../../algorithms/bit_vector.ts";
import { checkId, describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import type { Bounds, Vec3 } from "../../geometry/bounds.ts";
import { middle } from "./breadth_first.ts";
import { firstChildOf, type Forest, isMasked } from "./forest.ts";
import { cellBox, rootAlong } from "./root_grid.ts";

/** A side of a cell. */
export type Side = "-x" | "+x" | "-y" | "+y" | "-z" | "+z";

export const SIDES: readonly Side[] = ["-x", "+x", "-y", "+y", "-z", "+z"];

/** One cell of a hypertree grid, with the way to its relatives. Each step gives a new cursor. */
export interface HyperTreeCursor {
  /** The id of the cell: its row in the grid's fields. */
  readonly cell: number;
  /** 0 for a root. */
  readonly level: number;
  /** Which tree it is in. */
  readonly treeIndex: number;
  /** The cell above it, or null for a root. */
  readonly parent: HyperTreeCursor | null;
  /** Its box. */
  readonly bounds: Bounds;
  /** The middle of its box. */
  readonly center: Vec3;
  /** Whether it has no children. */
  readonly isLeaf: boolean;
  /** Whether it, or a cell above it, is masked. */
  readonly isMasked: boolean;
  /** One of its children; the first axis runs fastest. */
  child(index: number): HyperTreeCursor;
  /**
   * The cell of the same level beyond a side, or the coarser leaf that is there, masked or not.
   * Null where the grid ends or has no tree.
   */
  neighbor(side: Side): HyperTreeCursor | null;
  /** All leaves that touch it on a side and are not masked, of whatever level and tree. */
  neighborLeaves(side: Side): HyperTreeCursor[];
}

class Cursor implements HyperTreeCursor {
  readonly level: number;
  readonly #forest: Forest;
  readonly #tree: number;
  /** Per axis: how many cells of this level lie before it in the tree. */
  readonly #index: readonly number[];

  constructor(
    forest: Forest,
    tree: number,
    readonly cell: number,
    readonly parent: Cursor | null = null,
    index = [0, 0, 0],
  ) {
    this.level = parent ? parent.level + 1 : 0;
    this.#forest = forest;
    this.#tree = tree;
    this.#index = index;
  }

  get treeIndex(): number {
    return this.#forest.treeIndices[this.#tree];
  }

  get bounds(): Bounds {
    return cellBox(this.#forest.rootGrid, this.treeIndex, this.level, this.#index);
  }

  get center(): Vec3 {
    const { bounds } = this;
    return [middle(bounds, 0), middle(bounds, 1), middle(bounds, 2)];
  }

  get isLeaf(): boolean {
    return firstChildOf(this.#forest, this.#tree, this.cell) < 0;
  }

  get isMasked(): boolean {
    return isMasked(this.#forest, this.cell);
  }

  child(index: number): Cursor {
    const { childCount, childStrides, parts } = this.#forest.rootGrid;
    const firstChild = firstChildOf(this.#forest, this.#tree, this.cell);
    checkId("child", index, firstChild < 0 ? 0 : childCount);
    const place = this.#index.map((own, axis) =>
      own * parts[axis] + Math.floor(index / childStrides[axis]) % parts[axis]
    );
    return new Cursor(this.#forest, this.#tree, firstChild + index, this, place);
  }

  neighbor(side: Side): Cursor | null {
    const [axis, step] = directionOf(side), { rootGrid } = this.#forest, { parent } = this;
    const { parts, childStrides } = rootGrid;
    if (!parent) {
      const root = rootAlong(rootGrid, this.treeIndex, axis) + step;
      if (root < 0 || root >= rootGrid.roots[axis]) return null;
      return rootCursor(this.#forest, this.treeIndex + step * rootGrid.rootStrides[axis]);
    }
    const own = this.cell - firstChildOf(this.#forest, this.#tree, parent.cell);
    const part = this.#index[axis] % parts[axis] + step;
    if (part >= 0 && part < parts[axis]) return parent.child(own + step * childStrides[axis]);
    const aunt = parent.neighbor(side);
    if (!aunt || aunt.isLeaf) return aunt;
    return aunt.child(own - step * (parts[axis] - 1) * childStrides[axis]);
  }

  neighborLeaves(side: Side): Cursor[] {
    const [axis, step] = directionOf(side);
    const { childCount, childStrides, parts } = this.#forest.rootGrid;
    const facing = step > 0 ? 0 : parts[axis] - 1;
    const children = Array.from({ length: childCount }, (_, k) => k)
      .filter((k) => Math.floor(k / childStrides[axis]) % parts[axis] === facing);
    const leavesOf = (cursor: Cursor | null): Cursor[] => {
      if (!cursor || cursor.isMasked) return [];
      return cursor.isLeaf ? [cursor] : children.flatMap((k) => leavesOf(cursor.child(k)));
    };
    return leavesOf(this.neighbor(side));
  }
}

function directionOf(side: Side): [axis: number, step: number] {
  const index = SIDES.indexOf(side);
  if (index >= 0) return [index >> 1, 2 * (index & 1) - 1];
  throw new MeshframeError(`side must be one of ${SIDES.join(", ")}, found ${describe(side)}`);
}

function rootCursor(forest: Forest, treeIndex: number): Cursor | null {
  const tree = forest.trees[treeIndex] - 1;
  return tree < 0 ? null : new Cursor(forest, tree, forest.starts[tree]);
}

export function cursorAtRoot(forest: Forest, treeIndex: number): HyperTreeCursor | null {
  return rootCursor(forest, checkId("tree index", treeIndex, forest.rootGrid.rootCount));
}

export function cursorAtCell(forest: Forest, cell: number): HyperTreeCursor {
  const { starts, refined, rootGrid: { childCount } } = forest;
  const tree = lastAtMost(starts, checkId("cell", cell, forest.cellCount));
  if (cell === starts[tree]) return new Cursor(forest, tree, cell);
  const born = cell - tree - 1;
  return cursorAtCell(forest, select(refined, Math.floor(born / childCount)))
    .child(born % childCount);
}
