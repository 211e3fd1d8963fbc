import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { lagrangeElement } from "../../../lib/cells/reference/curved_elements.ts";
import { elementOfType } from "../../../lib/cells/reference/elements.ts";
import { CellTreeLocator, CellType, type Mesh, probe } from "../../../mod.ts";
import {
  BEND,
  CURVED_ELEMENTS,
  curvedBoxMesh,
  nameOf,
  oneCell,
  parametricPoints,
} from "../../support/curved.ts";
import { moveMesh, movePoints, PLACEMENTS } from "../../support/meshes.ts";
import { randomPoints, seededRandom } from "../../support/random.ts";

const column = (mesh: Mesh, points: Float64Array | number[][], name = "f") => [
  ...probe(mesh, points, { threads: 1 }).getChild(name)!,
];

for (const element of CURVED_ELEMENTS.filter(({ domain }) => domain.dimension > 1)) {
  const name = nameOf(element), isSolid = element.domain.dimension === 3;

  Deno.test(`${name}: probe is exact in bent cells and on their sides, wherever they are`, () => {
    const mesh = curvedBoxMesh(element, 2).withPointField("f", (x, y, z) => x + 2 * y - 3 * z);
    const points = parametricPoints(element, 60, 0.2)
      .map((pcoords, i) => mesh.cell(i % mesh.cellCount).toWorld(pcoords));
    for (const [placement, place] of Object.entries(PLACEMENTS)) {
      const values = column(moveMesh(mesh, place), movePoints(points.flat(), place));
      const tolerance = placement === "map coordinates" ? 1e-7 : 1e-12;
      points.forEach(([x, y, z], i) => {
        assert(values[i] !== null, `${placement}: point ${i}`);
        assertAlmostEquals(values[i], x + 2 * y - 3 * z, tolerance, placement);
      });
    }
  });

  Deno.test(`${name}: probe reproduces a polynomial of the cell's order`, () => {
    // The span of the 13-node pyramid lacks x² and y².
    const order = element.type === CellType.quadraticPyramid
      ? 1
      : Math.min(...element.degrees.filter((degree) => degree > 0));
    const polynomial = (x: number, y: number, z: number) => (0.3 + x - 0.7 * y + 0.5 * z) ** order;
    const mesh = curvedBoxMesh(element, 2, (x, y, z) => [x, y, z]).withPointField("f", polynomial);
    const points = randomPoints(100, 1, [0, 1, 0, 1, 0, +isSolid]);
    column(mesh, points).forEach((value, i) => {
      const [x, y, z] = points.subarray(3 * i);
      assertAlmostEquals(value, polynomial(x, y, z), 1e-12);
    });
  });

  if (!isSolid) continue;
  Deno.test(`${name}: a point is in the cell if its ray crosses the boundary an odd number of times`, () => {
    // The mirror image has the other winding.
    for (const mesh of [oneCell(element), oneCell(element, (x, y, z) => BEND(y, x, z))]) {
      const points = randomPoints(100, 2, mesh.cell(0).bounds);
      column(mesh, points, "cell").forEach((cell, i) => {
        const crossings = mesh.cell(0).intersectSegment(points.subarray(3 * i, 3 * i + 3), [
          3,
          4,
          5,
        ]);
        assertEquals(cell, crossings.length % 2 === 1 ? 0 : null);
      });
    }
  });
}

Deno.test("a point is found where a cell bulges past the box of its nodes", () => {
  // The top reaches z = 1 at x = 0.25, between nodes that stand at 15/16 and lower.
  const mesh = oneCell(
    elementOfType(CellType.quadraticHexahedron)!,
    (x, y, z) => [x, y, z * (1 - (x - 0.25) ** 2)],
  );
  assertEquals(mesh.bounds[5], 15 / 16);
  const heights = [0.99, 1, 1 + 1e-9, 1 + 1e-6];
  assertEquals(column(mesh, heights.map((z) => [0.25, 0.5, z]), "cell"), [0, 0, 0, null]);
});

Deno.test("the locator agrees with each cell's own locate, on any number of threads", () => {
  const mesh = curvedBoxMesh(lagrangeElement(CellType.lagrangeWedge, [3, 3, 2]), 3);
  const points = randomPoints(20_000, 3, mesh.bounds), locator = new CellTreeLocator(mesh);
  const [one, two] = [1, 2].map((threads) => locator.findCells(points, { threads }));
  assertEquals(one.getChild("cell")!.toArray(), two.getChild("cell")!.toArray());
  const cells = Array.from({ length: mesh.cellCount }, (_, id) => mesh.cell(id));
  for (let i = 0; i < 100; i++) {
    const point = points.subarray(3 * i, 3 * i + 3);
    const holder = cells.find((cell) =>
      point.every((c, k) => c >= cell.bounds[2 * k] && c <= cell.bounds[2 * k + 1]) &&
      cell.locate(point).inside
    );
    assertEquals(one.getChild("cell")!.get(i), holder?.id ?? null);
  }
});

Deno.test("no point falls between quadratic tetrahedra, however much their edges are bent", () => {
  const straight = curvedBoxMesh(
    elementOfType(CellType.quadraticTetra)!,
    3,
    (x, y, z) => [x, y, z],
  );
  for (const amount of [1e-7, 1e-3, 0.005, 0.01, 0.02]) {
    const random = seededRandom(1);
    const shake = (c: number) => c > 0 && c < 1 ? c + amount * (2 * random() - 1) : c;
    const mesh = moveMesh(straight, (...point) => point.map(shake))
      .withPointField("f", (x, y, z) => x + 2 * y - 3 * z);
    const points = Float64Array.of(
      ...randomPoints(3000, 4, [-0.05, 1, 0, 1, 0, 1]),
      ...mesh.positions,
    );
    column(mesh, points).forEach((value, i) => {
      const [x, y, z] = points.subarray(3 * i);
      assertEquals(value === null, x < 0);
      if (x >= 0) assertAlmostEquals(value, x + 2 * y - 3 * z, 1e-13);
    });
  }
});
