/** Calls that reach one quantity by different paths agree, and tell of the same bad cells. */
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { totalAllocatedBytes } from "../../../lib/core/shared_memory.ts";
import {
  append,
  cellSizes,
  CellType,
  gradient,
  integrate,
  invalidCells,
  Mesh,
  RegularGrid,
  resample,
} from "../../../mod.ts";
import { asPolyhedra, assertClose } from "../../support/analysis.ts";
import { boxMesh, moveMesh, type Transform } from "../../support/meshes.ts";

Deno.test("a twisted prism has the volume within its ruled sides", () => {
  for (const [sides, type] of [[5, CellType.pentagonalPrism], [6, CellType.hexagonalPrism]]) {
    const twist = 0.4, step = 2 * Math.PI / sides;
    const positions = [0, 1].flatMap((z) =>
      Array.from({ length: sides }, (_, k) => k * step + z * twist)
        .map((angle) => [Math.cos(angle), Math.sin(angle), z])
    );
    const prism = Mesh.from({ positions, cellTypes: type, connectivity: [...positions.keys()] });
    // Each section is a regular polygon, whose squared radius averages (2 + cos twist) / 3.
    const volume = sides / 2 * Math.sin(step) * (2 + Math.cos(twist)) / 3;
    assertAlmostEquals(integrate(prism).get(0)!.size, volume, 1e-13);
    assertAlmostEquals(cellSizes(prism).get(0)!.size, volume, 1e-13);
    const insideOut = moveMesh(prism, (x, y, z) => [x, y, -z]);
    assertAlmostEquals(cellSizes(insideOut).get(0)!.size, -volume, 1e-13);
  }
});

Deno.test("a grid is integrated as its mesh is, without making it", () => {
  for (const dimensions of [[4, 3, 5], [1, 4, 2], [3, 1, 3], [1, 1, 6], [2, 2, 2], [1, 1, 1]]) {
    const bare = RegularGrid.from({ dimensions, spacing: [0.5, 2, 3], origin: [1, 2, 3] });
    const grid = bare.withPointField("p", (x, y, z) => [Math.sin(x * y + z), x])
      .withCellField("c", Int16Array.from({ length: bare.cellCount }, (_, k) => k * k % 7));
    const [own, ofMesh] = [grid, grid.toMesh()].map((source) => {
      const { size, p, c } = integrate(source).get(0)!;
      return [size, ...p, c];
    });
    assertClose(own, ofMesh, 1e-11, `${dimensions}`);
  }
  const before = totalAllocatedBytes();
  const huge = RegularGrid.from({ dimensions: [1201, 1201, 1201] });
  assertEquals(integrate(huge).get(0)!.size, 1200 ** 3);
  assert(totalAllocatedBytes() - before < 1e6);
});

Deno.test("wedges and polyhedra that fold back over their neighbours are inverted", () => {
  const reasonsOf = (mesh: Mesh) =>
    [...invalidCells(mesh)].map(({ cell, reason }) => [cell, reason]);
  for (const type of ["wedge", "hexahedron"] as const) {
    const cube = boxMesh(type, 3);
    const moved = (transform: Transform) =>
      type === "wedge" ? moveMesh(cube, transform) : asPolyhedra(moveMesh(cube, transform));
    assertEquals(reasonsOf(moved((x, y, z) => [-x, y, z])), []);
    for (const wall of [0, 1]) {
      const folded = moved((x, y, z) => [x, y, z === wall ? 0.5 : z]);
      const layer = [...Array(cube.cellCount).keys()]
        .filter((cell) =>
          cube.cell(cell).pointIds.some((id) => cube.positions[3 * id + 2] === wall)
        );
      assertEquals(reasonsOf(folded), layer.map((cell) => [cell, "inverted"]));
    }
  }
});

Deno.test("gradient warns of an open polyhedron, as cellSizes does", () => {
  const { positions, offsets, connectivity, cellTypes, polyhedronFaces: faces } = asPolyhedra(
    boxMesh("hexahedron", 1),
  );
  const polyhedronFaces = {
    cellOffsets: [0, 5],
    faceOffsets: faces!.faceOffsets.slice(0, 6),
    nodes: faces!.nodes.slice(0, 20),
  };
  const open = Mesh.from({ positions, offsets, connectivity, cellTypes, polyhedronFaces });
  const mesh = append([boxMesh("hexahedron", 1), open]).withPointField("f", (x) => x);
  for (const at of ["points", "cells"] as const) {
    const warnings: string[] = [];
    gradient(mesh, { field: "f", at, onWarning: (message) => warnings.push(message) });
    assertEquals(warnings, ["gradient left out 1 cell whose faces enclose no volume: 1"]);
  }
});

Deno.test("resample passes over a sheet beside solids, onto a grid and onto its mesh", () => {
  const sheet = moveMesh(boxMesh("quad", 1), (x, y, z) => [x + 1, y, z]);
  const source = append([sheet, boxMesh("hexahedron", 1)])
    .withPointField("f", (x) => x).withCellField("c", [7, 8]);
  const ruler = RegularGrid.from({ dimensions: [4, 1, 1], spacing: [0.5, 1, 1] });
  for (const target of [ruler, ruler.toMesh()]) {
    const result = resample(source, target);
    assertClose(result.pointField<Float64Array>("f").values, [0, 0.5, 1, NaN]);
    assertClose(result.pointField<Float64Array>("c").values, [8, 8, 8, NaN]);
  }
  const near = resample(source, ruler, { distance: 0.6 });
  assertClose(near.pointField<Float64Array>("f").values, [0, 0.5, 1, 1]);
});
