import { assertEquals, assertThrows } from "@std/assert";
import {
  connectedComponents,
  encodeTwoWords,
  HyperTreeGrid,
  InvalidMeshError,
  MeshframeError,
  RegularGrid,
  Triangulation,
} from "../../mod.ts";

/** Cell 0 is the root, 1 and 2 its halves, and 3 to 6 the quarters, of which 4 is masked. */
const brokenLine = HyperTreeGrid.from({ bounds: [0, 1] })
  .refine(() => true, { maxDepth: 2 })
  .withMask(({ cell }) => cell === 4);

Deno.test("the components of a hypertree grid are listed by its own cell ids", () => {
  const { count, cells } = connectedComponents(brokenLine);
  assertEquals(count, 2);
  assertEquals([...cells].map((row) => row.component), [null, null, null, 0, null, 1, 1]);
});

Deno.test("fromMesh takes a grid of lines, and keeps its cell ids", () => {
  assertEquals(Triangulation.fromMesh(RegularGrid.from({ dimensions: [4, 1, 1] })).edgeCount, 3);
  for (const options of [{}, { dimension: 1 }]) {
    const mesh = Triangulation.fromMesh(brokenLine, options).toMesh();
    assertEquals([...mesh.cellFields.keys()], ["source_cell"]);
    assertEquals([...mesh.cellField("source_cell").values], [3, 5, 6]);
  }
});

Deno.test("a grid of pixels is refused for its cells", () => {
  const image = RegularGrid.from({ dimensions: [2, 2, 1] });
  for (const grid of [image, HyperTreeGrid.from({ bounds: [0, 1, 0, 1] })]) {
    assertThrows(() => Triangulation.fromMesh(grid), InvalidMeshError, "tetrahedralize");
    assertThrows(() => encodeTwoWords(grid), InvalidMeshError, "found pixel");
  }
});

Deno.test("what takes only a regular grid refuses anything else", () => {
  for (const other of [brokenLine, null, 3, Object.create(RegularGrid.prototype)]) {
    assertThrows(() => Triangulation.fromGrid(other), MeshframeError, "Expected a RegularGrid");
    const options = { field: "f", tolerance: 0 };
    assertThrows(() => HyperTreeGrid.fromGrid(other, options), MeshframeError, "a RegularGrid");
  }
});
