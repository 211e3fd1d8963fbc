import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { prepareLayer } from "../../../lib/plot/layers/layer.ts";
import { Plot, plot, plotLine, plotMesh, plotPlane } from "../../../lib/plot/mod.ts";
import { lookFrom } from "../../../lib/render/camera.ts";
import { CellType, contour, Mesh, RegularGrid, slice } from "../../../mod.ts";
import { CURVED_ELEMENTS, nameOf, oneCell } from "../../support/curved.ts";
import { randomPoints } from "../../support/random.ts";
import { BARE, elements, images } from "../pictures.ts";

const PLAIN = { ...BARE, x: { axis: null }, y: { axis: null } };

Deno.test("a quadratic triangle covers the area under its parabola, with a quadratic field", () => {
  const mesh = Mesh.from({
    positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0.5, 0, 0], [0.7, 0.7, 0], [0, 0.5, 0]],
    cellTypes: CellType.quadraticTriangle,
    connectivity: [0, 1, 2, 3, 4, 5],
  }).withPointField("f", [0, 1, 0, 0.25, 0.25, 0]);
  const image = images(plotMesh(mesh, { ...PLAIN, field: "f" })).at(-1)!;
  // Archimedes: two thirds of the chord times the height.
  assertAlmostEquals(image.coverage, 0.5 + 2 / 3 * 0.4, 0.01);
  assertAlmostEquals(image.at(0.75, 0.995)[0], 255 * 0.75 ** 2, 4);
});

Deno.test("the pieces of every curved type lie on the cell, and carry its field", () => {
  for (const element of CURVED_ELEMENTS) {
    const mesh = oneCell(element).withPointField("f", (x, y, z) => x - 2 * y + z);
    const { positions, vertices, values } = prepareLayer({ mesh, field: "f" }, lookFrom([0, 0, 1]));
    assert(new Set(vertices).size > 15, nameOf(element));
    for (const id of vertices.filter((_, i) => i % 97 === 3)) {
      const [x, y, z] = positions.subarray(3 * id);
      assertAlmostEquals(values![id], x - 2 * y + z, 1e-9, nameOf(element));
      assertAlmostEquals(mesh.cell(0).locate([x, y, z]).distanceSquared, 0, 1e-12, nameOf(element));
    }
  }
});

Deno.test("a grid is drawn as its mesh is, from every side", () => {
  const grid = RegularGrid.from({ dimensions: [4, 5, 3] }).withPointField(
    "p",
    (x, y, z) => x * y + z,
  )
    .withCellField("c", [...Array(24).keys()]);
  for (const field of ["p", "c"]) {
    const color = { ...BARE.color, domain: [0, 24] };
    const draws = [
      (source: Mesh | RegularGrid) => plotMesh(source, { ...BARE, color, field, from: [1, 2, 3] }),
      (source: Mesh | RegularGrid) =>
        plotMesh(source, { ...BARE, color, field, from: [-1, -2, -3] }),
      (source: Mesh | RegularGrid) =>
        plotPlane(source, { field, origin: [0, 0, 0.3], samples: 24 }),
    ];
    for (const draw of draws) {
      const [a, b] = [grid, grid.toMesh()].map((source) => images(draw(source)).at(-1)!);
      for (let i = 0; i < 100; i++) {
        const across = 0.053 + 0.1 * (i % 10), down = 0.047 + 0.1 * Math.floor(i / 10);
        assertAlmostEquals(a.at(across, down)[0], b.at(across, down)[0], 2);
      }
    }
  }
  const line = { field: "c", from: [0, 0.5, 0.5], to: [3, 3.3, 1.7], samples: 12 };
  assertEquals(plotLine(grid, line).svg, plotLine(grid.toMesh(), line).svg);
});

Deno.test("a contour shows on the slice that it was made from", () => {
  const grid = RegularGrid.from({ dimensions: [5, 5, 3] }).withPointField("f", (x) => x);
  const cut = slice(grid, { origin: [0, 0, 0.5], normal: [0, 0, 1] });
  const line = { mesh: contour(cut, { field: "f", values: [1.5] }), fill: "blue", lineWidth: 4 };
  const image = images(plotMesh([cut, line], { ...PLAIN, field: "f" })).at(-1)!;
  assertEquals(image.at(1.5 / 4, 0.3), [0, 0, 255, 255]);
  assertAlmostEquals(image.at(0.75, 0.3)[0], 191, 2);
});

Deno.test("many dots become one image in the scale's colours, and few stay elements", () => {
  const xyz = randomPoints(20_000, 1), x = xyz.subarray(0, 20_000);
  const y = xyz.subarray(20_000, 40_000).map((value) => value / 2);
  const chart = (count: number) =>
    plot({
      ...PLAIN,
      y: { axis: null, domain: [0, 1] },
      marks: [Plot.dot({ length: count }, { x, y, fill: x, r: 2 })],
    });
  const circles = (count: number) => elements(chart(count)).filter(({ name }) => name === "circle");
  assertEquals([circles(100).length, circles(20_000).length], [100, 0]);
  const image = images(chart(20_000)).at(-1)!;
  assertAlmostEquals(image.coverage, 0.5, 0.02);
  assertAlmostEquals(image.at(0.25, 0.75)[0], 64, 5);
  assertEquals(image.at(0.25, 0.25)[3], 0);
});
