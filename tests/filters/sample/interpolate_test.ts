import { assertEquals } from "@std/assert";
import { CellType, Mesh, probe, RegularGrid } from "../../../mod.ts";

Deno.test("a NaN or an infinity at a node without weight does not spread", () => {
  for (const bad of [NaN, Infinity]) {
    const mesh = Mesh.from({
      positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
      cellTypes: CellType.tetra,
      connectivity: [0, 1, 2, 3],
      pointFields: { value: [2, 4, 6, bad] },
    });
    const table = probe(mesh, [[1, 0, 0], [0.25, 0.25, 0], [0.25, 0.25, 0.25]]);
    assertEquals([...table.getChild("value")!], [4, 3.5, bad]);
    const grid = RegularGrid.from({ dimensions: [3, 1, 1] }).withPointField("value", [1, bad, 3]);
    assertEquals([...probe(grid, [[0, 0, 0], [2, 0, 0]]).getChild("value")!], [1, 3]);
  }
});

Deno.test("midway between two nodes, a string is that of the lower point id", () => {
  const mesh = Mesh.from({
    positions: [[0, 0, 0], [1, 0, 0]],
    cellTypes: CellType.line,
    connectivity: [1, 0],
  });
  for (const source of [mesh, RegularGrid.from({ dimensions: [2, 1, 1] })]) {
    const table = probe(source.withPointField("name", ["low", "high"]), [[0.5, 0, 0], [0.6, 0, 0]]);
    assertEquals([...table.getChild("name")!], ["low", "high"]);
  }
});
