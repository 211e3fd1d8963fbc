/**
 * The two structures, each kept in step with a store. They catch up when they are next asked. One
 * that an interrupt has left half changed is built anew, in memory that no worker still writes to.
 */
import { type Bounds, emptyBounds } from "../../geometry/bounds.ts";
import { buildGrid, chainRows, divisionsFor, type Grid } from "./grid.ts";
import { GridSearch } from "./grid_search.ts";
import type { Neighbors } from "./neighbors.ts";
import { countOf, emptyOctree, firstChild, type Octree } from "./octree.ts";
import { fillOctree, fitCell, growRoot, holdsBox, insertRow, LEAST_SIDE } from "./octree_insert.ts";
import { OctreeSearch } from "./octree_search.ts";
import { divideLeaf } from "./octree_split.ts";
import type { PointStore } from "./store.ts";

/** What a thread needs in order to search. */
export type Searchable = { tree: Octree } | { grid: Grid; isExhaustive: boolean };

/**
 * What the queries of a point locator need of its structure.
 * @internal
 */
export interface PointIndex {
  readonly store: PointStore;
  readonly byteLength: number;
  /** Answers one query. */
  search(found: Neighbors): void;
  /** What to search first in a batch. */
  searchable(threads?: number): Searchable;
  /** What to search for the `count` queries on which that gave up. */
  fallback(count: number, threads?: number): Searchable;
  /** An octree of the same points. */
  octree(): OctreeIndex;
  /** Announces that up to `count` points in `box` are about to be inserted. */
  expect(box: Bounds, count: number, threads?: number): void;
}

export const DEFAULT_LEAF_SIZE = 48;
/** Building an octree costs about as much as this many searches of every bucket. */
const COSTLY_QUERIES_PER_OCTREE = 16;
const LEAST_PLANNED_POINTS = 32;

function unionOf(...boxes: ArrayLike<number>[]): Bounds {
  return emptyBounds().map((_, bound) =>
    (bound & 1 ? Math.max : Math.min)(...boxes.map((box) => box[bound]))
  ) as Bounds;
}

function byteLengthOf(parts: object | null): number {
  return Object.values(parts ?? {})
    .reduce((sum, part) => sum + (ArrayBuffer.isView(part) ? part.byteLength : 0), 0);
}

export class OctreeIndex implements PointIndex {
  readonly store: PointStore;
  /** How often the tree was built anew, which renumbers its nodes. */
  generation = 0;
  #tree: Octree;
  #search: OctreeSearch;
  #isChanging = false;
  /** Until it is, the root's cell follows the points. */
  #isCellFixed = false;

