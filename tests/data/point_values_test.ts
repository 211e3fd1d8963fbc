import { assertEquals, assertThrows } from "@std/assert";
import { pointScalars, pointValues } from "../../lib/data/point_values.ts";
import { CellType, HyperTreeGrid, Mesh, MeshframeError, RegularGrid } from "../../mod.ts";

const strip = Mesh.from({
  positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0], [2, 1, 0], [9, 9, 9]],
  cellTypes: [CellType.line, CellType.triangle, CellType.quad],
  offsets: [0, 2, 5, 9],
  connectivity: [3, 4, 0, 1, 2, 1, 3, 2, 2],
  cellFields: { p: [100, 2, 4], v: [[1, 2], [3, 4], [NaN, 6]], name: ["a", "b", "c"] },
});

Deno.test("a point takes the mean of its cells of highest dimension, each once", () => {
  assertEquals([...pointScalars(strip, { field: "p" })], [2, 3, 3, 4, 100, NaN]);
  assertEquals([...pointScalars(strip, { field: "v", component: 1 })], [4, 5, 5, 6, 2, NaN]);
});

Deno.test("NaN and hidden cells are passed over, and duplicates are not", () => {
  assertEquals([...pointValues(strip, { field: "v" }).values.slice(4, 8)], [3, 4, 1, 2]);
  const marked = strip.withCellField("vtkGhostType", Uint8Array.of(0, 32, 1));
  assertEquals([...pointScalars(marked, { field: "p" })], [NaN, 4, 4, 4, 100, NaN]);
});

Deno.test("points win a shared name unless at says otherwise", () => {
  const both = strip.withPointField("p", (x) => x);
  assertEquals(pointScalars(both, { field: "p" })[0], 0);
  assertEquals(pointScalars(both, { field: "p", at: "cells" })[0], 2);
});

Deno.test("a wrong choice of field is named", () => {
  for (
    const [choice, message] of [
      [{ field: "q" }, 'no field "q"; point fields: none; cell fields: "p", "v", "name"'],
      [{ field: "p", at: "points" }, 'no point field "p"'],
      [{ field: "v" }, "has 2 components"],
      [{ field: "v", component: 2 }, "from 0 to 1"],
      [{ field: "name" }, "must hold numbers"],
    ] as const
  ) assertThrows(() => pointScalars(strip, choice), MeshframeError, message);
});

Deno.test("a grid averages as its mesh does, on any number of threads", () => {
  for (const dimensions of [[40, 35, 30], [1, 4, 3], [4, 1, 3], [5, 1, 1], [1, 1, 1]]) {
    const bare = RegularGrid.from({ dimensions });
    const values = Float32Array.from({ length: 2 * bare.cellCount }, (_, i) => Math.sin(i));
    const grid = bare.withCellField("v", { values: values.fill(NaN, 5, 6), components: 2 });
    const expected = pointValues(grid, { field: "v" }).values;
    for (const threads of [1, 3]) {
      const { values } = pointValues(grid.toMesh(), { field: "v", threads });
      assertEquals(values.findIndex((value, i) => !Object.is(value, expected[i])), -1);
    }
  }
});

Deno.test("a hypertree grid averages its leaves", () => {
  const grid = HyperTreeGrid.from({ bounds: [0, 1, 0, 1] }).refine(() => true, { maxDepth: 1 })
    .withCellField("p", [100, 1, 2, 3, 4]);
  assertEquals([...pointScalars(grid, { field: "p" })], [1, 1.5, 2, 2.5, 2, 3, 3, 3.5, 4]);
});
