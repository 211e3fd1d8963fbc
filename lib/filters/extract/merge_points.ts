import { gatherRows } from "../../algorithms/gather_rows.ts";
import { defineOptions } from "../../core/options.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { deriveMesh } from "../../data/derive_mesh.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { PointLocator } from "../../locators/points/point_locator.ts";
import { MATCH_RULES, type MatchOptions } from "../../locators/points/point_queries.ts";
import { THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";

/** Options of {@linkcode mergePoints}. */
export interface MergePointsOptions extends MatchOptions, ThreadOptions {}

const checkOptions = defineOptions<MergePointsOptions>({ ...MATCH_RULES, ...THREAD_RULES });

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
  const mesh = asMesh(source), { tolerance, threads } = checkOptions("mergePoints", options);
  const { positions, cellTypes, offsets, connectivity, polyhedronFaces: faces } = arraysOf(mesh);
  const locator = new PointLocator();
  const newIds: Int32Array = locator.insertUnique(positions, { tolerance, threads }).getChild("id")!
    .toArray();
  if (locator.pointCount === mesh.pointCount) return mesh;
  // New ids first appear in ascending order, each at the point that was kept.
  const kept = new Int32Array(locator.pointCount);
  for (let id = 0, next = 0; next < kept.length; id++) if (newIds[id] === next) kept[next++] = id;
  const cells = {
    points: kept,
    cellTypes,
    offsets,
    connectivity: gatherRows(newIds, 1, connectivity, { threads }),
    ...faces &&
      { polyhedronFaces: { ...faces, nodes: gatherRows(newIds, 1, faces.nodes, { threads }) } },
  };
  return deriveMesh(mesh, cells, { threads });
}
