import { Mesh } from "../../mod.ts";
import { movePoints, type Transform } from "./meshes.ts";
import { seededRandom } from "./random.ts";

/** A seeded turn and shift that mirrors for odd seeds, and scales by up to 1e9 either way. */
export function randomPlacement(seed: number): { place: Transform; scale: number } {
  const random = seededRandom(seed), scale = 10 ** (18 * random() - 9);
  const angles = [0, 1, 2].map(() => 7 * random()), shift = [0, 1, 2].map(() => 20 * random());
  const place: Transform = (x, y, z) => {
    if (seed & 1) x = -x;
    for (const angle of angles) {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      [x, y, z] = [z, cos * x - sin * y, sin * x + cos * y];
    }
    return [x, y, z].map((value, axis) => scale * (value + shift[axis]));
  };
  return { place, scale };
}

/** The numbers below `count` in a seeded order. */
export function permutation(count: number, seed: number): number[] {
  const random = seededRandom(seed), keys = Array.from({ length: count }, random);
  return [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
}

/** The same cells on points that are placed and numbered by a seed. */
export function scramble(mesh: Mesh, seed: number): Mesh {
  const ids = permutation(mesh.pointCount, seed), { cellTypes, offsets, cellFields } = mesh;
  const moved = movePoints(mesh.positions, randomPlacement(seed).place);
  const positions = new Float64Array(moved.length);
  ids.forEach((id, old) => positions.set(moved.subarray(3 * old, 3 * old + 3), 3 * id));
  const connectivity = mesh.connectivity.map((old) => ids[old]);
  return Mesh.from({ positions, cellTypes, offsets, connectivity, cellFields });
}
