import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { LINEAR_ELEMENTS } from "../../../../lib/cells/reference/linear_elements.ts";
import { quadratureOf } from "../../../../lib/cells/reference/quadrature.ts";
import {
  append,
  boundary,
  CellType,
  clip,
  flux,
  HyperTreeGrid,
  integrate,
  Mesh,
  MeshframeError,
  RegularGrid,
  slice,
  tetrahedralize,
} from "../../../../mod.ts";
import { asPolyhedra, assertClose, cubes, mixedMesh } from "../../../support/analysis.ts";
import { CURVED_ELEMENTS, nameOf, oneCell } from "../../../support/curved.ts";
import { boxMesh, moveMesh, PLACEMENTS } from "../../../support/meshes.ts";

const linear = (x: number, y: number, z: number) => [1 + x + 2 * y - z, 4 * z];

Deno.test("linear fields are integrated exactly on warped cells of every kind", () => {
  for (const [name, cube] of cubes(3)) {
    const { size, v } = integrate(cube.withPointField("v", linear)).get(0)!;
    assertClose([size, ...v], [1, 2, 2], 1e-13, name);
  }
});

Deno.test("any nodal values are integrated as the cell interpolates them", () => {
  const elements = [...LINEAR_ELEMENTS, ...CURVED_ELEMENTS]
    .filter(({ type, domain }) => domain.dimension === 3 && type !== CellType.voxel);
  for (const element of elements) {
    const mesh = oneCell(element).withPointField("f", (x, y, z) => Math.sin(9 * x + 5 * y * z));
    const cell = mesh.cell(0), { values } = mesh.pointField("f"), { nodeCount } = element;
    const shapes = new Float64Array(nodeCount), slopes = new Float64Array(3 * nodeCount);
    let expected = 0;
    for (const [r, s, t, weight] of quadratureOf(element.domain, 11)) {
      element.shapeFunctions(r, s, t, shapes);
      element.shapeDerivatives(r, s, t, slopes);
      const [a, b, c, d, e, f, g, h, i] = Array.from({ length: 9 }, (_, k) =>
        cell.pointIds.reduce(
          (sum, id, node) =>
            sum + slopes[(k / 3 | 0) * nodeCount + node] * mesh.positions[3 * id + k % 3],
          0,
        ));
      const jacobian = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
      expected += weight * jacobian *
        shapes.reduce((sum, w, node) => sum + w * values[cell.pointIds[node]], 0);
    }
    assertAlmostEquals(integrate(mesh).get(0)!.f, expected, 1e-12, nameOf(element));
  }
});

Deno.test("a polyhedron is integrated over the tetrahedra that it is split into", () => {
  // The second is concave, and the third has nodes in the middle of straight edges.
  const dented = moveMesh(
    boxMesh("hexahedron", 1),
    (x, y, z) => x * y === 1 ? [0.3, 0.3, z] : [x, y, z],
  );
  const straight = moveMesh(
    boxMesh("hexahedron", 1),
    (x, y, z) => x * y === 1 ? [0.5, 0.5, z] : [x, y, z],
  );
  for (const solid of [boxMesh("hexahedron", 3, { jitter: 0.3 }), dented, straight]) {
    const mesh = asPolyhedra(solid).withPointField("f", (x, y, z) => Math.sin(9 * x + 5 * y * z));
    const [whole, split] = [mesh, tetrahedralize(mesh)].map((each) => integrate(each).get(0)!);
    assertClose([whole.size, whole.f], [split.size, split.f]);
  }
});

Deno.test("the divergence theorem holds on warped and curved cells", () => {
  const curved = CURVED_ELEMENTS.filter(({ domain }) => domain.dimension === 3)
    .map((element) => [nameOf(element), oneCell(element)] as const);
  const warped = ["hexahedron", oneCell(LINEAR_ELEMENTS[6])] as const;
  for (const [name, solid] of [...cubes(2), warped, ...curved]) {
    const skin = boundary(solid.withPointField("u", (x, y, z) => [2 * x + y, 3 * y - z, x - z]));
    const volume = integrate(solid).get(0)!.size, through = flux(skin, { field: "u" }).get(0)!;
    assertAlmostEquals(through.flux, 4 * volume, 1e-11, name);
    assertAlmostEquals(through.size, integrate(skin).get(0)!.size, 1e-13, name);
  }
});

Deno.test("a uniform flow through a slice or a clipped face is speed times area", () => {
  for (const [name, bare] of cubes(3)) {
    const cube = bare.withCellField("u", Array(bare.cellCount).fill([0, 0, 3]));
    // A slice faces away from its normal.
    const plane = slice(cube, { origin: [0.5, 0.5, 0.45], normal: [0, 0, -1] });
    const half = clip(plane, { origin: [0.5, 0.5, 0], normal: [1, 1, 0] });
    const rows = [plane, half].map((surface) => flux(surface, { field: "u" }).get(0)!);
    assertClose(rows.flatMap(({ size, flux }) => [size, flux]), [1, 3, 0.5, 1.5], 1e-12, name);
  }
});

