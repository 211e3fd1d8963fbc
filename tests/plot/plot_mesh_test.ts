import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { arraysOf } from "../../lib/data/mesh/mesh.ts";
import { outline } from "../../lib/plot/layers/outline.ts";
import { meshMark, Plot, plot, plotMesh, type PlotMeshOptions } from "../../lib/plot/mod.ts";
import { CellType, Mesh, MeshframeError, readMesh } from "../../mod.ts";
import { BARE, BARE_CHART, images, texts } from "./pictures.ts";

const NO_AXES = { x: { axis: null }, y: { axis: null } };
const CUBE = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => [k & 1, k >> 1 & 1, k >> 2]);

function cell(type: number, positions: number[][]) {
  const connectivity = positions.map((_, k) => k);
  return Mesh.from({ positions, cellTypes: type, connectivity, offsets: [0, positions.length] });
}

function square(z = (_x: number) => 0) {
  return cell(CellType.pixel, CUBE.slice(0, 4).map(([x, y]) => [x, y, z(x)]));
}

function draw(meshes: Parameters<typeof plotMesh>[0], options: PlotMeshOptions = {}) {
  return images(plotMesh(meshes, { ...BARE, ...NO_AXES, from: [0, 0, 1], ...options })).at(-1)!;
}

Deno.test("a point field is interpolated, in the legend's colours, the right way up", () => {
  const image = draw(square().withPointField("f", (x, y) => x + 2 * y), { field: "f" });
  for (const [x, y] of [[0.1, 0.1], [0.9, 0.2], [0.3, 0.8]]) {
    assertAlmostEquals(image.at(x, 1 - y)[0], 255 * (x + 2 * y) / 3, 2);
  }
  assertEquals(image.coverage, 1);
});

Deno.test("a logarithmic scale, a component and a magnitude colour as they should", () => {
  const mesh = square().withPointField("v", (x) => [3 + 297 * x, 4 + 396 * x, 0]);
  const red = (options: PlotMeshOptions) => draw(mesh, { field: "v", ...options }).at(0.5, 0.5)[0];
  const color = { ...BARE.color, domain: [0, 500] };
  assertAlmostEquals(red({ color }), 255 * 252.5 / 500, 2);
  assertAlmostEquals(red({ color, component: 1 }), 255 * 202 / 500, 2);
  assertAlmostEquals(red({ color: { ...BARE.color, type: "log" } }), 255 * Math.log10(50.5) / 2, 2);
});

Deno.test("a concave polygon covers its own area and no more", () => {
  const dart = cell(CellType.polygon, [[0, 1, 0], [0, 0, 0], [1, 0, 0], [1, 1, 0], [0.5, 0.2, 0]]);
  assertAlmostEquals(draw(dart).coverage, 0.6, 0.003);
});

Deno.test("the nearer of two crossing meshes shows, in either order", () => {
  const layers = [{ mesh: square((x) => x), fill: "red" }, {
    mesh: square(() => 0.5),
    fill: "blue",
  }];
  for (const image of [draw(layers), draw(layers.toReversed())]) {
    assertEquals(image.at(0.3, 0.5), [0, 0, 255, 255]);
    assert(image.at(0.7, 0.5)[0] > 150 && image.at(0.7, 0.5)[2] === 0);
  }
});

Deno.test("a translucent mesh lets what is behind show, and a line on a surface is seen", () => {
  const glass = { mesh: square(() => 1), fill: "red", opacity: 0.2 };
  assertEquals(draw([glass, { mesh: square(), fill: "blue" }]).at(0.5, 0.5), [51, 0, 204, 255]);
  const line = {
    mesh: cell(CellType.line, [[0.5, 0, 1], [0.5, 1, 1]]),
    fill: "lime",
    lineWidth: 3,
  };
  assertEquals(draw([line, square((x) => 2 * x)]).at(0.5, 0.5), [0, 255, 0, 255]);
});

Deno.test("the picture is the same at any scale and place", () => {
  const at = (scale: number, shift: number) =>
    draw(cell(CellType.voxel, CUBE.map((p) => p.map((c) => c * scale + shift))), {
      from: [1, 2, 3],
    });
  const unit = at(1, 0);
  for (const image of [at(1e-9, 0), at(1e9, 0), at(1, 5e6)]) {
    assertAlmostEquals(image.coverage, unit.coverage, 1e-3);
    for (const y of [0.3, 0.5, 0.8]) assertEquals(image.at(0.4, y), unit.at(0.4, y));
  }
});

Deno.test("the faces of each volume cell close up", () => {
  const faceCounts = { tetra: 4, pyramid: 5, wedge: 5, voxel: 6, hexahedron: 6, hexagonalPrism: 8 };
  const nodeCounts = [4, 5, 6, 8, 8, 12];
  Object.entries(faceCounts).forEach(([name, faces], k) => {
    const mesh = cell(CellType[name as "tetra"], new Array(nodeCounts[k]).fill([0, 0, 0]));
    const { offsets, points, cells } = outline(arraysOf(mesh), Int32Array.of(0), false);
    const edges = cells.flatMap((_, face) =>
      points.slice(offsets[face], offsets[face + 1])
        .map((id, i, loop) => [id, loop.at(i - 1)].sort().join())
    );
    assertEquals(cells.length, faces, name);
    assertEquals(new Set(edges).size, nodeCounts[k] + faces - 2, name);
    assertEquals(edges.length, 2 * new Set(edges).size, name);
  });
});

