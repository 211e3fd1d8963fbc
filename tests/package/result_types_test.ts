/** Most of this test is that it compiles: results are typed, and what compiled untyped still does. */
import { assertEquals } from "@std/assert";
import { type Table, tableFromArrays } from "apache-arrow";
import { cellSizes, CellTreeLocator, type Plane, probe, RegularGrid, slice } from "../../mod.ts";

const cube = RegularGrid.from({ dimensions: [2, 2, 2] }).withPointField("heat", (x) => 4 * x);
const closest = () => new CellTreeLocator(cube).closestPoints([[3, 0, 0]]);

Deno.test("the columns of a result have types", () => {
  for (const row of closest()) {
    // @ts-expect-error A distance is a number.
    const text: string = row.distance;
    assertEquals<unknown>(text, 2);
  }
  // @ts-expect-error So is a cell.
  const cell: string = probe(cube, [0, 0, 0]).get(0)!.cell;
  assertEquals<unknown>(cell, 0);
});

Deno.test("a result can still be used as an untyped table", () => {
  const name = "distance".slice(0), other: Table = tableFromArrays({ size: [7] });
  let table = closest();
  const position: number[] = [...table.get(0)!.position];
  assertEquals([table.getChild(name)!.get(0) + table.get(0)![name], position], [4, [1, 0, 0]]);
  const plain: { distance: 2 }[] = table.toArray().map((row) => row.toJSON());
  assertEquals(plain[0].distance, 2);
  table = cellSizes(cube);
  assertEquals([table, closest()].map((each) => each.get(0)!.size > 0), [true, false]);
  table = other;
  assertEquals(Array.from(table, (row) => row.size), [7]);
  const rows: { cell: number; heat: number }[] = [...probe(cube, [0.5, 0, 0])];
  assertEquals(rows[0].heat, 2);
});

Deno.test("a Plane always has an origin, although a slice needs none", () => {
  const plane: Plane = { origin: [0.5, 0, 0], normal: [1, 0, 0] };
  assertEquals(slice(cube, { normal: plane.normal }).bounds[0], plane.origin[0]);
});
