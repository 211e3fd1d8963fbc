import { assertEquals } from "@std/assert";
import { appendMeshes } from "../../../lib/data/mesh/append_meshes.ts";
import { cellSizes, CellType, Mesh } from "../../../mod.ts";

const positions = [[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]], connectivity = [0, 1, 2, 3];
const tetra = Mesh.from({ positions, cellTypes: CellType.tetra, connectivity });

Deno.test("appended cells keep their shapes, polyhedra among them", () => {
  const nodes = [0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2];
  const polyhedron = Mesh.from({
    positions: positions.map((point) => point.map((x) => 2 * x)),
    cellTypes: CellType.polyhedron,
    connectivity,
    polyhedronFaces: { cellOffsets: [0, 4], faceOffsets: [0, 3, 6, 9, 12], nodes },
  });
  const joined = appendMeshes([tetra, polyhedron, tetra], () => {});
  assertEquals([...cellSizes(Mesh.fromArrow(joined))].map(({ size }) => Math.round(size)), [
    1,
    8,
    1,
  ]);
});

Deno.test("a field that a part lacks is NaN or null there, and clashing ones stay apart", () => {
  const a = tetra.withCellField("id", Int32Array.of(7)).withCellField("name", ["a"])
    .withCellField("big", [2n ** 60n]).withCellField("vtkGhostType", Uint8Array.of(1));
  const b = tetra.withCellField("name", [5]).withCellField("big", [1n]);
  const warnings: string[] = [], joined = appendMeshes([a, b], (text) => warnings.push(text));
  assertEquals(Array.from(joined.cellFields, ([name, { values }]) => [name, ...values]), [
    ["id", 7, NaN],
    ["name", "a", null],
    ["big", 2n ** 60n, 1n],
    ["vtkGhostType", 1, 0],
    ["name_", NaN, 5],
  ]);
  assertEquals(warnings.length, 1);
});
