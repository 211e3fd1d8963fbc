import { assertEquals, assertStrictEquals } from "@std/assert";
import type { Data, Table } from "apache-arrow";
import * as m from "../../mod.ts";
import { boxMesh } from "../support/meshes.ts";

function scribble(table: Table): void {
  const overwrite = ({ values, valueOffsets, children }: Data): void => {
    values?.fill(1);
    valueOffsets?.fill(0);
    children.forEach(overwrite);
  };
  table.data.forEach(overwrite);
}

const text = (table: Table): string => JSON.stringify(table.toArray());
const mesh = boxMesh("tetra", 2).withPointField("f", (x, y, z) => x * x + y * z);
const tree = m.HyperTreeGrid.from({ bounds: [0, 1, 0, 1], roots: [2, 3] })
  .withCellField("f", (x, y) => x + y);

Deno.test("editing a result changes no later one", () => {
  const locators = [new m.PointLocator(mesh), new m.OctreeLocator(mesh)];
  const cells = new m.CellTreeLocator(mesh), solid = m.Triangulation.fromMesh(mesh);
  const calls: (() => Table)[] = [
    ...locators.flatMap((locator) => [
      () => locator.points,
      () => locator.nearest(mesh, { k: 2 }),
      () => locator.boxes(),
    ]),
    () => cells.findCells(mesh),
    () => cells.closestPoints(mesh),
    () => m.probe(mesh, mesh),
    () => m.cellSizes(mesh),
    () => m.gradient(mesh, { field: "f" }),
    () => m.cellCenters(mesh),
    () => m.cellQuality(mesh),
    () => m.integrate(mesh),
    () => m.criticalPoints(solid, { field: "f" }),
    () => m.persistenceDiagram(solid, { field: "f" }),
    () => m.connectedComponents(solid).cells,
    () => m.orientation(solid).cells,
    () => tree.leaves(),
    () => tree.toArrow().grid,
  ];
  const before = calls.map((call) => text(call()));
  for (const call of calls) scribble(call());
  assertEquals(calls.map((call) => text(call())), before);
});

Deno.test("editing a result changes nothing that was made from it", () => {
  const sizes = m.cellSizes(mesh), column = sizes.getChild("size")!, leaves = tree.leaves();
  const meshes = [column, column.toArray(), { values: column.toArray().subarray(0) }]
    .map((values) => mesh.withCellField("size", values));
  const cloud = m.Mesh.fromArrow({ points: leaves }), locator = new m.PointLocator(leaves);
  const state = () => [...meshes.map(({ cells }) => cells), cloud.points, locator.points].map(text);
  const before = state();
  [sizes, leaves].forEach(scribble);
  assertEquals(state(), before);
});

Deno.test("editing a relation changes neither its mesh nor one that was made from it", () => {
  const edits: ((relation: m.Relation) => unknown)[] = [
    (relation) => relation.get(3).reverse(),
    (relation) => relation.toArrays().values.sort(),
    (relation) => relation.toArrow().get(1).toArray().fill(0),
  ];
  for (const edit of edits) {
    const source = boxMesh("tetra", 2), solid = m.Triangulation.fromMesh(source);
    const wires = m.Mesh.from({
      positions: source.positions,
      cellTypes: m.CellType.line,
      connectivity: solid.edgeVertices.toArrays().values,
    });
    const state = () => [source, wires].map(({ cells }) => text(cells)), before = state();
    [solid.cellVertices, solid.edgeVertices].forEach(edit);
    assertEquals(state(), before);
  }
});

Deno.test("the tables of a mesh are still shared", () => {
  const again = m.Mesh.fromArrow(mesh);
  assertStrictEquals(again.positions.buffer, mesh.positions.buffer);
  assertStrictEquals(again.pointField("f").values.buffer, mesh.pointField("f").values.buffer);
});
