import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { cellSizes } from "../../../lib/filters/measure/cell_sizes.ts";
import { gradient } from "../../../lib/filters/measure/gradient/gradient.ts";
import { CellType, Mesh, MeshframeError } from "../../../mod.ts";
import { CURVED_ELEMENTS, curvedBoxMesh, nameOf, oneCell } from "../../support/curved.ts";
import { boxMesh, moveMesh, PLACEMENTS } from "../../support/meshes.ts";
import { sum } from "../../support/simplices.js";
import { hardMeshes, pointsOf, shuffledMesh } from "../cut/cutting_meshes.js";

const sizesOf = (mesh) => [...cellSizes(mesh).getChild("size")];
const rowsOf = (table, name = "gradient") =>
  Array.from(table.getChild(name), (row) => row && [...row]);
const assertNear = (actual, expected, tolerance, name) =>
  expected.forEach((value, k) => assertAlmostEquals(actual[k], value, tolerance, name));
const elementOf = (name) => CURVED_ELEMENTS.find(({ type }) => type === CellType[name]);

Deno.test("the sizes of warped and concave cells add up to the box", () => {
  // Where a polyhedron or a collapsed cell meets a warped face, the two take different surfaces.
  for (const [name, mesh] of hardMeshes(2)) {
    assertAlmostEquals(sum(sizesOf(mesh).map(Math.abs)), 1, name === "mixed" ? 5e-3 : 1e-12, name);
  }
});

Deno.test("sizes are signed for solids, and summed over composite cells", () => {
  const points = [[0, 0, 0], [2, 0, 0], [2, 1, 0], [0, 1, 0], [0, 0, 3], [0.2, 0.2, 0.2]];
  const cells = [
    ["empty", []],
    ["polyVertex", [0, 1]],
    ["polyLine", [0, 1, 2]],
    ["polygon", [0, 1, 2, 3]],
    ["tetra", [0, 3, 1, 4]],
    ["pyramid", [0, 1, 2, 3, 4]],
    ["convexPointSet", [5, 4, 0, 2, 1, 3]],
  ];
  assertNear(sizesOf(shuffledMesh(points, cells, 1)), [0, 0, 3, 2, -1, 2, 2], 1e-14);
});

Deno.test("curved sizes match closed forms", () => {
  // The determinant of this map is (1 + x)(1 + y).
  const stretch = (x, y, z) => [x + x * x / 2, y + y * y / 2, z + x * y];
  for (
    const name of [
      "quadraticTetra",
      "quadraticHexahedron",
      "quadraticWedge",
      "lagrangeWedge",
      "lagrangeHexahedron",
    ]
  ) {
    assertAlmostEquals(sum(sizesOf(curvedBoxMesh(elementOf(name), 2, stretch))), 2.25, 1e-13, name);
  }
  const parabola = oneCell(elementOf("quadraticEdge"), (x) => [x, x * x / 2, 0]);
  assertNear(sizesOf(parabola), [(Math.SQRT2 + Math.asinh(1)) / 2], 1e-9);
  const trough = oneCell(elementOf("biquadraticQuad"), (x, y) => [x, 3 * y, x * x / 2]);
  assertNear(sizesOf(trough), [1.5 * (Math.SQRT2 + Math.asinh(1))], 1e-9);
});

Deno.test("a linear field has its exact gradient on every type", () => {
  const curved = CURVED_ELEMENTS.filter(({ domain }) => domain.dimension === 3).map((
    element,
  ) => [nameOf(element), oneCell(element), 3]);
  for (const [name, mesh, axes] of [...hardMeshes(1), ...curved]) {
    const field = mesh.withPointField("f", (x, y, z) => 2 * x - 3 * y + 5 * z);
    for (const at of ["points", "cells"]) {
      const rows = rowsOf(gradient(field, { field: "f", at }));
      assertEquals(rows.length, at === "points" ? mesh.pointCount : mesh.cellCount);
      for (const row of rows) assertNear(row, [2, -3, axes === 3 ? 5 : 0], 1e-9, name);
    }
  }
});

Deno.test("quadratic cells differentiate a quadratic vector field exactly", () => {
  const mesh = curvedBoxMesh(elementOf("quadraticTetra"), 2, (x, y, z) => [x, y, z]).withPointField(
    "v",
    (x, y, z) => [x * y, z * z, 3 * x + y * z],
  );
  const table = gradient(mesh, { field: "v" });
  const slopes = rowsOf(table);
  const curls = rowsOf(table, "curl");
  pointsOf(mesh).forEach(([x, y, z], id) => {
    assertNear(slopes[id], [y, x, 0, 0, 0, 2 * z, 3, z, y], 1e-13);
    assertNear([...curls[id], table.getChild("divergence").get(id)], [-z, -3, -x, 2 * y], 1e-13);
  });
});

