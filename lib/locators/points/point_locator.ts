import { checkEntries } from "../../algorithms/lists.ts";
import { checkInteger, checkNumbers } from "../../core/checks.ts";
import { listColumn, numericColumn, tableOf, validityOfIds } from "../../core/columns.ts";
import { LimitError, MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { ListValue, ResultTable } from "../../core/result_table.ts";
import { type Points, toCoordinates } from "../../data/coordinates.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import type { Bounds, Vec3 } from "../../geometry/bounds.ts";
import { THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { type LocatorBox, meshOfBoxes, tableOfBoxes } from "../boxes.ts";
import type { BoxColumns } from "../result_columns.ts";
import { bucketOf, idsInBucket, MOST_BUCKETS } from "./grid.ts";
import { GridIndex, type GridLayout } from "./indexes.ts";
import { checkBounds, storeOf } from "./options.ts";
import { AbstractPointLocator } from "./point_queries.ts";

/** Options of {@linkcode PointLocator}. */
export interface PointLocatorOptions extends ThreadOptions {
  /** A box that the buckets cover at least. Points outside it are accepted too. */
  bounds?: ArrayLike<number>;
  /** The number of buckets along x, y and z. By default it follows the number of points. */
  divisions?: ArrayLike<number>;
  /** The average that automatic divisions aim at. Default: 2. */
  pointsPerBucket?: number;
}

const checkOptions = defineOptions<PointLocatorOptions>({
  ...THREAD_RULES,
  threads: rule.checkedOnUse,
  bounds: rule.checkedOnUse,
  divisions: rule.checkedOnUse,
  pointsPerBucket: rule.orNull(rule.finite(0.1)),
});

/** `bucketsAt` lists a bucket with more points than this only once. */
const LONGEST_UNKEPT_BUCKET = 64;

/** One bucket of a {@linkcode PointLocator}. */
export interface Bucket {
  /** Its place along x, y and z, from 0. */
  index: Vec3;
  /** Its box. A bucket on the border reaches out to the points that were inserted beyond it. */
  bounds: Bounds;
  /** Its points, in ascending order. */
  ids: Int32Array;
}

/**
 * Points in uniform buckets: the fastest locator for points that fill their box evenly.
 *
 * @example
 * ```ts
 * import { PointLocator } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const locator = new PointLocator([[0, 0, 0], [4, 0, 0], [0, 3, 0]]);
 * assertEquals([...locator.nearest([[3, 0, 0], [0, 9, 0]]).getChild("id")!], [1, 2]);
 * assertEquals(locator.insertUniquePoint([4, 0, 0]), { id: 1, inserted: false });
 * ```
 */
export class PointLocator extends AbstractPointLocator {
  readonly #index: GridIndex;

  /** Indexes `points`, whose ids are their rows. Without them the locator starts empty. */
  constructor(points?: Points, options: PointLocatorOptions = {}) {
    const index = new GridIndex(storeOf(points), checkLayout(options), options.threads);
    super(index);
    this.#index = index;
  }

  /** The number of buckets along x, y and z. */
  get divisions(): Vec3 {
    return [...this.#index.current().divisions] as Vec3;
  }

  /** The number of buckets, empty ones included. */
  get bucketCount(): number {
    return this.#index.current().starts.length - 1;
  }

  /** The average number of points in a bucket, as it is now. */
  get pointsPerBucket(): number {
    return this.pointCount / this.bucketCount;
  }

  /** Always 1: the root is the whole box, and the buckets are its children. */
  get depth(): number {
    return 1;
  }

  /** The buckets and the root. */
  get nodeCount(): number {
    return this.bucketCount + 1;
  }

  /** The bucket that a point falls in, or null if it is outside them all. */
  bucketAt(point: ArrayLike<number>): Bucket | null {
    const bucket = this.#bucketOf(Float64Array.from(checkNumbers("point", point, 3)), 0);
    if (bucket < 0) return null;
    const index = this.#indexOf(bucket);
    return { index, bounds: this.#boundsOf(index, index), ids: this.#idsOf(bucket) };
  }

  /** `bucketAt` for many points: a table of `index` and the list `id`, null outside the buckets. */
  bucketsAt(points: Points): ResultTable<{ index: ListValue; id: ListValue }> {
    const xyz = toCoordinates(points, "points"), buckets = new Int32Array(xyz.length / 3);
    const indices = new Int32Array(xyz.length).fill(-1);
    const offsets = new Int32Array(buckets.length + 1), lists = new Map<number, Int32Array>();
    for (let row = 0, total = 0; row < buckets.length; offsets[++row] = total) {
      const bucket = buckets[row] = this.#bucketOf(xyz, 3 * row);
      if (bucket < 0) continue;
      indices.set(this.#indexOf(bucket), 3 * row);
      const list = lists.get(bucket) ?? this.#idsOf(bucket);
      if (list.length > LONGEST_UNKEPT_BUCKET) lists.set(bucket, list);
      total = checkEntries(total + list.length, "ids in a result");
    }
    const ids = new Int32Array(offsets[buckets.length]);
    buckets.forEach((bucket, row) => {
      if (bucket >= 0) ids.set(lists.get(bucket) ?? this.#idsOf(bucket), offsets[row]);
    });
    const validity = validityOfIds(buckets);
    return tableOf([
      ["index", numericColumn(indices, 3, validity)],
      ["id", listColumn(offsets, numericColumn(ids), validity)],
    ]);
  }

  /** The occupied buckets, or at level 0 the whole box: `level`, `leaf`, `count` and bounds. */
  boxes(level: number = 1): ResultTable<BoxColumns> {
    return tableOfBoxes(this.#boxes(level));
  }

  /** The same boxes as a mesh of hexahedra. */
  boxMesh(level: number = 1): Mesh {
    return meshOfBoxes(this.#boxes(level));
  }

  #boxes(level: number): LocatorBox[] {
    const grid = this.#index.current(), boxes: LocatorBox[] = [];
    if (checkInteger("level", level, 0) === 0 && this.pointCount > 0) {
      const bounds = this.#boundsOf([0, 0, 0], this.#indexOf(this.bucketCount - 1));
      return [{ level, isLeaf: false, count: this.pointCount, bounds }];
    }
    for (let bucket = 0; bucket < grid.starts.length - 1; bucket++) {
      const count = idsInBucket(grid, bucket).length;
      if (count === 0) continue;
      const index = this.#indexOf(bucket);
      boxes.push({ level: 1, isLeaf: true, count, bounds: this.#boundsOf(index, index) });
    }
    return boxes;
  }

  #bucketOf(xyz: Float64Array, at: number): number {
    const grid = this.#index.current();
    for (let axis = 0; axis < 3; axis++) {
      const value = xyz[at + axis];
      if (!(value >= this.#border(2 * axis) && value <= this.#border(2 * axis + 1))) return -1;
    }
    return bucketOf(grid, xyz, at);
  }

  #idsOf(bucket: number): Int32Array {
    return Int32Array.from(idsInBucket(this.#index.current(), bucket)).sort();
  }

  #indexOf(bucket: number): Vec3 {
    const { divisions } = this.#index.current(), row = Math.floor(bucket / divisions[0]);
    return [bucket % divisions[0], row % divisions[1], Math.floor(row / divisions[1])];
  }

  #border(bound: number): number {
    const { box, store } = this.#index;
    return (bound & 1 ? Math.max : Math.min)(box[bound], store.box[bound]);
  }

  /** The box of the buckets from `first` to `last`. */
  #boundsOf(first: Vec3, last: Vec3): Bounds {
    const { frame, divisions } = this.#index.current();
    return [0, 1, 2, 3, 4, 5].map((bound) => {
      const axis = bound >> 1, plane = bound & 1 ? last[axis] + 1 : first[axis];
      const isBorder = plane === 0 || plane === divisions[axis] || frame[6 + axis] === 0;
      return isBorder ? this.#border(bound) : frame[axis] + plane * frame[6 + axis];
    }) as Bounds;
  }
}

function checkLayout(options: PointLocatorOptions): GridLayout {
  const { bounds, divisions, pointsPerBucket } = checkOptions("PointLocator", options);
  const layout = {
    bounds: checkBounds(bounds),
    pointsPerBucket: pointsPerBucket ?? 2,
  };
  if (divisions === undefined) return layout;
  if (pointsPerBucket !== undefined) {
    throw new MeshframeError("Expected either divisions or pointsPerBucket, found both");
  }
  const counts = Array.from(
    checkNumbers("divisions", divisions, 3),
    (count, axis) => checkInteger(`divisions[${axis}]`, count, 1),
  );
  if (counts[0] * counts[1] * counts[2] <= MOST_BUCKETS) return { ...layout, divisions: counts };
  throw new LimitError(`divisions must give at most ${MOST_BUCKETS} buckets, found [${counts}]`);
}
