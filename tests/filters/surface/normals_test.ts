import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { CellType, Mesh, MeshframeError, normals, orient, RegularGrid } from "../../../mod.ts";
import { CURVED_ELEMENTS, curvedBoxMesh, nameOf } from "../../support/curved.ts";
import { boxMesh, moveMesh, movePoints, PLACEMENTS } from "../../support/meshes.ts";
import { cubeSurface } from "../../support/surfaces.ts";
import { assertClose, joined, scrambled, signedVolume, sphere } from "./shapes.ts";

const normalsOf = (mesh: Mesh) => mesh.pointField("normal").values;
const cube = (half: number, shift = 0) =>
  cubeSurface("triangle", 2, (x, y, z) => [half * x + shift, half * y, half * z]);

Deno.test("normals of a sphere wound at random point outwards, wherever it is", () => {
  for (const type of ["triangle", "quad"] as const) {
    const ball = sphere(type, 12);
    for (const name of ["unit scale", "scale 1e-9", "scale 1e9", "map coordinates"]) {
      const result = normals(scrambled(moveMesh(ball, PLACEMENTS[name])));
      assertClose(normalsOf(result), ball.positions, 0.02);
      assertEquals(result.connectivity, ball.connectivity);
    }
  }
});

Deno.test("the normal at a cube's corner does not depend on the diagonals of its faces", () => {
  const box = cubeSurface("triangle", 1);
  assertClose(normalsOf(normals(box)), box.positions.map((x) => x / Math.sqrt(3)), 1e-15);
});

Deno.test("featureAngle gives each side of a crease its own points, with their fields", () => {
  const box = scrambled(cubeSurface("triangle", 3)).withPointField("x", (x) => x);
  const split = normals(box, { featureAngle: 30 });
  assertEquals(split.pointCount, 6 * 16);
  assert(normalsOf(split).every((n, i) => n === 0 || n === split.positions[i]));
  assertEquals(split.pointField("x").values, split.positions.filter((_, i) => i % 3 === 0));
  assertEquals(normals(box, { featureAngle: 91 }).pointCount, box.pointCount);
});

Deno.test("shells are wound by their nesting", () => {
  const body = joined(cube(1), cube(4), cube(2), cube(0.5, 3), cube(1, 9));
  for (const seed of [1, 2, 3]) {
    assertAlmostEquals(
      signedVolume(orient(scrambled(body, 0.5, seed))),
      512 - 64 + 8 - 1 + 8,
      1e-9,
    );
  }
  const overlapping = scrambled(joined(cube(2), cube(1, 1.5)), 1);
  assertAlmostEquals(signedVolume(normals(overlapping)), 64 + 8, 1e-9);
  assertAlmostEquals(signedVolume(normals(overlapping, { orient: false })), -72, 1e-9);
});

Deno.test("an open patch keeps the winding of most of its area", () => {
  for (const [chance, z] of [[0.2, 1], [0.8, -1]]) {
    const found = normalsOf(normals(scrambled(boxMesh("quad", 8), chance)));
    assertClose(found, Array.from(found, (_, i) => i % 3 === 2 ? z : 0), 0);
  }
});

Deno.test("normals are exact at every node of curved faces", () => {
  for (const element of CURVED_ELEMENTS.filter(({ domain }) => domain.dimension === 2)) {
    const bowl = curvedBoxMesh(element, 2, (x, y) => [x, y, x * x]);
    const exact = movePoints(
      bowl.positions,
      (x) => [-2 * x, 0, 1].map((n) => n / Math.hypot(2 * x, 1)),
    );
    const result = normals(bowl, { featureAngle: 1 });
    assertEquals(result.pointCount, bowl.pointCount, nameOf(element));
    assertClose(normalsOf(result), exact, 1e-9);
  }
});

Deno.test("normals take strips, concave polygons, pixels, lines and unused points together", () => {
  const flat = [[0, 0], [1, 0], [0, 1], [1, 1], [2, 0], [1.2, 0.5], [2, 1], [0, 2], [1, 2], [9, 9]];
  const result = normals(Mesh.from({
    positions: flat.map(([x, y]) => [x, y, 0]),
    cellTypes: [CellType.triangleStrip, CellType.polygon, CellType.pixel, CellType.line],
    offsets: [0, 4, 9, 13, 15],
    connectivity: [0, 1, 2, 3, 1, 4, 5, 6, 3, 2, 3, 7, 8, 0, 1],
    cellFields: { id: [10, 11, 12, 13] },
  }));
  assertEquals([...result.cellField("id").values], [10, 10, 11, 12, 13]);
  assertClose(normalsOf(result).subarray(0, 27), flat.slice(1).flatMap(() => [0, 0, 1]), 0);
  assert(normalsOf(result).subarray(27).every(Number.isNaN));
});

Deno.test("hidden faces add nothing to a normal, and duplicates do", () => {
  const box = cubeSurface("quad", 1),
    marked = (bits: number) =>
      normalsOf(normals(box.withCellField("vtkGhostType", Uint8Array.of(bits, bits, 0, 0, 0, 0))));
  assertEquals(marked(1), normalsOf(normals(box)));
  assert(marked(32).every((n, i) => (n === 0) === (i % 3 === 0)));
});

Deno.test("solids give their boundary, and lines an error", () => {
  const skin = normals(RegularGrid.from({ dimensions: [3, 3, 3] }));
  assertEquals([...skin.cellFields.keys()], ["source_cell"]);
  assertAlmostEquals(signedVolume(skin), 8, 1e-12);
  const line = RegularGrid.from({ dimensions: [3, 1, 1] });
  assertThrows(() => normals(line), MeshframeError, "normals needs a surface or solids");
  assertEquals(normals(Mesh.from({ positions: [] })).cellCount, 0);
});

Deno.test("normals are the same for every thread count", () => {
  const ball = sphere("triangle", 50);
  assertEquals(normalsOf(normals(ball, { threads: 1 })), normalsOf(normals(ball, { threads: 3 })));
});
