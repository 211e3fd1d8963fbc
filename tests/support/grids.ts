/** Regular grids of every awkward kind, with seeded fields. */
import { cellSizes, type DataSet, type Mesh, RegularGrid } from "../../mod.ts";
import { seededRandom } from "./random.ts";

const FRAMES = [
  {},
  { origin: [5, -3, 2], spacing: [0.5, -2, 1.25] },
  { spacing: [-1, -0.25, 3] },
  { origin: [1, 2, 3], direction: [0.6, -0.8, 0, 0.8, 0.6, 0, 0, 0, 1] },
  { spacing: [1, 2, 0.5], direction: [0, 1, 0.25, 0.8, 0, 0.6, -0.6, 0, 0.8] },
];
const DIMENSIONS = [[6, 5, 4], [2, 2, 2], [35, 3, 3], [2, 9, 5], [7, 6, 1], [1, 5, 6], [5, 1, 4], [
  1,
  9,
  1,
], [1, 1, 1]];

/** Each shape in each frame; every third has ghosts. The point field `f` lies between 0 and 1. */
export function* awkwardGrids(): Generator<RegularGrid> {
  const random = seededRandom(7);
  const pick = (count: number, choices: number[]) =>
    Uint8Array.from({ length: count }, () => choices[Math.floor(random() * 12)] ?? 0);
  let count = 0;
  for (const dimensions of DIMENSIONS) {
    for (const frame of FRAMES) {
      let grid = RegularGrid.from({ dimensions, ...frame })
        .withPointField("f", () => random())
        .withPointField("v", (x, y, z) => [x * y, y - z, random()]);
      grid = grid.withCellField(
        "tag",
        Int16Array.from({ length: grid.cellCount }, (_, cell) => 3 * cell),
      );
      if (count++ % 3 === 0) {
        grid = grid.withCellField("vtkGhostType", pick(grid.cellCount, [1, 32]));
        if (count % 2) grid = grid.withPointField("vtkGhostType", pick(grid.pointCount, [2]));
      }
      yield grid;
    }
  }
}

/** The sum of the sizes that are not null. */
export function totalSize(source: DataSet): number {
  return [...cellSizes(source).getChild("size")!].reduce((sum, size) => sum + (size ?? 0), 0);
}

/** The volume within flat faces, which is positive if they point out. */
export function enclosedVolume({ positions, offsets, connectivity, cellCount }: Mesh): number {
  const at = (k: number) => positions.subarray(3 * connectivity[k], 3 * connectivity[k] + 3);
  let volume = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    for (let k = offsets[cell] + 2; k < offsets[cell + 1]; k++) {
      const [a, b, c] = [at(offsets[cell]), at(k - 1), at(k)];
      for (let x = 0; x < 3; x++) {
        volume += a[x] * (b[(x + 1) % 3] * c[(x + 2) % 3] - b[(x + 2) % 3] * c[(x + 1) % 3]) / 6;
      }
    }
  }
  return volume;
}
