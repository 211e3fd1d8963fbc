import type { Vec3 } from "../../geometry/bounds.ts";
import { triangulatePolygon } from "../../geometry/triangulate_polygon.ts";
import { diagonalOf, firstOf, FLAT_SHARE, type Places, precedes } from "./quad_diagonal.ts";

/** The nodes around a face. */
export type Face = readonly number[];

type Soundness = (triangle: number[]) => boolean;

/**
 * Cuts a face into triangles of its own winding: a fan from its first point if that is sound, else
 * by ears. It works from there towards the earlier neighbour, as the cell beyond will.
 */
export function triangulateFace(face: Face, ids: Int32Array, places: Places): number[][] {
  const distinct = face.filter((node, k) => ids[node] !== ids[face.at(k - 1)!]),
    { positions } = places;
  if (distinct.length <= 3) return distinct.length === 3 ? [distinct] : [];
  if (distinct.length === 4) {
    const [a, b, c, d] = distinct;
    return diagonalOf(places, ids[a], ids[b], ids[c], ids[d])
      ? [[b, c, d], [b, d, a]]
      : [[a, b, c], [a, c, d]];
  }
  const first = firstOf(places, distinct.map((node) => ids[node]));
  const onward = [...distinct.slice(first + 1), ...distinct.slice(0, first)];
  const isBackwards = precedes(places, ids[onward.at(-1)!], ids[onward[0]]);
  const ring = [distinct[first], ...(isBackwards ? onward.reverse() : onward)];
  const ringIds = Int32Array.from(ring, (node) => ids[node]);
  const isSound = soundnessTest(ringIds, positions);
  const fan = ring.slice(2).map((_, k) => [0, k + 1, k + 2]);
  const triangles = fan.every(isSound) ? fan : mendSlivers(ears(ringIds, positions), isSound);
  return triangles.map((corners) =>
    (isBackwards ? corners.reverse() : corners).map((corner) => ring[corner])
  );
}

/** Twice the vector area of a triangle. */
export function normalOf(xyz: Float64Array, a: number, b: number, c: number): number[] {
  const along = (to: number, axis: number): number =>
    xyz[3 * to + axis % 3] - xyz[3 * a + axis % 3];
  return [0, 1, 2].map((k) =>
    along(b, k + 1) * along(c, k + 2) - along(b, k + 2) * along(c, k + 1)
  );
}

/** Twice the vector area of a ring of points. */
export function areaOf(ring: Int32Array, xyz: Float64Array): Vec3 {
  const whole: Vec3 = [0, 0, 0];
  for (let k = 2; k < ring.length; k++) {
    normalOf(xyz, ring[0], ring[k - 1], ring[k]).forEach((value, axis) => whole[axis] += value);
  }
  return whole;
}

/** Tells whether a triangle on the corners of a ring faces the ring's way and is no sliver. */
function soundnessTest(ring: Int32Array, xyz: Float64Array): Soundness {
  const whole = areaOf(ring, xyz);
  const area = Math.hypot(...whole);
  const squaredLength = (a: number, b: number): number =>
    [0, 1, 2].reduce(
      (sum, axis) => sum + (xyz[3 * ring[a] + axis] - xyz[3 * ring[b] + axis]) ** 2,
      0,
    );
  return ([a, b, c]) => {
    const [x, y, z] = normalOf(xyz, ring[a], ring[b], ring[c]);
    const own = (x * whole[0] + y * whole[1] + z * whole[2]) / area;
    return own > FLAT_SHARE * area ||
      own > FLAT_SHARE * (squaredLength(a, b) + squaredLength(b, c));
  };
}

function ears(ring: Int32Array, xyz: Float64Array): number[][] {
  const corners = triangulatePolygon(xyz, ring, 0, ring.length);
  return Array.from({ length: ring.length - 2 }, (_, k) => corners.slice(3 * k, 3 * k + 3));
}

// A node in the middle of a straight side is a hair off it after rounding, and would pass for an
// ear. Such a sliver is merged with a sound neighbour, and the two are cut the other way.
function mendSlivers(triangles: number[][], isSound: Soundness): number[][] {
  const owners = new Map<string, number[]>();
  const register = (triangle: number[]): void =>
    triangle.forEach((a, k) => owners.set(`${a} ${triangle[(k + 1) % 3]}`, triangle));
  const mend = (sliver: number[]): boolean =>
    [0, 1, 2].some((k) => {
      const [a, b, c] = [0, 1, 2].map((step) => sliver[(k + step) % 3]);
      const other = owners.get(`${b} ${a}`);
      const d = other?.find((corner) => corner !== a && corner !== b);
      if (!other || d === undefined || !isSound([a, d, c]) || !isSound([d, b, c])) return false;
      sliver.splice(0, 3, a, d, c);
      other.splice(0, 3, d, b, c);
      [sliver, other].forEach(register);
      return true;
    });
  let slivers = triangles.filter((triangle) => !isSound(triangle));
  if (slivers.length > 0) triangles.forEach(register);
  for (let before = Infinity; slivers.length < before;) {
    before = slivers.length;
    slivers = slivers.filter((sliver) => !isSound(sliver) && !mend(sliver));
  }
  return triangles;
}