Deno.test("only the outer faces of a volume are drawn", async () => {
  const mesh = await readMesh(new URL("../../data/bracket.vtu", import.meta.url));
  const all = new Int32Array(mesh.cellCount).map((_, i) => i);
  const { points, cells } = outline(arraysOf(mesh), all, false);
  // A closed triangulated surface with four holes has V - F / 2 = 2 - 2 * 4.
  assertEquals(new Set(points).size - cells.length / 2, -6);
  const holes = Math.PI * (8 ** 2 + 5 ** 2);
  assertAlmostEquals(draw(mesh).coverage, (60 * 36 - holes) / 60 ** 2, 0.005);
});

Deno.test("polyhedra are drawn by their faces", () => {
  const mesh = Mesh.from({
    positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
    cellTypes: CellType.polyhedron,
    connectivity: [3, 2, 1, 0],
    offsets: [0, 4],
    polyhedronFaces: {
      cellOffsets: Int32Array.of(0, 4),
      faceOffsets: Int32Array.of(0, 3, 6, 9, 12),
      nodes: Int32Array.of(0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3),
    },
  });
  assertAlmostEquals(draw(mesh).coverage, 0.5, 0.003);
});

Deno.test("where, shrink, wireframe and dots change what is covered", () => {
  const domain = { x: { axis: null, domain: [0, 1] }, y: { axis: null, domain: [0, 1] } };
  const halves = Mesh.from({
    positions: CUBE.slice(0, 4),
    cellTypes: 5,
    connectivity: [0, 1, 2, 1, 3, 2],
  });
  const lower = draw(halves, { where: (_, [x]) => x < 0.5 });
  assertEquals([lower.at(0.2, 0.8)[3], lower.at(0.8, 0.2)[3]], [255, 0]);
  assertAlmostEquals(draw(halves, { ...domain, shrink: 0.5 }).coverage, 0.25, 0.003);
  const wire = draw(halves, { fill: "none", edges: "red", lineWidth: 3 });
  assertEquals([wire.at(0.5, 0.5), wire.at(0.2, 0.5)[3]], [[255, 0, 0, 255], 0]);
  const dot = draw(Mesh.from({ positions: [[0.5, 0.5, 0]] }), { ...domain, pointRadius: 40 });
  assertAlmostEquals(dot.coverage, Math.PI / 16, 0.003);
});

Deno.test("strings get swatches, and missing values are grey", () => {
  const picture = plotMesh(square().withCellField('a"b&c', ["<script>"]), { field: 'a"b&c' });
  assertEquals(texts(picture).slice(0, 2), ['a"b&c', "<script>"]);
  const missing = draw(square().withCellField("f", [NaN]), { field: "f" });
  assertEquals(missing.at(0.5, 0.5), [190, 190, 190, 255]);
});

Deno.test("meshMark shares its scales with other marks", () => {
  const marks = [meshMark(square(), { edges: false }), Plot.dot([[2, 2]])];
  const image = images(plot({ ...BARE_CHART, ...NO_AXES, marks })).at(-1)!;
  assertAlmostEquals(image.coverage, 0.25, 0.003);
  assertEquals(image.at(0.25, 0.75)[3], 255);
});

Deno.test("an empty mesh gives an empty picture, and bad options are named", () => {
  assertEquals(images(plotMesh(Mesh.from({ positions: [] })))[0].coverage, 0);
  const mesh = square().withPointField("f", (x) => x);
  const refuses = (options: PlotMeshOptions, words: string) =>
    assertThrows(() => plotMesh(mesh, options), MeshframeError, words);
  refuses({ field: "g" }, 'known: "f"');
  refuses({ field: "f", component: 1 }, "component");
  refuses({ from: [0, 0, 0] }, "from");
  refuses({ from: [1, 0, 0], up: [2, 0, 0] }, "up");
  refuses({ width: 10 }, "margins");
  refuses({ lineWidth: NaN }, "lineWidth");
  assertThrows(() => plotMesh(cell(CellType.polyhedron, CUBE)), MeshframeError, "polyhedron");
});

Deno.test("each of many categories has a colour of its own", () => {
  const ids = Array.from({ length: 14 }, (_, id) => id);
  const row = Mesh.from({
    positions: ids.flatMap((id) => CUBE.slice(0, 4).map(([x, y]) => [x + id, 14 * y, 0])),
    cellTypes: CellType.pixel,
    connectivity: Array.from({ length: 4 * 14 }, (_, id) => id),
    cellFields: { id: ids, name: ids.map((id) => `part ${id}`) },
  });
  for (const [field, type] of [["name", undefined], ["id", "categorical"]] as const) {
    const image = draw(row, { field, color: { type } });
    assertEquals(new Set(ids.map((id) => `${image.at((id + 0.5) / 14, 0.5)}`)).size, 14);
  }
});
