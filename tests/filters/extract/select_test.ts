import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import {
  append,
  boundary,
  CellType,
  clean,
  HyperTreeGrid,
  integrate,
  labelRegions,
  largestRegion,
  Mesh,
  MeshframeError,
  probe,
  RegularGrid,
  selectCells,
  threshold,
  toPointFields,
} from "../../../mod.ts";
import { assertClose, cubes, mixedMesh } from "../../support/analysis.ts";
import { CURVED_ELEMENTS, oneCell } from "../../support/curved.ts";
import { boxMesh } from "../../support/meshes.ts";

const idsOf = (mesh: Mesh) => [...mesh.cellField("source_cell").values];
const sizeOf = (mesh: Mesh) => integrate(mesh).get(0)!.size;
const numbered = (mesh: Mesh) => mesh.withCellField("id", [...Array(mesh.cellCount).keys()]);

Deno.test("a threshold includes its bounds, and with its inverse splits the finite cells", () => {
  const row = RegularGrid.from({ dimensions: [7, 2, 1], cellFields: { p: [1, 2, NaN, 3, 4, 2] } });
  assertEquals(idsOf(threshold(row, { field: "p", min: 2, max: 3 })), [1, 3, 5]);
  assertEquals(idsOf(threshold(row, { field: "p", min: 2, max: 3, invert: true })), [0, 4]);
  assertEquals(idsOf(threshold(row, { field: "p" })), [0, 1, 3, 4, 5]);
  const none = threshold(row, { field: "p", min: 9 });
  assertEquals([none.pointCount, none.cellCount, none.cellField("p").values.length], [0, 0, 0]);
});

Deno.test("a point field that passes on one layer keeps its cells with any, and none with all", () => {
  const grid = RegularGrid.from({ dimensions: [6, 2, 2] })
    .withPointField("v", (x) => [0, x === 5 ? NaN : x, 0]);
  const layer = { field: "v", component: 1, min: 2, max: 2 };
  assertEquals(idsOf(threshold(grid, { ...layer, nodes: "any" })), [1, 2]);
  assertEquals(idsOf(threshold(grid, { ...layer, nodes: "any", invert: true })), [0, 3]);
  assertEquals(idsOf(threshold(grid, layer)), []);
  assertEquals(idsOf(threshold(grid, { ...layer, invert: true })), [0, 1, 2, 3]);
});

Deno.test("a selection keeps each cell's nodes, faces and fields, on any number of threads", () => {
  const bare = mixedMesh(14), cells = [...Array(bare.cellCount).keys()];
  const mesh = bare.withPointField("xyz", (x, y, z) => [x, y, z])
    .withCellField("big", cells.map(BigInt)).withCellField("name", cells.map(String));
  const chosen = cells.filter((cell) => cell % 7 < 2);
  const corners = (of: Mesh, id: number) =>
    [...of.cell(id).pointIds].map((point) =>
      of.positions.subarray(3 * point, 3 * point + 3).join()
    );
  for (const threads of [1, 3]) {
    const part = selectCells(mesh, (cell) => cell % 7 < 2, { threads });
    assertEquals(idsOf(part), chosen);
    assertEquals(part.cellField<BigInt64Array>("big").values.join(), chosen.join());
    assertEquals(part.cellField<string[]>("name").values, chosen.map(String));
    assertClose(part.pointField("xyz").values, part.positions, 0);
    assertEquals(new Set(part.connectivity).size, part.pointCount);
    for (let k = 0; k < chosen.length; k += 97) {
      assertEquals(corners(part, k), corners(mesh, chosen[k]));
    }
    const rest = selectCells(mesh, (cell) => cell % 7 >= 2, { threads });
    assertAlmostEquals(sizeOf(part) + sizeOf(rest), 3, 1e-12);
  }
});

Deno.test("cells are chosen by ids in any order, or by a column with nulls", () => {
  const grid = RegularGrid.from({ dimensions: [5, 2, 2] });
  assertEquals(idsOf(selectCells(grid, [3, 1, 3])), [1, 3]);
  const found = probe(grid, [[2.5, 0.5, 0.5], [9, 9, 9]]).getChild("cell")!;
  assertEquals(idsOf(selectCells(grid, found)), [2]);
});

Deno.test("the leaves of a hypertree grid keep their own ids", () => {
  const grid = HyperTreeGrid.from({ bounds: [0, 1, 0, 1] }).refine(() => true, { maxDepth: 1 })
    .withCellField("p", [9, 1, 9, 3, 9]);
  assertEquals(idsOf(threshold(grid, { field: "p", min: 5 })), [2, 4]);
  assertEquals(idsOf(selectCells(grid, [0, 3])), [3]);
  assertEquals([...labelRegions(grid).cellField("region").values], [-1, 0, 0, 0, 0]);
});

