import { assert, assertEquals, assertThrows } from "@std/assert";
import { LimitError, MeshframeError } from "../../../lib/core/errors.ts";
import { boundsOfPoints } from "../../../lib/geometry/bounds.ts";
import { OctreeLocator } from "../../../lib/locators/points/octree_locator.ts";
import type { OctreeNode } from "../../../lib/locators/points/octree_node.ts";
import { PointLocator } from "../../../lib/locators/points/point_locator.ts";
import { CLOUDS } from "../../support/point_clouds.ts";
import { randomPoints } from "../../support/random.ts";

const CUBE = [0, 4, 0, 4, 0, 4];

Deno.test("automatic divisions follow the shape of the box and the number of points", () => {
  const slab = randomPoints(8000, 1, [0, 4, 0, 2, 0, 1]);
  assertEquals(new PointLocator(slab, { pointsPerBucket: 8 }).divisions, [20, 10, 5]);
  assertEquals(new PointLocator(CLOUDS.plane(800)).divisions, [20, 20, 1]);
  assertEquals(new PointLocator(CLOUDS["line along y"](800)).divisions, [1, 400, 1]);
  const grown = new PointLocator();
  for (let at = 0; at < slab.length; at += 3) grown.insert(slab.subarray(at, at + 3));
  assert(grown.pointsPerBucket > 1.5 && grown.pointsPerBucket < 4.5);
});

Deno.test("a bucket gives its place, box and points", () => {
  const points = [[1, 1, 1], [3, 1, 3], [3.5, 0, 4]];
  const locator = new PointLocator(points, { bounds: CUBE, divisions: [2, 1, 2] });
  locator.insertPoint([6, 1, 3]);
  const bucket = { index: [1, 0, 1], bounds: [2, 6, 0, 4, 2, 4], ids: Int32Array.of(1, 2, 3) };
  assertEquals<unknown>(locator.bucketAt([3, 3, 3]), bucket);
  assertEquals([locator.bucketAt([7, 0, 0]), locator.bucketAt([NaN, 0, 0])], [null, null]);
  const table = locator.bucketsAt([[1, 1, 3], [9, 9, 9], [3, 3, 3]]);
  const lists = (name: string) => [...table.getChild(name)!].map((list) => list && [...list]);
  assertEquals(lists("id"), [[], null, [1, 2, 3]]);
  assertEquals(lists("index"), [[0, 0, 1], null, [1, 0, 1]]);
});

Deno.test("bad layouts are refused", () => {
  assertThrows(
    () => new PointLocator([], { divisions: [1, 0, 1] }),
    MeshframeError,
    "divisions[1]",
  );
  assertThrows(() => new PointLocator([], { divisions: [1e4, 1e4, 1e4] }), LimitError);
  assertThrows(() => new PointLocator([], { pointsPerBucket: 0 }), MeshframeError, "pointsPer");
  assertThrows(() => new OctreeLocator([], { leafSize: 0 }), MeshframeError, "leafSize");
  assertThrows(() => new OctreeLocator([], { bounds: CUBE.toReversed() }), MeshframeError, "xmin");
});

/** Checks a subtree, and returns the number of its nodes. */
function checkNode(locator: OctreeLocator, node: OctreeNode, leafSize: number): number {
  const ids = [...node.pointIds()], points = ids.map((id) => locator.position(id));
  assertEquals(ids.length, node.pointCount);
  assert(points.every((point) => node.contains(point) && node.contains(point, { data: true })));
  assertEquals(
    node.dataBounds,
    ids.length ? boundsOfPoints(Float64Array.from(points.flat())) : null,
  );
  assertEquals(node.isLeaf, ids.length <= leafSize || new Set(points.map(String)).size === 1);
  return node.children.reduce((total, child, index) => {
    assertEquals([child.level, child.parent!.bounds], [node.level + 1, node.bounds]);
    assertEquals([...child.pointIds()], ids.filter((_, i) => node.childIndex(points[i]) === index));
    return total + checkNode(locator, child, leafSize);
  }, 1);
}

for (const [shape, make] of Object.entries(CLOUDS)) {
  Deno.test(`octree nodes keep their invariants, built or grown: ${shape}`, () => {
    const xyz = make(90), leafSize = 4, grown = new OctreeLocator([], { leafSize });
    for (let at = 0; at < xyz.length; at += 3) grown.insert(xyz.subarray(at, at + 3));
    for (const locator of [new OctreeLocator(xyz, { leafSize }), grown]) {
      assertEquals(locator.root.pointCount, 90);
      assertEquals(checkNode(locator, locator.root, leafSize), locator.nodeCount);
    }
  });
}

Deno.test("an octree node is half-open and measures its boundaries", () => {
  const points = [[2, 2, 2], [1, 0.5, 1], [3, 1, 3]];
  const locator = new OctreeLocator(points, { bounds: CUBE, leafSize: 2 }), { root } = locator;
  const [low, empty] = root.children;
  assertEquals([low.bounds, low.dataBounds], [[0, 2, 0, 2, 0, 2], [1, 2, 0.5, 2, 1, 2]]);
  assertEquals(points.map((point) => root.childIndex(point)), [0, 0, 5]);
  assertEquals([low.contains([2, 2, 2]), low.contains([0, 1, 1])], [true, false]);
  assertEquals(low.distanceToBoundary([0.25, 1, 1.5]), 0.25);
  assertEquals(low.distanceToInnerBoundary([0.25, 1, 1.5]), 0.5);
  assertEquals(low.distanceToBoundary([0.25, 1, 1.5], { data: true }), 0.75);
  assertEquals(low.distanceToBoundary([5, 6, 1]), 5);
  assertEquals(low.closestBoundaryPoint([5, 6, 1]), [2, 2, 1]);
  assertEquals(root.distanceToInnerBoundary([1, 1, 1]), null);
  assertEquals(empty.distanceToBoundary([1, 1, 1], { data: true }), null);
  assertEquals([low.childIndex([1, 1, 1]), locator.leafAt([5, 1, 1])], [null, null]);

  locator.insertPoint([-1, 1, 1]);
  assertEquals([root.bounds, root.pointCount], [[-4, 4, 0, 8, 0, 8], 4]);
  assertEquals([low.bounds, low.level], [[0, 2, 0, 2, 0, 2], 2]);
});

Deno.test("any number of exact duplicates share one leaf", () => {
  const locator = new OctreeLocator([], { bounds: CUBE, leafSize: 2 });
  for (let i = 0; i < 5000; i++) {
    locator.insertPoint([1, 1, 1]);
    locator.nearestPoint([1, 1, 1]);
  }
  assertEquals([locator.depth, locator.nodeCount], [0, 1]);
  locator.insertPoint([1.5, 1, 1]);
  assertEquals([locator.depth, locator.leafAt([1, 1, 1])!.pointCount], [2, 5000]);
});

Deno.test("an octree spans the whole range of coordinates", () => {
  const points = [[0, 0, 0], [5e-324, 0, 0], [1e-100, 0, 0], [-1e100, 1e100, 0]];
  const grown = new OctreeLocator([], { leafSize: 1 });
  for (const point of points) grown.insert([point]);
  for (const locator of [new OctreeLocator(points, { leafSize: 1 }), grown]) {
    assertEquals(points.map((point) => locator.leafAt(point)!.pointIds()[0]), [0, 1, 2, 3]);
    assertEquals(locator.nearestPoints([1e-100, 0, 0], 4)!.map(({ id }) => id), [2, 0, 1, 3]);
  }
});
