import { assert, assertAlmostEquals, assertEquals, assertRejects, assertThrows } from "@std/assert";
import * as arrow from "apache-arrow";
import { parseColor } from "../../lib/plot/color.ts";
import { Plot, plot, sideBySide, toRows } from "../../lib/plot/mod.ts";
import { Mesh, MeshframeError } from "../../mod.ts";
import { BARE, elements, images, texts } from "./pictures.ts";

const line = () => plot({ width: 200, height: 100, marks: [Plot.lineY([1, 3, 2])] });

Deno.test("a raster mark and its legend show the scale's colours", () => {
  const raster = Plot.raster([0, 1, null, 0.2], { width: 2, height: 2 });
  const [ramp, image] = images(plot({ color: BARE.color, marks: [raster] }));
  for (const t of [0, 0.25, 0.999]) assertAlmostEquals(ramp.at(t, 0)[0], 255 * t, 1);
  assertEquals(image.at(0, 0), [0, 0, 0, 255]);
  assertEquals(image.at(0.5, 0), [255, 0, 0, 255]);
  assertEquals(image.at(0, 0.5)[3], 0);
  assertEquals(image.at(0.5, 0.5), [51, 0, 0, 255]);
});

Deno.test("a legend can be turned off, and swatches wrap inside the picture", () => {
  const names = Array.from({ length: 30 }, (_, i) => `material ${i}`);
  const marks = () => [Plot.dot(names, { x: (_, i) => i, fill: (name) => name })];
  const shown = plot({ width: 300, marks: marks() });
  assert(names.every((name) => texts(shown).includes(name)));
  assertEquals(shown.width, 300);
  assert(!texts(plot({ color: { legend: false }, marks: marks() })).includes(names[0]));
});

Deno.test("users' text stays text", () => {
  for (const name of ["<script>alert(1)</script>", 'a"b&c', "]]>&lt;'"]) {
    const picture = plot({
      title: name,
      subtitle: name,
      caption: name,
      ariaLabel: name,
      color: { label: name },
      marks: [Plot.text([name], { x: [0], text: String, fill: String, title: String })],
    });
    assertEquals(texts(picture).filter((text) => text === name).length, 7);
    assert(elements(picture).some(({ attributes }) => attributes["aria-label"] === name));
    assert(elements(picture).every((element) => element.name !== "script"));
  }
  assertEquals(texts(plot({ title: "a\0b", marks: [] })), ["a\uFFFDb"]);
});

Deno.test("a picture displays in Jupyter and saves as SVG", async () => {
  const picture = line();
  const bundle = Reflect.get(picture, Symbol.for("Jupyter.display")).call(picture);
  assertEquals(bundle["image/svg+xml"], picture.svg);
  assertEquals(Deno.inspect(picture), "Picture (200 × 100)");
  const folder = await Deno.makeTempDir();
  try {
    await picture.save(`${folder}/a.svg`);
    assertEquals(await Deno.readTextFile(`${folder}/a.svg`), picture.svg);
    await assertRejects(() => picture.save(`${folder}/a.png`), MeshframeError, ".svg");
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("sideBySide lays pictures out in rows", () => {
  const grid = sideBySide([line(), line(), line()], { columns: 2 });
  assertEquals([grid.width, grid.height], [400, 200]);
  assertEquals(elements(grid).filter((e) => e.attributes["aria-label"] === "line").length, 3);
  assertThrows(() => sideBySide([]), MeshframeError);
});

Deno.test("colours are read in every CSS notation", () => {
  for (const css of ["red", "#f00", "#FF0000", "rgb(100%,0%,0%)", "hsl(0,100%,50%)"]) {
    assertEquals(parseColor(css), [255, 0, 0, 255], css);
  }
  assertEquals(parseColor("#0000ff80"), [0, 0, 255, 128]);
  assertEquals(parseColor("transparent")[3], 0);
  assertThrows(() => parseColor("reddish"), MeshframeError, "reddish");
});

Deno.test("toRows flattens vectors, keeps nulls and joins tables", () => {
  const pair = new arrow.FixedSizeList(2, new arrow.Field("item", new arrow.Float64(), true));
  const results = new arrow.Table({
    v: arrow.vectorFromArray([[3, 4], null], pair),
    id: arrow.vectorFromArray([7n, null], new arrow.Int64()),
  });
  const { points } = Mesh.from({ positions: [[1, 2, 3], [4, 5, 6]] });
  assertEquals(toRows(points, results), [
    { x: 1, y: 2, z: 3, v_x: 3, v_y: 4, v_magnitude: 5, id: 7 },
    { x: 4, y: 5, z: 6, v_x: null, v_y: null, v_magnitude: null, id: null },
  ]);
  assertEquals(toRows(points.slice(1)), [{ x: 4, y: 5, z: 6 }]);
  assertThrows(() => toRows(points, results.slice(1)), MeshframeError, "2 and 1 rows");
});

Deno.test("legends of very large or small values use SI prefixes", () => {
  const ticks = (most: number) =>
    texts(plot({ marks: [Plot.dot([0, most], { fill: (v) => v, frameAnchor: "middle" })] }));
  assert(ticks(8e6).includes("8M") && ticks(8e-6).includes("8µ") && ticks(0.8).includes("0.8"));
});
