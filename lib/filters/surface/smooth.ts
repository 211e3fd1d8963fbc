import { defineOptions, rule } from "../../core/options.ts";
import type { DataSet } from "../../data/data_set.ts";
import { assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import { THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { buildHalfEdges } from "./half_edges.ts";
import { straighten, surfaceOf } from "./surface_of.ts";
import { smoothPositions } from "./taubin.ts";

/** Options of {@linkcode smooth}. */
export interface SmoothOptions extends ThreadOptions {
  /** More of them take out longer ripples. Default: 20. */
  iterations?: number;
}

const checkOptions = defineOptions<SmoothOptions>({ ...THREAD_RULES, iterations: rule.integer(0) });

/**
 * Takes out noise and steps a few cells wide, without shrinking the shape under them. Only the
 * positions change. Points on a border, on a non-manifold edge or in no face stay where they are.
 * Solids give their boundary, and curved faces become triangles.
 *
 * @example
 * ```ts
 * import { Mesh, RegularGrid, smooth } from "@meshframe/core";
 * import { assert } from "@std/assert";
 *
 * const { positions, cellTypes, connectivity } = smooth(RegularGrid.from({ dimensions: [3, 3, 1] }));
 * const spiked = Mesh.from({ positions: positions.with(14, 1), cellTypes, connectivity });
 * assert(smooth(spiked).positions[14] < 1e-3);
 * ```
 */
export function smooth(source: DataSet, options: SmoothOptions = {}): Mesh {
  const { iterations = 20, threads } = checkOptions("smooth", options);
  const { mesh, arrays } = straighten(surfaceOf(source, "smooth", threads), threads);
  const positions = smoothPositions(buildHalfEdges(arrays, threads), iterations, threads);
  return assembleMesh({ ...arrays, positions }, mesh.pointFields, mesh.cellFields, mesh.fieldData);
}
