import type { Table } from "apache-arrow";
import { requireElements } from "../cells/elements.ts";
import { DEFAULT_TOLERANCE } from "../cells/tolerance.ts";
import { checkFinite, checkInteger, checkNumbers } from "../core/checks.ts";
import {
  boolColumn,
  type NamedColumn,
  numericColumn,
  packBits,
  tableOf,
  validityOfIds,
} from "../core/columns.ts";
import { Scratch } from "../core/scratch.ts";
import { gatherRows } from "../geometry/gather_rows.ts";
import { type Points, toCoordinates } from "../mesh/coordinates.ts";
import { arraysOf, type Mesh } from "../mesh/mesh.ts";
import type { ThreadOptions } from "../parallel/run.ts";
import type { CellHit, CellLocator, FindCellOptions } from "./cell_locator.ts";
import { buildCellTree } from "./cell_tree/build.ts";
import { type Located, locatePoints, PacketSearch, type Search } from "./cell_tree/find_cells.ts";
import { byteLengthOf, type CellTree } from "./cell_tree/tree.ts";
import { cellsInBox, nodesAtLevel } from "./cell_tree/walk.ts";

/** Options of {@linkcode CellTreeLocator}. */
export interface CellTreeOptions extends ThreadOptions {
  /** The most cells in a leaf. Default: 8. */
  leafSize?: number;
}

let searchOf: (locator: CellTreeLocator, tolerance: number) => Search;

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
export class CellTreeLocator implements CellLocator {
  /** The mesh that was indexed. */
  readonly mesh: Mesh;
  readonly #tree: CellTree;
  #single?: { tolerance: number; search: PacketSearch };

  static {
    searchOf = (locator, tolerance) => locator.#search(tolerance);
  }

  /** Builds the tree. */
  constructor(mesh: Mesh, { leafSize = 8, threads }: CellTreeOptions = {}) {
    const arrays = arraysOf(mesh);
    requireElements(arrays, "Locating points");
    this.mesh = mesh;
    this.#tree = buildCellTree(arrays, checkInteger("leafSize", leafSize, 1), threads);
  }

  /** The number of levels below the root. */
  get depth(): number {
    return this.#tree.depth;
  }

  /** The number of nodes, leaves included. */
  get nodeCount(): number {
    return this.#tree.children.length + 1;
  }

  /** The memory that the tree takes, not counting the mesh. */
  get byteLength(): number {
    return byteLengthOf(this.#tree);
  }

  /** The cell that holds a point, the lowest id if several do, or null. */
  findCell(point: ArrayLike<number>, options: FindCellOptions = {}): CellHit | null {
    checkNumbers("point", point, 3);
    const { tolerance = DEFAULT_TOLERANCE } = options;
    if (this.#single?.tolerance !== tolerance) {
      this.#single = { tolerance, search: new PacketSearch(this.#search(tolerance), 1) };
    }
    const { search } = this.#single, { cells, pcoords } = search.packet;
    for (let axis = 0; axis < 3; axis++) search.packet.xyz[axis] = point[axis];
    search.run(1);
    return cells[0] < 0 ? null : { cell: cells[0], pcoords: [pcoords[0], pcoords[1], pcoords[2]] };
  }

  /** `findCell` for many points: a table of `cell` and `pcoords`, with null rows for misses. */
  findCells(points: Points, options: FindCellOptions = {}): Table {
    const [cells, pcoords] = Scratch.use((scratch) => {
      const { cells, pcoords, slots } = locateInTree(this, points, scratch, options);
      return [
        gatherRows(cells, 1, slots, options),
        gatherRows(pcoords, 3, slots, options),
      ] as const;
    });
    const validity = validityOfIds(cells);
    return tableOf([
      ["cell", numericColumn(cells, 1, validity)],
      ["pcoords", numericColumn(pcoords, 3, validity)],
    ]);
  }

  /** The ids of the cells whose boxes meet `bounds`, borders included, in ascending order. */
  cellsInBox(bounds: ArrayLike<number>): Int32Array {
    return cellsInBox(arraysOf(this.mesh), this.#tree, checkNumbers("bounds", bounds, 6));
  }

  /**
   * The nodes at a level and the leaves above it (by default all leaves), which together hold every
   * cell once: a table of `level`, `leaf`, `count`, `xmin`, `xmax`, `ymin`, `ymax`, `zmin`, `zmax`.
   */
  boxes(level: number = this.depth): Table {
    const nodes = nodesAtLevel(this.#tree, checkInteger("level", level, 0));
    return tableOf([
      ["level", numericColumn(Int32Array.from(nodes, (node) => node.level))],
      ["leaf", boolColumn(packBits(nodes.map((node) => +node.isLeaf)), nodes.length)],
      ["count", numericColumn(Int32Array.from(nodes, (node) => node.cellCount))],
      ...["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"].map((name, k): NamedColumn => [
        name,
        numericColumn(Float64Array.from(nodes, (node) => node.bounds[k])),
      ]),
    ]);
  }

  #search(tolerance: number): Search {
    checkFinite("tolerance", tolerance, 0);
    return { arrays: arraysOf(this.mesh), tree: this.#tree, tolerance };
  }
}

/** `findCells` before the rows are put back in order, for work that is faster in spatial order. */
export function locateInTree(
  locator: CellTreeLocator,
  points: Points,
  scratch: Scratch,
  { tolerance = DEFAULT_TOLERANCE, threads }: FindCellOptions,
): Located {
  return locatePoints(
    searchOf(locator, tolerance),
    toCoordinates(points, "points", scratch),
    scratch,
    threads,
  );
}
