import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { cellSizes, Mesh, OrderedTriangulator } from "../../../mod.ts";
import { permutation, randomPlacement } from "../../support/placements.ts";
import { seededRandom } from "../../support/random.ts";

const lattice = (n: number, heights: number[]) =>
  Array.from(
    { length: n ** 3 },
    (_, i) => [i, i / n, i / n / n].map((step, axis) => Math.floor(step) % n * heights[axis]),
  );

function tetrahedraOf(points: number[][], ids: number[]): string[] {
  const flat = new OrderedTriangulator(points.map((pcoords, i) => ({ id: ids[i], pcoords })))
    .tetrahedra();
  return Array.from(
    { length: flat.length / 4 },
    (_, i) => flat.slice(4 * i, 4 * i + 4).sort().join(),
  )
    .sort();
}

Deno.test("turning, mirroring, scaling and rounding a lattice changes none of its tetrahedra", () => {
  for (let seed = 0; seed < 60; seed++) {
    const points = lattice(seed % 10 ? 2 : 4, seed % 3 ? [1, 1, 1] : [1, 2, 0.25]);
    const ids = permutation(points.length, seed), { place, scale } = randomPlacement(seed);
    const moved = points.map(([x, y, z]) => place(x, y, z)), expected = tetrahedraOf(points, ids);
    assertEquals(tetrahedraOf(moved, ids), expected, `seed ${seed}`);
    const rounded = moved.map((point) => point.map((x) => Math.fround(x / scale)));
    assertEquals(tetrahedraOf(rounded, ids), expected, `seed ${seed}`);
  }
});

Deno.test("a turned flat set has no tetrahedra", () => {
  const { place } = randomPlacement(1), points = lattice(3, [1, 1, 1]).slice(0, 9);
  assertEquals(tetrahedraOf(points.map(([x, y, z]) => place(x, y, z)), permutation(9, 1)), []);
});

Deno.test("noise about as large as rounding still gives tetrahedra that fill the cube", () => {
  for (let seed = 0; seed < 150; seed++) {
    const random = seededRandom(seed), noise = 10 ** (3 * random() - 15);
    const points = lattice(3, [1, 1, 1]).map((p) => p.map((x) => x + noise * random()));
    const ids = permutation(27, seed);
    const cube = new OrderedTriangulator(points.map((pcoords, i) => ({ id: ids[i], pcoords })));
    const sizes = [...cellSizes(Mesh.from(cube.toMeshInput())).getChild("size")!];
    assertAlmostEquals(sizes.reduce((sum, size) => sum + Math.abs(size), 0), 8, 1e-9);
    assert(new Set(cube.tetrahedra()).size === 27);
  }
});
