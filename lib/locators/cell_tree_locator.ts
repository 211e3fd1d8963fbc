import { defineOptions, rule } from "../core/options.ts";
import { asMesh, cellIdsOf, type DataSet } from "../data/data_set.ts";
import { arraysOf } from "../data/mesh/mesh.ts";
import { THREAD_RULES, type ThreadOptions } from "../parallel/run.ts";
import { boxTreeOf } from "./box_tree/from_cell_tree.ts";
import { TreeView } from "./box_tree/tree.ts";
import type { CellIndex } from "./cell_index.ts";
import { CellLocator } from "./cell_locator.ts";
import { buildCellTree } from "./cell_tree/build.ts";
import { locatePoints } from "./cell_tree/find_cells.ts";
import { PacketSearch } from "./cell_tree/packet_search.ts";
import { byteLengthOf, type CellTree } from "./cell_tree/tree.ts";
import { nodesAtLevel } from "./cell_tree/walk.ts";
import { SearchableCells } from "./searchable_cells.ts";

/** Options of {@linkcode CellTreeLocator}. */
export interface CellTreeOptions extends ThreadOptions {
  /** The most cells in a leaf that is above `maxDepth`. Default: 8. */
  leafSize?: number;
  /** The most levels below the root. Default: no limit. */
  maxDepth?: number;
}

const checkOptions = defineOptions<CellTreeOptions>({
  ...THREAD_RULES,
  leafSize: rule.integer(1),
  maxDepth: rule.integer(0),
});

/**
 * A bounding interval hierarchy over the cells of a data set: the fastest way to find the cell that
 * holds a point.
 *
 * @example
 * ```ts
 * import { CellTreeLocator, CellType, Mesh } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const locator = new CellTreeLocator(Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
 *   cellTypes: CellType.tetra,
 *   connectivity: [0, 1, 2, 3],
 * }));
 * const found = locator.findCells([[0.1, 0.2, 0.3], [1, 1, 1]]);
 * assertEquals([...found.getChild("cell")!], [0, null]);
 * ```
 */
export class CellTreeLocator extends CellLocator {
  /** Builds the tree. */
  constructor(source: DataSet, options: CellTreeOptions = {}) {
    const mesh = asMesh(source);
    const { leafSize = 8, maxDepth, threads } = checkOptions("CellTreeLocator", options);
    const cells = new SearchableCells(arraysOf(mesh)), { arrays } = cells;
    const tree = buildCellTree(arrays, leafSize, threads, maxDepth);
    super(mesh, indexOver(cells, tree), cellIdsOf(source));
    cells.report(options);
  }
}

function indexOver(cells: SearchableCells, tree: CellTree): CellIndex {
  const { arrays } = cells;
  // Locating points needs no boxes on inner nodes, so they wait for the first query that does.
  let boxes: TreeView | undefined;
  return {
    cells,
    depth: tree.depth,
    nodeCount: tree.children.length + 1,
    get byteLength(): number {
      return byteLengthOf(tree) + (boxes?.byteLength ?? 0);
    },
    boxes: (level) => nodesAtLevel(tree, level),
    pointSearch: (tolerance) => new PacketSearch({ arrays, tree, tolerance }, 1),
    locate: (xyz, tolerance, scratch, threads) =>
      locatePoints({ arrays, tree, tolerance }, xyz, scratch, threads),
    boxTree: (threads) => (boxes ??= new TreeView(boxTreeOf(arrays, tree, threads))).tree,
  };
}
