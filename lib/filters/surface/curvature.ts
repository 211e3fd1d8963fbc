import { invert } from "../../algorithms/invert_lists.ts";
import { HIDDEN } from "../../cells/ghosts.ts";
import { allocate } from "../../core/shared_memory.ts";
import type { DataSet } from "../../data/data_set.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { checkThreadOptions, runParallel, type ThreadOptions } from "../../parallel/run.ts";
import { findCurvatures } from "./discrete_curvature.ts";
import { CHUNK } from "./half_edges.ts";
import { outwards } from "./normals.ts";
import { straighten, surfaceOf, trianglesOf } from "./surface_of.ts";

/**
 * The surface wound outwards, with the point fields `mean_curvature`, `gaussian_curvature`,
 * `min_curvature` and `max_curvature`. A ball's are positive. They are NaN on a border, on a
 * non-manifold edge and at a point of no face. Solids give their boundary, and curved faces become
 * triangles.
 *
 * @example
 * ```ts
 * import { curvature, RegularGrid } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const plane = curvature(RegularGrid.from({ dimensions: [3, 3, 1] }));
 * assertEquals([...plane.pointField("mean_curvature").values.subarray(3, 6)], [NaN, 0, NaN]);
 * ```
 */
export function curvature(source: DataSet, options: ThreadOptions = {}): Mesh {
  const { threads } = checkThreadOptions("curvature", options);
  const surface = straighten(surfaceOf(source, "curvature", threads), threads);
  const [mesh, edges] = outwards(surface.mesh, threads);
  const { corners } = trianglesOf(edges.arrays, (ghost) => ghost !== HIDDEN);
  const count = mesh.pointCount, entries = { width: 1, count: corners.length, values: corners };
  const stars = invert(entries, count, { threads });
  const [mean, gaussian, min, max] = [0, 1, 2, 3].map(() => allocate(Float64Array, count));
  const args = { edges, corners, stars, mean, gaussian, min, max };
  runParallel(findCurvatures, args, { count, chunkSize: CHUNK, threads });
  return Object.entries({ mean, gaussian, min, max })
    .reduce((result, [name, values]) => result.withPointField(`${name}_curvature`, values), mesh);
}
