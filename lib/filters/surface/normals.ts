import { invert } from "../../algorithms/invert_lists.ts";
import { findRoot, unite } from "../../algorithms/union_find.ts";
import { Growable } from "../../core/growable.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { sequence, sharedCopy } from "../../core/shared_memory.ts";
import type { DataSet } from "../../data/data_set.ts";
import { deriveMesh } from "../../data/derive_mesh.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { checkThreadOptions, THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { dihedralAngle, type FaceNormals, faceNormals, meanNormals } from "./face_normals.ts";
import { buildHalfEdges, type HalfEdges, isManifold } from "./half_edges.ts";
import { surfaceOf } from "./surface_of.ts";
import { windOutwards } from "./winding.ts";

/** Options of {@linkcode normals}. */
export interface NormalsOptions extends ThreadOptions {
  /**
   * In degrees. Where the surface turns by more across an edge, each side gets points of its own.
   * Default: no point is split.
   */
  featureAngle?: number;
  /** Whether to wind the faces outwards first, as {@linkcode orient} does. Default: true. */
  orient?: boolean;
}

const checkOptions = defineOptions<NormalsOptions>({
  ...THREAD_RULES,
  featureAngle: rule.finite(0),
  orient: rule.flag,
});

/**
 * The surface wound outwards, with the point field `normal`: the mean of the faces' normals, each
 * weighted by its angle at the point, and NaN at a point of no face. Solids give their boundary.
 *
 * @example
 * ```ts
 * import { normals, RegularGrid } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const cube = RegularGrid.from({ dimensions: [2, 2, 2] });
 * assertEquals(normals(cube).pointField("normal").values.length, 3 * 8);
 * assertEquals(normals(cube, { featureAngle: 30 }).pointCount, 24);
 * ```
 */
export function normals(source: DataSet, options: NormalsOptions = {}): Mesh {
  const { featureAngle, orient = true, threads } = checkOptions("normals", options);
  const surface = surfaceOf(source, "normals", threads).mesh;
  let [mesh, edges] = orient
    ? outwards(surface, threads)
    : [surface, buildHalfEdges(arraysOf(surface), threads)];
  const faces = faceNormals(edges, threads);
  let { stars } = edges;
  if (featureAngle !== undefined) {
    const split = splitAtCreases(faces, featureAngle), values = split.connectivity;
    mesh = deriveMesh(mesh, { ...edges.arrays, ...split, degrees: undefined }, { threads });
    stars = invert({ width: 1, count: values.length, values }, mesh.pointCount, { threads });
  }
  const values = meanNormals(faces, stars, threads);
  return mesh.withPointField("normal", { values, components: 3 });
}

/**
 * Turns faces over so that neighbours agree. A closed shell then faces out of the body, and so a
 * cavity's faces into the cavity; an open patch keeps the winding of most of its area.
 *
 * @example
 * ```ts
 * import { CellType, Mesh, orient } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const tetrahedron = Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
 *   cellTypes: CellType.triangle,
 *   connectivity: [0, 1, 2, 0, 1, 3, 1, 2, 3, 2, 0, 3],
 * });
 * assertEquals([...orient(tetrahedron).connectivity.subarray(0, 6)], [2, 1, 0, 0, 1, 3]);
 * ```
 */
export function orient(source: DataSet, options: ThreadOptions = {}): Mesh {
  const { threads } = checkThreadOptions("orient", options);
  return outwards(surfaceOf(source, "orient", threads).mesh, threads)[0];
}

/** A surface wound outwards, and its half-edges. */
export function outwards(mesh: Mesh, threads?: number): [Mesh, HalfEdges] {
  const edges = buildHalfEdges(arraysOf(mesh), threads);
  const connectivity = windOutwards(mesh, edges, threads);
  if (connectivity === mesh.connectivity) return [mesh, edges];
  const turned = deriveMesh(mesh, { ...edges.arrays, connectivity, degrees: undefined }, {
    threads,
  });
  return [turned, buildHalfEdges(arraysOf(turned), threads)];
}

/** Gives each smooth fan around a point its own copy. The first keeps the id; copies come last. */
function splitAtCreases(
  faces: FaceNormals,
  featureAngle: number,
): { connectivity: Int32Array; points: Int32Array } {
  const { arrays, cells, next, mates } = faces.edges,
    connectivity = sharedCopy(arrays.connectivity);
  const fans = sequence(connectivity.length), pointCount = arrays.positions.length / 3;
  for (let edge = 0; edge < fans.length; edge++) {
    const mate = mates[edge];
    if (mate < 0 && next[edge] >= 0) unite(fans, edge, next[edge]);
    if (mate < edge || !isManifold(mates, edge)) continue;
    if (dihedralAngle(faces, edge) > featureAngle) continue;
    const isAlike = connectivity[edge] === connectivity[mate];
    unite(fans, edge, isAlike ? mate : next[mate]);
    unite(fans, next[edge], isAlike ? next[mate] : mate);
  }
  const points = new Growable(Int32Array), isTaken = new Uint8Array(pointCount);
  points.append(sequence(pointCount));
  for (let entry = 0; entry < fans.length; entry++) {
    if (cells[entry] < 0) continue;
    const root = findRoot(fans, entry), point = connectivity[entry];
    if (root !== entry) connectivity[entry] = connectivity[root];
    else if (isTaken[point]) {
      connectivity[entry] = points.length;
      points.push(point);
    }
    isTaken[point] = 1;
  }
  return { connectivity, points: points.toShared() };
}