Deno.test("the area of a concave quad, and the length of a curve, are their own", () => {
  const dart = Mesh.from({
    positions: [[0, 0, 0], [2, 1, 0], [0, 2, 0], [1, 1, 0]],
    cellTypes: CellType.quad,
    connectivity: [0, 1, 2, 3],
  }).withPointField("y", (_, y) => y);
  assertClose(Object.values(integrate(dart).get(0)!.toJSON()), [1, 1]);
  const parabola = Mesh.from({
    positions: [[0, 0, 0], [1, 0.5, 0], [0.5, 0.125, 0]],
    cellTypes: CellType.quadraticEdge,
    connectivity: [0, 1, 2],
  });
  assertAlmostEquals(integrate(parabola).get(0)!.size, (Math.SQRT2 + Math.asinh(1)) / 2, 1e-11);
});

Deno.test("dimensions are kept apart, and ghosts and winding do not count", () => {
  const mixed = mixedMesh(2).withPointField("x", (x) => x);
  assertClose(Object.values(integrate(mixed).get(0)!.toJSON()), [3, 4.5]);
  assertClose(Object.values(integrate(mixed, { dimension: 2 }).get(0)!.toJSON()), [1, 0.5]);
  for (const [name, cube] of cubes(2).slice(0, -1)) {
    const insideOut = moveMesh(cube.withPointField("v", linear), (x, y, z) => [-x, y, z]);
    const { size, v } = integrate(insideOut).get(0)!;
    assertClose([size, ...v], [1, 2, 2], 1e-13, name);
  }
  const cellFields = { p: [2, NaN, NaN], vtkGhostType: Uint8Array.of(0, 1, 32) };
  const ghostly = RegularGrid.from({ dimensions: [4, 2, 1], cellFields });
  assertClose(Object.values(integrate(ghostly).get(0)!.toJSON()), [1, 2]);
});

Deno.test("integrals follow the placement, and not the threads", () => {
  const cube = boxMesh("hexahedron", 24, { jitter: 0.2 }).withPointField("f", (x) => x);
  const [one, three] = [1, 3].map((threads) => integrate(cube, { threads }).get(0)!.toJSON());
  assertEquals(one, three);
  for (const [name, place] of Object.entries(PLACEMENTS)) {
    const { size, f } = integrate(moveMesh(cube, place)).get(0)!;
    assertAlmostEquals(f / size, 0.5, 1e-8, name);
  }
});

Deno.test("by gives a row for each value, in order, as the first column", () => {
  const cellFields = { block: ["b", "a", null, "b"], tag: [7, NaN, -1, 7], size: [1, 2, 3, 4] };
  const row = RegularGrid.from({ dimensions: [5, 1, 1], cellFields });
  const rowsBy = (by: string) =>
    integrate(row, { by, fields: ["size"] }).toArray().map((each) => Object.values(each.toJSON()));
  assertEquals(rowsBy("block"), [["a", 1, 2], ["b", 2, 5], [null, 1, 3]]);
  assertEquals(rowsBy("tag"), [[-1, 1, 3], [7, 2, 5], [NaN, 1, 2]]);
  assertEquals(integrate(row, { by: "tag" }).schema.names, ["tag", "size", "size_"]);
  const tree = HyperTreeGrid.from({ bounds: [0, 2, 0, 2] }).refine(() => true, { maxDepth: 1 })
    .withCellField("side", [9, 0, 1, 0, 1]).withCellField("p", [99, 1, 2, 3, 4]);
  assertClose(integrate(tree, { by: "side" }).getChild("p")!, [4, 6]);
});

Deno.test("nothing has no size, and wrong input is refused", () => {
  assertEquals(integrate(append([])).get(0)!.size, 0);
  const cube = boxMesh("voxel", 1).withPointField("u", linear).withCellField("name", ["a"]);
  const refusals: [() => unknown, string][] = [
    [() => integrate(cube, { fields: ["q"] }), 'no field "q"'],
    [() => integrate(cube, { fields: ["name"] }), "must hold numbers"],
    [() => integrate(cube, { by: "u" }), 'no cell field "u"'],
    [() => flux(boundary(cube), { field: "u" }), "must have 3 components, found 2"],
    [() => flux(cube.withPointField("u", () => [1, 0, 0]), { field: "u" }), "needs a surface"],
  ];
  for (const [call, message] of refusals) assertThrows(call, MeshframeError, message);
});
