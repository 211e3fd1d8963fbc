/** Makes forests: from nothing, or from another by splitting or dropping cells. */
import { BitWriter, gatherBits } from "../../algorithms/bit_vector.ts";
import { checkInteger } from "../../core/checks.ts";
import { LimitError } from "../../core/errors.ts";
import { Growable } from "../../core/growable.ts";
import { sequence } from "../../core/shared_memory.ts";
import { type Descend, type Place, sweep } from "./breadth_first.ts";
import { elderOf, type Forest, isMasked, makeForest, maskForest } from "./forest.ts";
import { MAX_CELLS } from "./limits.ts";
import type { Layout } from "./root_grid.ts";

/** The option of everything that refines. */
export interface CellBudget {
  /** More cells than this are a `LimitError`, which stops a runaway refinement. Default: 2^27. */
  maxCells?: number;
}

/** A changed forest, and for each of its cells the old cell that is it or holds it. */
export interface Regrown {
  readonly forest: Forest;
  readonly origins: Int32Array;
}

export function cellBudget({ maxCells = 2 ** 27 }: CellBudget): number {
  return checkInteger("maxCells", maxCells, 1, MAX_CELLS);
}

export function checkBudget(cellCount: number, maxCells: number): void {
  if (cellCount <= maxCells) return;
  throw new LimitError(
    `Expected at most ${maxCells} cells, found more; refine less or raise the option maxCells`,
  );
}

function grow(
  layout: Layout,
  treeIndices: Int32Array,
  rootOf: (tree: number) => number,
  descend: Descend,
  maxCells: number,
): Forest {
  const refined = new BitWriter();
  let cellCount = treeIndices.length;
  sweep(layout, treeIndices, rootOf, (place) => {
    const elder = descend(place);
    refined.push(+(elder >= 0));
    if (elder >= 0) checkBudget(cellCount += layout.childCount, maxCells);
    return elder;
  });
  return makeForest(layout, treeIndices, refined.finish(), cellCount);
}

/** A tree on every root. `splits` is asked about each cell once, in the order of their ids. */
export function growForest(
  layout: Layout,
  splits: (place: Place) => boolean,
  maxCells: number,
): Forest {
  const descend: Descend = (place) => splits(place) ? 0 : -1;
  return grow(layout, sequence(layout.rootCount), () => 0, descend, maxCells);
}

/** A forest with cells added. They are numbered after its own, in the order they are made. */
export class Draft {
  /** For each added family, the old leaf that it lies in. */
  readonly #origins = new Growable(Int32Array);

  constructor(readonly forest: Forest) {}

  get cellCount(): number {
    return this.forest.cellCount + this.#origins.length * this.forest.layout.childCount;
  }

  originOf(cell: number): number {
    const added = cell - this.forest.cellCount;
    return added < 0 ? cell : this.#origins.values[added / this.forest.layout.childCount | 0];
  }

  /** The first child that a cell had before any was added, or -1. */
  oldElderOf(tree: number, cell: number): number {
    return cell < this.forest.cellCount ? elderOf(this.forest, tree, cell) : -1;
  }

  isMasked(cell: number): boolean {
    return cell < this.forest.cellCount && isMasked(this.forest, cell);
  }

  /** Adds children for a leaf, and returns the first. */
  split(leaf: number): number {
    const elder = this.cellCount;
    this.#origins.push(this.originOf(leaf));
    return elder;
  }

  /** The cells that `descend` reaches. Origins are left empty unless they are wanted. */
  finish(descend: Descend, wantsOrigins: boolean, maxCells = MAX_CELLS): Regrown {
    const { layout, treeIndices, starts, masked } = this.forest, origins = new Growable(Int32Array);
    const noting: Descend = (place) => {
      origins.push(this.originOf(place.cell));
      return descend(place);
    };
    const visit = wantsOrigins || masked ? noting : descend;
    const forest = grow(layout, treeIndices, (tree) => starts[tree], visit, maxCells);
    return {
      forest: maskForest(forest, masked && gatherBits(masked, origins.view())),
      origins: origins.view(),
    };
  }
}
