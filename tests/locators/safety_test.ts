import { assert, assertEquals, assertThrows } from "@std/assert";
import type { Data } from "apache-arrow";
import { runInThisContext } from "node:vm";
import { CellTreeLocator, LimitError, probe, RegularGrid } from "../../mod.ts";
import { boxMesh } from "../support/meshes.ts";
import { randomPoints } from "../support/random.ts";
import { cubeSurface, toLumpyBall } from "../support/surfaces.ts";
import { locatorsOf, plainRows, triples } from "./cell_support.ts";

/** Repeats `work` until it is ended as by a notebook's interrupt, which runs no `finally`. */
function interrupt(work: () => unknown, timeout: number): void {
  Object.assign(globalThis, { repeated: work });
  assertThrows(() => runInThisContext("for (;;) repeated()", { timeout }), Error, "timed out");
}

Deno.test("after an interrupt anywhere, a locator answers as a new one does", () => {
  const points = triples(randomPoints(12, 1, [-0.2, 1.1, -0.2, 1.1, -0.2, 1.1]));
  for (
    const mesh of [boxMesh("hexahedron", 3, { jitter: 0.3 }), cubeSurface("quad", 3, toLumpyBall)]
  ) {
    const answersOf = (locator: CellTreeLocator) => [
      points.map((point) => [
        locator.findCell(point, { tolerance: 0.2 }),
        locator.closestPoint(point),
        locator.intersectRayAll(point, [1, 2, 3]),
        locator.containsPoint(point),
      ]),
      plainRows(locator.findCells(points)),
      plainRows(locator.closestPoints(points)),
    ];
    const expected = answersOf(new CellTreeLocator(mesh));
    for (let round = 0; round < 40; round++) {
      const locator = new CellTreeLocator(mesh);
      interrupt(() => answersOf(locator), 1 + round % 5);
      assertEquals(answersOf(locator), expected);
    }
  }
});

Deno.test("overwriting a result changes no later answer", () => {
  const mesh = cubeSurface("triangle", 2), points = randomPoints(20, 2);
  for (const locator of locatorsOf(mesh).slice(0, 2)) {
    const tablesOf = () => [
      locator.boxes(),
      locator.findCells(mesh),
      locator.closestPoints(points),
      locator.signedDistances(points),
      locator.intersectRaysAll(points, [1, 2, 3]),
      locator.cellsInBoxes([-2, 2, -2, 2, -2, 2]),
      probe(mesh.withCellField("type", mesh.cellTypes), mesh, { locator }),
    ];
    const tables = tablesOf(), expected = tables.map(plainRows);
    const overwrite = (data: Data): void => {
      (data.values as Uint8Array | undefined)?.fill(7);
      data.children.forEach(overwrite);
    };
    for (const table of tables) table.data.forEach(overwrite);
    assert(JSON.stringify(tables.map(plainRows)) !== JSON.stringify(expected));
    assertEquals(tablesOf().map(plainRows), expected);
  }
});

Deno.test("a batch that cannot fit in memory is refused before it is expanded", () => {
  const points = RegularGrid.from({ dimensions: [1290, 1290, 1290] }), mesh = boxMesh("tetra", 1);
  const locator = new CellTreeLocator(mesh), grid = RegularGrid.from({ dimensions: [2, 2, 2] });
  for (const source of [mesh, grid]) {
    assertThrows(() => probe(source, points), LimitError, "points");
  }
  assertThrows(() => locator.findCells(points), LimitError, "points");
  assertThrows(() => locator.closestPoints(points), LimitError, "points");
  const wide = mesh.withPointField("f", { values: new Float64Array(8e5), components: 1e5 });
  assertThrows(() => probe(wide, new Float64Array(3e6)), LimitError, "points");
});
