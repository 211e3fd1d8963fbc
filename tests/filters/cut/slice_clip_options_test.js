import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import {
  append,
  boundary,
  cellSizes,
  CellType,
  clip,
  contour,
  HyperTreeGrid,
  MeshframeError,
  slice,
  tetrahedralize,
} from "../../../mod.ts";
import { CURVED_ELEMENTS, oneCell } from "../../support/curved.ts";
import { boxMesh } from "../../support/meshes.ts";
import { cellsOf, innerFacets, sizesOf, sum, totalSize } from "../../support/simplices.js";
import { mixedBox, moved, pointsOf, randomTurn } from "./cutting_meshes.js";

const sizeOf = (mesh) => sum([...cellSizes(mesh).getChild("size")]);

Deno.test("polygons gives one face for each cut cell, and the origin defaults to the centre", () => {
  const mesh = boxMesh("hexahedron", 3), plane = { normal: [1, 1, 1] };
  const faces = slice(mesh, { ...plane, polygons: true }),
    sources = faces.cellField("source_cell").values;
  assertEquals(new Set(sources).size, faces.cellCount);
  assertEquals([...new Set(faces.cellTypes)].sort(), [CellType.triangle, CellType.polygon]);
  for (const section of [faces, slice(mesh, plane)]) {
    assertAlmostEquals(sizeOf(section), 0.75 * Math.sqrt(3), 1e-12);
  }
  const flush = slice(mesh, { origin: [0, 0, 1 / 3], normal: [0, 0, 1], polygons: true });
  assertEquals([...flush.cellTypes], Array(9).fill(CellType.quad));
});

Deno.test("offsets are distances along the normal", () => {
  const section = slice(mixedBox(3), { normal: [0, 0, -7], offsets: [0.25, -0.5, 0.25, 3] });
  assertEquals([...new Set(pointsOf(section).map(([, , z]) => +z.toFixed(12)))], [0.25, 1]);
  assertAlmostEquals(totalSize(section), 2, 1e-12);
  assertEquals(slice(mixedBox(2), { normal: [0, 0, 1], offsets: [] }).cellCount, 0);
});

Deno.test("a hypertree grid takes several planes, and is clipped by a field of its leaves", () => {
  const grid = HyperTreeGrid.from({ bounds: [0, 4, 0, 2, 0, 2], roots: [4, 2, 2] });
  const graded = grid.withCellField(
    "x",
    Float64Array.from({ length: 16 }, (_, root) => root % 4 + 0.5),
  );
  assertAlmostEquals(
    sizeOf(slice(graded, { normal: [1, 0, 0], offsets: [-0.5, 1], polygons: true })),
    8,
    1e-12,
  );
  assertEquals(slice(graded, { normal: [1, 0, 0], offsets: [] }).cellCount, 0);
  assertAlmostEquals(totalSize(clip(graded, { field: "x", value: 2.5 })), 6, 1e-12);
});

Deno.test("a box is cut out exactly, and what is left meets it face to face", () => {
  const mesh = mixedBox(3, { jitter: 0.15 }).withPointField("x", (x) => x);
  for (
    const [box, volume] of [
      [[0.2, 0.7, 0.4, 0.5, 0.1, 2], 0.045],
      [[-Infinity, 0.5, -9, 9, 0, 1], 0.5],
      [[-9, 9, -9, 9, -9, 9], 1],
      [[4, 5, 0, 1, 0, 1], 0],
    ]
  ) {
    const [inside, outside] = [false, true].map((invert) => clip(mesh, { box, invert }));
    assertAlmostEquals(totalSize(inside), volume, 1e-12);
    assertAlmostEquals(totalSize(outside), 1 - volume, 1e-12);
    assert([inside, outside].flatMap(sizesOf).every((size) => size > 0));
    // No wall is left within either part: all that is open lies on the box.
    const isOnBox = (key) =>
      box.some((place, side) =>
        key.slice(1).split(" ").every((point) =>
          Math.abs(point.split(",")[side >> 1] - place) < 1e-12
        )
      );
    assert([inside, outside].flatMap((part) => innerFacets(part)).every(isOnBox));
    pointsOf(outside).forEach(([x], id) =>
      assertAlmostEquals(outside.pointField("x").values[id], x, 1e-14)
    );
    assertAlmostEquals(
      Math.abs(
        sum(
          [...cellSizes(clip(mesh, { box, invert: true, keepWhole: true })).getChild("size")].map(
            Math.abs,
          ),
        ),
      ),
      1 - volume,
      0.01,
    );
  }
});

Deno.test("a sphere is cut out as finely as the mesh allows", () => {
  const mesh = boxMesh("hexahedron", 16), sphere = { center: [0.5, 0.5, 0.5], radius: 0.4 };
  const [inside, outside] = [false, true].map((invert) =>
    totalSize(clip(mesh, { sphere, invert }))
  );
  assertAlmostEquals(inside / (4 / 3 * Math.PI * 0.4 ** 3), 1, 0.02);
  assertAlmostEquals(inside + outside, 1, 1e-12);
});

