import type { CellArrays } from "../cells/cell_arrays.ts";
import { requireElements } from "../cells/reference/elements.ts";
import { checkInteger, checkObject } from "../core/checks.ts";
import { arraysOf, type Mesh } from "../data/mesh/mesh.ts";
import type { ThreadOptions } from "../parallel/run.ts";
import { boxTreeOf } from "./box_tree/from_cell_tree.ts";
import { TreeView } from "./box_tree/tree.ts";
import type { CellIndex } from "./cell_index.ts";
import { CellLocator } from "./cell_locator.ts";
import { buildCellTree } from "./cell_tree/build.ts";
import { locatePoints } from "./cell_tree/find_cells.ts";
import { PacketSearch } from "./cell_tree/packet_search.ts";
import { byteLengthOf, type CellTree } from "./cell_tree/tree.ts";
import { nodesAtLevel } from "./cell_tree/walk.ts";

/** Options of {@linkcode CellTreeLocator}. */
export interface CellTreeOptions extends ThreadOptions {
  /** The most cells in a leaf. Default: 8. */
  leafSize?: number;
}

/**
 * A bounding interval hierarchy over the cells of a mesh: the fastest way to find the cell that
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
  constructor(mesh: Mesh, options: CellTreeOptions = {}) {
    const arrays = arraysOf(mesh), { leafSize = 8, threads } = checkObject("options", options);
    requireElements(arrays, "Locating points");
    const tree = buildCellTree(arrays, checkInteger("leafSize", leafSize, 1), threads);
    super(mesh, indexOver(arrays, tree));
  }
}

function indexOver(arrays: CellArrays, tree: CellTree): CellIndex {
  // Locating points needs no boxes on inner nodes, so they wait for the first query that does.
  let boxes: TreeView | undefined;
  return {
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
