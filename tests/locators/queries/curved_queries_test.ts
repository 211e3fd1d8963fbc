import { assert, assertEquals } from "@std/assert";
import { BspTreeLocator, CellType, Mesh, readMesh } from "../../../mod.ts";
import { CURVED_ELEMENTS, nameOf, oneCell, parametricPoints } from "../../support/curved.ts";
import { moveMesh, PLACEMENTS } from "../../support/meshes.ts";
import { randomPoints } from "../../support/random.ts";
import { cubeSurface } from "../../support/surfaces.ts";
import {
  assertNear,
  between,
  cornersOf,
  distance,
  locatorsOf,
  minus,
  triples,
} from "../cell_support.ts";

/** Six-node triangles whose nodes are on the unit sphere. */
function curvedSphere(): Mesh {
  const flat = cubeSurface("triangle", 3);
  const nodes = Array.from(flat.cellTypes).flatMap((_, cell) => {
    const corners = cornersOf(flat, cell);
    return [
      ...corners,
      ...corners.map((p, i) => p.map((x, k) => (x + corners[(i + 1) % 3][k]) / 2)),
    ];
  });
  const positions = nodes.map((p) => p.map((x) => x / Math.hypot(...p)));
  return Mesh.from({
    positions,
    cellTypes: CellType.quadraticTriangle,
    connectivity: [...nodes.keys()],
  });
}

/** One cell of z = 1 - (x - 1/2)², whose ridge is higher than any of its nodes. */
const arch = Mesh.from({
  positions: [[-1, -1], [1, -1], [1, 1], [-1, 1], [0, -1], [1, 0], [0, 1], [-1, 0]]
    .map(([x, y]) => [x, y, 1 - (x - 0.5) ** 2]),
  cellTypes: CellType.quadraticQuad,
  connectivity: [0, 1, 2, 3, 4, 5, 6, 7],
});

Deno.test("every query finds the bulge of a curved cell", () => {
  for (const locator of locatorsOf(arch)) {
    const hits = locator.intersectRayAll([0, 0.2, 0.96], [1, 0, 0])!;
    assertNear(hits.map((hit) => hit.t), [0.3, 0.7], 1e-13);
    assertEquals(locator.intersectRay([0, 0.2, 0.96], [1, 0, 0]), hits[0]);
    assertNear(locator.closestPoint([0.5, 0.2, 1.3])!.position, [0.5, 0.2, 1], 1e-7);
    assertEquals(locator.findCell([0.5, 0, 1])?.cell, 0);
    assertEquals(locator.cellsAlongLine([0, 0, 0.99], [1, 0, 0.99])!.length, 1);
    assertEquals(locator.cellsAlongLine([0, 0, 1.01], [1, 0, 1.01])!.length, 0);
    assertEquals(locator.cellsAlongLine([0, 0, 1.01], [1, 0, 1.01], { radius: 0.02 })!.length, 1);
    assertEquals(locator.cellsAlongPlane([0, 0, 0.99], [0, 0, 1])!.length, 1);
    assertEquals(locator.cellsAlongPlane([0, 0, 3], [0, 0, 1])!.length, 0);
    assertEquals(locator.cellsInBox([0, 1, 0, 1, 0.99, 2])!.length, 1);
  }
});

Deno.test("rays through the nodes and edges of curved cells hit once, at any scale or offset", () => {
  for (const [name, place] of Object.entries(PLACEMENTS)) {
    const mesh = moveMesh(curvedSphere(), place), locator = new BspTreeLocator(mesh);
    const centre = place(0.1, -0.2, 0.05);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      for (const r of [0, 0.3, 0.5]) {
        const hits = locator.intersectRayAll(
          centre,
          minus(mesh.cell(cell).toWorld([r, 0, 0]), centre),
        )!;
        assertNear(hits.map((hit) => hit.t), [1], 1e-7, `${name}, cell ${cell}`);
      }
    }
  }
});

Deno.test("signed distances to a curved sphere are nearly those to the true one", () => {
  const mesh = curvedSphere(), points = triples(randomPoints(100, 1, [-2, 2, -1, 1, -1, 1]));
  for (const locator of locatorsOf(mesh).slice(0, 2)) {
    const found = [...locator.signedDistances(points).getChild("distance")!];
    assertNear(found, points.map((p) => Math.hypot(...p) - 1), 0.01);
  }
});

Deno.test("on curved solids, hits part the cells along a ray and no sample beats the closest point", async () => {
  const mesh = await readMesh(new URL("../../../data/bracket_quadratic.vtu", import.meta.url));
  const from = triples(randomPoints(30, 2, mesh.bounds));
  const to = triples(randomPoints(30, 3, mesh.bounds));
  const locator = new BspTreeLocator(mesh), nodes = triples(mesh.positions);
  let hitCount = 0;
  from.forEach((start, i) => {
    const stops = [0, ...locator.intersectSegmentAll(start, to[i])!.map((hit) => hit.t), 1];
    const passed = stops.slice(1).map((end, k) => {
      const cells = [0.01, 0.5, 0.99].map((share) => {
        const point = between(start, to[i], stops[k] + share * (end - stops[k]));
        return locator.findCell(point, { tolerance: 0 })?.cell ?? -1;
      });
      assertEquals(new Set(cells).size, 1);
      return cells[0];
    });
    assert(passed.every((cell, k) => cell !== passed[k - 1]));
    const along = [...new Set(passed)].filter((cell) => cell >= 0).sort((a, b) => a - b);
    assertEquals([...locator.cellsAlongLine(start, to[i])!], along);
    hitCount += stops.length - 2;
    const closest = locator.closestPoint(start)!;
    assertNear([distance(start, mesh.cell(closest.cell).toWorld(closest.pcoords))], [
      closest.distance,
    ], 1e-10);
    assert(nodes.every((node) => distance(start, node) >= closest.distance - 1e-10));
  });
  assert(hitCount > 50);
});

Deno.test("a point of any curved element is its own closest point, and on a line through it", () => {
  for (const element of CURVED_ELEMENTS) {
    const mesh = oneCell(element), locator = new BspTreeLocator(mesh), name = nameOf(element);
    const { dimension } = element.domain;
    for (const pcoords of parametricPoints(element, 4)) {
      const point = mesh.cell(0).toWorld(pcoords), from = minus(point, [1.1, -0.7, 3]);
      const to = between(from, point, 2);
      const hits = locator.intersectSegmentAll(from, to, { radius: 1e-12 })!;
      assertNear([locator.closestPoint(point)!.distance], [0], 1e-12, name);
      assertEquals(locator.cellsAlongLine(from, to, { radius: 1e-12 })!.length, 1, name);
      assertEquals(locator.cellsAlongPlane(point, [1, 2, 3])!.length, 1, name);
      for (const hit of hits) assertNear(hit.position, between(from, to, hit.t), 1e-11, name);
      if (dimension < 3) assertNear(hits.map((hit) => hit.t), [0.5], 1e-11, name);
      else {assert(
          hits.length % 2 === 0 && hits[0].t < 0.5 + 1e-11 && hits.at(-1)!.t > 0.5 - 1e-11,
          name,
        );}
    }
  }
});
