import { assert, assertEquals } from "@std/assert";
import { DUPLICATE, HIDDEN, highestDimension } from "../../../lib/cells/ghosts.ts";
import { arraysOf } from "../../../lib/data/mesh/mesh.ts";
import { RegularGrid } from "../../../mod.ts";

const bar = RegularGrid.from({ dimensions: [6, 1, 1] }).toMesh();

Deno.test("the bits of cells and of their points decide which cells are ghosts", () => {
  const marked = bar.withCellField("vtkGhostType", Uint8Array.of(16, 1, 8, 33, 0));
  assertEquals([...arraysOf(marked).ghosts!], [0, DUPLICATE, HIDDEN, HIDDEN, 0]);
  const blanked = marked.withPointField("vtkGhostType", [0, 2, 0, 0, 0, 1]);
  assertEquals([...arraysOf(blanked).ghosts!], [HIDDEN, HIDDEN, HIDDEN, HIDDEN, 0]);
  assertEquals(arraysOf(marked.withCellField("vtkGhostType", [0, 0, 0, 0, 16])).ghosts, undefined);
  assertEquals(highestDimension(arraysOf(bar.withCellField("vtkGhostType", [1, 1, 1, 1, 32]))), -1);
});

Deno.test("the same ghosts keep the geometry, and with it the caches", () => {
  const marked = bar.withCellField("vtkGhostType", [0, 1, 0, 0, 0]);
  assert(arraysOf(marked) !== arraysOf(bar));
  assert(arraysOf(marked.withCellField("vtkGhostType", [0, 1, 0, 0, 16])) === arraysOf(marked));
  assert(arraysOf(marked.withPointField("x", (x) => x)) === arraysOf(marked));
});
