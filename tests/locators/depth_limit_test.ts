import {
  append,
  CellTreeLocator,
  CellType,
  Mesh,
  MeshframeError,
  OctreeLocator,
  PointLocator,
  RegularGrid,
} from "@meshframe/core";
import { assert, assertEquals, assertThrows } from "@std/assert";

const POINTS = Array.from(
  { length: 400 },
  (_, i) => [1.1, 2.3, 3.7].map((k) => 2 + 2 * Math.sin(k * i * i)),
);

function assertFindsNearest(locator: OctreeLocator, points: number[][]): void {
  const buckets = new PointLocator(points);
  for (const [x, y, z] of POINTS.slice(0, 40)) {
    assertEquals(locator.nearestPoints([y, z, x], 3), buckets.nearestPoints([y, z, x], 3));
  }
}

Deno.test("a cell tree keeps to maxDepth and gives the same answers", () => {
  const huge = Mesh.from({
    positions: [[-1, 0, 0], [-900, 0, 0], [-1, 900, 0], [-1, 0, 900]],
    cellTypes: CellType.tetra,
    connectivity: [0, 1, 2, 3],
  });
  const mesh = append([RegularGrid.from({ dimensions: [9, 9, 9] }).toMesh(), huge]);
  const answers = (locator: CellTreeLocator): unknown[] => [
    ...locator.findCells([...POINTS, [-5, 1, 1]]).getChild("cell")!,
    locator.closestPoint([20, 0.5, 0.5])?.cell,
  ];
  for (const maxDepth of [0, 1, 3]) {
    const locator = new CellTreeLocator(mesh, { maxDepth });
    assertEquals(locator.depth, maxDepth);
    assertEquals(answers(locator), answers(new CellTreeLocator(mesh)));
  }
});

Deno.test("an octree keeps to maxDepth while points come and its root grows", () => {
  for (const maxDepth of [0, 2]) {
    const locator = new OctreeLocator(POINTS.slice(0, 200), { leafSize: 1, maxDepth });
    const all = [...POINTS, [50, 0, 0], [1, 1, 1]];
    for (const point of all.slice(200)) {
      locator.insertPoint(point);
      assertEquals(locator.depth, maxDepth);
    }
    assertFindsNearest(locator, all);
    assertThrows(() => locator.leafAt([1, 1, 1])!.split(), MeshframeError, "maxDepth");
  }
});

Deno.test("an octree node is split by hand, empty or not", () => {
  const locator = new OctreeLocator(undefined, { bounds: [-1, 5, -1, 5, -1, 5], leafSize: 1000 });
  const children = locator.root.split();
  assertEquals(children[1].bounds, [2, 5, -1, 2, -1, 2]);
  locator.insert(POINTS.slice(0, 300));
  const leaves = children.flatMap((child) => child.split());
  locator.insert(POINTS.slice(300));
  assertEquals(leaves.reduce((sum, leaf) => sum + leaf.pointCount, 0), POINTS.length);
  assert(leaves.every((leaf) => leaf.pointIds().every((id) => leaf.contains(POINTS[id]))));
  assertFindsNearest(locator, POINTS);
  assertThrows(() => locator.root.split(), MeshframeError, "Only a leaf");
  assertThrows(() => new OctreeLocator().root.split(), MeshframeError, "bounds");
});
