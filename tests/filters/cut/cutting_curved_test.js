import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { cellSizes } from "../../../lib/filters/measure/cell_sizes.ts";
import {
  CellType,
  clip,
  contour,
  LimitError,
  Mesh,
  MeshframeError,
  readMesh,
  slice,
  tetrahedralize,
} from "../../../mod.ts";
import {
  CURVED_ELEMENTS,
  curvedBoxMesh,
  nameOf,
  oneCell,
  raiseOrder,
} from "../../support/curved.ts";
import { boxMesh } from "../../support/meshes.ts";
import { seededRandom } from "../../support/random.ts";
import {
  assertCutsAgree,
  assertFillsBox,
  cellsOf,
  openFacets,
  sizesOf,
  sum,
  totalSize,
} from "../../support/simplices.js";
import { mixedBox, pointsOf, shuffledBox, shuffledMesh } from "./cutting_meshes.js";

const elementOf = (name) => CURVED_ELEMENTS.find(({ type }) => type === CellType[name]);
const same = (x, y, z) => [x, y, z];
/** Bends the inside of the unit cube, or of the unit square, and leaves its outline. */
const swirl = (
  x,
  y,
  z,
) => [x + 0.3 * x * (1 - x) * (y + z), y - 0.4 * y * (1 - y) * x, z + 0.3 * z * (1 - z) * y];

Deno.test("every curved type splits and cuts face to face", () => {
  for (const element of CURVED_ELEMENTS.filter(({ domain }) => domain.dimension > 1)) {
    const linear = Object.keys(CellType).find((name) => CellType[name] === element.linear.type);
    const axes = element.domain.dimension, random = seededRandom(element.nodeCount);
    const mesh = raiseOrder(shuffledBox(linear, 2), element, swirl).withPointField(
      "f",
      () => random() - 0.5,
    );
    assertFillsBox(tetrahedralize(mesh, { subdivisions: 3 }), axes);
    const by = { field: "f", value: 0, values: [0], subdivisions: 2 };
    assertCutsAgree([clip(mesh, by), clip(mesh, { ...by, invert: true }), contour(mesh, by)], axes);
  }
});

Deno.test("by default a complete cell is split on its own nodes", () => {
  for (
    const name of [
      "quadraticTetra",
      "triquadraticHexahedron",
      "lagrangeWedge",
      "lagrangeCurve",
      "lagrangeTriangle",
    ]
  ) {
    const mesh = oneCell(elementOf(name)), split = tetrahedralize(mesh);
    assertEquals([split.pointCount, new Set(split.connectivity).size], [
      mesh.pointCount,
      mesh.pointCount,
    ], name);
    assertEquals([...split.cellFields.keys()], ["source_cell"]);
  }
});

Deno.test("straight cells and polyhedra are divided to meet a curved neighbour", () => {
  const curved = raiseOrder(shuffledBox("hexahedron", 2), elementOf("quadraticHexahedron"), same);
  const faces = elementOf("quadraticHexahedron").linear.faces;
  const cells = cellsOf(curved).map((ids, cell) =>
    [
      ["quadraticHexahedron", ids],
      ["hexahedron", ids.slice(0, 8)],
      ["polyhedron", ids.slice(0, 8), faces.map((face) => face.map((node) => ids[node]))],
    ][cell % 3]
  );
  for (const subdivisions of [1, 2, 3]) {
    assertFillsBox(tetrahedralize(shuffledMesh(pointsOf(curved), cells, 1), { subdivisions }));
  }
});

Deno.test("the contour of a quadratic field on one cell converges to the true curve", () => {
  // The circle lies between the nodes, all of which are outside it.
  const mesh = oneCell(elementOf("quadraticTriangle"), same).withPointField(
    "f",
    (x, y) => (x - 0.27) ** 2 + (y - 0.27) ** 2,
  );
  const errors = [16, 32, 64].map((subdivisions) => {
    const circle = contour(mesh, { field: "f", values: [0.2 ** 2], subdivisions });
    assertEquals(openFacets(cellsOf(circle)), []);
    return Math.abs(totalSize(circle) - 0.4 * Math.PI);
  });
  assert(errors[0] > 3 * errors[1] && errors[1] > 3 * errors[2] && errors[2] < 2e-3, `${errors}`);
});

Deno.test("the volume of the pieces converges to that of the curved cell", () => {
  for (const element of CURVED_ELEMENTS) {
    const mesh = oneCell(element), [exact] = cellSizes(mesh).getChild("size");
    const [coarse, fine] = [6, 12].map((subdivisions) =>
      totalSize(tetrahedralize(mesh, { subdivisions }))
    );
    assertAlmostEquals((4 * fine - coarse) / 3, exact, 1e-4 * exact, nameOf(element));
  }
});

Deno.test("a curved part is cut into closed halves with their sources and fields", async () => {
  const mesh = await readMesh(new URL("../../../data/bracket_quadratic.vtu", import.meta.url));
  const plane = { origin: [49, 18, 3], normal: [0.2, 1, 0], subdivisions: 3 };
  const halves = [false, true].map((invert) => clip(mesh, { ...plane, invert }));
  assertAlmostEquals(sum(halves.map(totalSize)), totalSize(tetrahedralize(mesh, plane)), 1e-7);
  for (const half of halves) {
    assert(sizesOf(half).every((size) => size > 0) && openFacets(cellsOf(half)).length > 0);
  }
  const section = slice(mesh, plane), sources = section.cellField("source_cell").values;
  const points = pointsOf(section);
  cellsOf(section).forEach(([id], k) =>
    assert(k % 20 || mesh.cell(sources[k]).locate(points[id]).distanceSquared < 0.01)
  );
});

