import { checkInteger } from "../../core/checks.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { ResultTable } from "../../core/result_table.ts";
import type { Points } from "../../data/coordinates.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { THREAD_RULES, threadCount, type ThreadOptions } from "../../parallel/run.ts";
import { type LocatorBox, meshOfBoxes, tableOfBoxes } from "../boxes.ts";
import type { BoxColumns } from "../result_columns.ts";
import { DEFAULT_LEAF_SIZE, OctreeIndex } from "./indexes.ts";
import { cellOf, countOf, firstChild, forEachAtLevel } from "./octree.ts";
import { type OctreeNode, rootOf } from "./octree_node.ts";
import { checkBounds, storeOf } from "./options.ts";
import { AbstractPointLocator } from "./point_queries.ts";

/** Options of {@linkcode OctreeLocator}. */
export interface OctreeOptions extends ThreadOptions {
  /** The root's first cell, which doubles to take in other points. Default: a cube around them. */
  bounds?: ArrayLike<number>;
  /** The most points in a leaf, unless they are all the same. Default: 48. */
  leafSize?: number;
  /** The most levels below the root; it overrides `leafSize`. Default: no limit. */
  maxDepth?: number;
}

const checkOptions = defineOptions<OctreeOptions>({
  ...THREAD_RULES,
  bounds: rule.checkedOnUse,
  leafSize: rule.integer(1),
  maxDepth: rule.integer(0),
});

/**
 * Points in an octree that divides where they are dense: the locator for surfaces and clusters.
 *
 * @example
 * ```ts
 * import { OctreeLocator } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const locator = new OctreeLocator([[1, 1, 1]], { bounds: [0, 4, 0, 4, 0, 4], leafSize: 1 });
 * locator.insertPoint([3, 1, 1]);
 * assertEquals(locator.nearestPoint([3, 1, 3]), { id: 1, distance: 2 });
 * assertEquals(locator.leafAt([3, 1, 1])!.bounds, [2, 4, 0, 2, 0, 2]);
 * ```
 */
export class OctreeLocator extends AbstractPointLocator {
  readonly #index: OctreeIndex;

  /** Indexes `points`, whose ids are their rows. Without them the locator starts empty. */
  constructor(points?: Points, options: OctreeOptions = {}) {
    const { bounds, leafSize = DEFAULT_LEAF_SIZE, maxDepth, threads } = checkOptions(
      "OctreeLocator",
      options,
    );
    const index = new OctreeIndex(storeOf(points), leafSize, checkBounds(bounds), maxDepth);
    index.current(threadCount(threads));
    super(index);
    this.#index = index;
  }

  /** The node that holds all points. */
  get root(): OctreeNode {
    return rootOf(this.#index);
  }

  /** The number of levels below the root. */
  get depth(): number {
    let depth = 0;
    forEachAtLevel(
      this.#index.current(),
      0,
      Infinity,
      (_, level) => depth = Math.max(depth, level),
    );
    return depth;
  }

  /** The number of nodes, empty leaves included. */
  get nodeCount(): number {
    return 8 * this.#index.current().blockCount[0] - 7;
  }

  /** The leaf whose cell holds a point, or null if the root's does not. */
  leafAt(point: ArrayLike<number>): OctreeNode | null {
    let node = this.root;
    if (!node.contains(point)) return null;
    while (!node.isLeaf) node = node.children[node.childIndex(point)!];
    return node;
  }

  /**
   * The cells of the occupied nodes at a level and of the leaves above it (by default all leaves):
   * a table of `level`, `leaf`, `count` and bounds.
   */
  boxes(level?: number): ResultTable<BoxColumns> {
    return tableOfBoxes(this.#boxes(level));
  }

  /** The same boxes as a mesh of hexahedra. */
  boxMesh(level?: number): Mesh {
    return meshOfBoxes(this.#boxes(level));
  }

  #boxes(wanted?: number): LocatorBox[] {
    const tree = this.#index.current(), { nodes } = tree, boxes: LocatorBox[] = [];
    const levels = wanted === undefined ? Infinity : checkInteger("level", wanted, 0);
    forEachAtLevel(tree, 0, levels, (node, level) => {
      const isLeaf = firstChild(nodes, node) < 0;
      boxes.push({ level, isLeaf, count: countOf(nodes, node), bounds: cellOf(tree, node) });
    });
    return boxes;
  }
}
