import { CellType, Mesh } from "../../mod.ts";
import { seededRandom } from "./random.ts";

// Each way to fill a box with cells, in corners numbered by their bits: x = 1, y = 2, z = 4.
// Corner 8 is the box's centre. Neighbouring boxes agree on their shared faces.
const FILLINGS = {
  triangle: [[0, 1, 3], [0, 3, 2]],
  quad: [[0, 1, 3, 2]],
  pixel: [[0, 1, 2, 3]],
  tetra: [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]],
  hexahedron: [[0, 1, 3, 2, 4, 5, 7, 6]],
  voxel: [[0, 1, 2, 3, 4, 5, 6, 7]],
  wedge: [[0, 1, 3, 4, 5, 7], [0, 3, 2, 4, 7, 6]],
  pyramid: [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
    .map((base) => [...base, 8]),
};

export type Filling = keyof typeof FILLINGS;

/**
 * The unit cube (or square) cut into `n` boxes a side, each filled with positive cells of one
 * type. Inner points move by up to `jitter` boxes, so the outline stays exact.
 */
export function boxMesh(type: Filling, n: number, { jitter = 0, seed = 1 } = {}): Mesh {
  const random = seededRandom(seed);
  const filling = FILLINGS[type];
  const layers = filling.flat().some((corner) => corner > 3) ? n : 0;
  const side = n + 1, corners = side * side * (layers + 1), boxes = n * n * (layers || 1);
  const positions = new Float64Array(3 * (corners + (type === "pyramid" ? boxes : 0)));
  const place = (i: number) => (i + (i > 0 && i < n ? jitter * (2 * random() - 1) : 0)) / n;
  for (let point = 0; point < corners; point++) {
    positions[3 * point] = place(point % side);
    positions[3 * point + 1] = place(Math.floor(point / side) % side);
    positions[3 * point + 2] = place(Math.floor(point / side / side));
  }
  const pattern = filling.flat();
  const connectivity = new Int32Array(boxes * pattern.length);
  for (let box = 0, at = 0; box < boxes; box++) {
    const i = box % n, j = Math.floor(box / n) % n, k = Math.floor(box / n / n);
    if (type === "pyramid") positions.set([i, j, k].map((v) => (v + 0.5) / n), 3 * (corners + box));
    for (const corner of pattern) {
      connectivity[at++] = corner === 8
        ? corners + box
        : i + (corner & 1) + side * (j + ((corner >> 1) & 1) + side * (k + (corner >> 2)));
    }
  }
  return Mesh.from({ positions, cellTypes: CellType[type], connectivity });
}

export type Transform = (x: number, y: number, z: number) => number[];

export function movePoints(xyz: ArrayLike<number>, transform: Transform): Float64Array {
  const moved = new Float64Array(xyz.length);
  for (let i = 0; i < xyz.length; i += 3) moved.set(transform(xyz[i], xyz[i + 1], xyz[i + 2]), i);
  return moved;
}

/** The same cells and fields on moved points. */
export function moveMesh(mesh: Mesh, transform: Transform): Mesh {
  const { cellTypes, offsets, connectivity, pointFields, cellFields } = mesh;
  const positions = movePoints(mesh.positions, transform);
  return Mesh.from({ positions, cellTypes, offsets, connectivity, pointFields, cellFields });
}

/** Placements under which no answer may change. */
export const PLACEMENTS: Record<string, Transform> = {
  "unit scale": (x, y, z) => [x, y, z],
  "scale 1e-9": (x, y, z) => [x * 1e-9, y * 1e-9, z * 1e-9],
  "scale 1e9": (x, y, z) => [x * 1e9, y * 1e9, z * 1e9],
  "map coordinates": (x, y, z) => [x + 512_345, y + 5_412_345, z + 1_234],
  "tilted": (
    x,
    y,
    z,
  ) => [(2 * x - y + 2 * z) / 3, (2 * x + 2 * y - z) / 3, (2 * y - x + 2 * z) / 3],
};
