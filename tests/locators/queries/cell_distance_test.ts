import { assert, assertEquals, assertThrows } from "@std/assert";
import { lagrangeElement } from "../../../lib/cells/reference/curved_elements.ts";
import {
  boundary,
  BspTreeLocator,
  CellType,
  InvalidMeshError,
  Mesh,
  MeshframeError,
} from "../../../mod.ts";
import { curvedBoxMesh } from "../../support/curved.ts";
import { boxMesh, moveMesh, movePoints, PLACEMENTS } from "../../support/meshes.ts";
import { randomPoints } from "../../support/random.ts";
import { cubeSurface, toLumpyBall } from "../../support/surfaces.ts";
import {
  assertNear,
  between,
  cornersOf,
  cross,
  distance,
  dot,
  locatorsOf,
  minus,
  plainRows,
  triples,
} from "../cell_support.ts";

const AROUND = [-2, 2, -2, 2, -2, 2];
const ball = cubeSurface("triangle", 6, toLumpyBall);

function distanceToTriangle(corners: number[][], point: number[]): number {
  const normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
  const edges = corners.map((a, i) => [a, corners[(i + 1) % 3]]);
  if (edges.every(([a, b]) => dot(normal, cross(minus(b, a), minus(point, a))) > 0)) {
    return Math.abs(dot(normal, minus(point, corners[0]))) / Math.hypot(...normal);
  }
  return Math.min(...edges.map(([a, b]) => {
    const along = dot(minus(point, a), minus(b, a)) / distance(a, b) ** 2 || 0;
    return distance(point, between(a, b, Math.max(0, Math.min(1, along))));
  }));
}

/** The signed distance to the cube from -1 to 1. */
function distanceToCube(point: number[]): number {
  const excess = point.map((x) => Math.abs(x) - 1);
  return Math.hypot(...excess.map((x) => Math.max(0, x))) + Math.min(0, Math.max(...excess));
}

Deno.test("closest points agree with brute force, near and far, and ties go to the lowest id", () => {
  const triangles = Array.from(ball.cellTypes, (_, cell) => cornersOf(ball, cell));
  const near = triples(randomPoints(100, 1, AROUND));
  const far = near.slice(0, 20).map((point) => point.map((x) => 1e6 * x));
  const locators = locatorsOf(ball);
  for (const point of [...near, ...far, ...triples(ball.positions).slice(0, 30)]) {
    const distances = triangles.map((corners) => distanceToTriangle(corners, point));
    const least = Math.min(...distances), within = 4e-15 * (1 + least);
    for (const locator of locators) {
      const found = locator.closestPoint(point)!;
      assertEquals(found.cell, distances.findIndex((value) => value <= least + within));
      assertNear([found.distance, distance(point, found.position)], [least, least], 2 * within);
      assertNear(found.position, ball.cell(found.cell).toWorld(found.pcoords), 1e-14);
      assertEquals(locator.closestPoint(point, { radius: found.distance }), found);
      if (least > 0) assertEquals(locator.closestPoint(point, { radius: 0.999 * least }), null);
    }
  }
});

Deno.test("needles and triangles without area have closest points", () => {
  const positions = [[0, 0, 0], [1, 1, 1], [2, 2, 2], [2, 2, 2 + 1e-13]];
  for (const connectivity of [[0, 1, 2], [0, 2, 2], [0, 2, 3], [0, 1, 3]]) {
    const mesh = Mesh.from({ positions, cellTypes: CellType.triangle, connectivity });
    const { position } = new BspTreeLocator(mesh).closestPoint([1.3, -0.7, 0.3])!;
    assertNear(position, [0.3, 0.3, 0.3], 1e-7);
  }
});

Deno.test("the closest point of a box of any cell type is the query, clamped", () => {
  const points = triples(randomPoints(40, 2, [-0.5, 1.5, -0.5, 1.5, -0.5, 1.5]));
  for (
    const type of ["quad", "pixel", "tetra", "hexahedron", "voxel", "wedge", "pyramid"] as const
  ) {
    const mesh = boxMesh(type, 3), { bounds } = mesh;
    for (const locator of locatorsOf(mesh).slice(0, 2)) {
      for (const point of points) {
        const expected = point.map((x, k) => Math.max(0, Math.min(bounds[2 * k + 1], x)));
        const found = locator.closestPoint(point)!;
        assertNear([found.distance], [distance(point, expected)], 1e-13, type);
        assertNear(found.position, expected, 1e-7, type);
        assertNear(found.position, mesh.cell(found.cell).toWorld(found.pcoords), 1e-13, type);
        if (bounds[5] > 0) assertEquals(locator.containsPoint(point), found.distance === 0);
      }
      if (bounds[5] === 0) continue;
      const inside = locator.containsPoints([...points, [NaN, 0, 0]]).getChild("inside")!;
      assertEquals([...inside], [...points.map((point) => locator.containsPoint(point)), null]);
    }
  }
});

