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
import { allocate } from "../core/shared_memory.ts";
import { spatialOrder } from "../geometry/spatial_order.ts";
import { type Points, toCoordinates } from "../mesh/coordinates.ts";
import { arraysOf, type Mesh } from "../mesh/mesh.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";
import type { CellHit, CellLocator, FindCellOptions } from "./cell_locator.ts";
import { buildCellTree } from "./cell_tree/build.ts";
import { findCells, PacketSearch, type Search } from "./cell_tree/find_cells.ts";
import { byteLengthOf, type CellTree } from "./cell_tree/tree.ts";
import { cellsInBox, nodesAtLevel } from "./cell_tree/walk.ts";

/** Options of {@linkcode CellTreeLocator}. */
export interface CellTreeOptions extends ThreadOptions {
  /** The most cells in a leaf. Default: 8. */
  leafSize?: number;
}

/** Larger packets set each cell up less often; beyond this they outgrow the second-level cache. */
const LARGEST_PACKET = 8192;
const SMALLEST_PACKET = 2048;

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
    search.packet.set(0, point[0], point[1], point[2]);
    search.run(1);
    return cells[0] < 0 ? null : { cell: cells[0], pcoords: [pcoords[0], pcoords[1], pcoords[2]] };
  }

  /** `findCell` for many points: a table of `cell` and `pcoords`, with null rows for misses. */
  findCells(points: Points, options: FindCellOptions = {}): Table {
    const { tolerance = DEFAULT_TOLERANCE, threads } = options;
    const search = this.#search(tolerance), xyz = toCoordinates(points, "points");
    const count = xyz.length / 3;
    const packetSize = Math.max(SMALLEST_PACKET, Math.min(LARGEST_PACKET, count >> 4));
    // Only which packet a point is in matters, not its place there, so short keys do.
    const bits = count <= packetSize ? 0 : count <= 1 << 20 ? 10 : 16;
    const order = spatialOrder(xyz, { within: this.#tree.bounds, bits, threads });
    const cells = allocate(Int32Array, count), pcoords = allocate(Float64Array, 3 * count);
    const args = { ...search, xyz, order, packetSize: Math.min(count, packetSize), cells, pcoords };
    runParallel(findCells, args, { count, chunkSize: packetSize, threads });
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
