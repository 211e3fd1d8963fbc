/**
 * All trees of a grid in one bit vector. Cells are numbered tree by tree and breadth first within
 * a tree, as in a `.htg` file. "Tree" is a position in that order, "tree index" a place in the grid.
 */
import {
  allocateBits,
  bitAt,
  type Bits,
  countOnes,
  rank,
  rankBits,
  type RankedBits,
  setBit,
} from "../../algorithms/bit_vector.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { allocate, share } from "../../core/shared_memory.ts";
import { levelSizes, sum } from "./descriptor.ts";
import type { RootGrid } from "./root_grid.ts";

export interface Forest {
  readonly rootGrid: RootGrid;
  readonly cellCount: number;
  readonly levelCount: number;
  /** Set for each cell that has children. */
  readonly refined: RankedBits;
  /** Set for each hidden cell, and for everything below it. */
  readonly masked?: Bits;
  /** Per tree. */
  readonly treeIndices: Int32Array;
  /** Per tree: its root cell, and then the number of cells. */
  readonly starts: Int32Array;
  /** Per tree index: the tree plus one, or 0 if it is absent. */
  readonly trees: Int32Array;
}

/** Checks that `cellCount` bits are the whole descriptors of the trees, and indexes them. */
export function makeForest(
  rootGrid: RootGrid,
  indices: ArrayLike<number>,
  words: Bits,
  cellCount: number,
): Forest {
  const refined = rankBits(words), trees = treesByIndex(rootGrid, indices);
  const starts = allocate(Int32Array, indices.length + 1);
  let levelCount = 0, end = 0;
  for (let tree = 0; tree < indices.length && end <= cellCount; tree++) {
    const isLoneRoot = !bitAt(words, end);
    const sizes = isLoneRoot
      ? [1]
      : levelSizes(refined, [end, cellCount], rootGrid.childCount, `Tree ${indices[tree]}`);
    levelCount = Math.max(levelCount, sizes.length);
    starts[tree + 1] = end += sum(sizes);
  }
  if (end !== cellCount) {
    const needed = end > cellCount ? `at least ${end}` : end;
    throw new InvalidMeshError(
      `${indices.length} trees refined like this have ${needed} cells, found ${cellCount}`,
    );
  }
  const treeIndices = share(Int32Array.from(indices));
  return { rootGrid, cellCount, levelCount, refined, treeIndices, starts, trees };
}

function treesByIndex({ rootCount }: RootGrid, indices: ArrayLike<number>): Int32Array {
  const trees = allocate(Int32Array, rootCount);
  for (let tree = 0; tree < indices.length; tree++) {
    const index = indices[tree];
    if (trees[index] !== 0) {
      throw new InvalidMeshError(
        `Tree indices must be distinct whole numbers below ${rootCount}, found ${index}` +
          (trees[index] ? " twice" : ""),
      );
    }
    trees[index] = tree + 1;
  }
  return trees;
}

/**
 * The first child of a cell, or -1 for a leaf. Before it come one root per tree so far, and the
 * children of every earlier refined cell.
 */
export function firstChildOf({ refined, rootGrid }: Forest, tree: number, cell: number): number {
  return bitAt(refined.words, cell) ? tree + 1 + rootGrid.childCount * rank(refined, cell) : -1;
}

export function isMasked({ masked }: Forest, cell: number): boolean {
  return masked !== undefined && bitAt(masked, cell) === 1;
}

/** Visits each refined cell with its first child, in ascending or descending order of cell. */
export function forEachNode(
  { refined: { words, ones }, starts, rootGrid: { childCount } }: Forest,
  order: "parents first" | "children first",
  visit: (cell: number, firstChild: number, node: number) => void,
): void {
  const isUp = order === "children first", step = isUp ? -1 : 1;
  let node = isUp ? ones - 1 : 0, tree = isUp ? starts.length - 2 : 0;
  for (let word = isUp ? words.length - 1 : 0; node >= 0 && node < ones; word += step) {
    for (let rest = words[word]; rest !== 0; node += step) {
      const bit = 31 - Math.clz32(isUp ? rest : rest & -rest), cell = 32 * word + bit;
      rest ^= 1 << bit;
      while (cell < starts[tree] || cell >= starts[tree + 1]) tree += step;
      visit(cell, tree + 1 + childCount * node, node);
    }
  }
}

/** The forest under another mask, which it takes over and extends below each hidden cell. */
export function maskForest(forest: Forest, masked: Bits | undefined): Forest {
  if (!masked?.some((word) => word !== 0)) return { ...forest, masked: undefined };
  forEachNode(forest, "parents first", (cell, firstChild) => {
    if (!bitAt(masked, cell)) return;
    for (let k = 0; k < forest.rootGrid.childCount; k++) setBit(masked, firstChild + k);
  });
  return { ...forest, masked };
}

export function countVisibleLeaves({ cellCount, refined, masked }: Forest): number {
  let count = cellCount - refined.ones;
  masked?.forEach((word, i) => count -= countOnes(word & ~refined.words[i]));
  return count;
}

/** The mask, or zeros if there is none. */
export function maskBits({ masked, cellCount }: Forest): Bits {
  return masked ?? allocateBits(cellCount);
}
