import { assert, assertAlmostEquals, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { type View, view } from "../../../lib/plot/mod.ts";
import type { Payload } from "../../../lib/plot/view/start.ts";
import { inflate, toVertices, unpackLists } from "../../../lib/plot/view/unpack.ts";
import { CellType, Mesh, MeshframeError } from "../../../mod.ts";
import { boxMesh, moveMesh, PLACEMENTS } from "../../support/meshes.ts";
import { randomPoints } from "../../support/random.ts";
import { cubeSurface } from "../../support/surfaces.ts";
import { BARE, texts } from "../pictures.ts";

/** Each layer as the browser would hand it to WebGL: a row of eight numbers per vertex. */
function received({ html }: View) {
  const payload: Payload = JSON.parse(/start\(window, "\w+", (.*)\);/.exec(html)![1]);
  const rows = (all: Float32Array) =>
    Array.from({ length: all.length / 8 }, (_, i) => [...all.subarray(8 * i, 8 * i + 8)]);
  return Promise.all(payload.layers.map(async (layer) => {
    const { faces, strokes, colors } = toVertices(layer, unpackLists(await inflate(layer.data)));
    const red = (row: number[]) => colors[4 * (row[6] + 1)];
    return { faces: rows(faces), strokes: rows(strokes), red };
  }));
}

function areaOf(faces: number[][]) {
  return faces.reduce((sum, row) => sum + Math.hypot(...row.slice(3, 6)) / 6e6, 0);
}

Deno.test("the browser gets the skin and its colours, at any scale and place", async () => {
  const cube = boxMesh("hexahedron", 3).withPointField("f", (x) => x);
  for (const place of Object.values(PLACEMENTS)) {
    const [{ faces }] = await received(view(moveMesh(cube, place)));
    assertEquals(faces.length, 3 * 2 * 54);
  }
  const [{ faces, red }] = await received(view(cube, { ...BARE, field: "f" }));
  assertAlmostEquals(areaOf(faces), 6, 1e-4);
  for (const row of faces) assertAlmostEquals(red(row), 255 * (row[0] + 0.5), 1);
});

Deno.test("concave cells keep their area, their own colour, and only their own edges", async () => {
  const mesh = Mesh.from({
    positions: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0.75, 0.25, 0], [0, 1, 0], [0.5, 0.5, 0]],
    cellTypes: [CellType.quad, CellType.polygon, CellType.line, CellType.vertex],
    connectivity: [0, 1, 2, 3, 0, 3, 2, 4, 5, 0, 4, 5],
    offsets: [0, 4, 9, 11, 12],
  }).withCellField("f", [0, 1, 0, 1]);
  const [{ faces, strokes, red }] = await received(
    view(mesh, { ...BARE, field: "f", edges: true }),
  );
  assertAlmostEquals(areaOf(faces.filter((row) => red(row) === 0)), 0.25, 1e-5);
  assertAlmostEquals(areaOf(faces.filter((row) => red(row) === 255)), 0.5, 1e-5);
  assertEquals(faces.filter((row, i) => row[7] >> i % 3 & 1).length, 9);
  assertEquals(strokes.length, 12);
});

Deno.test("a dense surface is simplified, and stays where it was", async () => {
  const ball = cubeSurface("triangle", 40, (...p) => p.map((c) => c / Math.hypot(...p)))
    .withPointField("f", (x) => x);
  const small = view([ball, { mesh: boxMesh("tetra", 1), fill: "none", where: () => false }], {
    ...BARE,
    field: "f",
    maxTriangles: 4000,
  });
  const [{ faces, red }] = await received(small);
  assert(faces.length > 3 * 1000 && faces.length <= 3 * 4000 && small.html.includes("19,200"));
  assertAlmostEquals(areaOf(faces), Math.PI, 0.05);
  for (const row of faces) {
    assertAlmostEquals(Math.hypot(...row.slice(0, 3)), 0.5, 0.005);
    assertAlmostEquals(red(row), 255 * (row[0] + 0.5), 1.5);
  }
});

Deno.test("clouds, curves and shrunken cells fit any limit and do not vanish", async () => {
  const helix = Mesh.from({
    positions: Array.from(
      { length: 9000 },
      (_, i) => [Math.cos(i / 900), Math.sin(i / 900), i / 9e3],
    ),
    cellTypes: CellType.polyLine,
    connectivity: [...Array(9000).keys()],
    offsets: [0, 9000],
  });
  const cloud = Mesh.from({ positions: randomPoints(9000, 1) });
  for (const layer of [cloud, helix, { mesh: boxMesh("tetra", 8), shrink: 0.01 }]) {
    for (const maxTriangles of [1, 2000]) {
      const [{ faces, strokes }] = await received(view([layer], { width: 100, maxTriangles }));
      const count = faces.length / 3 + strokes.length / 6;
      assert(count > maxTriangles / 8 && count <= maxTriangles, `${count} of ${maxTriangles}`);
    }
  }
});

Deno.test("names stay text, and none reaches the script", () => {
  const name = `</script><script>alert("a&b")</script><!--`;
  const { html, still } = view(boxMesh("tetra", 1).withPointField(name, (x) => x), { field: name });
  const [before, script, ...more] = html.split(/<script>/);
  assertEquals(more, []);
  assertEquals(before.match(/<\w+/g), ["<div", "<div", "<img", "<small"]);
  assertEquals(script.match(/<\/script|<!--|alert/gi), ["</script"]);
  assert(texts(still).includes(name));
});

Deno.test("a view carries its library and a still picture, and saves as a page", async () => {
  const shown = view(boxMesh("tetra", 1), { width: 100 });
  const bundle = Reflect.get(shown, Symbol.for("Jupyter.display")).call(shown);
  assertEquals([bundle["text/html"], bundle["image/svg+xml"]], [shown.html, shown.still.svg]);
  const source = new TextDecoder().decode(await inflate(/"library":"(.*?)"/.exec(shown.html)![1]));
  const module = { exports: {} };
  new Function("module", "exports", source)(module, module.exports);
  assert("createProgramInfo" in module.exports && source.includes("MIT license"));
  const folder = await Deno.makeTempDir();
  await shown.save(`${folder}/a.html`);
  assert((await Deno.readTextFile(`${folder}/a.html`)).includes(shown.html));
  await assertRejects(() => shown.save(`${folder}/a.svg`), MeshframeError, ".html");
  await Deno.remove(folder, { recursive: true });
});

Deno.test("nothing, one point and a constant can be viewed; bad options are named", async () => {
  assertEquals((await received(view(Mesh.from({ positions: [] }))))[0].strokes, []);
  const point = Mesh.from({ positions: [[1, 2, 3]] }).withPointField("f", [4]);
  assertEquals((await received(view(point, { field: "f" })))[0].strokes[0], [
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    1,
  ]);
  assertThrows(() => view(point, { field: "g" }), MeshframeError, '"f"');
  assertThrows(() => view(point, { maxTriangles: 0 }), MeshframeError, "maxTriangles");
});