Deno.test("sizes and gradients scale with the mesh", () => {
  for (const [name, place] of Object.entries(PLACEMENTS)) {
    for (const [type, axes] of [["wedge", 3], ["quad", 2]]) {
      const mesh = moveMesh(boxMesh(type, 2, { jitter: 0.2 }).withPointField("f", (x) => x), place);
      const step = place(1, 0, 0).map((value, k) => value - place(0, 0, 0)[k]);
      const scale = Math.hypot(...step);
      assertAlmostEquals(sum(sizesOf(mesh)) / scale ** axes, 1, 1e-8, name);
      for (const row of rowsOf(gradient(mesh, { field: "f" }))) {
        assertNear(row.map((value) => value * scale ** 2), step, 1e-7 * scale, name);
      }
    }
  }
});

Deno.test("rows without a sound cell are null, and bad options are named", () => {
  const mesh = Mesh.from({
    positions: [[0, 0, 0], [2, 0, 0], [3, 0, 0], [9, 9, 9]],
    cellTypes: CellType.line,
    connectivity: [0, 1, 1, 2, 0, 0],
    pointFields: { f: [0, 1, NaN, 0] },
  });
  assertEquals(rowsOf(gradient(mesh, { field: "f" })), [[0.5, 0, 0], [0.5, 0, 0], null, null]);
  assertEquals(rowsOf(gradient(mesh, { field: "f", at: "cells" })), [[0.5, 0, 0], null, null]);
  assert(gradient(mesh, { field: "f" }).getChild("curl") === null);
  assertThrows(() => gradient(mesh, { field: "g" }), MeshframeError, 'point fields: "f"');
  assertThrows(() => gradient(mesh, { field: "f", at: "faces" }), MeshframeError, "at must be");
});

const chainOf = (type, positions, connectivity = [...positions.keys()]) =>
  Mesh.from({
    positions,
    cellTypes: [CellType[type]],
    offsets: [0, connectivity.length],
    connectivity,
  });

Deno.test("the gradient where a poly-line closes is the mean of both its ends", () => {
  for (const count of [4, 100]) {
    const ring = Array.from({ length: count }, (_, i) => 2 * Math.PI * i / count)
      .map((angle) => [Math.cos(angle), Math.sin(angle), 0]);
    const lines = Mesh.from({
      positions: ring,
      cellTypes: CellType.line,
      connectivity: ring.flatMap((_, i) => [i, (i + 1) % count]),
    });
    const [found, expected] = [chainOf("polyLine", ring, [...ring.keys(), 0]), lines].map((mesh) =>
      rowsOf(gradient(mesh.withPointField("f", (x, y) => x + 2 * y), { field: "f" })).flat()
    );
    assertNear(found, expected, 1e-12);
  }
});

Deno.test("the gradient of a long strip takes no quadratic time", () => {
  const strip = chainOf(
    "triangleStrip",
    Array.from({ length: 100_000 }, (_, i) => [i >> 1, i & 1, 0]),
  );
  const start = performance.now();
  const table = gradient(strip.withPointField("f", (x, y) => x + 2 * y), { field: "f" });
  assert(performance.now() - start < 20_000);
  for (const row of rowsOf(table)) assertNear(row, [1, 2, 0], 1e-9);
});

Deno.test("a cell that lists a point twice counts once in the gradient there", () => {
  const gradientAt = (connectivity, offsets, cellTypes) => {
    const positions = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [-1, 0, 0]];
    const pointFields = { f: [0, 1, 0, 3] };
    const mesh = Mesh.from({ positions, connectivity, offsets, cellTypes, pointFields });
    return gradient(mesh, { field: "f" }).get(0).gradient.get(0);
  };
  const { triangle, polygon } = CellType;
  assertEquals(gradientAt([0, 1, 2, 0, 2, 3], [0, 3, 6], triangle), -1);
  assertEquals(gradientAt([0, 1, 2, 0, 0, 2, 3], [0, 4, 7], [polygon, triangle]), -1);
});

Deno.test("a polyhedron has the same volume whichever way its faces run", () => {
  const outward = [0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2];
  for (const nodes of [outward, outward.toReversed()]) {
    const mesh = Mesh.from({
      positions: [[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]],
      cellTypes: CellType.polyhedron,
      connectivity: [0, 1, 2, 3],
      polyhedronFaces: { cellOffsets: [0, 4], faceOffsets: [0, 3, 6, 9, 12], nodes },
    });
    assertAlmostEquals(cellSizes(mesh).get(0).size, 1, 1e-14);
  }
});
