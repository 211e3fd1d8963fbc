import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { defaultLocatorOf } from "../../lib/locators/default_locator.ts";
import {
  BspTreeLocator,
  type CellLocator,
  CellTreeLocator,
  CellType,
  HyperTreeGrid,
  mergePoints,
  Mesh,
  MeshframeError,
  OctreeLocator,
  PointLocator,
  probe,
  RegularGrid,
} from "../../mod.ts";
import { boxMesh } from "../support/meshes.ts";
import { randomPoints } from "../support/random.ts";
import { plainRows, triples } from "./cell_support.ts";

const regular = RegularGrid.from({ dimensions: [4, 3, 3], spacing: [0.3, 0.5, 0.5] })
  .withPointField("height", (_x, _y, z) => z);
const hyper = HyperTreeGrid.from({ bounds: [0, 1, 0, 1, 0, 1] })
  .refine(({ bounds }) => bounds[0] === 0, { maxDepth: 3 });
const points = randomPoints(40, 1, [-0.2, 1.2, -0.2, 1.2, -0.2, 1.2]);
const ends = randomPoints(40, 2, [0, 1, 0, 1, 0, 1]);

/** The cell ids from every query that reports any, one list for each. */
function reportedCells(locator: CellLocator): (number | null)[][] {
  const a = triples(points), b = triples(ends), box = [0, 0.4, 0, 0.4, 0, 0.4];
  const tables = [
    locator.findCells(a),
    locator.intersectSegments(a, b),
    locator.intersectRays(a, b),
    locator.intersectSegmentsAll(a, b),
    locator.intersectRaysAll(a, b),
    locator.cellsAlongLines(a, b),
    locator.cellsAlongPlanes(a, b),
    locator.cellsInBoxes([box]),
    locator.closestPoints(a),
    ...locator instanceof BspTreeLocator ? [locator.leafCells()] : [],
  ];
  const singles = [
    (i: number) => locator.findCell(a[i])?.cell ?? null,
    (i: number) => locator.intersectSegment(a[i], b[i])?.cell ?? null,
    (i: number) => locator.intersectRay(a[i], b[i])?.cell ?? null,
    (i: number) => locator.intersectSegmentAll(a[i], b[i])!.map(({ cell }) => cell),
    (i: number) => locator.intersectRayAll(a[i], b[i])!.map(({ cell }) => cell),
    (i: number) => [...locator.cellsAlongLine(a[i], b[i])!],
    (i: number) => [...locator.cellsAlongPlane(a[i], b[i])!],
    () => [...locator.cellsInBox(box)!],
    (i: number) => locator.closestPoint(a[i])!.cell,
  ];
  return [
    ...tables.map((table) => plainRows(table).flatMap(({ cell }: { cell: number }) => cell)),
    ...singles.map((ask) => a.flatMap((_, i) => ask(i))),
  ];
}

for (const Locator of [BspTreeLocator, CellTreeLocator]) {
  Deno.test(`${Locator.name} reports a grid's own cell ids from every query`, () => {
    assertEquals(reportedCells(new Locator(regular)), reportedCells(new Locator(regular.toMesh())));
    const locator = new Locator(hyper), ids = locator.mesh.cellField("source_cell").values;
    assert(ids.every((id, row) => id !== row));
    const expected = reportedCells(new Locator(hyper.toMesh()))
      .map((cells) => cells.map((cell) => cell === null ? null : ids[cell]));
    assertEquals(reportedCells(locator), expected);
    assertEquals(expected[0], [...probe(hyper, points).getChild("cell")!]);
    assertThrows(() => locator.signedDistance([0, 0, 0]), MeshframeError, `cell ${ids[0]} is a`);
  });

  Deno.test(`probe accepts a ${Locator.name} of the same grid`, () => {
    for (const grid of [regular, hyper]) {
      const locator = new Locator(grid);
      for (const source of [grid, grid.toMesh()]) {
        assertEquals(
          plainRows(probe(source, points, { locator })),
          plainRows(probe(source, points)),
        );
      }
    }
  });
}

