import { assert, assertEquals, assertThrows } from "@std/assert";
import { woodMark } from "../../../lib/plot/marks/wood_mark.ts";
import { plot } from "../../../lib/plot/mod.ts";
import { MeshframeError, schnyderDrawing, schnyderWood } from "../../../mod.ts";
import { randomSphere } from "../../codec/support.ts";
import { texts } from "../pictures.ts";

const mesh = randomSphere(9, 1), wood = schnyderWood(mesh);

Deno.test("each tree has an arrow from every inner vertex, on the grid or at the points", () => {
  for (const positions of [schnyderDrawing(mesh), mesh]) {
    const picture = plot({ axis: null, marks: [woodMark(wood, positions)] });
    const trees = [...picture.svg.matchAll(/<g[^>]*aria-label="arrow".*?<\/g>/gs)];
    assertEquals(trees.map(([group]) => group.split("<path").length - 1), [6, 6, 6]);
    assertEquals(texts(picture).sort().join(""), "012345678");
  }
});

Deno.test("labels stay text, other trees fade, and missing positions are refused", () => {
  const mark = woodMark(wood, mesh, { labels: (id) => `<b>${id}`, colors: ["red"] });
  const { svg } = plot({ marks: [mark] });
  assert(svg.includes("&lt;b&gt;8") && !svg.includes("<b>"));
  assertEquals(svg.match(/stroke-opacity="0.15"/g)?.length, 2);
  assertThrows(() => plot({ marks: [woodMark(wood, [[0, 0, 0]])] }), MeshframeError, "1 positions");
  assertThrows(() => woodMark(mesh as never, mesh), MeshframeError, "Expected a Schnyder wood");
});