Deno.test("bad boxes, spheres and offsets are named", () => {
  const mesh = boxMesh("tetra", 1);
  assertThrows(
    () => clip(mesh, { box: [1, 0, 0, 1, 0, 1] }),
    MeshframeError,
    "no minimum over its maximum",
  );
  assertThrows(() => clip(mesh, { box: [0, 1] }), MeshframeError, "box must be 6 numbers");
  assertThrows(
    () => clip(mesh, { sphere: { center: [0, 0, 0], radius: -1 } }),
    MeshframeError,
    "sphere.radius",
  );
  assertThrows(
    () => clip(mesh, { box: [0, 1, 0, 1, 0, 1], normal: [1, 0, 0] }),
    MeshframeError,
    "both",
  );
  assertThrows(
    () => slice(mesh, { normal: [1, 0, 0], offsets: [0, NaN] }),
    MeshframeError,
    "offsets[1]",
  );
});

Deno.test("a cell field is averaged to the points", () => {
  const box = boxMesh("hexahedron", 4),
    mesh = box.withCellField("x", Array.from(box.cellTypes.keys(), (k) => (k % 4 + 0.5) / 4));
  assertAlmostEquals(contour(mesh, { field: "x", values: 0.4 }).bounds[0], 0.4, 1e-12);
  assertAlmostEquals(totalSize(clip(mesh, { field: "x", value: 0.4 })), 0.6, 1e-12);
});

Deno.test("a seam is sliced once, also where its sides differ in their cells and their extent", () => {
  for (
    const [left, right, axes] of [["hexahedron", "tetra", 3], ["wedge", "hexahedron", 3], [
      "quad",
      "triangle",
      2,
    ]]
  ) {
    for (const shift of [0, 0.3]) {
      const mesh = append([
        boxMesh(left, 2),
        moved(boxMesh(right, 3), ([x, y, z]) => [x + 1, y + shift, z]),
      ]);
      for (const sign of [1, -1]) {
        const plane = { origin: [1, 0, 0], normal: [sign, 0, 0] };
        assertAlmostEquals(totalSize(slice(mesh, plane)), 1 + shift, 1e-12, `${left} in ${axes}D`);
        assertAlmostEquals(sizeOf(slice(mesh, { ...plane, polygons: true })), 1 + shift, 1e-12);
      }
    }
  }
});

Deno.test("the flat ends of a closed surface give its outline for either normal", () => {
  const skin = boundary(boxMesh("wedge", 2));
  for (const [z, sign] of [[0, 1], [0, -1], [1, 1], [1, -1]]) {
    assertAlmostEquals(
      totalSize(slice(skin, { origin: [0, 0, z], normal: [0, 0, sign] })),
      4,
      1e-12,
    );
  }
});

Deno.test("the flat ends of a body in single precision lie in their planes", () => {
  for (const turn of [(point) => point, randomTurn(2)]) {
    const place = (point) => turn(point.map((value) => 0.7 + 0.6 * value));
    const mesh = moved(boxMesh("hexahedron", 3), (point) => place(point).map(Math.fround));
    for (const [z, sign] of [[0, 1], [0, -1], [1, 1], [1, -1]]) {
      const section = slice(mesh, { origin: place([0, 0, z]), normal: turn([0, 0, sign]) });
      assertAlmostEquals(totalSize(section), 0.36, 1e-6);
    }
  }
});

Deno.test("ghosts are not cut, and a face between two pieces is sliced in one of them", () => {
  const box = boxMesh("hexahedron", 2).withPointField("z", (_x, _y, z) => z);
  const marking = (bit, column) =>
    box.withCellField(
      "vtkGhostType",
      Uint8Array.from(box.cellTypes.keys(), (k) => k % 2 === column ? bit : 0),
    );
  for (const mesh of [marking(1, 0), marking(32, 1)]) {
    const parts = [
      tetrahedralize(mesh),
      contour(mesh, { field: "z", values: 0.3 }),
      clip(mesh, { normal: [0, 0, 1] }),
    ];
    assertEquals(parts.map((part) => +totalSize(part).toFixed(12)), [0.5, 0.5, 0.25]);
  }
  const between = (bit) =>
    [0, 1].map((column) => totalSize(slice(marking(bit, column), { normal: [1, 0, 0] })));
  assertEquals([between(1), between(32)], [[0, 1], [1, 1]]);
});

Deno.test("faces stored beside solids add their own lines to a slice, and no area", () => {
  const solids = boxMesh("hexahedron", 2),
    mesh = append([solids, boundary(solids)], { onWarning() {} });
  for (const z of [0, 0.3, 0.5]) {
    const section = slice(mesh, { origin: [0, 0, z], normal: [0, 0, 1] }),
      pieces = cellsOf(section);
    const sizes = [2, 3].map((corners) =>
      sum(sizesOf(section).filter((_, k) => pieces[k].length === corners))
    );
    assertEquals(sizes.map((size) => +size.toFixed(12)), [4, 1]);
  }
});

Deno.test("curved cells are divided as far as they and the field bend", () => {
  const cell = (name) =>
    oneCell(CURVED_ELEMENTS.find(({ type }) => type === CellType[name]), (...xyz) => xyz);
  const cube = cell("triquadraticHexahedron").withPointField(
    "r",
    (x, y, z) => (x - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2,
  );
  assertAlmostEquals(
    totalSize(contour(cube, { field: "r", values: 0.16 })) / (4 * Math.PI * 0.16),
    1,
    0.02,
  );
  const flat = cell("quadraticTriangle").withPointField("x", (x) => x);
  assertEquals(contour(flat, { field: "x", values: 0.3 }).cellCount, 3);
  assertEquals(flat.cell(0).contour(flat.pointField("x"), 0.3).connectivity.length, 6);
});
