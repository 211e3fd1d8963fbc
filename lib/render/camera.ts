/** Cameras with parallel projection. */
import { MeshframeError } from "../core/errors.ts";
import type { Vec3 } from "../geometry/bounds.ts";
import { checkPoint, cross } from "../geometry/vectors.ts";

const FLAT = 1e-6;

/** Orthonormal directions: to the right, upwards, and towards the viewer. */
export type Camera = readonly [right: Vec3, up: Vec3, toward: Vec3];

/** Left, right, bottom and top, in the camera's coordinates. */
export type Extent = [number, number, number, number];

/** `checkPoint` for an option that may also be an iterable, such as a row's Arrow vector. */
export function toPoint(name: string, value: ArrayLike<number>): Vec3 {
  return checkPoint(name, Array.from(value ?? []));
}

function unit(vector: Vec3, problem: string): Vec3 {
  const length = Math.hypot(...vector);
  if (length === 0) throw new MeshframeError(problem);
  return vector.map((value) => value / length) as Vec3;
}

/** Up is z, or y when looking along z. */
export function defaultUp(toward: Vec3): Vec3 {
  return Math.abs(toward[2]) > 0.999 ? [0, 1, 0] : [0, 0, 1];
}

/** A camera on the side that `from` points to. */
export function lookFrom(from: ArrayLike<number>, up?: ArrayLike<number>, name = "from"): Camera {
  const toward = unit(toPoint(name, from), `Expected a direction for ${name}, found zero.`);
  const pole = toPoint("up", up ?? defaultUp(toward));
  const right = unit(cross(pole, toward), `Expected up to differ from ${name}, found [${pole}].`);
  return [right, cross(toward, right), toward];
}

/** The camera that looks along an axis from the side where the other two grow right and up. */
export function lookAlong(axis: number): Camera {
  return lookFrom([[1, 0, 0], [0, -1, 0], [0, 0, 1]][axis]);
}

/** The last axis along which a box of these sizes is flat, rounding aside, or -1. */
export function flatAxis(sizes: number[]): number {
  return sizes.findLastIndex((size) => size <= FLAT * Math.max(...sizes));
}

/** "x", "y" or "z" for the positive direction of an axis, else undefined. */
export function axisName(direction: number[]): string | undefined {
  return "xyz"[direction.indexOf(1)];
}

/** The points in camera coordinates, xyz interleaved. */
export function project(positions: ArrayLike<number>, camera: Camera): Float64Array {
  const projected = new Float64Array(positions.length);
  camera.forEach(([a, b, c], axis) => {
    for (let i = 0; i < positions.length; i += 3) {
      projected[i + axis] = a * positions[i] + b * positions[i + 1] + c * positions[i + 2];
    }
  });
  return projected;
}

/** The extent of the chosen projected points; empty (left > right) if there are none. */
export function extentOf(projected: Float64Array, ids: ArrayLike<number>): Extent {
  let left = Infinity, right = -Infinity, bottom = Infinity, top = -Infinity;
  for (let i = 0; i < ids.length; i++) {
    const id = ids[i];
    left = Math.min(left, projected[3 * id]);
    right = Math.max(right, projected[3 * id]);
    bottom = Math.min(bottom, projected[3 * id + 1]);
    top = Math.max(top, projected[3 * id + 1]);
  }
  return [left, right, bottom, top];
}