Deno.test("a selection drops hidden cells, and keeps duplicates as ghosts", () => {
  const cellFields = { p: [1, 1, 1, 1], vtkGhostType: Uint8Array.of(0, 1, 32, 0) };
  const grid = RegularGrid.from({ dimensions: [5, 2, 2], cellFields });
  const part = threshold(grid, { field: "p" });
  assertEquals(idsOf(part), [0, 1, 3]);
  assertAlmostEquals(sizeOf(part), 2);
  assertEquals(boundary(part).cellCount, 11);
  assertEquals([...labelRegions(grid).cellField("region").values], [0, 0, -1, 1]);
});

Deno.test("regions are ranked by their cells, and the largest has one row for each", () => {
  const mesh = numbered(mixedMesh(2)).withPointField("x", (x) => x);
  assertEquals([...integrate(labelRegions(mesh), { by: "region" }).getChild("region")!], [0, 1, 2]);
  const largest = largestRegion(mesh);
  assertEquals([...new Set(largest.cellTypes)], [CellType.tetra]);
  assertEquals([...largest.cellField("id").values], idsOf(largest));
  assertEquals([...largest.pointField("x").values], [
    ...largest.positions.filter((_, i) => i % 3 === 0),
  ]);
  assertEquals(largestRegion(append([])).cellCount, 0);
});

Deno.test("blocks appended, cleaned and averaged have no seam", () => {
  for (const [name, cube] of cubes(3)) {
    const whole = numbered(cube).withPointField("point", [...Array(cube.pointCount).keys()]);
    const halves = [0, 1].map((k) => selectCells(whole, (cell) => cell % 2 === k));
    const joined = toPointFields(clean(append([...halves, halves[0]])), { fields: ["id"] });
    assertEquals([joined.pointCount, joined.cellCount], [whole.pointCount, whole.cellCount], name);
    const { values } = toPointFields(whole).pointField("id");
    const expected = Array.from(joined.pointField("point").values, (point) => values[point]);
    assertClose(joined.pointField("id").values, expected, 1e-12, name);
    assertAlmostEquals(sizeOf(joined), 1, 1e-12, name);
  }
});

Deno.test("clean drops what has collapsed, and keeps a hexahedron that is a wedge", () => {
  const { hexahedron, quad, triangle, line, vertex } = CellType;
  const cells = [
    [0, 1, 2, 2, 3, 4, 5, 5],
    [0, 1, 4, 3, 0, 1, 4, 3],
    [0, 1, 0, 2],
    [0, 1, 6],
    [0, 1, 2],
    [2, 6, 0],
    [1, 6],
    [6],
  ];
  const mesh = Mesh.from({
    positions: [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 1, 0, 1, 1, 1.001, 0, 0, 5, 5, 5],
    cellTypes: [hexahedron, hexahedron, quad, triangle, triangle, triangle, line, vertex],
    offsets: cells.reduce((ends, { length }) => [...ends, ends.at(-1)! + length], [0]),
    connectivity: cells.flat(),
  });
  const cleaned = clean(mesh, { tolerance: 0.01 });
  assertEquals([idsOf(cleaned), cleaned.pointCount], [[0, 4, 7], 6]);
});

Deno.test("clean prefers a cell to its ghost, and a used point to an unused one", () => {
  const cube = boxMesh("hexahedron", 1).withPointField("t", () => 1);
  const cloud = Mesh.from({ positions: cube.positions }),
    ghost = cube.withCellField("vtkGhostType", [1]);
  const cleaned = clean(append([cloud, ghost, cube]));
  assertEquals([idsOf(cleaned), [...new Set(cleaned.pointField("t").values)]], [[1], [1]]);
  assertEquals(clean(append([cloud, cloud])).pointCount, 8);
});

Deno.test("curved cells keep their orders through append and clean", () => {
  for (const cell of CURVED_ELEMENTS.map((element) => oneCell(element))) {
    assertAlmostEquals(sizeOf(clean(append([cell, cell]))), sizeOf(cell), 1e-13);
  }
});

Deno.test("a wrong selection is refused", () => {
  const grid = RegularGrid.from({ dimensions: [2, 2, 2], cellFields: { v: [[1, 2, 3]], p: [1] } });
  const refusals: [() => unknown, string][] = [
    [() => threshold(grid, { field: "q" }), 'cell fields: "v", "p"'],
    [() => threshold(grid, { field: "v" }), "choose one with the option component"],
    [() => threshold(grid, { field: "p", min: 2, max: 1 }), "min must not exceed max"],
    [() => threshold(grid, { field: "p", min: NaN }), "min must be"],
    [() => selectCells(grid, [1]), "no cell 1"],
    [() => selectCells(grid, [true] as never), "no cell true"],
    [() => selectCells(grid, 0 as never), "cell ids or a function"],
    [() => append(grid as never), "an array of data sets"],
    [() => clean(grid, { tolerance: -1 }), "tolerance"],
  ];
  for (const [call, message] of refusals) assertThrows(call, MeshframeError, message);
});
