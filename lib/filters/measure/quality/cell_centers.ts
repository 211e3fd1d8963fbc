import { numericColumn, tableOf, validityOfIds } from "../../../core/columns.ts";
import type { ListValue, ResultTable } from "../../../core/result_table.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { asMesh, type DataSet } from "../../../data/data_set.ts";
import { arraysOf } from "../../../data/mesh/mesh.ts";
import { checkThreadOptions, runParallel, type ThreadOptions } from "../../../parallel/run.ts";
import { placeCenters } from "./place_centers.ts";

/**
 * A table with the `position` of each cell: the point at its parametric centre, or the centroid of
 * a polygon, polyhedron or chain; null for an empty cell. It serves wherever points are taken. A
 * hypertree grid has a row per unmasked leaf.
 *
 * @example
 * ```ts
 * import { cellCenters, RegularGrid } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const row = RegularGrid.from({ dimensions: [3, 2, 1] });
 * assertEquals([...cellCenters(row).get(1)!.position], [1.5, 0.5, 0]);
 * ```
 */
export function cellCenters(
  source: DataSet,
  options: ThreadOptions = {},
): ResultTable<{ position: ListValue }> {
  const { threads } = checkThreadOptions("cellCenters", options);
  const arrays = arraysOf(asMesh(source)), count = arrays.cellTypes.length;
  const centers = allocate(Float64Array, 3 * count);
  runParallel(placeCenters, { arrays, centers }, { count, chunkSize: 1 << 13, threads });
  const validity = validityOfIds(new Int32Array(count).map((_, cell) => -isNaN(centers[3 * cell])));
  return tableOf([["position", numericColumn(centers, 3, validity)]]);
}
