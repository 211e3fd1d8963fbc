import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { cellSizes, gradient, MeshframeError, RegularGrid } from "../../../mod.ts";
import { awkwardGrids, totalSize } from "../../support/grids.ts";

type Column = Iterable<number | Iterable<number> | null>;

function rowsOf(column: Column | null): (number[] | null)[] {
  return Array.from(
    column!,
    (row) => row === null ? null : typeof row === "number" ? [row] : [...row],
  );
}

function assertSameRows(actual: Column | null, expected: Column | null): void {
  const [rows, wanted] = [actual, expected].map(rowsOf);
  assertEquals(rows.map((row) => row?.length), wanted.map((row) => row?.length));
  rows.forEach((row, i) => row?.forEach((x, k) => assertAlmostEquals(x, wanted[i]![k], 1e-10)));
}

Deno.test("the sizes of a grid are those of its cells: positive, and null for ghosts", () => {
  for (const grid of awkwardGrids()) {
    const sizes = cellSizes(grid).getChild("size")!;
    assertSameRows(sizes, cellSizes(grid.toMesh()).getChild("size"));
    assert(grid.dimension === 0 || [...sizes].every((size) => size === null || size > 0));
  }
  const bar = RegularGrid.from({ dimensions: [4, 2, 2], spacing: [1, 2, -3] });
  const marked = bar.withCellField("vtkGhostType", Uint8Array.of(1, 0, 32));
  assertEquals([...cellSizes(marked).getChild("size")!], [null, 6, null]);
  assertAlmostEquals(totalSize(bar.toMesh()), 18, 1e-12);
});

Deno.test("the gradient on a grid is that on its cells, with ghosts, NaN and cell fields", () => {
  for (const plain of awkwardGrids()) {
    const holed = plain.pointField("f").values.map((f) => f < 0.03 ? NaN : f > 0.98 ? Infinity : f);
    const grid = plain.withPointField("holed", holed).withPointField(
      "bytes",
      Uint8Array.from(holed, (f) => 255 * f),
    );
    for (const field of ["v", "holed", "bytes", "tag"]) {
      for (const at of ["points", "cells"] as const) {
        const [own, explicit] = [grid, grid.toMesh()].map((source) =>
          gradient(source, { field, at }).getChild("gradient")
        );
        assertSameRows(own, explicit);
      }
    }
  }
});

Deno.test("a duplicate cell lends its values to a gradient, and a hidden one does not", () => {
  const line = RegularGrid.from({ dimensions: [3, 1, 1] }).withPointField("f", [0, 1, 4]);
  const slopes = (bits: number, at: "points" | "cells") => {
    const mesh = line.withCellField("vtkGhostType", Uint8Array.of(0, bits)).toMesh();
    return rowsOf(gradient(mesh, { field: "f", at }).getChild("gradient")).map((row) =>
      row && row[0]
    );
  };
  assertEquals([slopes(1, "points"), slopes(32, "points")], [[1, 2, 3], [1, 1, null]]);
  assertEquals([slopes(1, "cells"), slopes(32, "cells")], [[1, null], [1, null]]);
});

Deno.test("rotation has a positive Q-criterion, strain a negative one, and shear none", () => {
  const grid = RegularGrid.from({ dimensions: [3, 3, 3] })
    .withPointField("rotation", (x, y) => [-2 * y, 2 * x, 0])
    .withPointField("strain", (x, _, z) => [3 * x, 0, -3 * z])
    .withPointField("shear", (_, __, z) => [0, 5 * z, 0]);
  for (
    const [field, q, vorticity] of [["rotation", 4, [0, 0, 4]], ["strain", -9, [0, 0, 0]], [
      "shear",
      0,
      [-5, 0, 0],
    ]] as const
  ) {
    const table = gradient(grid, { field, vortices: true });
    assertSameRows(table.getChild("q_criterion"), Array(27).fill(q));
    assertSameRows(table.getChild("vorticity"), Array(27).fill(vorticity));
  }
  const names = gradient(grid, { field: "shear" }).schema.fields.map(({ name }) => name);
  assertEquals(names, ["gradient", "divergence", "curl"]);
  const scalar = grid.withPointField("f", (x) => x);
  assertThrows(
    () => gradient(scalar, { field: "f", vortices: true }),
    MeshframeError,
    "3 components",
  );
});

Deno.test("a gradient has the same bits on any number of threads", () => {
  const grid = RegularGrid.from({
    dimensions: [21, 20, 19],
    direction: [1, 0.1, 0, 0, 1, 0.2, 0, 0, 1],
  })
    .withPointField("f", (x, y, z) => Math.sin(x * y + z));
  const [one, three] = [1, 3].map((threads) =>
    rowsOf(gradient(grid.toMesh(), { field: "f", threads }).getChild("gradient"))
  );
  assertEquals(three, one);
});
