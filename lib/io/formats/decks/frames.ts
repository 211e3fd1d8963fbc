/** The local coordinate systems in which decks give nodes. Angles are in degrees. */
import type { Vec3 } from "../../../geometry/bounds.ts";
import { cross, norm } from "../../../geometry/vectors.ts";

/** An origin and three axes. */
export interface Frame {
  readonly origin: Vec3;
  readonly axes: readonly Vec3[];
}

export const GLOBAL_FRAME: Frame = { origin: [0, 0, 0], axes: [[1, 0, 0], [0, 1, 0], [0, 0, 1]] };

/** The vector with the given components. */
export function triple(component: (axis: number) => number): Vec3 {
  return [component(0), component(1), component(2)];
}

/** NaN for a vector of no length. */
export function unit(a: Vec3): Vec3 {
  const length = norm(a);
  return triple((k) => a[k] / length);
}

/** Unit axes: along `first`, then towards `second`, then normal to both. Undefined if parallel. */
export function axesFrom(first: Vec3, second: Vec3): Vec3[] | undefined {
  const along = unit(first), normal = unit(cross(along, second));
  return normal.every(Number.isFinite) ? [along, cross(normal, along), normal] : undefined;
}

export function toGlobal({ origin, axes: [u, v, w] }: Frame, [x, y, z]: Vec3): Vec3 {
  return triple((k) => origin[k] + x * u[k] + y * v[k] + z * w[k]);
}

/** Exact at right angles, so that turned parts still meet. */
function cosineAndSine(degrees: number): number[] {
  const both = [Math.cos(degrees * Math.PI / 180), Math.sin(degrees * Math.PI / 180)];
  return degrees % 90 === 0 ? both.map((x) => Math.round(x) + 0) : both;
}

export function fromCylindrical([radius, angle, z]: Vec3): Vec3 {
  const [cosine, sine] = cosineAndSine(angle);
  return [radius * cosine, radius * sine, z];
}

/** `polar` is measured from the z axis. */
export function fromSpherical([radius, polar, azimuth]: Vec3): Vec3 {
  const [cosine, sine] = cosineAndSine(polar);
  return fromCylindrical([radius * sine, azimuth, radius * cosine]);
}

/** `vector` turned about the unit vector `axis` (Rodrigues). */
export function rotate(vector: Vec3, axis: Vec3, degrees: number): Vec3 {
  const [cosine, sine] = cosineAndSine(degrees), across = cross(axis, vector);
  const inward = cross(axis, across);
  return triple((k) => vector[k] + sine * across[k] + (1 - cosine) * inward[k]);
}
