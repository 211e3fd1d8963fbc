import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import {
  boundary,
  cellSizes,
  CellType,
  flux,
  integrate,
  Mesh,
  MeshframeError,
  principalValues,
  RegularGrid,
  transform,
  warp,
} from "../../../mod.ts";
import { assertClose, cubes } from "../../support/analysis.ts";
import { CURVED_ELEMENTS, nameOf, oneCell } from "../../support/curved.ts";
import { boxMesh } from "../../support/meshes.ts";

const sizesOf = (mesh: Mesh): Float64Array => cellSizes(mesh).getChild("size")!.toArray();
const point = Mesh.from({ positions: [[1, 2, 3]] });

function oneOf(type: number, positions: number[][]): Mesh {
  const connectivity = [...positions.keys()];
  return Mesh.from({ positions, cellTypes: type, connectivity, offsets: [0, positions.length] });
}

Deno.test("a transform scales, then rotates about x, y and z, then translates", () => {
  const steps = { scale: [2, 1, 1], rotate: [90, 0, 90], translate: [10, 0, 0] };
  assertEquals([...transform(point, steps).positions], [13, 2, 2]);
  assertClose(transform(point, { rotate: { axis: [2, 2, 2], angle: 120 } }).positions, [3, 1, 2]);
  const rows = [[0, -1, 0, 5], [1, 0, 0, 6], [0, 0, 2, 7], [0, 0, 0, 1]];
  for (const matrix of [rows, rows.flat(), rows.slice(0, 3)]) {
    assertEquals([...transform(point, { matrix }).positions], [3, 7, 13]);
  }
});

Deno.test("a mirror keeps the size and sign of every kind of cell", () => {
  const pentagon = [[0, 0], [2, 0], [3, 1], [1, 3], [-1, 1]];
  const prism = oneOf(
    CellType.pentagonalPrism,
    [0, 1].flatMap((z) => pentagon.map((p) => [...p, z])),
  );
  const curved = CURVED_ELEMENTS.map((element) => [nameOf(element), oneCell(element)] as const);
  for (const [name, mesh] of [...cubes(2), ...curved, ["prism", prism] as const]) {
    const mirrored = transform(mesh, { scale: [1, -1, 1], rotate: [10, 20, 30] });
    // Which way the warped face of a polyhedron is folded depends on where it lies.
    if (name === "polyhedron") assertAlmostEquals(integrate(mirrored).get(0)!.size, 1, 1e-12);
    else assertClose(sizesOf(mirrored), sizesOf(mesh), 1e-6, name);
  }
});

Deno.test("a grid that runs backwards turns into positive hexahedra", () => {
  const grid = RegularGrid.from({ dimensions: [2, 2, 2], spacing: [1, -2, 1] });
  assertClose(sizesOf(transform(grid, { rotate: [30, 0, 0] })), [2]);
  assertClose(sizesOf(transform(grid, { scale: -1 })), [2]);
});

Deno.test("a mirror keeps surfaces facing as the mirrored field does", () => {
  const zigzag = (count: number) => Array.from({ length: count }, (_, k) => [k >> 1, k & 1, 0]);
  const surfaces = [
    ...cubes(2).map(([, cube]) => boundary(cube)),
    ...CURVED_ELEMENTS.filter(({ domain }) => domain.dimension === 2).map((e) => oneCell(e)),
    ...[5, 6].map((count) => oneOf(CellType.triangleStrip, zigzag(count))),
    oneOf(CellType.polygon, [[0, 0, 0], [2, 0, 0], [1, 1, 0], [2, 2, 0], [0, 2, 0]]),
    boxMesh("pixel", 2),
  ];
  for (const bare of surfaces) {
    const surface = bare.withPointField("u", (x, y, z) => [x, y, 1 + z]);
    const mirrored = transform(surface, { scale: [-1, 1, 1], turnFields: true });
    const [before, after] = [surface, mirrored].map((each) => flux(each, { field: "u" }).get(0)!);
    assertAlmostEquals(after.flux, before.flux, 1e-12);
  }
});

Deno.test("vectors and tensors turn on request, and are not stretched", () => {
  const along = (x: number, y: number, z: number) => ({
    u: [[x, y, z]],
    six: [[x * x, y * y, z * z, x * y, y * z, x * z]],
    nine: [[x, y, z].flatMap((a) => [a * x, a * y, a * z])],
  });
  const mesh = Mesh.from({ positions: [[1, 2, 3]], pointFields: along(1, 2, 3) });
  const rotate = [25, -40, 70], [x, y, z] = transform(mesh, { rotate }).positions;
  const turned = transform(mesh, { rotate, scale: [1e-9, 3, 1e9], turnFields: true });
  for (const [name, [expected]] of Object.entries(along(x, y, z))) {
    assertClose(turned.pointField(name).values, expected, 1e-12, name);
  }
  assertClose(principalValues(turned.pointField("six")).values, [14, 0, 0]);
  assertEquals(
    transform(mesh, { rotate, turnFields: ["six"] }).pointField("u"),
    mesh.pointField("u"),
  );
});

Deno.test("a warp moves points by a point or cell vector, and frees voxels from the axes", () => {
  const grid = RegularGrid.from({
    dimensions: [3, 2, 2],
    cellFields: { shift: [[0, 0, 1], [0, 0, 3]] },
  })
    .withPointField("u", (x, y) => [y, x === 2 ? NaN : 0, 0]);
  const sheared = warp(grid, { field: "u", scale: 2 });
  assertEquals([sheared.bounds, sheared.cellTypes[0]], [[0, 4, 0, 1, 0, 1], CellType.hexahedron]);
  assertClose(sizesOf(sheared), [1, 1]);
  assertEquals(warp(grid, { field: "shift" }).bounds, [0, 2, 0, 1, 1, 4]);
});

Deno.test("a warp by a scalar follows stored normals, or else computed ones", () => {
  const wall = transform(boxMesh("triangle", 2), { rotate: [0, 90, 0] }).withPointField(
    "h",
    () => 2,
  );
  assertClose(warp(wall, { field: "h" }).bounds, [2, 2, 0, 1, -1, 0]);
  const stored = wall.withPointField("Normals", () => [0, 1, 0]);
  assertClose(warp(stored, { field: "h" }).bounds, [0, 0, 2, 3, -1, 0]);
  assertAlmostEquals(integrate(warp(wall, { field: "h" })).get(0)!.h, 2);
});

Deno.test("a wrong transform or warp is refused", () => {
  const cube = boxMesh("tetra", 1).withPointField("h", () => 1).withPointField(
    "u",
    () => [1, 1, 1],
  );
  const columnMajor = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 0, 0, 1];
  const refusals: [() => unknown, string][] = [
    [() => transform(cube, { matrix: columnMajor }), "row by row"],
    [() => transform(cube, { matrix: [1, 2] }), "9, 12 or 16"],
    [() => transform(cube, { matrix: columnMajor, scale: 2 }), "found both"],
    [() => transform(cube, { rotate: 90 as never }), "rotate must be 3 numbers"],
    [() => transform(cube, { rotate: { axis: [0, 0, 0], angle: 1 } }), "direction"],
    [() => transform(cube, { scale: 1e308, translate: [1e308, 0, 0] }), "stay finite"],
    [() => transform(cube, { turnFields: ["h"] }), "3 or 6 or 9"],
    [() => transform(cube, { scale: [1, 1, 0], turnFields: true }), "singular"],
    [() => warp(cube, { field: "h" }), "needs a surface"],
  ];
  for (const [call, message] of refusals) assertThrows(call, MeshframeError, message);
});
