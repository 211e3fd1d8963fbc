import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import {
  boundary,
  BspTreeLocator,
  cellSizes,
  CellTreeLocator,
  mergePoints,
  Mesh,
  orientation,
  probe,
  readMesh,
  tetrahedralize,
  Triangulation,
} from "../../../mod.ts";
import { corpusPath, corpusTest } from "../../support/corpus.ts";
import { boxMesh, movePoints, PLACEMENTS } from "../../support/meshes.ts";
import { randomPoints } from "../../support/random.ts";
import { cellsOf, sizesOf, sum } from "../../support/simplices.js";
import { pointsOf, prismBox, shuffledMesh } from "../cut/cutting_meshes.js";

/** A polyhedron over a polygon, from z = 0 to 1. */
function column(plan, seed) {
  const low = [...plan.keys()], high = low.map((id) => id + plan.length);
  const walls = low.map((id, k) => [low.at(k - 1), id, high[k], high.at(k - 1)]);
  const points = [0, 1].flatMap((z) => plan.map((xy) => [...xy, z]));
  return shuffledMesh(points, [["polyhedron", [...low, ...high], [low, high, ...walls]]], seed);
}

const ELL = [[0, 0], [1, 0], [1, 0.4], [0.4, 0.4], [0.4, 1], [0, 1]];
const tripleAt = (xyz, i) => [...xyz.subarray(3 * i, 3 * i + 3)];
const assertNear = (a, b, within = 1e-12) =>
  assert(Math.hypot(...Array.from(a, (value, k) => value - b[k])) <= within, `${a} is not ${b}`);

Deno.test("polyhedra among prisms hold linear fields, wherever the mesh is", () => {
  const xyz = randomPoints(200, 1);
  for (const [seed, place] of Object.values(PLACEMENTS).entries()) {
    const box = prismBox(seed), { cellTypes, offsets, connectivity, polyhedronFaces } = box;
    const positions = movePoints(box.positions, place);
    const mesh = Mesh.from({ positions, cellTypes, offsets, connectivity, polyhedronFaces })
      .withPointField("at", box.positions);
    for (const points of [xyz, box.positions]) {
      const found = probe(mesh, movePoints(points, place)).getChild("at");
      assertEquals(found.nullCount, 0);
      [...found].forEach((at, i) => assertNear(at.toArray(), tripleAt(points, i), 1e-8));
    }
  }
});

Deno.test("a concave polyhedron is probed as its tetrahedra are, and not in its notch", () => {
  const xyz = randomPoints(300, 2), newPoints = new Set();
  for (let seed = 0; seed < 12; seed++) {
    // Turned half round, the corner that comes first no longer sees every face.
    const turn = (xy) => xy.slice(0, 2).map((value) => seed % 2 ? 1 - value : value);
    const mesh = column(ELL.map(turn), seed).withPointField(
      "f",
      (x, y, z) => Math.sin(5 * x + 3 * y * z),
    );
    const split = tetrahedralize(mesh), cell = mesh.cell(0), { values } = mesh.pointField("f");
    newPoints.add(split.pointCount - mesh.pointCount);
    const expected = [...probe(split, xyz).getChild("f")];
    [...probe(mesh, xyz).getChild("f")].forEach((value, i) => {
      const point = tripleAt(xyz, i), gap = Math.max(0, Math.min(...turn(point)) - 0.4);
      assertEquals(value === null, gap > 0);
      if (value !== null) assertAlmostEquals(value, expected[i], 1e-12);
      if (i >= 20) return;
      const { weights, distanceSquared, pcoords } = cell.locate(point);
      assertAlmostEquals(Math.sqrt(distanceSquared), gap, 1e-12);
      if (value === null) return;
      assertNear(cell.toWorld(pcoords), point);
      const blend = weights.reduce((sum, weight, k) => sum + weight * values[cell.pointIds[k]], 0);
      assertAlmostEquals(blend, value, 1e-12);
    });
    cell.pointIds.forEach((id, node) =>
      assertNear(cell.toWorld(tripleAt(cell.parametricNodes, node)), tripleAt(mesh.positions, id))
    );
  }
  assertEquals([...newPoints].sort(), [0, 1], "splits with and without a centre are both covered");
});

Deno.test("segments cross a polyhedron at its own faces only", () => {
  const from = [1.1, 0.1, 0.3], to = [0.1, 1.1, 0.7];
  for (let seed = 0; seed < 12; seed++) {
    const mesh = column(ELL, seed), crossings = mesh.cell(0).intersectSegment(from, to);
    assertEquals(crossings.map(({ face }) => face), [4, 5, 6, 7]);
    assertNear(crossings.map(({ t }) => t), [0.1, 0.3, 0.7, 0.9]);
    for (const locator of [new BspTreeLocator(mesh), new CellTreeLocator(mesh)]) {
      const hit = locator.intersectSegments([0.1, 0.1, 0.5], [0.1, 2.1, 0.5]).get(0);
      assertAlmostEquals(hit.t, 0.45, 1e-12);
      assertNear(mesh.cell(0).toWorld(hit.pcoords.toArray()), [0.1, 1, 0.5]);
      assertAlmostEquals(locator.closestPoint([0.9, 0.6, 0.5]).distance, 0.2, 1e-12);
    }
  }
});

