import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertNotEquals,
  assertStrictEquals,
  assertThrows,
} from "@std/assert";
import { OrderedTriangulator } from "../../../lib/cells/ordered/ordered_triangulator.ts";
import { templateOf } from "../../../lib/cells/ordered/templates.ts";
import { elementOfType } from "../../../lib/cells/reference/elements.ts";
import { CellType, Mesh, MeshframeError } from "../../../mod.ts";
import { pointsOf, shuffledBox, shuffledMesh } from "../../filters/cut/cutting_meshes.js";
import { CURVED_ELEMENTS, raiseOrder } from "../../support/curved.ts";
import { seededRandom } from "../../support/random.ts";
import {
  assertFillsBox,
  cellsOf,
  measure,
  openFacets,
  orientedKey,
  totalSize,
} from "../../support/simplices.js";

const rows = (flat, width) =>
  Array.from(
    { length: flat.length / width },
    (_, k) => [...flat.subarray(width * k, width * k + width)],
  );
const keysOf = (flat, width = 4) => rows(flat, width).map((ids) => orientedKey(ids)).sort();
const shuffle = (items, random) =>
  items.map((item) => [random(), item]).sort((a, b) => a[0] - b[0]).map(([, item]) => item);
const lattice = (n) =>
  Array.from(
    { length: (n + 1) ** 3 },
    (_, k) => [k, k / (n + 1), k / (n + 1) ** 2].map((c) => Math.floor(c) % (n + 1) / n),
  );
const numbered = (points) => points.map((pcoords, id) => ({ id, pcoords }));

/** Negative if the point is inside the sphere through the positive tetrahedron. */
function power(corners, point) {
  const lifted = (p) => p.reduce((sum, c, k) => sum + (c - point[k]) ** 2, 0);
  return -corners.reduce(
    (sum, corner, k) => sum + lifted(corner) * measure(corners.with(k, point)),
    0,
  );
}

Deno.test("random and cospherical points give positive tetrahedra with empty spheres", () => {
  for (let seed = 0; seed < 6; seed++) {
    const random = seededRandom(seed);
    const cloud = Array.from({ length: 40 }, () => [random(), random(), random()]);
    const points = shuffle(seed % 2 ? lattice(3) : [...lattice(1), ...cloud], random);
    const triangulator = new OrderedTriangulator(numbered(points));
    assertFillsBox(Mesh.from(triangulator.toMeshInput()));
    assertEquals(new Set(triangulator.tetrahedra()).size, points.length);
    for (const ids of rows(triangulator.tetrahedra(), 4)) {
      assert(points.every((point) => power(ids.map((id) => points[id]), point) > -1e-14));
    }
  }
});

Deno.test("a point on a sphere through earlier ones is outside it", () => {
  // Then the last corner of a square is an ear, and the diagonal misses it.
  for (let seed = 0; seed < 40; seed++) {
    const points = shuffle(lattice(1), seededRandom(seed));
    const triangles = rows(new OrderedTriangulator(numbered(points)).boundaryTriangles(), 3);
    for (const [axis, wall] of [0, 1, 2].flatMap((axis) => [[axis, 0], [axis, 1]])) {
      const onWall = triangles.filter((ids) => ids.every((id) => points[id][axis] === wall)).flat();
      assertEquals([onWall.length, onWall.filter((id) => id === Math.max(...onWall)).length], [
        6,
        1,
      ]);
    }
  }
});

Deno.test("the result depends on the sort ids, not on the order of adding", () => {
  const random = seededRandom(3), points = numbered(shuffle(lattice(2), random));
  const expected = keysOf(new OrderedTriangulator(points).tetrahedra());
  const mixed = shuffle(points, random);
  const keysFor = (list, options) => keysOf(new OrderedTriangulator(list, options).tetrahedra());
  assertEquals(keysFor(mixed), expected);
  assertEquals(
    keysFor(mixed.map((p) => ({ ...p, sortId: p.id >> 2, secondSortId: p.id & 3 }))),
    expected,
  );
  const reversed = points.map((p) => ({ ...p, sortId: -p.id }));
  assertNotEquals(keysFor(reversed), expected);
  assertEquals(keysFor(reversed, { presorted: true }), expected);
});

Deno.test("thirds on a slanted face make no slivers", () => {
  const points = lattice(3).filter(([x, y, z]) => x + y + z < 1.01);
  const mesh = Mesh.from(new OrderedTriangulator(numbered(points)).toMeshInput());
  assertEquals(mesh.cellCount, 27);
  assertAlmostEquals(totalSize(mesh), 1 / 6, 1e-15);
});

