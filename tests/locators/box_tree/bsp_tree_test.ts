import { assert, assertEquals, assertThrows } from "@std/assert";
import { join } from "node:path";
import {
  BspTreeLocator,
  CellTreeLocator,
  CellType,
  Mesh,
  MeshframeError,
  probe,
} from "../../../mod.ts";
import { boxMesh, moveMesh, movePoints, PLACEMENTS } from "../../support/meshes.ts";
import { randomPoints } from "../../support/random.ts";
import { cubeSurface, toLumpyBall } from "../../support/surfaces.ts";
import { assertNear, cornersOf, plainRows, triples } from "../cell_support.ts";

const ROOT = join(import.meta.dirname!, "..", "..", "..");
const ball = cubeSurface("triangle", 8, toLumpyBall);

Deno.test("each cell lies in one leaf, whose box fits its cells tightly", () => {
  for (const mesh of [ball, boxMesh("tetra", 4, { jitter: 0.2 }), boxMesh("quad", 9)]) {
    const locator = new BspTreeLocator(mesh, { leafSize: 5 }), boxes = plainRows(locator.boxes());
    const leaves = [...locator.leafCells().getChild("cell")!].map((list): number[] => [...list]);
    assertEquals(leaves.flat().sort((a, b) => a - b), [...mesh.cellTypes.keys()]);
    leaves.forEach((cells, i) => {
      assert(boxes[i].leaf && boxes[i].count === cells.length && cells.length <= 5);
      ["x", "y", "z"].forEach((axis, k) => {
        const values = cells.flatMap((cell) => cornersOf(mesh, cell).map((p) => p[k]));
        const gaps = [
          Math.min(...values) - boxes[i][`${axis}min`],
          boxes[i][`${axis}max`] - Math.max(...values),
        ];
        assertNear(gaps, [5e-7, 5e-7], 5e-7);
      });
    });
    let nodeCount = 0;
    for (let level = 0; level <= locator.depth; level++) {
      const rows: { level: number; count: number }[] = plainRows(locator.boxes(level));
      assertEquals(rows.reduce((sum, row) => sum + row.count, 0), mesh.cellCount);
      assertEquals(locator.boxMesh(level).cellCount, rows.length);
      nodeCount += rows.filter((row) => row.level === level).length;
    }
    assertEquals(locator.nodeCount, nodeCount);
    assert(locator.byteLength > 32 * mesh.cellCount);
  }
});

Deno.test("a split parts the cells below a plane from those across it and above it", () => {
  const [below, across, above] = plainRows(new BspTreeLocator(ball).boxes(1));
  assert(across.count < Math.min(below.count, above.count));
  assert(["x", "y", "z"].some((axis) => below[`${axis}max`] <= above[`${axis}min`]));
});

Deno.test("depth stays small on duplicates, fans and graded cells, and obeys maxDepth", () => {
  const ids = Array.from({ length: 3000 }, (_, i) => i);
  const rim = ids.map((i) => [Math.cos(i / 500), Math.sin(i / 500), 0]);
  const graded = ids.map((i) => [1.02 ** i, i % 2 * 1.02 ** i, 0]);
  const cases = [
    [rim, ids.flatMap(() => [0, 1000, 2000])],
    [rim, ids.slice(2).flatMap((i) => [0, i - 1, i])],
    [graded, ids.slice(2).flatMap((i) => [i - 2, i - 1, i])],
  ] as const;
  for (const [positions, connectivity] of cases) {
    const mesh = Mesh.from({ positions, cellTypes: CellType.triangle, connectivity });
    const locator = new BspTreeLocator(mesh);
    assert(locator.depth < 40, `depth ${locator.depth}`);
    assertEquals(locator.intersectRay([1, 0, 1], [0, 0, -1])?.cell, 0);
  }
  const shallow = new BspTreeLocator(ball, { maxDepth: 2 });
  assertEquals(shallow.depth, 2);
  assertEquals(shallow.closestPoint([2, 1, 0]), new BspTreeLocator(ball).closestPoint([2, 1, 0]));
  assertThrows(() => new BspTreeLocator(ball, { leafSize: 0 }), MeshframeError, "leafSize");
  assertThrows(() => new BspTreeLocator(ball, { maxDepth: -1 }), MeshframeError, "maxDepth");
});