  constructor(store: PointStore, leafSize: number, bounds?: Bounds, maxDepth?: number) {
    this.store = store;
    this.#tree = emptyOctree(leafSize, maxDepth);
    this.#search = new OctreeSearch(this.#tree);
    if (!bounds) return;
    const hasVolume = [0, 2, 4].every((bound) => bounds[bound + 1] - bounds[bound] >= LEAST_SIDE);
    if (hasVolume) this.#tree.cell.set(bounds);
    else fitCell(this.#tree.cell, bounds);
    this.#isCellFixed = true;
  }

  get byteLength(): number {
    return this.store.byteLength + byteLengthOf(this.current());
  }

  /** The tree, with every point of the store in it. */
  current(threads?: number): Octree {
    if (this.#isChanging) this.#clear();
    const tree = this.#tree, { store } = this, indexed = countOf(tree.nodes, 0);
    if (indexed === store.count) return tree;
    if (tree.maxDepth < Infinity && firstChild(tree.nodes, 0) >= 0 && !holdsBox(tree, store.box)) {
      // A new root above the old one could push leaves past the limit.
      this.#clear();
      return this.current(threads);
    }
    this.#isChanging = true;
    if (this.#isCellFixed) growRoot(tree, store.box);
    else fitCell(tree.cell, store.box);
    if (indexed === 0 && firstChild(tree.nodes, 0) < 0) fillOctree(tree, store, threads);
    else for (let row = indexed; row < store.count; row++) insertRow(tree, store, row);
    this.#isCellFixed ||= firstChild(tree.nodes, 0) >= 0;
    this.#isChanging = false;
    return tree;
  }

  /** Gives a leaf of the current tree its children. */
  divide(leaf: number): void {
    const tree = this.current();
    this.#isChanging = this.#isCellFixed = true;
    divideLeaf(tree, leaf);
    this.#isChanging = false;
  }

  #clear(): void {
    const tree = emptyOctree(this.#tree.leafSize, this.#tree.maxDepth);
    tree.cell.set(this.#tree.cell);
    this.#search = new OctreeSearch(tree);
    this.#tree = tree;
    this.generation++;
    this.#isChanging = false;
  }

  search(found: Neighbors): void {
    this.current();
    this.#search.search(found);
  }

  searchOctants(found: Neighbors): void {
    this.current();
    this.#search.searchOctants(found);
  }

  searchable(threads?: number): Searchable {
    return { tree: this.current(threads) };
  }

  fallback(): Searchable {
    return this.searchable();
  }

  octree(): OctreeIndex {
    return this;
  }

  expect(box: Bounds): void {
    if (this.#isCellFixed || box[0] > box[1]) return;
    fitCell(this.#tree.cell, unionOf(box, this.store.box));
    this.#isCellFixed = true;
  }
}

/** How a grid is cut. Without `divisions`, they follow the number of points. */
export interface GridLayout {
  readonly bounds?: Bounds;
  readonly divisions?: number[];
  readonly pointsPerBucket: number;
}

export class GridIndex implements PointIndex {
  readonly store: PointStore;
  readonly layout: GridLayout;
  /** The box that the buckets divide. */
  box: Bounds = emptyBounds();
  #grid!: Grid;
  #search!: GridSearch;
  #indexed = 0;
  /** The number of points at which the grid is cut anew. */
  #outgrownAt = 0;
  #costlyQueries = 0;
  #octree?: OctreeIndex;
  #isChanging = false;

  constructor(store: PointStore, layout: GridLayout, threads?: number) {
    this.store = store;
    this.layout = layout;
    this.#rebuild(store.box, store.count, threads);
  }

  get byteLength(): number {
    const grid = this.current(), { heads, links } = grid.chains ?? {};
    return (this.#octree ?? this.store).byteLength + byteLengthOf({ ...grid, heads, links });
  }

  /** The grid, with every point of the store in it. */
  current(threads?: number): Grid {
    const { store } = this;
    if (this.#indexed === store.count && !this.#isChanging) return this.#grid;
    if (this.#isChanging || store.count >= this.#outgrownAt) {
      this.#rebuild(store.box, store.count, threads);
    } else {
      this.#isChanging = true;
      chainRows(this.#grid, store, this.#indexed);
      this.#indexed = store.count;
      this.#isChanging = false;
    }
    return this.#grid;
  }

  search(found: Neighbors): void {
    const grid = this.current();
    if (this.#search.search(found)) return;
    if (this.#wantsOctree(1)) this.octree().search(found);
    else new GridSearch(grid, true).search(found);
  }

  searchable(threads?: number): Searchable {
    return { grid: this.current(threads), isExhaustive: false };
  }

  fallback(count: number, threads?: number): Searchable {
    if (this.#wantsOctree(count)) return this.octree().searchable(threads);
    return { grid: this.current(threads), isExhaustive: true };
  }

  octree(): OctreeIndex {
    return this.#octree ??= new OctreeIndex(this.store, DEFAULT_LEAF_SIZE);
  }

  expect(box: Bounds, count: number, threads?: number): void {
    const { store } = this;
    if (count < Math.max(store.count, LEAST_PLANNED_POINTS)) return;
    this.#rebuild(unionOf(box, store.box), store.count + count, threads);
  }

  #wantsOctree(costlyQueries: number): boolean {
    this.#costlyQueries += costlyQueries;
    return this.#octree !== undefined || this.#costlyQueries > COSTLY_QUERIES_PER_OCTREE;
  }

  #rebuild(dataBox: ArrayLike<number>, planned: number, threads?: number): void {
    const { bounds = emptyBounds(), pointsPerBucket } = this.layout;
    this.#isChanging = true;
    const box = this.box = unionOf(bounds, dataBox);
    const divisions = this.layout.divisions ?? divisionsFor(box, planned / pointsPerBucket);
    this.#grid = buildGrid(this.store, { box, divisions, threads });
    this.#search = new GridSearch(this.#grid, false);
    this.#indexed = this.store.count;
    this.#outgrownAt = 2 * planned;
    this.#costlyQueries = 0;
    this.#octree = undefined;
    this.#isChanging = false;
  }
}
