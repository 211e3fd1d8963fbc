import { assertEquals, assertThrows } from "@std/assert";
import { leafMark, meshMark, plotLeaves, plotMesh, view } from "../../lib/plot/mod.ts";
import { HyperTreeGrid, MeshframeError } from "../../mod.ts";

const grid = HyperTreeGrid.from({ bounds: [0, 1, 0, 1] });

Deno.test("every picture and mark of a mesh checks its options", () => {
  for (const draw of [plotMesh, meshMark, view, plotLeaves, leafMark]) {
    assertThrows(() => draw(grid, { pixelRatio: 0 }), MeshframeError, "pixelRatio must be");
    assertThrows(() => draw(grid, null as never), MeshframeError, "options must be an object");
  }
});

Deno.test("the index that map passes counts as no options", () => {
  assertEquals(plotMesh(grid, 0 as never).svg, plotMesh(grid).svg);
});