Deno.test("a large tree is the same for every thread count", () => {
  const mesh = cubeSurface("triangle", 80, toLumpyBall);
  const [one, three] = [1, 3].map((threads) => new BspTreeLocator(mesh, { threads }));
  const cellsOf = (locator: BspTreeLocator) => locator.leafCells().getChild("cell")!.getChildAt(0)!;
  assertEquals(cellsOf(one).toArray(), cellsOf(three).toArray());
  const directions = randomPoints(20_000, 1, [-1, 1, -1, 1, -1, 1]);
  const [a, b] = [three, new CellTreeLocator(mesh)].map((locator) =>
    locator.intersectRays([0, 0, 0], directions, { threads: 3 }).getChild("cell")!
  );
  assertEquals([a.nullCount, a.toArray()], [0, b.toArray()]);
});

Deno.test("both trees find the same containing cells, and probe takes either", () => {
  for (const type of ["triangle", "tetra", "hexahedron", "pyramid"] as const) {
    for (const place of Object.values(PLACEMENTS)) {
      const mesh = moveMesh(boxMesh(type, 3, { jitter: 0.1 }), place);
      const box = [-0.1, 1.1, -0.1, 1.1, 0, +(type !== "triangle")];
      const points = [...movePoints(randomPoints(60, 2, box), place), ...mesh.positions, NaN, 0, 0];
      const locator = new BspTreeLocator(mesh);
      const expected = [...new CellTreeLocator(mesh).findCells(points).getChild("cell")!];
      assertEquals([...locator.findCells(points).getChild("cell")!], expected);
      assertEquals(triples(points).map((point) => locator.findCell(point)?.cell ?? null), expected);
      assertEquals([...probe(mesh, points, { locator }).getChild("cell")!], expected);
    }
  }
});

Deno.test("the kernel runs without any permission", async () => {
  const script = `
    import { BspTreeLocator, Mesh } from "${new URL("../../../mod.ts", import.meta.url)}";
    const positions = [0, 0, 0, 4, 0, 0, 0, 4, 0];
    const locator = new BspTreeLocator(Mesh.from({ positions, cellTypes: 5, connectivity: [0, 1, 2] }));
    const hits = locator.intersectRays(Array(9000).fill([1, 1, 3]), [0, 0, -1]);
    console.log(String(hits.getChild("t").toArray().reduce((sum, t) => sum + t)));`;
  const args = [
    "run",
    "--no-prompt",
    "--config=deno.json",
    `data:text/javascript,${encodeURIComponent(script)}`,
  ];
  const { stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).output();
  assertEquals(new TextDecoder().decode(stdout), "27000\n", new TextDecoder().decode(stderr));
});

Deno.test("an unused point far away does not coarsen the tree", () => {
  const { cellTypes, connectivity } = ball, positions = [...ball.positions, 1e12, 1e12, 1e12];
  const stray = new BspTreeLocator(Mesh.from({ positions, cellTypes, connectivity }));
  assertEquals(plainRows(stray.boxes()), plainRows(new BspTreeLocator(ball).boxes()));
});

Deno.test("the length of a plane's normal does not matter", () => {
  const locator = new BspTreeLocator(ball), origin = [0.1, 0.2, 0.3];
  for (const x of [5e-324, 1.7e308]) {
    const found = locator.cellsAlongPlane(origin, [x, x, 0]);
    assertEquals(found, locator.cellsAlongPlane(origin, [1, 1, 0]));
  }
});

Deno.test("a bare number in place of the options is refused, not passed over", () => {
  const locator = new BspTreeLocator(ball), point = [0, 0, 0];
  for (const options of [0.5, null, point] as never[]) {
    for (
      const call of [
        () => new BspTreeLocator(ball, options),
        () => locator.closestPoint(point, options),
        () => locator.intersectSegments(point, [1, 2, 3], options),
        () => locator.findCell(point, options),
        () => locator.signedDistances(point, options),
        () => locator.cellsInBoxes([], options),
      ]
    ) assertThrows(call, MeshframeError, "options must be an object");
  }
});
