import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import {
  BspTreeLocator,
  CellType,
  Mesh,
  MeshframeError,
  OctreeLocator,
  PointLocator,
  probe,
  RegularGrid,
} from "../../mod.ts";

const CORNERS = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];
const FACES = [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3];

function triangles(connectivity: number[]): Mesh {
  return Mesh.from({ positions: CORNERS, cellTypes: CellType.triangle, connectivity });
}

Deno.test("probe refuses a locator that has only the first of the cells", () => {
  const locator = new BspTreeLocator(triangles(FACES.slice(0, 6)));
  assertThrows(() => probe(triangles(FACES), [], { locator }), MeshframeError, "must index");
});

Deno.test("of equal points the lowest id is found, in whatever order they came", () => {
  for (const Locator of [PointLocator, OctreeLocator]) {
    const locator = new Locator(),
      ids = Array.from({ length: 200 }, (_, i) => (77 * i + 150) % 200);
    locator.insert(ids.map(() => [1, 2, 3]), { ids });
    assertEquals(locator.findPoint([1, 2, 3]), 0);
    assertEquals(locator.nearestPoints([0, 0, 0], 3)!.map(({ id }) => id), [0, 1, 2]);
  }
});

Deno.test("a box that only touches a cell lists it, on each of the six sides", () => {
  const locator = new BspTreeLocator(RegularGrid.from({ dimensions: [2, 2, 2] }));
  for (let side = 0; side < 6; side++) {
    const box = [0, 1, 0, 1, 0, 1];
    box.splice(side & ~1, 2, ...side & 1 ? [1, 2] : [-1, 0]);
    assertEquals([...locator.cellsInBox(box)!], [0]);
  }
});

Deno.test("an edge of no length neither opens a surface nor is blamed for a hole", () => {
  const collapsed = [0, 0, 1];
  const closed = new BspTreeLocator(triangles([...collapsed, ...FACES]));
  assertEquals(closed.containsPoint([0.1, 0.2, 0.3]), true);
  const open = new BspTreeLocator(triangles([...collapsed, ...FACES.slice(0, 9)]));
  assertThrows(() => open.containsPoint([0.1, 0.2, 0.3]), MeshframeError, "0 to point 2 of cell 1");
});

Deno.test("the signed distance of a point on the surface is 0, never -0", () => {
  assertStrictEquals(new BspTreeLocator(triangles(FACES)).signedDistance([0.25, 0.25, 0]), 0);
});