Deno.test("cells that are triangulated apart agree on their faces", () => {
  const solids = CURVED_ELEMENTS.filter(({ domain, degrees }) =>
    domain.dimension === 3 && new Set(degrees).size === 1
  );
  const linear = ["tetra", "hexahedron", "voxel", "wedge", "pyramid"];
  for (const element of [...linear.map((name) => elementOfType(CellType[name])), ...solids]) {
    const [name, base] = [element.type, element.linear.type].map((type) =>
      Object.keys(CellType).find((key) => CellType[key] === type)
    );
    const raised = raiseOrder(shuffledBox(base, 2), element, (x, y, z) => [x, y, z]);
    const mesh = shuffledMesh(pointsOf(raised), cellsOf(raised).map((ids) => [name, ids]), 2);
    const connectivity = cellsOf(mesh).flatMap((
      ids,
    ) => [...OrderedTriangulator.ofCell(element.type, ids).tetrahedra()]);
    assertFillsBox(
      Mesh.from({ positions: mesh.positions, cellTypes: CellType.tetra, connectivity }),
    );
  }
});

Deno.test("a template equals the direct result, and is worked out once per order", () => {
  const element = elementOfType(CellType.hexahedron), corners = rows(element.nodes, 3);
  for (let seed = 0; seed < 30; seed++) {
    const ids = shuffle([3, 10, 11, 50, 51, 70, 98, 99], seededRandom(seed));
    const direct = new OrderedTriangulator(ids.map((id, node) => ({ id, pcoords: corners[node] })));
    assertEquals(
      keysOf(OrderedTriangulator.ofCell(CellType.hexahedron, ids).tetrahedra()),
      keysOf(direct.tetrahedra()),
    );
  }
  assertStrictEquals(
    templateOf(element, [1, 0, 2, 3, 4, 5, 6, 7]),
    templateOf(element, [1, 0, 2, 3, 4, 5, 6, 7]),
  );
});

Deno.test("point types sort the tetrahedra and give a closed boundary", () => {
  const points = numbered(lattice(2)).map((p) => ({
    ...p,
    position: p.pcoords.map((c) => 2 * c),
    type: ["inside", "boundary", "outside"][2 * p.pcoords[0]],
  }));
  const triangulator = new OrderedTriangulator(points);
  const volumes = () =>
    ["inside", "outside", "all"].map((which) =>
      +totalSize(Mesh.from(triangulator.toMeshInput(which))).toFixed(12)
    );
  assertEquals(volumes(), [4, 4, 8]);
  const triangles = rows(triangulator.boundaryTriangles(), 3);
  assertEquals([triangles.length, openFacets(triangles)], [32, []]);
  assertAlmostEquals(
    triangles.reduce(
      (sum, ids) => sum + measure([[0, 0, 0], ...ids.map((id) => points[id].position)]),
      0,
    ),
    4,
    1e-12,
  );
  assertEquals(
    rows(triangulator.boundaryTriangles(13), 3),
    triangles.filter((ids) => ids.includes(13)),
  );
  for (const { id, type } of points) if (type === "outside") triangulator.setType(id, "boundary");
  assertEquals(volumes(), [8, 0, 8]);
  assertEquals(triangulator.point(2), {
    id: 2,
    pcoords: [1, 0, 0],
    position: [2, 0, 0],
    type: "boundary",
    sortId: 2,
    secondSortId: 0,
  });
});

Deno.test("duplicates are left out, flat sets give nothing, and points can be added later", () => {
  const triangulator = new OrderedTriangulator(numbered([...lattice(1).slice(0, 4), [1, 0, 0]]));
  assertEquals(triangulator.tetrahedra().length, 0);
  assertEquals(triangulator.add({ id: -7, pcoords: [0, 0, 1] }), 5);
  assertEquals([...new Set(triangulator.tetrahedra().sort())], [-7, 0, 1, 2, 3]);
  assertEquals(new OrderedTriangulator().boundaryTriangles().length, 0);
});

Deno.test("bad points and cells are refused", () => {
  const triangulator = new OrderedTriangulator();
  assertThrows(
    () => triangulator.add({ id: 0, pcoords: [0, NaN, 0] }),
    MeshframeError,
    "pcoords[1]",
  );
  assertThrows(
    () => triangulator.add({ id: 0, pcoords: [0, 0, 0], type: 1 }),
    MeshframeError,
    '"boundary"',
  );
  assertThrows(() => triangulator.setType(0, "inside"), MeshframeError, "no point 0");
  assertThrows(() => triangulator.tetrahedra("some"), MeshframeError, '"all"');
  assertThrows(
    () => OrderedTriangulator.ofCell(CellType.quad, [0, 1, 2, 3]),
    MeshframeError,
    "quad",
  );
  assertThrows(
    () => OrderedTriangulator.ofCell(CellType.lagrangeTetra, [0, 1, 2, 3, 4]),
    MeshframeError,
    "5 ids",
  );
});
