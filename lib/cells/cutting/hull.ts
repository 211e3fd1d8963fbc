import { delaunay, outerTriangles } from "../ordered/delaunay.ts";
import { normalOf } from "./face_triangles.ts";

/** Unit normals closer than this belong to one face. */
const SAME_DIRECTION = 1e-7;

/** The faces of the convex hull of some points, outwards, as indices into `ids`. */
export function hullFaces(ids: Int32Array, positions: Float64Array): number[][] {
  const xyz = Array.from(ids).flatMap((id) => [...positions.subarray(3 * id, 3 * id + 3)]);
  const planes: { normal: number[]; triangles: number[][] }[] = [];
  for (const triangle of outerTriangles(delaunay(xyz))) {
    const area = normalOf(positions, ids[triangle[0]], ids[triangle[1]], ids[triangle[2]]);
    const normal = area.map((value) => value / Math.hypot(...area));
    const plane = planes.find((other) =>
      normal.every((value, k) => Math.abs(value - other.normal[k]) < SAME_DIRECTION)
    );
    if (plane) plane.triangles.push(triangle);
    else planes.push({ normal, triangles: [triangle] });
  }
  return planes.flatMap(({ triangles }) => outline(triangles));
}

/** The ring around some triangles; or they themselves, if they do not make one polygon. */
function outline(triangles: number[][]): number[][] {
  const edges = triangles.flatMap(([a, b, c]) => [[a, b], [b, c], [c, a]] as const);
  const outer = edges.filter(([a, b]) => !edges.some(([c, d]) => c === b && d === a));
  const next = new Map(outer), ring = new Set([outer[0][0]]);
  for (const node of ring) ring.add(next.get(node)!);
  return ring.size === outer.length ? [[...ring]] : triangles;
}
