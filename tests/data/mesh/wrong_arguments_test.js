import { assertEquals, assertThrows } from "@std/assert";
import {
  CellType,
  mergePoints,
  Mesh,
  MeshframeError,
  OctreeLocator,
  PointLocator,
} from "../../../mod.ts";
import { boxMesh } from "../../support/meshes.ts";

const mesh = boxMesh("tetra", 1), point = [0.3, 0.2, 0.1];

Deno.test("a number, a list or null in place of options is refused, not ignored", () => {
  const cell = mesh.cell(0), { root } = new OctreeLocator(mesh), values = [0, 1, 2, 3];
  const calls = [
    (options) => mergePoints(mesh, options),
    (options) => cell.intersectSegment(point, [1, 1, 1], options),
    (options) => cell.triangulate(options),
    (options) => cell.contour(values, 1, options),
    (options) => cell.clip(values, 1, options),
    (options) => root.contains(point, options),
    (options) => root.distanceToBoundary(point, options),
  ];
  const withOne = ["nearest", "nearestPoint", "perOctant", "findPoints", "findPoint", "insert"];
  for (const Locator of [PointLocator, OctreeLocator]) {
    const locator = new Locator(mesh);
    calls.push((options) => new Locator(mesh, options));
    for (const name of [...withOne, "insertPoint", "insertUnique", "insertUniquePoint"]) {
      calls.push((options) => locator[name](point, options));
    }
    for (const name of ["nearestPoints", "within", "pointsPerOctant"]) {
      calls.push((options) => locator[name](point, 2, options));
    }
  }
  for (const call of calls) {
    for (const options of [3, [3], null]) {
      assertThrows(() => call(options), MeshframeError, "options must be an object");
    }
  }
});

Deno.test("fields without names are refused", () => {
  for (const kind of ["pointFields", "cellFields", "fieldData"]) {
    for (const fields of [5, [mesh.positions]]) {
      assertThrows(() => Mesh.from({ positions: mesh, [kind]: fields }), MeshframeError, kind);
    }
  }
});

Deno.test("values that cannot be converted give our own errors", () => {
  const calls = [
    () => mesh.withPointField(5n, () => 1),
    () => Mesh.from({ positions: mesh, cellTypes: 1, connectivity: [Symbol()] }),
    () => new PointLocator(mesh).position(Symbol()),
  ];
  for (const call of calls) assertThrows(call, MeshframeError);
});

Deno.test("one type code and no ids make no cells, whatever the type's size", () => {
  for (const cellTypes of [CellType.triangle, CellType.polygon, CellType.lagrangeWedge]) {
    assertEquals(Mesh.from({ positions: [], cellTypes, connectivity: [] }).cellCount, 0);
  }
});
