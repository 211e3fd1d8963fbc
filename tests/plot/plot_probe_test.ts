import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { plotLine, plotPlane } from "../../lib/plot/mod.ts";
import { CellType, Mesh, MeshframeError, slice } from "../../mod.ts";
import { BARE, elements, images, texts } from "./pictures.ts";

/** Two unit cubes along x, with a gap of one between them. */
const cubes = Mesh.from({
  positions: Array.from({ length: 16 }, (_, k) => [(k & 1) + 2 * (k >> 3), k >> 1 & 1, k >> 2 & 1]),
  cellTypes: CellType.voxel,
  connectivity: Array.from({ length: 16 }, (_, k) => k),
  cellFields: { part: ["left", "right"] },
}).withPointField("f", (x, y, z) => x + y + z).withPointField("v", (x) => [3 * x, 4 * x, 0]);

Deno.test("a line probe follows the field and breaks in the gap", () => {
  const picture = plotLine(cubes, {
    field: "v",
    from: [0, 0.5, 0.5],
    to: [3, 0.5, 0.5],
    samples: 7,
    width: 300,
    height: 150,
    margin: 0,
    y: { domain: [0, 16] },
  });
  const all = elements(picture);
  const { d } = all[all.findIndex((e) => e.attributes["aria-label"] === "line") + 1].attributes;
  assertEquals(d.split("M").length - 1, 2);
  const vertices = d.split(/[ML]/).slice(1).map((pair) => pair.split(",").map(Number));
  assertEquals(vertices.map(([x]) => x), [0, 50, 100, 200, 250, 300]);
  for (const [x, y] of vertices) assertAlmostEquals(16 * (1 - y / 150), 5 * x / 100, 1e-3);
});

Deno.test("a probed plane shows the field, and nothing outside the mesh", () => {
  const color = { ...BARE.color, domain: [0, 5] };
  const picture = plotPlane(cubes, { field: "f", origin: [0, 0.25, 0], normal: [0, 2, 0], color });
  const [, image] = images(picture);
  assertAlmostEquals(image.coverage, 2 / 3, 1e-9);
  // Plot flips a raster's image, so its first row is the lowest.
  for (const [x, z] of [[0.3, 0.1], [2.5, 0.9]]) {
    assertAlmostEquals(image.at(x / 3, z)[0], 255 * (x + 0.25 + z) / 5, 1.5);
  }
  assert(["f", "x →", "↑ z"].every((label) => texts(picture).includes(label)));
});

Deno.test("tilted planes, planes that miss, and string fields are drawn", () => {
  const tilted = (origin: number[]) =>
    plotPlane(cubes, { field: "f", origin, normal: [0, 1, 1], samples: 90 });
  assertAlmostEquals(images(tilted([0, 0.5, 0.5]))[1].coverage, 2 / 3, 0.01);
  assertEquals(images(tilted([0, 5, 5])), []);
  assert(texts(tilted([0, 5, 5])).includes("The field has no value on this plane."));
  const parts = plotPlane(cubes, { field: "part", samples: 30 });
  assertEquals(texts(parts).slice(0, 3), ["part", "left", "right"]);
});

Deno.test("bad probe options are named", () => {
  assertThrows(() => plotPlane(cubes, { field: "g" }), MeshframeError, 'no field "g"');
  assertThrows(() => plotPlane(cubes, { field: "f", normal: [0, 0, 0] }), MeshframeError, "normal");
  const line = { field: "f", from: [0, 0, 0], to: [1, 0, 0] };
  assertThrows(() => plotLine(cubes, { ...line, to: [1, NaN, 0] }), MeshframeError, "to");
  assertThrows(() => plotLine(cubes, { ...line, samples: 1 }), MeshframeError, "samples");
});

Deno.test("long tick labels neither overlap nor leave the picture", () => {
  const moved = (scale: number, shift: number) =>
    Mesh.from({
      positions: cubes.positions.map((x) => scale * x + shift),
      cellTypes: CellType.voxel,
      connectivity: cubes.connectivity,
    }).withPointField("f", (x) => x);
  for (const [scale, shift] of [[0.1, 6.4e6], [1e-3, 101325], [1e-9, 0], [1e9, 0]]) {
    const mesh = moved(scale, shift), { positions } = mesh;
    const line = { field: "f", from: positions.slice(0, 3), to: positions.slice(-3) };
    for (const picture of [plotPlane(mesh, { field: "f", samples: 9 }), plotLine(mesh, line)]) {
      assert(!/\.\d{3}[kM]/.test(texts(picture).join()), "a prefix that saves nothing");
      let group = "", x = 0, end = -Infinity;
      for (const { name, attributes, text } of elements(picture)) {
        if (name === "svg" || attributes["aria-label"]) {
          group = attributes["aria-label"] ?? "legend";
          end = -Infinity;
        }
        x = Number(/translate\(([^,]+)/.exec(attributes.transform ?? "")?.[1] ?? x);
        if (name !== "text" || !/\d/.test(text)) continue;
        const width = 5.5 * text.length;
        if (group.startsWith("y-axis")) assert(x - 9 >= width, `${text} is cut off`);
        else assert(x - width / 2 >= end, `${text} overlaps the label before`);
        end = x + width / 2;
      }
    }
  }
});

Deno.test("a flat mesh is probed in its own plane", () => {
  const section = slice(cubes, { origin: [0, 0.25, 0], normal: [1e-15, 1, 0] });
  const picture = plotPlane(section, { field: "f", samples: 30 });
  assertAlmostEquals(images(picture)[1].coverage, 2 / 3, 1e-9);
  assert(texts(picture).includes("↑ z"));
});