Deno.test("a grid serves as points, and gives those of its mesh", () => {
  const turned = RegularGrid.from({
    dimensions: [2, 3, 2],
    direction: [0, -1, 0, 1, 0, 0, 0, 0, 1],
  });
  for (const grid of [regular, turned, hyper]) {
    const mesh = grid.toMesh();
    for (const Locator of [PointLocator, OctreeLocator]) {
      assertEquals(plainRows(new Locator(grid).points), plainRows(new Locator(mesh).points));
    }
    assertEquals(plainRows(probe(regular, grid)), plainRows(probe(regular, mesh)));
  }
});

Deno.test("a regular grid gives its points without building cells", () => {
  const grid = RegularGrid.from({ dimensions: [2, 2, 2] });
  grid.toMesh = () => {
    throw new Error("The cells were built");
  };
  assertEquals(new PointLocator(grid).pointCount, 8);
});

Deno.test("mergePoints takes grids, and carries their fields", () => {
  for (const grid of [regular, hyper]) {
    const mesh = grid.toMesh(), merged = mergePoints(grid, { tolerance: 0.31 });
    assert(merged.pointCount < mesh.pointCount);
    assertEquals(
      plainRows(merged.points),
      plainRows(mergePoints(mesh, { tolerance: 0.31 }).points),
    );
    assertEquals([...merged.cellFields], [...mesh.cellFields]);
  }
});

Deno.test("the default locator outlasts a change of fields, and holds none of them", () => {
  const mesh = boxMesh("tetra", 2).withPointField("a", (x) => x), locator = defaultLocatorOf(mesh);
  assertStrictEquals(defaultLocatorOf(mesh.withPointField("b", (x) => x)), locator);
  assertStrictEquals(
    defaultLocatorOf(mesh.withCellField("c", new Int32Array(mesh.cellCount))),
    locator,
  );
  assertEquals([locator.mesh.pointFields.size, locator.mesh.cellFields.size], [0, 0]);
  assert(defaultLocatorOf(boxMesh("tetra", 2)) !== locator);
});

Deno.test("the default locator keeps the orders of Lagrange cells", () => {
  const mesh = Mesh.from({
    positions: [[0, 0, 0], [2, 0, 0], [2, 1, 0], [0, 1, 0], [1, 0, 0], [1, 1, 0]],
    cellTypes: CellType.lagrangeQuad,
    offsets: [0, 6],
    connectivity: [0, 1, 2, 3, 4, 5],
    cellFields: { HigherOrderDegrees: [[2, 1, 0]] },
  });
  assertEquals(defaultLocatorOf(mesh).findCell([1.5, 0.5, 0])?.cell, 0);
});

Deno.test("lists of neighbours are whole when a sample of the queries misjudges their length", () => {
  const locator = new PointLocator(randomPoints(9000, 3, [0, 1, 0, 1, 0, 1]));
  // Only the queries that are not sampled find anything, and each finds more than a writer holds.
  const queries = Array.from({ length: 130 }, (_, i) => i % 61 === 1 ? [0, 0, i / 130] : [9, 9, 9]);
  const rows = plainRows(locator.within(queries, 2));
  queries.forEach((query, i) => {
    const expected = locator.pointsWithin(query, 2)!;
    assertEquals(rows[i], {
      id: expected.map((n) => n.id),
      distance: expected.map((n) => n.distance),
    });
  });
  assertEquals(rows[1].id.length, 9000);
});

Deno.test("results name their columns to the compiler", () => {
  const hit = new BspTreeLocator(regular).closestPoints([[0, 0, -2]]).get(0)!;
  const near = new PointLocator(regular).nearest([[0, 0, -2]]).get(0)!;
  // @ts-expect-error A distance is a number.
  const _text: string = hit.distance;
  // @ts-expect-error So is an id.
  const _name: string = near.id;
  assertEquals([hit.distance, near.distance], [2, 2]);
});
