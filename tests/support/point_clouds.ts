import type { Mesh } from "../../mod.ts";
import { randomPoints, seededRandom } from "./random.ts";

/** `count` points, each made from a generator of numbers from 0 up to 1. */
export function cloud(
  count: number,
  seed: number,
  make: (random: () => number, i: number) => number[],
): Float64Array {
  const random = seededRandom(seed), xyz = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) xyz.set(make(random, i), 3 * i);
  return xyz;
}

/** Bell-shaped clusters of the given width around fixed centres in the unit cube. */
export function clusters(count: number, seed: number, groups: number, width: number): Float64Array {
  const centres = randomPoints(groups, 99);
  return cloud(count, seed, (random) => {
    const at = 3 * Math.floor(groups * random());
    const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    return [0, 1, 2].map((axis) => centres[at + axis] + width * normal());
  });
}

/** Point sets that strain a locator in different ways, all in or near the unit cube. */
export const CLOUDS: Record<string, (count: number) => Float64Array> = {
  uniform: (count) => randomPoints(count, 1),
  lattice: (count) => cloud(count, 2, (r) => [r(), r(), r()].map((v) => Math.floor(9 * v) / 8)),
  clusters: (count) => clusters(count, 3, 5, 1e-6),
  duplicates: (count) => cloud(count, 4, (r) => r() < 0.9 ? [0.5, 0.25, 1] : [r(), r(), r()]),
  "one place": (count) => cloud(count, 5, () => [0, 0, 0]),
  "diagonal line": (count) => cloud(count, 6, (_, i) => [i / count, i / count, i / count]),
  "line along y": (count) => cloud(count, 7, (r) => [0.5, r(), 0]),
  plane: (count) => cloud(count, 8, (r) => [r(), r(), 0.5]),
  outlier: (count) =>
    cloud(count, 9, (r, i) => i === count >> 1 ? [1e12, 0, -1e9] : [r(), r(), r()]),
  "adjacent doubles": (count) =>
    cloud(count, 10, (r) => [r(), r(), r()].map((v) => 1 + Math.floor(4 * v) * Number.EPSILON)),
};

/** Points on a triangle mesh, equally many on each triangle on average, as a denser scan would be. */
export function pointsOnTriangles(mesh: Mesh, count: number, seed: number): Float64Array {
  const { positions, connectivity } = mesh;
  return cloud(count, seed, (random) => {
    const first = 3 * Math.floor(mesh.cellCount * random()), s = Math.sqrt(random()), t = random();
    const corner = (k: number, axis: number) => positions[3 * connectivity[first + k] + axis];
    return [0, 1, 2].map((axis) =>
      (1 - s) * corner(0, axis) + s * (1 - t) * corner(1, axis) + s * t * corner(2, axis)
    );
  });
}
