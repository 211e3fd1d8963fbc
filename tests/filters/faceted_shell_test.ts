import { assertAlmostEquals, assertEquals } from "@std/assert";
import { boundary, cellSizes, CellType, gradient, Mesh, RegularGrid } from "../../mod.ts";
import { enclosedVolume } from "../support/grids.ts";
import { seededRandom } from "../support/random.ts";

const { positions } = RegularGrid.from({ dimensions: [6, 6, 6] }).toMesh();
const SIDES = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

/** The outward faces of a cube on the lattice. */
function cube(x: number, y: number, z: number, size = 1): number[][] {
  const id = (bits: number) =>
    x + size * (bits & 1) + 6 * (y + size * (bits >> 1 & 1)) + 36 * (z + size * (bits >> 2));
  return SIDES.map((side) => side.map(id));
}

function polyhedra(...cells: number[][][]): Mesh {
  const ends = (
    lists: unknown[][],
  ) => [0, ...lists.map((_, k) => lists.slice(0, k + 1).flat().length)];
  const ids = cells.map((faces) => [...new Set(faces.flat())]);
  return Mesh.from({
    positions,
    cellTypes: CellType.polyhedron,
    offsets: ends(ids),
    connectivity: ids.flat(),
    polyhedronFaces: {
      cellOffsets: ends(cells),
      faceOffsets: ends(cells.flat()),
      nodes: cells.flat(2),
    },
  }).withPointField("f", (x, y, z) => x + 2 * y + 3 * z);
}

Deno.test("lobes that touch along an edge or at a point add up, however their faces are wound", () => {
  const random = seededRandom(3);
  for (let round = 0; round < 40; round++) {
    const faces = [...cube(0, 0, 0), ...cube(1, 1, round % 2), ...cube(2, 2, 2, 2)]
      .map((face) => random() < 0.5 ? face : face.toReversed()).sort(() => random() - 0.5);
    const mesh = polyhedra(faces);
    assertAlmostEquals(cellSizes(mesh).get(0)!.size, 10, 1e-12);
    assertAlmostEquals(enclosedVolume(boundary(mesh)), 10, 1e-12);
    assertEquals([...gradient(mesh, { field: "f", at: "cells" }).get(0)!.gradient], [1, 2, 3]);
  }
});

Deno.test("a cavity is taken off", () => {
  const mesh = polyhedra([...cube(1, 1, 1).map((face) => face.toReversed()), ...cube(0, 0, 0, 3)]);
  assertEquals(cellSizes(mesh).get(0)!.size, 26);
  assertAlmostEquals(enclosedVolume(boundary(mesh)), 26, 1e-12);
});

Deno.test("a polyhedron with a hole or too few faces has no size, and is named", () => {
  const mesh = polyhedra(cube(0, 0, 0).slice(1), cube(2, 0, 0, 2), cube(0, 4, 4).slice(0, 2));
  const warnings: string[] = [], table = cellSizes(mesh, { onWarning: (w) => warnings.push(w) });
  assertEquals([...table.getChild("size")!], [null, 8, null]);
  assertEquals(warnings, ["cellSizes left out 2 cells whose faces enclose no volume: 0, 2"]);
  assertEquals(gradient(mesh, { field: "f", at: "cells" }).getChild("gradient")!.nullCount, 2);
});
