// Imported so that it is installed, and resolves to a file.
import "@duckdb/duckdb-wasm";
import { assert, assertEquals } from "@std/assert";
import * as arrow from "apache-arrow";
import { createRequire } from "node:module";
import { boxMark, plot, toRows } from "../../../lib/plot/mod.ts";
import { HyperTreeGrid, Mesh, PointLocator, probe } from "../../../mod.ts";
import { boxMesh } from "../../support/meshes.ts";

const other = createRequire(import.meta.resolve("@duckdb/duckdb-wasm"))("apache-arrow");

/** The same rows in DuckDB's copy of Arrow, in two chunks. */
function foreign<T extends arrow.Table>(table: T): T {
  const copy = other.tableFromIPC(arrow.tableToIPC(table));
  assert(Object.getPrototypeOf(copy) !== arrow.Table.prototype);
  return copy.numRows > 1 ? copy.slice(0, 1).concat(copy.slice(1)) : copy;
}

const box = boxMesh("tetra", 1), rows = Array.from({ length: box.pointCount }, (_, i) => i);
const words = rows.map((i) => i % 3 ? `p${i}` : null);
const mesh = box.withPointField("text", words)
  .withPointField("pair", { values: [...words, ...words], components: 2 })
  .withPointField("flag", arrow.vectorFromArray(rows.map((i) => i % 2 === 0)))
  .withPointField("gaps", arrow.vectorFromArray(rows.map((i) => i % 2 ? i : null)))
  .withPointField("long", rows.map(BigInt));

Deno.test("a mesh is made of foreign tables and vectors", () => {
  const again = Mesh.fromArrow({ points: foreign(mesh.points), cells: foreign(mesh.cells) });
  assertEquals(again.pointFields, mesh.pointFields);
  assertEquals([again.positions, again.connectivity], [mesh.positions, mesh.connectivity]);
  const coded = box.withPointField("text", other.vectorFromArray(words));
  assertEquals(coded.pointField("text"), mesh.pointField("text"));
});

Deno.test("foreign tables serve as points, rows and boxes", () => {
  const points = foreign(mesh.points), locator = new PointLocator(points);
  assertEquals([...locator.nearest(points).getChild("id")!], rows);
  assertEquals(toRows(probe(box, points)), toRows(probe(box, box)));
  assertEquals(toRows(points), toRows(mesh.points));
  const [own, theirs] = [locator.boxes(), foreign(locator.boxes())]
    .map((boxes) => plot({ marks: [boxMark(boxes)] }).svg);
  assertEquals(theirs, own);
});

Deno.test("a hypertree grid is made of foreign tables", () => {
  const tree = HyperTreeGrid.from({ bounds: [0, 1, 0, 1], transposed: true })
    .refine(({ bounds }) => bounds[0] === 0, { maxDepth: 3 }).withCellField("f", (x) => x);
  const { grid, cells } = tree.toArrow();
  const again = HyperTreeGrid.fromArrow({ grid: foreign(grid), cells: foreign(cells) });
  assertEquals(toRows(again.leaves()), toRows(tree.leaves()));
});
