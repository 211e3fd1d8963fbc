/** The queries and insertions that both point locators share. */
import type { Table } from "apache-arrow";
import { checkNumbers, describe } from "../../core/checks.ts";
import {
  boolColumn,
  listColumn,
  numericColumn,
  packBits,
  tableOf,
  validityOfIds,
} from "../../core/columns.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { ListValue, ResultTable } from "../../core/result_table.ts";
import { Scratch } from "../../core/scratch.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { type Points, toCoordinates } from "../../data/coordinates.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import type { Bounds, Vec3 } from "../../geometry/bounds.ts";
import {
  checkThreadOptions,
  THREAD_RULES,
  threadCount,
  type ThreadOptions,
} from "../../parallel/run.ts";
import type { LocatorStructure } from "../boxes.ts";
import { defineQueryOptions, NO_OPTIONS } from "../query_options.ts";
import type { BoxColumns, NeighborColumns } from "../result_columns.ts";
import { Batch, type Question } from "./batch.ts";
import { ExactSearch } from "./exact_search.ts";
import type { PointIndex } from "./indexes.ts";
import { Neighbors, NO_ID } from "./neighbors.ts";
import { checkNeighborCount, checkNewIds, checkNewPoint, limitOf } from "./options.ts";
import { checkedBounds } from "./store.ts";

/** @ignore A number if `k` is 1 and else a list; code that knows its `k` may use it as either. */
// deno-lint-ignore no-explicit-any
export type OneOrList = any;

/** A point that a query found. */
export interface Neighbor {
  /** Its id. */
  id: number;
  /** Its distance from the query. */
  distance: number;
}

/** The option that bounds a search. */
export interface RadiusOptions extends WarningOptions {
  /** Only points at this distance or nearer count. Default: no bound. */
  radius?: number;
}

/** Options of the batch searches for nearest points. */
export interface NearestOptions extends RadiusOptions, ThreadOptions {
  /** How many points to find. Default: 1. */
  k?: number;
}

/** The option that says when two points are the same. */
export interface MatchOptions extends WarningOptions {
  /** The largest distance between them, in the units of the coordinates. Default: 0. */
  tolerance?: number;
}

const RADIUS_RULES = { radius: rule.checkedOnUse };
export const MATCH_RULES = { tolerance: rule.checkedOnUse };

const checkRadiusOptions = defineQueryOptions<RadiusOptions>("radius", RADIUS_RULES);
const checkNearestOptions = defineOptions<NearestOptions>({
  ...RADIUS_RULES,
  ...THREAD_RULES,
  k: rule.checkedOnUse,
});
const checkMatchOptions = defineQueryOptions<MatchOptions>("tolerance", MATCH_RULES);
const checkBatchMatchOptions = defineOptions<MatchOptions & ThreadOptions>({
  ...MATCH_RULES,
  ...THREAD_RULES,
});
const checkInsertOptions = defineOptions<{ ids?: unknown } & ThreadOptions>({
  ...THREAD_RULES,
  ids: rule.checkedOnUse,
});
const checkInsertPointOptions = defineQueryOptions<{ id?: number }>("id", {
  id: rule.checkedOnUse,
});

/**
 * What {@linkcode PointLocator} and {@linkcode OctreeLocator} have in common: every query and
 * insertion, for one point and for many. Answers are exact and the same for both, in order of
 * distance and then of id. A query that is not finite, or one to an empty locator, gives null.
 */
export abstract class AbstractPointLocator implements LocatorStructure {
  readonly #index: PointIndex;
  readonly #exact: ExactSearch;
  readonly #found = new Neighbors();

  /** Only for the two locators. */
  protected constructor(index: PointIndex) {
    this.#index = index;
    this.#exact = new ExactSearch(index.store);
  }

  /** The number of levels below the root. */
  abstract get depth(): number;

  /** The number of nodes, leaves included. */
  abstract get nodeCount(): number;

  /** The occupied nodes at a level and the leaves above it (by default all leaves), as a table. */
  abstract boxes(level?: number): ResultTable<BoxColumns>;

  /** The same boxes as a mesh of hexahedra. */
  abstract boxMesh(level?: number): Mesh;

  /** The memory that the locator takes, the points included. */
  get byteLength(): number {
    return this.#index.byteLength + this.#exact.byteLength;
  }

  /** The number of points. */
  get pointCount(): number {
    return this.#index.store.count;
  }

