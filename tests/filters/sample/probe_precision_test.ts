import { assert, assertEquals } from "@std/assert";
import { elementOfType } from "../../../lib/cells/reference/elements.ts";
import { boundary, CellType, clip, Mesh, probe } from "../../../mod.ts";
import { locatorsOf, triples } from "../../locators/cell_support.ts";
import { curvedBoxMesh } from "../../support/curved.ts";
import { boxMesh, moveMesh, movePoints } from "../../support/meshes.ts";
import { randomPlacement } from "../../support/placements.ts";
import { randomPoints } from "../../support/random.ts";

/** Points on the walls of the unit cube, or so far outside them. */
const onWalls = (gap = 0) =>
  triples(randomPoints(120, 1)).flatMap((p, i) => p.with(i % 3, i >> 2 & 1 ? 1 + gap : -gap));
const missed = (mesh: Mesh, points: Float64Array, options = {}) =>
  probe(mesh, points, options).getChild("cell")!.nullCount;

function inSingles(mesh: Mesh, seed: number): Mesh {
  const positions = Float32Array.from(movePoints(mesh.positions, randomPlacement(seed).place));
  const { cellTypes, offsets, connectivity } = mesh;
  return Mesh.from({ positions, cellTypes, offsets, connectivity });
}

Deno.test("the walls of a mesh in single precision are found, and points well off them are not", () => {
  const quadratic = [CellType.quadraticTetra, CellType.quadraticHexahedron];
  const meshes = [
    ...(["tetra", "hexahedron", "wedge", "pyramid"] as const).map((type) => boxMesh(type, 3)),
    ...quadratic.map((type) => curvedBoxMesh(elementOfType(type)!, 2, (...xyz) => xyz)),
    boundary(boxMesh("hexahedron", 3)),
  ];
  meshes.forEach((exact, seed) => {
    const mesh = inSingles(exact, seed), { place } = randomPlacement(seed);
    const on = movePoints(onWalls(), place), off = movePoints(onWalls(1e-4), place);
    for (const locator of locatorsOf(mesh).slice(0, 2)) {
      assertEquals([missed(mesh, on, { locator }), missed(mesh, off, { locator })], [0, 120]);
      const { cell } = locator.findCell(on.subarray(0, 3))!;
      assert(mesh.cell(cell).locate(on.subarray(0, 3)).inside);
    }
    assertEquals(missed(mesh, on, { tolerance: 1e-4 }), 0);
    assert(missed(mesh, on, { tolerance: 0 }) > 0);
  });
});

Deno.test("the precision passes through tables, fields and filters", () => {
  const exact = boxMesh("tetra", 3), { place } = randomPlacement(2);
  const mesh = inSingles(exact, 2).withPointField(
    "x",
    exact.positions.filter((_, i) => i % 3 === 0),
  );
  const on = movePoints(onWalls(), place);
  const sides = [false, true].map((invert) => clip(mesh, { field: "x", value: 0.4, invert }));
  assertEquals(missed(Mesh.fromArrow(mesh), on), 0);
  assertEquals(missed(boundary(mesh), on), 0);
  assertEquals(missed(sides[0], on) + missed(sides[1], on), 120);
});

Deno.test("doubles that happen to fit single precision keep the tight tolerance", () => {
  const cases = [[4, 0], [4, 4e6], [0.5, 1e6], [1 / 256, 0], [4e9, 0]];
  for (const [scale, offset] of cases) {
    const place = (...xyz: number[]) => xyz.map((x) => offset + scale * x);
    const mesh = moveMesh(boxMesh("hexahedron", 4), place);
    assert(mesh.positions.every((x) => Math.fround(x) === x));
    assertEquals(missed(mesh, movePoints(onWalls(2e-8), place)), 120, `${scale}, ${offset}`);
  }
});
