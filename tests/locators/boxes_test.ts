import { assertEquals, assertThrows } from "@std/assert";
import { meshOfBoxes, tableOfBoxes } from "../../lib/locators/boxes.ts";
import { boxMark, type BoxMarkOptions } from "../../lib/plot/marks/box_mark.ts";
import { plot, toRows } from "../../lib/plot/mod.ts";
import { MeshframeError } from "../../mod.ts";

const BOXES = [
  { level: 1, isLeaf: true, count: 5, bounds: [0, 1, 2, 4, 5, 8] },
  { level: 2, isLeaf: false, count: 9, bounds: [1, 2, 2, 3, 0, 1] },
];

Deno.test("boxes become a table and a mesh of right-handed hexahedra", () => {
  const bounds = { xmin: 0, xmax: 1, ymin: 2, ymax: 4, zmin: 5, zmax: 8 };
  assertEquals(toRows(tableOfBoxes(BOXES))[0], { level: 1, leaf: true, count: 5, ...bounds });
  const mesh = meshOfBoxes(BOXES);
  assertEquals([...mesh.cell(0).toWorld([0.5, 0.25, 1])], [0.5, 2.5, 8]);
  assertEquals([...mesh.cellField("count").values], [5, 9]);
  assertEquals(meshOfBoxes([]).cellCount, 0);
});

Deno.test("boxMark draws the boxes that a plane cuts", () => {
  const rectangles = (options: BoxMarkOptions) =>
    plot({ marks: [boxMark(tableOfBoxes(BOXES), options)] }).svg.split("<rect").length;
  assertEquals(rectangles({}) - rectangles({ at: 6 }), 1);
  assertEquals(rectangles({ along: "y", at: 2.5 }), rectangles({}));
  assertThrows(() => boxMark(tableOfBoxes(BOXES).select(["xmin"])), MeshframeError, "ymax");
  assertThrows(() => boxMark(tableOfBoxes(BOXES), { along: "w" as "x" }), MeshframeError, "along");
});
