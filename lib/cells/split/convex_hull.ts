import type { Vec3 } from "../../geometry/bounds.ts";
import { cross, dot, minus, mix, norm, tripleAt } from "../../geometry/vectors.ts";
import { delaunay, outerTriangles } from "../ordered/delaunay.ts";

/** Points this close to a plane or line, as a share of the cell's size, lie in it. */
const FLATNESS = 1e-6;
/** In a thin cell they must also be within this share of its thickness. */
const THICKNESS_SHARE = 1e-3;

/**
 * The faces of the convex hull of some points, outwards, as indices into `ids`. Rounding breaks a
 * flat face into triangles and slivers; the largest gives the plane, and the others fall into it.
 */
export function hullFaces(ids: Int32Array, positions: Float64Array): number[][] {
  const origin = tripleAt(positions, ids[0]);
  const all = Array.from(ids, (id) => minus(tripleAt(positions, id), origin));
  // Of coincident points the lowest id stays, as in the cell beyond.
  const byId = [...ids.keys()].sort((a, b) => ids[b] - ids[a]);
  const distinct = [...new Map(byId.map((node) => [String(all[node]), node])).values()];
  const points = distinct.map((node) => all[node]);
  const triangles = outerTriangles(delaunay(points.flat())).map((corners) => {
    const [a, b, c] = corners.map((node) => points[node]), normal = cross(minus(b, a), minus(c, a));
    const area = norm(normal), unit = mix([normal], [1 / area]);
    return { corners, area, unit, depthOf: (point: Vec3) => Math.abs(dot(unit, minus(point, a))) };
  }).sort((one, other) => other.area - one.area);
  if (triangles.length === 0) return [];
  const greatest = (of: (point: Vec3) => number): number =>
    points.reduce((most, point) => Math.max(most, of(point)), 0);
  const slack = Math.min(
    FLATNESS * greatest(norm),
    THICKNESS_SHARE * greatest(triangles[0].depthOf),
  );
  let faces: { nodes: number[]; normal: Vec3 }[] = [];
  for (const { corners, unit, depthOf } of triangles) {
    if (faces.some(({ nodes }) => corners.every((node) => nodes.includes(node)))) continue;
    const nodes = [...points.keys()].filter((node) => depthOf(points[node]) <= slack);
    faces = faces.filter((face) => !face.nodes.every((node) => nodes.includes(node)));
    faces.push({ nodes, normal: unit });
  }
  return faces.map(({ nodes, normal }) => rim(nodes, points, normal, slack).map((k) => distinct[k]))
    .filter((ring) => ring.length > 0);
}

/** The points of a flat face that lie on its rim, anticlockwise about the unit normal. */
function rim(face: number[], points: Vec3[], normal: Vec3, slack: number): number[] {
  const onRim = face.filter((a) =>
    face.some((b) => {
      const inward = cross(normal, minus(points[b], points[a])), length = norm(inward);
      return length > slack &&
        face.every((c) => dot(inward, minus(points[c], points[a])) >= -slack * length);
    })
  );
  if (onRim.length < 3) return [];
  const centre = mix(onRim.map((node) => points[node]), onRim.map(() => 1 / onRim.length));
  const first = minus(points[onRim[0]], centre), second = cross(normal, first);
  const angle = (node: number): number => {
    const ray = minus(points[node], centre);
    return Math.atan2(dot(ray, second), dot(ray, first));
  };
  return onRim.sort((a, b) => angle(a) - angle(b));
}
