import { renumberPoints } from "../../cells/used_points.ts";
import { defineOptions, type OptionCheck } from "../../core/options.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { deriveMesh } from "../../data/derive_mesh.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { PointLocator } from "../../locators/points/point_locator.ts";
import { MATCH_RULES, type MatchOptions } from "../../locators/points/point_queries.ts";
import { THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";

/** Options of {@linkcode mergePoints} and {@linkcode clean}. */
export interface MergePointsOptions extends MatchOptions, ThreadOptions {}

export const checkMergeOptions: OptionCheck<MergePointsOptions> = defineOptions<MergePointsOptions>(
  { ...MATCH_RULES, ...THREAD_RULES },
);

/**
 * Joins points that coincide. In order of id, a point is kept unless a kept one lies within the
 * tolerance; then its cells use the nearest such point. Kept points keep their order, positions and
 * field values. Every cell stays, also one whose corners have been joined.
 *
 * @example
 * ```ts
 * import { CellType, mergePoints, Mesh } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const apart = Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0], [1.001, 0, 0], [2, 0, 0]],
 *   cellTypes: CellType.line,
 *   connectivity: [0, 1, 2, 3],
 * });
 * assertEquals([...mergePoints(apart, { tolerance: 0.01 }).connectivity], [0, 1, 1, 2]);
 * ```
 */
export function mergePoints(source: DataSet, options: MergePointsOptions = {}): Mesh {
  const { tolerance, threads } = checkMergeOptions("mergePoints", options), mesh = asMesh(source);
  const { newIds, kept } = weldPoints(mesh.positions, { tolerance, threads });
  if (kept.length === mesh.pointCount) return mesh;
  const cells = renumberPoints(arraysOf(mesh), newIds, { threads });
  return deriveMesh(mesh, { ...cells, points: kept }, { threads });
}

/** The new id of each point, and the old id of each that stays. */
export function weldPoints(
  positions: Float64Array,
  options: MergePointsOptions,
): { newIds: Int32Array; kept: Int32Array } {
  const locator = new PointLocator();
  const newIds: Int32Array = locator.insertUnique(positions, options).getChild("id")!.toArray();
  // New ids first appear in ascending order, each at the point that was kept.
  const kept = new Int32Array(locator.pointCount);
  for (let id = 0, next = 0; next < kept.length; id++) if (newIds[id] === next) kept[next++] = id;
  return { newIds, kept };
}
