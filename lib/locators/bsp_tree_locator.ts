import { listColumn, numericColumn, tableOf } from "../core/columns.ts";
import { defineOptions, rule } from "../core/options.ts";
import type { ListValue, ResultTable } from "../core/result_table.ts";
import { asMesh, cellIdsOf, type DataSet } from "../data/data_set.ts";
import { arraysOf } from "../data/mesh/mesh.ts";
import { THREAD_RULES, type ThreadOptions } from "../parallel/run.ts";
import { MOST_LEVELS } from "../wasm/box_tree_memory.ts";
import { buildBspTree } from "./box_tree/build.ts";
import { BoxPacketSearch, locateInBoxes } from "./box_tree/find_cells.ts";
import { TreeView } from "./box_tree/tree.ts";
import { slotsAtLevel, walkSlots } from "./box_tree/walk.ts";
import type { CellIndex } from "./cell_index.ts";
import { CellLocator } from "./cell_locator.ts";
import { toSourceIds } from "./cell_queries.ts";
import { SearchableCells } from "./searchable_cells.ts";

/** Options of {@linkcode BspTreeLocator}. */
export interface BspTreeOptions extends ThreadOptions {
  /** The most cells in a leaf that is above `maxDepth`. Default: 8. */
  leafSize?: number;
  /** The most levels below the root. Default: as many as `leafSize` takes. */
  maxDepth?: number;
}

const checkOptions = defineOptions<BspTreeOptions>({
  ...THREAD_RULES,
  leafSize: rule.integer(1),
  maxDepth: rule.integer(0),
});

/**
 * A tree of planes, each of which parts a node's cells into those below it, those across it and
 * those above, so that every cell lies in one leaf. The choice for rays and closest points.
 *
 * @example
 * ```ts
 * import { BspTreeLocator, CellType, Mesh } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const locator = new BspTreeLocator(Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]],
 *   cellTypes: CellType.triangle,
 *   connectivity: [0, 1, 2, 0, 2, 3],
 * }));
 * // Through the shared edge: one hit, on the lower id.
 * const hits = locator.intersectSegmentAll([0.5, 0.5, 1], [0.5, 0.5, -3])!;
 * assertEquals(hits.map(({ cell, t }) => [cell, t]), [[0, 0.25]]);
 * assertEquals(locator.closestPoint([2, 1, 0])?.distance, 1);
 * ```
 */
export class BspTreeLocator extends CellLocator {
  readonly #view: TreeView;
  readonly #cellIds?: Int32Array;

  /** Builds the tree. */
  constructor(source: DataSet, options: BspTreeOptions = {}) {
    const { leafSize = 8, maxDepth = MOST_LEVELS, threads } = checkOptions(
      "BspTreeLocator",
      options,
    );
    const mesh = asMesh(source), cellIds = cellIdsOf(source);
    const limits = {
      leafSize: Math.min(leafSize, 2 ** 31 - 1),
      maxDepth: Math.min(maxDepth, MOST_LEVELS),
    };
    const cells = new SearchableCells(arraysOf(mesh));
    const view = new TreeView(buildBspTree(cells.arrays, limits, threads));
    super(mesh, indexOver(cells, view), cellIds);
    this.#cellIds = cellIds;
    this.#view = view;
    cells.report(options);
  }

  /** The cells of each leaf by ascending id, as lists in a column `cell`; rows match `boxes()`. */
  leafCells(): ResultTable<{ cell: ListValue }> {
    const view = this.#view, leaves = slotsAtLevel(view, Infinity);
    const offsets = new Int32Array(leaves.length + 1), cells = new Int32Array(view.tree.cellCount);
    leaves.forEach(({ slot, count }, leaf) => {
      const list = cells.subarray(offsets[leaf], offsets[leaf + 1] = offsets[leaf] + count);
      for (let i = 0; i < count; i++) list[i] = view.cell(view.record(slot, i));
      list.sort();
    });
    return tableOf([[
      "cell",
      listColumn(offsets, numericColumn(toSourceIds(cells, this.#cellIds))),
    ]]);
  }
}

function indexOver(cells: SearchableCells, view: TreeView): CellIndex {
  const { arrays } = cells, { tree } = view;
  let shape: { depth: number; nodeCount: number } | undefined;
  return {
    cells,
    get depth(): number {
      return (shape ??= shapeOf(view)).depth;
    },
    get nodeCount(): number {
      return (shape ??= shapeOf(view)).nodeCount;
    },
    byteLength: view.byteLength,
    boxes: (level) => slotsAtLevel(view, level),
    pointSearch: (tolerance) => new BoxPacketSearch({ arrays, tree, tolerance }, 1),
    locate: (xyz, tolerance, scratch, threads) =>
      locateInBoxes({ arrays, tree, tolerance }, xyz, scratch, threads),
    boxTree: () => tree,
  };
}

function shapeOf(view: TreeView): { depth: number; nodeCount: number } {
  let depth = 0, nodeCount = 0;
  walkSlots(view, (_, level) => {
    depth = Math.max(depth, level);
    nodeCount++;
    return true;
  });
  return { depth, nodeCount: Math.max(1, nodeCount) };
}
