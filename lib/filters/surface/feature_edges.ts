import { CellType } from "../../cells/cell_types.ts";
import { dropUnusedPoints } from "../../cells/used_points.ts";
import { Growable } from "../../core/growable.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import type { DataSet } from "../../data/data_set.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { runParallel, THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { classifyEdges, EDGE_KINDS } from "./classify_edges.ts";
import { dihedralAngle, faceNormals } from "./face_normals.ts";
import { buildHalfEdges, CHUNK, isManifold } from "./half_edges.ts";
import { surfaceOf } from "./surface_of.ts";

/** Options of {@linkcode featureEdges}. */
export interface FeatureEdgesOptions extends ThreadOptions {
  /** In degrees. An edge is sharp if the surface turns by more across it. Default: 30. */
  angle?: number;
}

const checkOptions = defineOptions<FeatureEdgesOptions>({ ...THREAD_RULES, angle: rule.finite(0) });

/**
 * The lines that outline a surface, or the boundary of solids. The cell field `kind` is `"sharp"`,
 * `"border"` for an edge of one face or `"nonmanifold"` for one of more than two; `angle` is that of
 * a sharp edge. The faces need not be wound alike.
 *
 * @example
 * ```ts
 * import { featureEdges, RegularGrid } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const edges = featureEdges(RegularGrid.from({ dimensions: [2, 2, 2] }));
 * assertEquals([...edges.cellField("angle").values], new Array(12).fill(90));
 * ```
 */
export function featureEdges(source: DataSet, options: FeatureEdgesOptions = {}): Mesh {
  const { angle = 30, threads } = checkOptions("featureEdges", options);
  const surface = surfaceOf(source, "featureEdges", threads), { connectivity } = surface.arrays;
  const edges = buildHalfEdges(surface.arrays, threads), faces = faceNormals(edges, threads);
  const kinds = allocate(Uint8Array, connectivity.length);
  const schedule = { count: kinds.length, chunkSize: 4 * CHUNK, threads };
  runParallel(classifyEdges, { faces, angle, kinds }, schedule);

  const ends = new Growable(Int32Array), sources = new Growable(Int32Array);
  const angles = new Growable(Float64Array), kind: string[] = [];
  for (let edge = 0; edge < kinds.length; edge++) {
    if (!kinds[edge]) continue;
    ends.push(connectivity[edge]);
    ends.push(connectivity[edges.next[edge]]);
    sources.push(edges.cells[edge]);
    angles.push(isManifold(edges.mates, edge) ? dihedralAngle(faces, edge) : NaN);
    kind.push(EDGE_KINDS[kinds[edge]]);
  }
  const lines = {
    cellTypes: allocate(Uint8Array, kind.length).fill(CellType.line),
    offsets: sequence(kind.length + 1, 2),
    connectivity: ends.toShared(),
  };
  const cells = dropUnusedPoints(lines, surface.mesh.pointCount, { threads });
  return surface.derive({ ...cells, sources: sources.toShared(), degrees: null })
    .withCellField("kind", Object.freeze(kind)).withCellField("angle", angles.toShared());
}
