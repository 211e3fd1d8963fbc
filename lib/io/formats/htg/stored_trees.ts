/** Joins the trees of a `.htg` file, of any version, into one forest. */
import { BitWriter, type RankedBits } from "../../../algorithms/bit_vector.ts";
import { levelSizes, sum } from "../../../data/hypertree/descriptor.ts";
import {
  firstChildOf,
  type Forest,
  makeForest,
  maskForest,
} from "../../../data/hypertree/forest.ts";
import { checkCellCount } from "../../../data/hypertree/limits.ts";
import type { RootGrid } from "../../../data/hypertree/root_grid.ts";
import type { Source } from "../../source/source.ts";

/** One tree as any version of the format describes it. */
export interface StoredTree {
  readonly index: number;
  /** The byte to blame. */
  readonly at: number;
  readonly descriptor: RankedBits;
  /** Its part of the descriptor, after which zeros are implied. */
  readonly span: readonly [begin: number, end: number];
  /** What the file says of its vertices, per level or in all. */
  readonly sizes?: readonly number[];
  readonly vertexCount?: number;
}

/** Checks trees against what the file says of them, and joins them. */
export class StoredTrees {
  readonly mask = new BitWriter();
  readonly #refined = new BitWriter();
  readonly #indices: number[] = [];

  constructor(readonly source: Source, readonly rootGrid: RootGrid) {}

  get cellCount(): number {
    return this.#refined.length;
  }

  /** Adds a tree and returns the number of its vertices. */
  add({ index, at, descriptor, span, sizes, vertexCount }: StoredTree): number {
    const { source } = this, [begin, end] = span, what = `${source.name}, tree ${index}`;
    const found = levelSizes(descriptor, span, this.rootGrid.childCount, what), count = sum(found);
    const refuse = (expected: string, actual: string | number): never => {
      throw source.error(at, `the descriptor of tree ${index} to give ${expected}`, actual);
    };
    if (sizes && (sizes.length !== found.length || found.some((size, i) => size !== sizes[i]))) {
      refuse(`levels of ${sizes.slice(0, 40).join(", ") || "no"} vertices`, found.join(", "));
    }
    if (count !== (vertexCount ?? count)) refuse(`${vertexCount} vertices`, count);
    if (end - begin > count) refuse(`a vertex for each of its ${end - begin} bits`, count);
    checkCellCount(this.cellCount + count, what);
    this.#refined.append(descriptor.words, begin, end);
    this.#refined.pushZeros(count - (end - begin));
    this.#indices.push(index);
    return count;
  }

  finish(): Forest {
    const { mask, cellCount } = this;
    const forest = makeForest(this.rootGrid, this.#indices, this.#refined.finish(), cellCount);
    mask.pushZeros(cellCount - mask.length);
    return maskForest(forest, mask.finish());
  }
}

/** The row of each cell where families are listed in the order a depth-first walk opens them. */
export function depthFirstRows(forest: Forest): Int32Array {
  const rows = new Int32Array(forest.cellCount), { childCount } = forest.rootGrid;
  let next = 0;
  const open = (tree: number, cell: number): void => {
    const firstChild = firstChildOf(forest, tree, cell);
    if (firstChild < 0) return;
    for (let k = 0; k < childCount; k++) rows[firstChild + k] = next++;
    for (let k = 0; k < childCount; k++) open(tree, firstChild + k);
  };
  forest.treeIndices.forEach((_, tree) => {
    rows[forest.starts[tree]] = next++;
    open(tree, forest.starts[tree]);
  });
  return rows;
}
