import { assert, assertEquals, assertThrows } from "@std/assert";
import { diagramMark, mergeTreeMark, type Picture, plot } from "../../../lib/plot/mod.ts";
import { mergeTree, MeshframeError, persistenceDiagram } from "../../../mod.ts";
import { gridOf } from "../../topology/scalar/fields.ts";
import { texts } from "../pictures.ts";

const line = gridOf([7, 1, 1]), field = [1, 6, 0, 3, 2, 8, 7.5];

/** The centres of the dots, in pixels. */
function dots({ svg }: Picture): number[][] {
  return Array.from(
    svg.matchAll(/<circle[^>]*>/g),
    ([tag]) => ["cx", "cy"].map((name) => Number(tag.match(`${name}="(.*?)"`)![1])),
  );
}

Deno.test("a diagram has a dot per pair, with infinity on top and the noise faint", () => {
  const picture = plot({
    marks: [diagramMark(persistenceDiagram(line, { field }), { persistence: 2 })],
  });
  const byBirth = dots(picture).sort((a, b) => a[0] - b[0]);
  const fromTop = [...byBirth.keys()].sort((a, b) => byBirth[a][1] - byBirth[b][1]);
  assertEquals(fromTop, [0, 3, 1, 2]);
  assert(texts(picture).includes("∞"));
  assertEquals(
    picture.svg.match(/fill-opacity="0.25".*?<\/g>/s)![0].split("<circle").length - 1,
    2,
  );
});

Deno.test("each leaf of a tree has its own column, and a saddle that of its oldest leaf", () => {
  const tree = mergeTree(line, { field, type: "join" });
  const picture = plot({ y: { axis: null }, marks: [mergeTreeMark(tree)] });
  const xs = dots(picture).map(([x]) => x), columns = [...new Set(xs)].sort((a, b) => a - b);
  assertEquals([...tree.nodes.getChild("vertex")!], [2, 0, 4, 3, 1, 6, 5]);
  assertEquals(xs.map((x) => columns.indexOf(x)), [0, 2, 1, 0, 0, 3, 0]);
  assertEquals(texts(picture), ["minimum", "root", "saddle", "2", "0", "4", "6"]);
});

Deno.test("a constant field and an empty diagram are drawn, and other tables refused", () => {
  const flat = persistenceDiagram(line, { field: field.map(() => 0) });
  assertEquals(dots(plot({ marks: [diagramMark(flat)] })).flat().map(Number.isFinite), [
    true,
    true,
  ]);
  assertEquals(dots(plot({ marks: [diagramMark(flat.slice(0, 0))] })), []);
  assertThrows(() => diagramMark(flat.select(["birth"])), MeshframeError, "must be a table");
  assertThrows(() => mergeTreeMark(flat as never), MeshframeError, "Expected a merge tree");
});