Deno.test("signed distances to a cube are its closed form, at any scale or offset", () => {
  const lattice = Array.from(
    { length: 343 },
    (_, i) => [i % 7, Math.floor(i / 7) % 7, Math.floor(i / 49)].map((step) => step / 2 - 1.5),
  );
  const points = [...lattice, ...triples(randomPoints(100, 3, AROUND))];
  const expected = points.map(distanceToCube);
  for (const type of ["triangle", "quad"] as const) {
    for (const [name, place] of Object.entries(PLACEMENTS)) {
      const scale = distance(place(0, 0, 0), place(1, 0, 0));
      const moved = movePoints(points.flat(), place);
      for (const locator of locatorsOf(moveMesh(cubeSurface(type, 4), place)).slice(0, 2)) {
        const found = [...locator.signedDistances(moved).getChild("distance")!];
        assertNear(found.map((value) => value / scale), expected, 1e-8, `${type}, ${name}`);
        assertEquals(triples(moved).map((point) => locator.signedDistance(point)), found);
        if (name === "tilted") continue;
        const inside = [...locator.containsPoints(moved).getChild("inside")!];
        assertEquals(inside, expected.map((value) => value <= 0), `${type}, ${name}`);
      }
    }
  }
});

Deno.test("a point on a quad or a curved cell is inside, and one just off it is not", () => {
  const onWalls = triples(randomPoints(300, 6)).map((point, i) => point.with(i % 3, i >> 2 & 1));
  const beyond = onWalls.map((point, i) => point.with(i % 3, i >> 2 & 1 ? 1 + 1e-12 : -1e-12));
  const cubic = lagrangeElement(CellType.lagrangeWedge, [3, 3, 3]);
  for (const solid of [boxMesh("hexahedron", 3), curvedBoxMesh(cubic, 2, (...xyz) => xyz)]) {
    const skin = boundary(solid), locator = new BspTreeLocator(skin);
    const answers = (
      points: number[][],
    ) => [...new Set(points.map((p) => locator.containsPoint(p)))];
    assertEquals(answers([...onWalls, ...triples(skin.positions)]), [true]);
    assertEquals(answers(beyond), [false]);
  }
});

Deno.test("inside tests agree with the solid angle, on a soup of mixed windings too", () => {
  const triangles = Array.from(ball.cellTypes, (_, cell) => cornersOf(ball, cell));
  const solidAngle = (point: number[]) =>
    triangles.reduce((sum, corners) => {
      const [a, b, c] = corners.map((p) => minus(p, point).map((x) => x / distance(p, point)));
      return sum + 2 * Math.atan2(dot(a, cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
    }, 0);
  const soup = Mesh.from({
    positions: triangles.flatMap((corners, i) => i % 3 ? corners : corners.toReversed()),
    cellTypes: CellType.triangle,
    connectivity: Array.from(ball.connectivity.keys()),
  });
  const points = triples(randomPoints(200, 4, ball.bounds));
  const expected = points.map((point) => solidAngle(point) > 2 * Math.PI);
  assert(expected.includes(true) && expected.includes(false));
  for (const locator of [...locatorsOf(ball), ...locatorsOf(soup)]) {
    assertEquals(points.map((point) => locator.containsPoint(point)), expected);
  }
});

Deno.test("batches of closest points equal single queries for every thread count", () => {
  const points = randomPoints(5000, 5, AROUND), locator = new BspTreeLocator(ball);
  const nothing = { cell: null, distance: null, position: null, pcoords: null };
  const expected = triples(points).map((p) => locator.closestPoint(p, { radius: 1 }) ?? nothing);
  for (const threads of [1, 3]) {
    const table = locator.closestPoints(points, { radius: 1, threads });
    assertEquals(plainRows(table), plainRows(expected));
  }
});

Deno.test("distances: NaN and empty meshes give null; open surfaces and solids are refused", () => {
  const locator = new BspTreeLocator(ball), origin = [0, 0, 0], nan = [0, NaN, 0];
  const nothing = Mesh.from({ positions: [], cellTypes: CellType.triangle, connectivity: [] });
  for (
    const [on, point] of [
      [locator, nan],
      ...locatorsOf(nothing).map((on) => [on, origin] as const),
    ] as const
  ) {
    const answers = [on.closestPoint(point), on.containsPoint(point), on.signedDistance(point)];
    assertEquals(answers, [null, null, null]);
    assertEquals(plainRows(on.signedDistances(point)), [{ distance: null, cell: null }]);
  }
  assertThrows(() => locator.closestPoint(origin, { radius: -1 }), MeshframeError, "radius");
  assertThrows(() => locator.closestPoints(origin, { radius: NaN }), MeshframeError, "radius");

  const { positions, connectivity } = ball;
  const holed = new BspTreeLocator(
    Mesh.from({ positions, cellTypes: CellType.triangle, connectivity: connectivity.slice(3) }),
  );
  assertEquals(holed.containsPoint(origin, { allowOpen: true }), true);
  assertThrows(() => holed.containsPoint(origin), InvalidMeshError, "is open");
  const solid = new BspTreeLocator(boxMesh("tetra", 1));
  assertThrows(() => solid.signedDistance(origin), InvalidMeshError, "boundary(mesh)");
});
