import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { leafMark, plot, plotLeaves } from "../../../lib/plot/mod.ts";
import { HyperTreeGrid, MeshframeError } from "../../../mod.ts";
import { BARE, BARE_CHART, images, texts } from "../pictures.ts";

const RED = [255, 0, 0, 255], BLUE = [0, 0, 255, 255];
const color = { type: "linear" as const, domain: [0, 1], range: ["red", "blue"], legend: false };
const split = (bounds: number[]) =>
  HyperTreeGrid.from({ bounds }).refine(() => true, { maxDepth: 1 });

Deno.test("leaves are painted by their field, and masked ones left blank", () => {
  const grid = split([0, 1, 5, 5, 0, 1]).withCellField("f", [0, 0, 1, 1, 0]).withMask([
    0,
    0,
    0,
    0,
    1,
  ]);
  const style = { field: "f", edges: false };
  for (
    const picture of [
      plotLeaves(grid, { ...BARE, ...style, color }),
      plot({ ...BARE_CHART, color, marks: [leafMark(grid, style)] }),
    ]
  ) {
    const [image] = images(picture);
    assertEquals([image.at(0.25, 0.75), image.at(0.75, 0.75), image.at(0.25, 0.25)], [
      RED,
      BLUE,
      BLUE,
    ]);
    assertAlmostEquals(image.at(0.75, 0.25)[3], 0);
  }
  assert(texts(plotLeaves(grid, { field: "level" })).some((text) => text.includes("z")));
});

Deno.test("a section of a 3D grid shows one layer of leaves, also along faces", () => {
  const grid = split([0, 1, 0, 1, 0, 1]).withCellField("f", (x) => +(x > 0.5));
  const seen = [0, 0.2, 0.5, 1].map((at) =>
    images(plotLeaves(grid, { ...BARE, color, field: "f", along: "x", at }))[0].at(0.25, 0.25)
  );
  assertEquals(seen, [RED, RED, BLUE, BLUE]);
  assertThrows(() => leafMark(grid, { along: "w" as "x" }), MeshframeError, "along");
});
