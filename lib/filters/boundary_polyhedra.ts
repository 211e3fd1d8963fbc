/** The faces of solids that have no table of them. */
import { LimitError } from "../core/errors.ts";
import type { Vec3 } from "../geometry/bounds.ts";

/** Rings of indices. */
export type Loops = readonly (readonly number[])[];

/** Files wind a polyhedron's faces either way. Turns them until neighbours cross each edge oppositely. */
export function windAlike(loops: number[][], ids: Int32Array): Loops {
  const edgesOf = (loop: number[]): [key: string, isRising: boolean][] =>
    loop.map((node, k) => {
      const a = ids[node], b = ids[loop[(k + 1) % loop.length]];
      return [a < b ? `${a} ${b}` : `${b} ${a}`, a < b];
    });
  const edges = loops.map(edgesOf), uses = new Map<string, [face: number, isRising: boolean][]>();
  edges.forEach((own, face) => {
    for (const [key, isRising] of own) {
      (uses.get(key) ?? uses.set(key, []).get(key)!).push([face, isRising]);
    }
  });
  const turned: (boolean | undefined)[] = loops.map(() => undefined);
  for (let seed = 0; seed < loops.length; seed++) {
    if (turned[seed] !== undefined) continue;
    turned[seed] = false;
    const reached = [seed];
    for (const face of reached) {
      for (const [key, isRising] of edges[face]) {
        const pair = uses.get(key)!,
          [other, isOtherRising] = pair[+(pair[0][0] === face)] ?? pair[0];
        if (pair.length !== 2 || turned[other] !== undefined) continue;
        turned[other] = (isRising === isOtherRising) !== turned[face];
        reached.push(other);
      }
    }
  }
  return loops.map((loop, face) => turned[face] ? loop.toReversed() : loop);
}

/** The hull tries every three points as a plane. */
const MOST_HULL_POINTS = 128;
/** Points this close to a plane, as a share of the cell's size, lie in it. */
const FLATNESS = 1e-7;

const minus = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (
  [a, b, c]: Vec3,
  [x, y, z]: Vec3,
): Vec3 => [b * z - c * y, c * x - a * z, a * y - b * x];

/** The faces of the convex hull of some points, as indices into `ids`; none if they are flat. */
export function hullFaces(positions: Float64Array, ids: Int32Array, cell: number): Loops {
  if (ids.length > MOST_HULL_POINTS) {
    throw new LimitError(
      `Cell ${cell}, a convex point set, may have ${MOST_HULL_POINTS} points, found ${ids.length}`,
    );
  }
  const at = (
    id: number,
  ): Vec3 => [positions[3 * id], positions[3 * id + 1], positions[3 * id + 2]];
  const points = Array.from(ids, (id) => minus(at(id), at(ids[0]))), nodes = [...points.keys()];
  const slack = FLATNESS * Math.max(...points.map((point) => Math.hypot(...point)));
  const faces = new Map<string, number[]>();
  for (let a = 0; a < points.length; a++) {
    const from = points.map((point) => minus(point, points[a]));
    for (let b = a + 1; b < points.length; b++) {
      for (let c = b + 1; c < points.length; c++) {
        const normal = cross(from[b], from[c]), area = Math.hypot(...normal), limit = slack * area;
        const isAbove = from.some((point) => dot(normal, point) > limit);
        if (isAbove === from.some((point) => dot(normal, point) < -limit)) continue;
        if (area <= slack * Math.hypot(...from[b])) continue;
        const face = nodes.filter((node) => Math.abs(dot(normal, from[node])) <= limit);
        const outward = normal.map((x) => (isAbove ? -x : x) / area) as Vec3;
        if (!faces.has(String(face))) faces.set(String(face), rim(face, points, outward, slack));
      }
    }
  }
  return [...faces.values()];
}

/** The points of a flat face that lie on its rim, anticlockwise about the unit normal. */
function rim(face: number[], points: Vec3[], normal: Vec3, slack: number): number[] {
  const onRim = face.filter((a) =>
    face.some((b) => {
      const inward = cross(normal, minus(points[b], points[a])), length = Math.hypot(...inward);
      return length > slack &&
        face.every((c) => dot(inward, minus(points[c], points[a])) >= -slack * length);
    })
  );
  const centre = [0, 1, 2]
    .map((axis) => onRim.reduce((sum, node) => sum + points[node][axis], 0) / onRim.length) as Vec3;
  const first = minus(points[onRim[0]], centre), second = cross(normal, first);
  const angle = (node: number): number => {
    const ray = minus(points[node], centre);
    return Math.atan2(dot(ray, second), dot(ray, first));
  };
  return onRim.sort((a, b) => angle(a) - angle(b));
}
