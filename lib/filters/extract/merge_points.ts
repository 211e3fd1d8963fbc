import { gatherRows } from "../../algorithms/gather_rows.ts";
import { gatherFields } from "../../data/fields/gather_fields.ts";
import { arraysOf, assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import { PointLocator } from "../../locators/points/point_locator.ts";
import type { MatchOptions } from "../../locators/points/point_queries.ts";
import type { ThreadOptions } from "../../parallel/run.ts";

/** Options of {@linkcode mergePoints}. */
export interface MergePointsOptions extends MatchOptions, ThreadOptions {}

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
export function mergePoints(mesh: Mesh, options: MergePointsOptions = {}): Mesh {
  const { positions, cellTypes, offsets, connectivity, polyhedronFaces: faces } = arraysOf(mesh);
  const locator = new PointLocator();
  const newIds: Int32Array = locator.insertUnique(positions, options).getChild("id")!.toArray();
  if (locator.pointCount === mesh.pointCount) return mesh;
  // New ids first appear in ascending order, each at the point that was kept.
  const kept = new Int32Array(locator.pointCount);
  for (let id = 0, next = 0; next < kept.length; id++) if (newIds[id] === next) kept[next++] = id;
  const arrays = {
    positions: gatherRows(positions, 3, kept, options),
    cellTypes,
    offsets,
    connectivity: gatherRows(newIds, 1, connectivity, options),
    ...faces &&
      { polyhedronFaces: { ...faces, nodes: gatherRows(newIds, 1, faces.nodes, options) } },
  };
  const pointFields = gatherFields(mesh.pointFields, kept, options);
  return assembleMesh(arrays, pointFields, mesh.cellFields, mesh.fieldData);
}