Deno.test("a convex point set is its hull", () => {
  const tips = [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]];
  const mesh = shuffledMesh(tips, [["convexPointSet", [...tips.keys()]]], 1)
    .withPointField("x", (x) => x);
  assertEquals([mesh.cell(0).faces.length, mesh.cell(0).edges.length], [8, 12]);
  const xyz = randomPoints(200, 3, [-1, 1, -1, 1, -1, 1]);
  [...probe(mesh, xyz).getChild("x")].forEach((x, i) => {
    assertEquals(x === null, tripleAt(xyz, i).reduce((sum, c) => sum + Math.abs(c), 0) > 1);
    if (x !== null) assertAlmostEquals(x, xyz[3 * i], 1e-12);
  });
});

Deno.test("a polyhedron that no point sees all of is found in both its arms", () => {
  const plan = [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]];
  const xyz = randomPoints(200, 4, [0, 3, 0, 3, 0, 1]);
  for (let seed = 0; seed < 6; seed++) {
    const mesh = column(plan, seed).withPointField("at", (...at) => at), cell = mesh.cell(0);
    [...probe(mesh, xyz).getChild("at")].forEach((at, i) => {
      const point = tripleAt(xyz, i);
      assertEquals(at === null, point[0] > 1 && point[0] < 2 && point[1] > 1);
      if (at === null || i >= 30) return;
      assertNear(at.toArray(), point);
      const { weights } = cell.locate(point), { positions } = cell;
      assertNear([weights.reduce((sum, weight, k) => sum + weight * positions[3 * k], 0)], point);
    });
    assertEquals(cell.intersectSegment([-1, 2, 0.3], [4, 2.1, 0.6]).length, 4);
  }
});

Deno.test("a star-shaped polyhedron is split however few of its points see all of it", () => {
  const plan = [[0, 0], [1000, 0], [1000, 1], [1, 1], [1, 1000], [0, 1000]];
  for (let seed = 0; seed < 200; seed++) {
    const sizes = sizesOf(tetrahedralize(column(plan, seed)));
    assert(sizes.every((size) => size > 0));
    assertAlmostEquals(sum(sizes), 1999, 1e-6);
  }
});

Deno.test("a polyhedron is split though rounding has shrunk a tiny face or turned it over", () => {
  const xyz = randomPoints(50, 5);
  for (const [seed, bevel] of [0, -1e-7, -1e-4, 0, -1e-7, -1e-4].entries()) {
    const mesh = column([[0, 0], [1, 0], [1, 1 - bevel], [1 - bevel, 1], [0, 1]], seed);
    // The pieces over a face that is turned over stay so, and the sum is exact.
    const sizes = sizesOf(tetrahedralize(mesh, { onWarning() {} }));
    assert(sizes.every((size) => size > bevel - 1e-16));
    assertAlmostEquals(sum(sizes), 1 - bevel ** 2 / 2, 1e-12);
    const found = probe(mesh.withPointField("at", mesh.positions), xyz).getChild("at");
    [...found].forEach((at, i) => assertNear(at.toArray(), tripleAt(xyz, i)));
  }
});

Deno.test("a polyhedron is split after mergePoints has closed some of its edges and faces", () => {
  const corners = pointsOf(boxMesh("hexahedron", 1)), nodes = [...corners.keys()];
  const faces = ["0132", "4576", "0154", "2376", "0264", "1375"].map((f) => Array.from(f, Number));
  // Each of the edges along x in turn loses its length.
  for (let seed = 0; seed < 24; seed++) {
    const from = 2 * (seed % 4), first = seed >> 2;
    const points = corners.with(from + 1, corners[from]);
    const order = [...faces.slice(first), ...faces.slice(0, first)];
    const mesh = mergePoints(shuffledMesh(points, [["polyhedron", nodes, order]], seed));
    const size = sum(sizesOf(tetrahedralize(mesh)));
    assert(size > 0.66 && size < 0.84, `the size is ${size}`);
    assertAlmostEquals(cellSizes(mesh).get(0).size, size, 1e-12);
    assert(orientation(Triangulation.fromMesh(tetrahedralize(boundary(mesh)))).isOriented);
  }
  // A spike that has closed up leaves a face which passes through a point twice.
  for (let seed = 0; seed < 12; seed++) {
    const cell = ["polyhedron", [...nodes, 8], faces.with(0, [0, 1, 3, 8, 3, 2])];
    const split = tetrahedralize(shuffledMesh([...corners, [0.7, 0.6, 0]], [cell], seed));
    assert(cellsOf(split).every((ids) => new Set(ids).size === 4));
    assertAlmostEquals(sum(sizesOf(split)), 1, 1e-12);
  }
});

Deno.test("a concave polyhedron with coincident points is split", () => {
  const plan = [[0, 0], [9, 0], [9, 1], [9, 1], [1, 1], [1, 9], [0, 9]];
  for (let seed = 0; seed < 12; seed++) {
    assertAlmostEquals(sum(sizesOf(tetrahedralize(column(plan, seed)))), 17, 1e-12);
  }
});

Deno.test("a flat polyhedron holds nothing, and each listener is told of it", () => {
  const locator = new CellTreeLocator(column([[0, 0], [1, 1], [2, 2]], 1));
  for (let round = 0; round < 2; round++) {
    const warnings = [];
    assertEquals(locator.findCell([0.5, 0.5, 0.5], { onWarning: (m) => warnings.push(m) }), null);
    assertEquals(warnings.map((message) => message.includes("cell 0 ")), [true]);
  }
});

corpusTest("the polyhedra of a file are found at their own nodes", async () => {
  const file = await readMesh(corpusPath("vtk-data/polyhedron2pieces.vtu"));
  const found = probe(file.withPointField("at", file.positions), file).getChild("at");
  for (const id of file.connectivity) {
    assertNear(found.get(id).toArray(), tripleAt(file.positions, id));
  }
});
