import { assert, assertEquals, assertThrows } from "@std/assert";
import { gridPositions } from "../../../../lib/data/grid/grid_geometry.ts";
import {
  boundary,
  HyperTreeGrid,
  Mesh,
  MeshframeError,
  probe,
  RegularGrid,
  resample,
} from "../../../../mod.ts";
import { assertClose, cubes, mixedMesh } from "../../../support/analysis.ts";
import { CURVED_ELEMENTS, nameOf, oneCell } from "../../../support/curved.ts";
import { boxMesh, moveMesh, PLACEMENTS } from "../../../support/meshes.ts";

function withFields(mesh: Mesh): Mesh {
  const wave = Array.from({ length: mesh.pointCount }, (_, point) => [Math.sin(point), point % 3]);
  return mesh.withPointField("v", wave).withCellField("id", Int32Array.from(mesh.cellTypes.keys()));
}

function assertAsProbed(source: Mesh, grid: RegularGrid, what: string, threads = 1): void {
  const result = resample(source, grid, { threads }), table = probe(source, gridPositions(grid));
  const cells = [...table.getChild("cell")!].map((cell) => cell ?? NaN);
  assert(cells.some((cell) => cell >= 0), what);
  assertClose(result.pointField("id").values, cells, 0, what);
  const expected = [...table.getChild("v")!].flatMap((v) => v ? [...v] : [NaN, NaN]);
  assertClose(result.pointField("v").values, expected, 1e-7, what);
}

Deno.test("a lattice gets what probe finds, also on faces, edges and the outside", () => {
  const grid = RegularGrid.from({
    dimensions: [15, 9, 8],
    origin: [-1 / 6, 0, 0],
    spacing: [1 / 6, 1 / 6, 1 / 6],
  });
  const curved = CURVED_ELEMENTS.filter(({ domain }) => domain.dimension === 3)
    .map((element) => [nameOf(element), oneCell(element)] as const);
  const rounded = moveMesh(boxMesh("tetra", 6), (...xyz) => xyz.map((c) => Math.fround(c * 5 / 6)));
  const ghostly = boxMesh("hexahedron", 2).withCellField("vtkGhostType", [0, 1, 32, 0, 0, 0, 1, 0]);
  const others = Object.entries({ mixed: mixedMesh(3), rounded, ghostly });
  for (const [name, mesh] of [...cubes(3), ...curved, ...others]) {
    assertAsProbed(withFields(mesh), grid, name);
  }
});

Deno.test("lattices of any shape and place are scanned, on any number of threads", () => {
  const tetra = withFields(boxMesh("tetra", 4, { jitter: 0.2 }));
  for (const dimensions of [[30, 30, 1], [1, 9, 9], [9, 1, 1], [1, 1, 1]]) {
    const grid = RegularGrid.from({
      dimensions,
      origin: [0.25, 0.3, 0.5],
      spacing: [0.03, 0.1, 0.1],
    });
    assertAsProbed(tetra, grid, `${dimensions}`);
  }
  const fine = RegularGrid.from({ dimensions: [42, 42, 42], spacing: [0.025, 0.025, 0.025] });
  assertAsProbed(tetra, fine, "slabs", 3);
  assertAsProbed(withFields(boxMesh("hexahedron", 1)), fine, "one large cell", 3);
  for (const [name, place] of Object.entries(PLACEMENTS)) {
    const mesh = moveMesh(tetra, place), [x0, x1, y0, y1, z0, z1] = mesh.bounds;
    const spacing = [x1 - x0, y1 - y0, z1 - z0].map((side) => side / 8);
    assertAsProbed(
      mesh,
      RegularGrid.from({ dimensions: [9, 9, 9], origin: [x0, y0, z0], spacing }),
      name,
    );
  }
});

Deno.test("outside the source numbers are NaN, whatever their type, and text is null", () => {
  const source = RegularGrid.from({
    dimensions: [2, 1, 1],
    pointFields: { count: Uint8Array.of(0, 4), tag: ["a", "b"], both: [1, 1] },
    cellFields: { material: Uint8Array.of(3), block: ["steel"], both: [2] },
  });
  const target = Mesh.from({ positions: [0.75, 0, 0, 2, 0, 0], pointFields: { own: [1, 2] } });
  const fields = [...resample(source, target).pointFields].map((
    [name, f],
  ) => [name, [...f.values]]);
  assertEquals(Object.fromEntries(fields), {
    own: [1, 2],
    count: [3, NaN],
    tag: ["b", null],
    both: [1, NaN],
    material: [3, NaN],
    block: ["steel", null],
  });
  assertThrows(() => resample(source, target, { fields: ["q"] }), MeshframeError, 'no field "q"');
});

Deno.test("a surface counts within a distance", () => {
  const skin = boundary(boxMesh("tetra", 2).withPointField("z", (_x, _y, z) => z));
  const voxels = RegularGrid.from({
    dimensions: [1, 1, 5],
    origin: [0.5, 0.5, -0.3],
    spacing: [1, 1, 0.35],
  });
  assertClose(resample(skin, voxels).pointField("z").values, Array(5).fill(NaN));
  assertClose(resample(skin, voxels, { distance: 0.2 }).pointField("z").values, [
    NaN,
    0,
    NaN,
    NaN,
    1,
  ]);
});

Deno.test("a hypertree grid is a source, and its mesh is a target", () => {
  const tree = HyperTreeGrid.from({ bounds: [0, 2] }).refine(() => true, { maxDepth: 1 })
    .withCellField("p", [9, 1, 2]);
  const ruler = RegularGrid.from({ dimensions: [3, 1, 1], origin: [0.5, 0, 0] });
  assertClose(resample(tree, ruler).pointField("p").values, [1, 2, NaN]);
  assertClose(resample(tree, ruler, { distance: 1 }).pointField("p").values, [1, 2, 2]);
  const onTree = resample(ruler.withPointField("x", (x) => x), tree);
  assert(onTree instanceof Mesh);
  assertClose(onTree.pointField("x").values, [NaN, 1, 2]);
});
