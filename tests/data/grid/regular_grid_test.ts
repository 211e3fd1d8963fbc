import { assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { CellType, LimitError, MeshframeError, RegularGrid } from "../../../mod.ts";

Deno.test("a grid becomes voxels, pixels, lines or a vertex", () => {
  const cases = [
    [[3, 2, 2], CellType.voxel, [0, 1, 3, 4, 6, 7, 9, 10, 1, 2, 4, 5, 7, 8, 10, 11]],
    [[2, 1, 3], CellType.pixel, [0, 1, 2, 3, 2, 3, 4, 5]],
    [[1, 3, 1], CellType.line, [0, 1, 1, 2]],
    [[1, 1, 1], CellType.vertex, [0]],
  ] as const;
  for (const [dimensions, type, connectivity] of cases) {
    const grid = RegularGrid.from({ dimensions, origin: [1, 2, 3], spacing: [0.5, -2, 4] });
    const mesh = grid.toMesh();
    assertEquals([...mesh.cellTypes], new Array(grid.cellCount).fill(type));
    assertEquals([...mesh.connectivity], [...connectivity]);
    assertEquals(mesh.bounds, grid.bounds);
    assertEquals(grid.position(grid.pointCount - 1), [...mesh.positions.slice(-3)]);
  }
});

Deno.test("a turned grid becomes hexahedra", () => {
  const direction = [0, -1, 0, 1, 0, 0, 0, 0, 1];
  const grid = RegularGrid.from({ dimensions: [2, 2, 2], spacing: [1, 2, 3], direction });
  assertEquals(grid.position(7), [-2, 1, 3]);
  assertEquals([...grid.toMesh().cellTypes], [CellType.hexahedron]);
  assertEquals([...grid.toMesh().connectivity], [0, 1, 3, 2, 4, 5, 7, 6]);
});

Deno.test("a grid's fields are Arrow columns, and pass to its mesh", () => {
  const grid = RegularGrid.from({ dimensions: [3, 2, 1], cellFields: { part: ["a", "b"] } })
    .withPointField("f", (x, y) => x + 10 * y).withCellField("n", Uint8Array.of(4, 5));
  assertEquals([...grid.points.getChild("f")!], [0, 1, 2, 10, 11, 12]);
  assertEquals([...grid.cells.getChild("part")!], ["a", "b"]);
  assertEquals(grid.toMesh().cellField("n"), grid.cellField("n"));
  assertStringIncludes(String(grid), "3 x 2 x 1 points, 2 cells");
  assertEquals(RegularGrid.from({ dimensions: [2, 2, 2] }).points.numCols, 0);
});

Deno.test("a grid refuses parts that do not fit", () => {
  const dimensions = [2, 2, 2];
  for (
    const [input, message] of [
      [undefined, "dimensions must be 3 numbers"],
      [{ dimensions: [2, 0, 2] }, "dimensions[1]"],
      [{ dimensions, origin: [0, NaN, 0] }, "origin[1]"],
      [{ dimensions, spacing: [1, 1, 0] }, "spacing[2]"],
      [{ dimensions: [9, 1, 1], spacing: [1e308, 1, 1] }, "finite bounds"],
      [{ dimensions, pointFields: { f: [1, 2] } }, "needs 8 values"],
    ] as const
  ) assertThrows(() => RegularGrid.from(input!), MeshframeError, message);
  assertThrows(() => RegularGrid.from({ dimensions: [2000, 2000, 2000] }), LimitError);
});