  /** The box of the points. */
  get bounds(): Bounds {
    return [...this.#index.store.box] as Bounds;
  }

  /** A copy of the points, in the order of their insertion: a table of `id` and `position`. */
  get points(): ResultTable<{ id: number; position: ListValue }> {
    const { ids, xyz, count } = this.#index.store;
    return tableOf([
      ["id", numericColumn(ids.slice(0, count))],
      ["position", numericColumn(xyz.slice(0, 3 * count), 3)],
    ]);
  }

  /** Where the point with an id is. */
  position(id: number): Vec3 {
    const { store } = this.#index, row = store.rowOf(id), { xyz } = store;
    if (row === undefined) throw new MeshframeError(`There is no point with id ${describe(id)}`);
    return [xyz[3 * row], xyz[3 * row + 1], xyz[3 * row + 2]];
  }

  /** The nearest points of each query: a table of `id` and `distance`, lists unless `k` is 1. */
  nearest(
    queries: Points,
    options?: NearestOptions & { k?: 1 },
  ): ResultTable<NeighborColumns<number>>;
  /** With any other `k` the columns may be lists, which only the caller knows. */
  nearest(queries: Points, options?: NearestOptions): ResultTable<NeighborColumns<OneOrList>>;
  nearest(queries: Points, options: NearestOptions = {}): Table {
    const { k = 1, radius = Infinity, threads } = checkNearestOptions("nearest", options);
    const limit = limitOf("radius", radius);
    if (k === 1) return this.#nearestTable(queries, limit, threads);
    return this.#listTable(queries, { k: checkNeighborCount(k), limit, perOctant: false }, threads);
  }

  /** The point nearest to one query, or null. */
  nearestPoint(
    query: ArrayLike<number>,
    options: RadiusOptions = NO_OPTIONS,
  ): Neighbor | null {
    const { radius = Infinity } = checkRadiusOptions("nearestPoint", options);
    const found = this.#found;
    if (!this.#search(query, 1, limitOf("radius", radius)) || found.size === 0) return null;
    return { id: found.ids[0], distance: found.distance(0) };
  }

  /** The `k` points nearest to one query, or as many as there are. */
  nearestPoints(
    query: ArrayLike<number>,
    k: number,
    options: RadiusOptions = NO_OPTIONS,
  ): Neighbor[] | null {
    const { radius = Infinity } = checkRadiusOptions("nearestPoints", options);
    return this.#search(query, checkNeighborCount(k), limitOf("radius", radius))
      ? this.#list()
      : null;
  }

  /** All points within a radius of each query: a table of lists, `id` and `distance`. */
  within(
    queries: Points,
    radius: number,
    options: ThreadOptions = {},
  ): ResultTable<NeighborColumns<ListValue>> {
    const { threads } = checkThreadOptions("within", options);
    const question = { k: NO_ID, limit: limitOf("radius", radius), perOctant: false };
    return this.#listTable(queries, question, threads);
  }

  /** All points within a radius of one query. */
  pointsWithin(query: ArrayLike<number>, radius: number): Neighbor[] | null {
    return this.#search(query, NO_ID, limitOf("radius", radius)) ? this.#list() : null;
  }

  /**
   * The `k` nearest points in each octant around each query, or all that an octant has: a table of
   * lists, `id` and `distance`. A point level with the query counts to the low side.
   */
  perOctant(
    queries: Points,
    options: NearestOptions = {},
  ): ResultTable<NeighborColumns<ListValue>> {
    const { k = 1, radius = Infinity, threads } = checkNearestOptions("perOctant", options);
    const question = {
      k: checkNeighborCount(k),
      limit: limitOf("radius", radius),
      perOctant: true,
    };
    return this.#listTable(queries, question, threads);
  }

  /** The `k` nearest points in each octant around one query. */
  pointsPerOctant(
    query: ArrayLike<number>,
    k: number,
    options: RadiusOptions = NO_OPTIONS,
  ): Neighbor[] | null {
    const { radius = Infinity } = checkRadiusOptions("pointsPerOctant", options);
    if (!this.#setQuery(query, checkNeighborCount(k), limitOf("radius", radius))) return null;
    this.#index.octree().searchOctants(this.#found);
    return this.#list();
  }

  /** Which points are in the locator already: a table of `id` and `distance`, null where not. */
  findPoints(
    points: Points,
    options: MatchOptions & ThreadOptions = {},
  ): ResultTable<NeighborColumns<number>> {
    const { tolerance = 0, threads } = checkBatchMatchOptions("findPoints", options);
    return this.#nearestTable(points, limitOf("tolerance", tolerance), threads);
  }

  /** The id of a point if it is in the locator already, or null. */
  findPoint(point: ArrayLike<number>, options: MatchOptions = NO_OPTIONS): number | null {
    return this.#find(point, checkMatchOptions("findPoint", options));
  }

  /** Adds points, under the given unused `ids` or after the highest so far: a table of `id`. */
  insert(
    points: Points,
    options: { ids?: ArrayLike<number> } & ThreadOptions = {},
  ): ResultTable<{ id: number }> {
    const threads = threadCount(checkInsertOptions("insert", options).threads),
      { store } = this.#index;
    const xyz = toCoordinates(points, "points");
    checkedBounds(xyz, "points");
    const ids = checkNewIds(store, xyz.length / 3, options.ids);
    store.reserve(ids.length);
    for (let i = 0; i < ids.length; i++) store.add(xyz, 3 * i, ids[i]);
    this.#index.searchable(threads);
    return tableOf([["id", numericColumn(ids)]]);
  }

  /** Adds one point, under the given unused `id` or after the highest so far, and returns its id. */
  insertPoint(
    point: ArrayLike<number>,
    options: { id?: number } & WarningOptions = NO_OPTIONS,
  ): number {
    return this.#add(point, checkInsertPointOptions("insertPoint", options).id);
  }

  /** `insertUniquePoint` for each point in turn: a table of `id` and `inserted`. */
  insertUnique(
    points: Points,
    options: MatchOptions & ThreadOptions = {},
  ): ResultTable<{ id: number; inserted: boolean }> {
    const { tolerance = 0 } = checkBatchMatchOptions("insertUnique", options);
    const index = this.#index, { store } = index, found = this.#found;
    const limit = limitOf("tolerance", tolerance), xyz = toCoordinates(points, "points");
    const count = xyz.length / 3, ids = new Int32Array(count), inserted = new Uint8Array(count);
    store.checkIdsLeft(count);
    const box = checkedBounds(xyz, "points"), threads = threadCount(options.threads);
    if (limit > 0) index.expect(box, count, threads);
    found.k = 1;
    found.limit = limit;
    for (let i = 0; i < count; i++) {
      found.moveTo(xyz, 3 * i);
      if (this.#match()) ids[i] = found.ids[0];
      else {
        store.add(xyz, 3 * i, ids[i] = store.nextId);
        inserted[i] = 1;
      }
    }
    return tableOf([["id", numericColumn(ids)], [
      "inserted",
      boolColumn(packBits(inserted), count),
    ]]);
  }

  /** Adds a point unless one lies within the tolerance; gives the new id, or that of the nearest. */
  insertUniquePoint(
    point: ArrayLike<number>,
    options: MatchOptions = NO_OPTIONS,
  ): { id: number; inserted: boolean } {
    const id = this.#find(point, checkMatchOptions("insertUniquePoint", options));
    return { id: id ?? this.#add(point), inserted: id === null };
  }

  #find(point: ArrayLike<number>, { tolerance = 0 }: MatchOptions): number | null {
    if (!this.#setQuery(point, 1, limitOf("tolerance", tolerance))) return null;
    return this.#match() ? this.#found.ids[0] : null;
  }

  #add(point: ArrayLike<number>, id = this.#index.store.nextId): number {
    const { store } = this.#index;
    checkNewPoint(point);
    store.add(point, 0, store.checkFreeId("id", id));
    return id;
  }

  /** Sets up one query, and tells whether it can be answered. */
  #setQuery(query: ArrayLike<number>, k: number, limit: number): boolean {
    const found = this.#found;
    found.k = k;
    found.limit = limit;
    return found.moveTo(checkNumbers("point", query, 3), 0) && this.#index.store.count > 0;
  }

  #search(query: ArrayLike<number>, k: number, limit: number): boolean {
    const canAnswer = this.#setQuery(query, k, limit);
    if (canAnswer) this.#index.search(this.#found);
    return canAnswer;
  }

  /** Looks for the one point that the query is taken to be. */
  #match(): boolean {
    const found = this.#found;
    if (found.limit === 0) this.#exact.search(found);
    else this.#index.search(found);
    return found.size > 0;
  }

  #list(): Neighbor[] {
    const found = this.#found, list: Neighbor[] = [];
    for (let i = 0; i < found.size; i++) {
      list.push({ id: found.ids[i], distance: found.distance(i) });
    }
    return list;
  }

  #batch<Result>(
    queries: Points,
    threads: number | undefined,
    use: (batch: Batch) => Result,
  ): Result {
    return Scratch.use((scratch) =>
      use(new Batch(this.#index, toCoordinates(queries, "queries", scratch), scratch, threads))
    );
  }

  #nearestTable(queries: Points, limit: number, threads?: number): Table {
    const { ids, distances } = this.#batch(queries, threads, (batch) => batch.nearest(limit));
    const validity = validityOfIds(ids);
    return tableOf([
      ["id", numericColumn(ids, 1, validity)],
      ["distance", numericColumn(distances, 1, validity)],
    ]);
  }

  #listTable(queries: Points, question: Question, threads?: number): Table {
    return this.#batch(queries, threads, (batch) => {
      const { ids, distances, offsets } = batch.lists(question);
      const validity = validityOfIds(batch.status());
      return tableOf([
        ["id", listColumn(offsets!, numericColumn(ids), validity)],
        ["distance", listColumn(offsets!, numericColumn(distances), validity)],
      ]);
    });
  }
}
