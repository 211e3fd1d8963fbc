import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import {
  boundary,
  cellSizes,
  clip,
  contour,
  type DataSet,
  gradient,
  HyperTreeGrid,
  MeshframeError,
  RegularGrid,
  slice,
  tetrahedralize,
} from "../../mod.ts";

const grid = RegularGrid.from({ dimensions: [5, 5, 5], spacing: [0.25, 0.25, 0.25] });
const tree = HyperTreeGrid.from({ bounds: [0, 1, 0, 1, 0, 1], roots: [2, 1, 1] })
  .refine(({ bounds }) => bounds[0] + bounds[2] + bounds[4] < 0.3, { maxDepth: 3 });
const CUBES: DataSet[] = [grid.toMesh(), grid, tree];

const total = (source: DataSet) => [...cellSizes(source)].reduce((sum, { size }) => sum + size, 0);

Deno.test("every kind of data set has the same members", () => {
  for (const cube of CUBES) {
    const ids = Int32Array.from({ length: cube.cellCount }, (_, id) => id);
    const numbered = cube.withCellField("id", ids), mesh = numbered.toMesh();
    assertEquals(numbered.constructor, cube.constructor);
    assertEquals([cube.bounds, mesh.bounds], [[0, 1, 0, 1, 0, 1], [0, 1, 0, 1, 0, 1]]);
    assertEquals([cube.pointFields.size, cube.cellFields.size, cube.fieldData.size], [0, 0, 0]);
    assert(mesh.toMesh() === mesh && mesh.cellFields.has("id"));
    assert(mesh.positions === cube.toMesh().positions, "the explicit cells are shared");
  }
});

Deno.test("every filter takes every kind, and source_cell holds the source's own ids", () => {
  const plane = { origin: [0.3, 0, 0], normal: [1, 0, 0] };
  for (const plain of CUBES) {
    const cube = plain.withCellField("id", Array.from({ length: plain.cellCount }, (_, id) => id));
    assertAlmostEquals(total(cube), 1, 1e-12);
    const results = [clip(cube, plane), slice(cube, plane), boundary(cube), tetrahedralize(cube)];
    results.forEach((result, k) => {
      assertAlmostEquals(total(result), [0.7, 1, 6, 1][k], 1e-12);
      assertEquals([...result.cellFields.keys()], ["id", "source_cell"]);
      assertEquals([...result.cellField("source_cell").values], [...result.cellField("id").values]);
    });
  }
});

Deno.test("the boundary of a hypertree grid faces out, and has no walls between levels", () => {
  const holed = tree.withMask(({ bounds, level }) => level === 2 && bounds[0] === 0.125);
  for (const source of [tree, holed]) {
    const { positions: p, connectivity } = tetrahedralize(boundary(source));
    let volume = 0;
    for (let at = 0; at < connectivity.length; at += 3) {
      const [a, b, c] = connectivity.subarray(at, at + 3).map((id) => 3 * id);
      volume += (p[a] * (p[b + 1] * p[c + 2] - p[b + 2] * p[c + 1]) +
        p[a + 1] * (p[b + 2] * p[c] - p[b] * p[c + 2]) +
        p[a + 2] * (p[b] * p[c + 1] - p[b + 1] * p[c])) / 6;
    }
    assertAlmostEquals(volume, total(source), 1e-12);
  }
  assert(total(holed) < 1);
  const flat = HyperTreeGrid.from({ bounds: [0, 2, 0, 1] })
    .refine(({ bounds }) => bounds[0] === 0, { maxDepth: 2 });
  const { positions: p, connectivity: ends } = boundary(flat);
  let area = 0;
  for (let at = 0; at < ends.length; at += 2) {
    area +=
      (p[3 * ends[at]] * p[3 * ends[at + 1] + 1] - p[3 * ends[at + 1]] * p[3 * ends[at] + 1]) / 2;
  }
  assertEquals([area, total(boundary(flat))], [2, 6]);
});

Deno.test("anything else is refused by name", () => {
  for (const filter of [boundary, cellSizes, clip, contour, gradient, slice, tetrahedralize]) {
    const options = filter === clip ? { field: "f", value: 0 } : {};
    assertThrows(
      () => filter(Promise.resolve(grid) as never, options as never),
      MeshframeError,
      "a HyperTreeGrid, found Promise; is an await missing?",
    );
  }
});