Deno.test("a NaN leaves out the whole curved cell", () => {
  const mesh = curvedBoxMesh(elementOf("triquadraticHexahedron"), 2, same).withPointField(
    "f",
    (x, y, z) => x + y + z === 0 ? NaN : 1,
  );
  assertAlmostEquals(totalSize(clip(mesh, { field: "f", value: 0 })), 7 / 8, 1e-12);
});

Deno.test("bad subdivisions and types without shape functions are refused", () => {
  const mesh = curvedBoxMesh(elementOf("quadraticTetra"), 1);
  assertThrows(
    () => tetrahedralize(mesh, { subdivisions: 1.5 }),
    MeshframeError,
    "subdivisions must be",
  );
  assertThrows(() => tetrahedralize(mesh, { subdivisions: 1000 }), LimitError, "corners");
  const unknown = Mesh.from({
    positions: mesh.positions,
    cellTypes: CellType.parametricCurve,
    offsets: [0, 3],
    connectivity: [0, 1, 2],
  });
  assertThrows(() => tetrahedralize(unknown), MeshframeError, "parametric curve");
});

Deno.test("curved cells with repeated corners are filled whole", () => {
  const cube = pointsOf(boxMesh("hexahedron", 1));
  const fillings = [
    ["quad", ["quadraticQuad", "biquadraticQuad"], "0133 0322"],
    ["hexahedron", ["quadraticHexahedron", "triquadraticHexahedron"], "01334577 03224766"],
    ["hexahedron", ["quadraticHexahedron"], "01327777 04517777 02647777"],
    ["hexahedron", ["triquadraticHexahedron"], "01337777 03227777 04517777 02647777"],
    ["wedge", ["quadraticWedge"], "013777 032777 047157 047267"],
    ["pyramid", ["quadraticPyramid"], "01337 03227 04517 02647"],
  ];
  for (const [linear, names, digits] of fillings) {
    for (const [seed, name] of [...names, ...names].entries()) {
      const cells = digits.split(" ").map((ids) => [linear, Array.from(ids, Number)]);
      const mesh = raiseOrder(shuffledMesh(cube, cells, seed), elementOf(name), same);
      const axes = linear === "quad" ? 2 : 3;
      for (const subdivisions of [2, 3]) {
        assertFillsBox(tetrahedralize(mesh, { subdivisions }), axes);
      }
    }
  }
});

Deno.test("collapsed and concave straight cells keep their size in a mesh with curved ones", () => {
  const points = [...pointsOf(boxMesh("hexahedron", 1)), [0.2, 0.2, 0], [0.5, 0, 0]];
  const cases = [["quad", [0, 1, 8, 2], 0.2], ["hexahedron", [0, 1, 3, 3, 4, 5, 7, 7], 0.5]];
  for (const [type, ids, size] of cases) {
    for (let seed = 0; seed < 4; seed++) {
      const mesh = shuffledMesh(points, [[type, ids], ["quadraticEdge", [0, 1, 9]]], seed);
      assertAlmostEquals(totalSize(tetrahedralize(mesh, { subdivisions: 5 })), 1 + size, 1e-12);
    }
  }
});

Deno.test("clips and contour agree though each leaves different curved cells undivided", () => {
  const wave = (x, y, z) => x > 2 ? NaN : Math.sin(7 * x + 3 * y) + z;
  // A polyhedron and a hexahedron would put different points on the warped face between them.
  const box = mixedBox(3, { jitter: 0.15 }), { pointCount: n, polyhedronFaces: faces } = box;
  const mixed = Mesh.from({
    positions: [...box.positions, 5, 0, 0, 6, 0, 0, 5.5, 0, 0],
    cellTypes: [...box.cellTypes, CellType.quadraticEdge],
    offsets: [...box.offsets, box.connectivity.length + 3],
    connectivity: [...box.connectivity, n, n + 1, n + 2],
    polyhedronFaces: { ...faces, cellOffsets: [...faces.cellOffsets, faces.cellOffsets.at(-1)] },
  });
  for (const plain of [curvedBoxMesh(elementOf("quadraticPyramid"), 3, swirl), mixed]) {
    const mesh = plain.withPointField("f", wave), options = { field: "f", subdivisions: 2 };
    assertCutsAgree([
      clip(mesh, { ...options, value: 0.37 }),
      clip(mesh, { ...options, value: 0.37, invert: true }),
      contour(mesh, { ...options, values: 0.37 }),
    ]);
  }
});

Deno.test("a clip keeps a curved cell that only just reaches the level, from either side", () => {
  const edge = Mesh.from({
    positions: [[0, 0, 0], [1, 0, 0], [0.5, 0, 0]],
    cellTypes: CellType.quadraticEdge,
    connectivity: [0, 1, 2],
  }).withPointField("x", (x) => x);
  for (const gap of [1e-2, 1e-5, 1e-9]) {
    assertAlmostEquals(clip(edge, { field: "x", value: 1 - gap }).bounds[0], 1 - gap, 1e-15);
    assertAlmostEquals(clip(edge, { field: "x", value: gap, invert: true }).bounds[1], gap, 1e-15);
  }
});
