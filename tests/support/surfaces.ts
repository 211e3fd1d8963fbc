import { CellType, Mesh } from "../../mod.ts";
import type { Transform } from "./meshes.ts";

/**
 * The surface of the cube from -1 to 1 with `n` x `n` squares on each side, as triangles or quads
 * that face outwards and share their points, moved by `shape`.
 */
export function cubeSurface(
  type: "triangle" | "quad",
  n: number,
  shape: Transform = (x, y, z) => [x, y, z],
): Mesh {
  const ids = new Map<number, number>(), positions: number[] = [], connectivity: number[] = [];
  const idOf = (steps: number[]): number => {
    const key = (steps[0] * (n + 1) + steps[1]) * (n + 1) + steps[2];
    if (!ids.has(key)) {
      ids.set(key, ids.size);
      positions.push(...shape(2 * steps[0] / n - 1, 2 * steps[1] / n - 1, 2 * steps[2] / n - 1));
    }
    return ids.get(key)!;
  };
  for (let side = 0; side < 6; side++) {
    for (let square = 0; square < n * n; square++) {
      const corners = [[0, 0], [1, 0], [1, 1], [0, 1]].map(([i, j]) => {
        const steps = [(side & 1) * n, square % n + i, Math.floor(square / n) + j];
        return idOf(steps.map((_, axis) => steps[(axis + 3 - (side >> 1)) % 3]));
      });
      const [a, b, c, d] = side & 1 ? corners : corners.reverse();
      connectivity.push(...type === "quad" ? [a, b, c, d] : [a, b, c, a, c, d]);
    }
  }
  return Mesh.from({ positions, cellTypes: CellType[type], connectivity });
}

/** Takes the cube to a lumpy ball, each point of which is in plain sight of the origin. */
export const toLumpyBall: Transform = (x, y, z) => {
  const length = Math.hypot(x, y, z);
  [x, y, z] = [x / length, y / length, z / length];
  const radius = 1 + 0.25 * Math.sin(5 * x + 1) * Math.cos(4 * y) * Math.sin(3 * z + 2);
  return [radius * x, radius * y, radius * z];
};
