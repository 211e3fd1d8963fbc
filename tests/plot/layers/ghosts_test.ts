import { assertEquals } from "@std/assert";
import { plotMesh } from "../../../lib/plot/mod.ts";
import { RegularGrid } from "../../../mod.ts";

/** A row of cubes, of which the third has values far off the scale. */
function row(cubes: number): RegularGrid {
  return RegularGrid.from({ dimensions: [cubes + 1, 2, 2] })
    .withPointField("onPoints", (x) => x > 2 ? 1e30 : x)
    .withCellField("onCells", [1, 2, 1e30].slice(0, cubes))
    .withCellField("name", ["a", "b", "ghost"].slice(0, cubes));
}

Deno.test("a picture with ghosts is that of the cells that count, legend included", () => {
  for (const bits of [1, 32]) {
    const grid = row(3).withCellField("vtkGhostType", Uint8Array.of(0, 0, bits));
    for (const field of ["onPoints", "onCells", "name"]) {
      const options = { field, width: 160 }, expected = plotMesh(row(2).toMesh(), options).svg;
      for (const source of [grid, grid.toMesh()]) {
        assertEquals(plotMesh(source, options).svg, expected);
      }
    }
  }
});
