import { checkNumbers } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import type { Vec3 } from "./bounds.ts";

/** A ball in space. */
export interface Sphere {
  /** Its middle. */
  center: Vec3;
  /** Its radius, not squared. */
  radius: number;
}

/** Returns a copy of `value` if it is three finite numbers. */
export function checkPoint(name: string, value: ArrayLike<number>): Vec3 {
  const point = Array.from(checkNumbers(name, value, 3)) as Vec3;
  const axis = point.findIndex((value) => !Number.isFinite(value));
  if (axis < 0) return point;
  throw new MeshframeError(
    `${name} must be finite, found (${point.join(", ")}); see ${name}[${axis}]`,
  );
}

/** Row `index` of an array of triples. */
export function tripleAt(xyz: ArrayLike<number>, index: number): Vec3 {
  return [xyz[3 * index], xyz[3 * index + 1], xyz[3 * index + 2]];
}

export function minus(a: Vec3, b: Vec3): Vec3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function dot(a: Vec3, b: Vec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(a: Vec3): number {
  return Math.sqrt(dot(a, a));
}

/** The sum of the vectors, each times its weight. */
export function mix(vectors: readonly Vec3[], weights: ArrayLike<number>): Vec3 {
  const sum: Vec3 = [0, 0, 0];
  vectors.forEach((vector, i) => vector.forEach((c, k) => sum[k] += weights[i] * c));
  return sum;
}
