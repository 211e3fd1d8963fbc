/** Makes forests: from nothing, or from another by splitting or dropping cells. */
import { BitWriter, gatherBits } from "../../algorithms/bit_vector.ts";
import { LimitError } from "../../core/errors.ts";
import { Growable } from "../../core/growable.ts";
import { type OptionRules, rule } from "../../core/options.ts";
import { sequence } from "../../core/shared_memory.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { type Descend, type VisitedCell, walkBreadthFirst } from "./breadth_first.ts";
import { firstChildOf, type Forest, isMasked, makeForest, maskForest } from "./forest.ts";
import { MAX_CELLS } from "./limits.ts";
import type { RootGrid } from "./root_grid.ts";

/** The option of everything that refines. */
export interface CellBudget extends WarningOptions {
  /** More cells than this are a `LimitError`, which stops a runaway refinement. Default: 2^27. */
  maxCells?: number;
}

export const BUDGET_RULES: OptionRules<CellBudget> = {
  maxCells: rule.integer(1, MAX_CELLS),
};

/** A changed forest, and for each of its cells the old cell that is it or holds it. */
export interface EditedForest {
  readonly forest: Forest;
  readonly origins: Int32Array;
}

export function cellBudget({ maxCells = 2 ** 27 }: CellBudget): number {
  return maxCells;
}

export function checkBudget(cellCount: number, maxCells: number): void {
  if (cellCount <= maxCells) return;
  throw new LimitError(
    `Expected at most ${maxCells} cells, found more; refine less or raise the option maxCells`,
  );
}

function grow(
  rootGrid: RootGrid,
  treeIndices: Int32Array,
  rootOf: (tree: number) => number,
  descend: Descend,
  maxCells: number,
): Forest {
  const refined = new BitWriter();
  let cellCount = treeIndices.length;
  walkBreadthFirst(rootGrid, treeIndices, rootOf, (place) => {
    const firstChild = descend(place);
    refined.push(+(firstChild >= 0));
    if (firstChild >= 0) checkBudget(cellCount += rootGrid.childCount, maxCells);
    return firstChild;
  });
  return makeForest(rootGrid, treeIndices, refined.finish(), cellCount);
}

/** A tree on every root. `splits` is asked about each cell once, in the order of their ids. */
export function growForest(
  rootGrid: RootGrid,
  splits: (place: VisitedCell) => boolean,
  maxCells: number,
): Forest {
  const descend: Descend = (place) => splits(place) ? 0 : -1;
  return grow(rootGrid, sequence(rootGrid.rootCount), () => 0, descend, maxCells);
}

/** A forest with cells added. They are numbered after its own, in the order they are made. */
export class ForestEditor {
  /** For each added family, the old leaf that it lies in. */
  readonly #origins = new Growable(Int32Array);

  constructor(readonly forest: Forest) {}

  get cellCount(): number {
    return this.forest.cellCount + this.#origins.length * this.forest.rootGrid.childCount;
  }

  originOf(cell: number): number {
    const added = cell - this.forest.cellCount;
    return added < 0 ? cell : this.#origins.values[added / this.forest.rootGrid.childCount | 0];
  }

  /** The first child that a cell had before any was added, or -1. */
  oldFirstChildOf(tree: number, cell: number): number {
    return cell < this.forest.cellCount ? firstChildOf(this.forest, tree, cell) : -1;
  }

  isMasked(cell: number): boolean {
    return cell < this.forest.cellCount && isMasked(this.forest, cell);
  }

  /** Adds children for a leaf, and returns the first. */
  split(leaf: number): number {
    const firstChild = this.cellCount;
    this.#origins.push(this.originOf(leaf));
    return firstChild;
  }

  /** The cells that `descend` reaches. Origins are left empty unless they are wanted. */
  finish(descend: Descend, wantsOrigins: boolean, maxCells = MAX_CELLS): EditedForest {
    const { rootGrid, treeIndices, starts, masked } = this.forest,
      origins = new Growable(Int32Array);
    const recordOrigin: Descend = (place) => {
      origins.push(this.originOf(place.cell));
      return descend(place);
    };
    const visit = wantsOrigins || masked ? recordOrigin : descend;
    const forest = grow(rootGrid, treeIndices, (tree) => starts[tree], visit, maxCells);
    return {
      forest: maskForest(forest, masked && gatherBits(masked, origins.view())),
      origins: origins.view(),
    };
  }
}
