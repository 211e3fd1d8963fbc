import { assertAlmostEquals, assertEquals } from "@std/assert";
import { boundary, CellType, Mesh, RegularGrid } from "../../../mod.ts";
import { awkwardGrids, enclosedVolume, totalSize } from "../../support/grids.ts";

const bar = RegularGrid.from({ dimensions: [5, 2, 2] });

Deno.test("a hidden cell bares its neighbours, and a duplicate covers them", () => {
  for (const [bits, faces] of [[32, 16], [8, 16], [1, 14]]) {
    const grid = bar.withCellField("vtkGhostType", Uint8Array.of(0, bits, 0, 0));
    for (const source of [grid, grid.toMesh()]) {
      const sources = boundary(source).cellField("source_cell").values;
      assertEquals([sources.length, sources.includes(1)], [faces, false]);
    }
  }
});

Deno.test("a duplicate on the points of its owner does not hide it", () => {
  const { positions, connectivity } = bar.toMesh();
  const mesh = Mesh.from({
    positions,
    cellTypes: CellType.voxel,
    connectivity: [...connectivity.subarray(8, 24), ...connectivity],
    cellFields: { vtkGhostType: Uint8Array.of(1, 1, 0, 0, 0, 0) },
  });
  assertAlmostEquals(totalSize(boundary(mesh)), 18, 1e-12);
});

Deno.test("a hidden solid does not keep a surface from having its border", () => {
  const mesh = Mesh.from({
    positions: [[0, 0, 0], [3, 0, 0], [0, 4, 0], [0, 0, 1]],
    cellTypes: [CellType.tetra, CellType.triangle],
    connectivity: [0, 1, 2, 3, 0, 1, 2],
    cellFields: { vtkGhostType: Uint8Array.of(32, 0) },
  });
  assertAlmostEquals(totalSize(boundary(mesh)), 12, 1e-12);
});

Deno.test("the boundary of a grid is that of its cells, and faces outwards", () => {
  const parts = (mesh: Mesh) => [
    [mesh.positions, mesh.cellTypes, mesh.offsets, mesh.connectivity].map((array) => [...array]),
    [...mesh.pointFields, ...mesh.cellFields].map(([name, { values }]) => [name, ...values]),
  ];
  for (const grid of awkwardGrids()) {
    const skin = boundary(grid);
    assertEquals(parts(skin), parts(boundary(grid.toMesh())), String(grid));
    if (grid.dimension < 3 || grid.cellFields.has("vtkGhostType")) continue;
    assertAlmostEquals(enclosedVolume(skin), totalSize(grid), 1e-9);
  }
});

Deno.test("the boundary of a grid too large to write out is found", () => {
  const skin = boundary(RegularGrid.from({ dimensions: [201, 201, 201] }));
  assertEquals([skin.cellCount, skin.pointCount], [6 * 200 ** 2, 6 * 200 ** 2 + 2]);
});
