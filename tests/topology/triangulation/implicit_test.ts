import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { orient3d } from "robust-predicates";
import { totalAllocatedBytes } from "../../../lib/core/shared_memory.ts";
import { LimitError, MeshframeError, RegularGrid, Triangulation } from "../../../mod.ts";
import { contentsOf, FLAGS, RELATIONS } from "../support.ts";

Deno.test("a grid's relations equal those of its stored cells, id for id", () => {
  const sizes = [1, 2, 3, 5];
  const shapes = sizes.flatMap((x) => sizes.flatMap((y) => sizes.map((z) => [x, y, z]))).slice(1);
  for (const dimensions of [...shapes, [7, 4, 6]]) {
    const spacing = [1, dimensions[0] === 3 ? -2 : 2, 3];
    const implicit = Triangulation.fromGrid(RegularGrid.from({ dimensions, spacing }));
    const explicit = Triangulation.fromMesh(implicit.toMesh()), last = implicit.vertexCount - 1;
    assertEquals(contentsOf(implicit), contentsOf(explicit), String(dimensions));
    for (const name of RELATIONS) {
      assertEquals(implicit[name].toArrays(), explicit[name].toArrays());
    }
    assertEquals(implicit.linkOf(last), explicit.linkOf(last));
    assertEquals(implicit.position(last), explicit.position(last));
  }
});

Deno.test("so do those of grids large enough to be built in many parts", () => {
  for (const dimensions of [[37, 31, 29], [420, 1, 401], [1, 200_001, 1]]) {
    const implicit = Triangulation.fromGrid(RegularGrid.from({ dimensions }));
    const explicit = Triangulation.fromMesh(implicit.toMesh());
    for (const name of RELATIONS) {
      assertEquals(explicit[name].toArrays(), implicit[name].toArrays(), `${dimensions}: ${name}`);
    }
  }
});

Deno.test("the tetrahedra are positive, fill the grid and keep their voxel's fields", () => {
  for (const spacing of [[1, 2, 3], [1, -2, 3]]) {
    const grid = RegularGrid.from({ dimensions: [3, 2, 2], spacing, cellFields: { n: [4, 9] } });
    const t = Triangulation.fromGrid(grid), mesh = t.toMesh();
    assertEquals([t.cellCount, t.boundaryFacetCount], [12, 20]);
    for (let cell = 0; cell < 12; cell++) {
      const xyz = [...t.cellVertices.get(cell)].flatMap((vertex) => t.position(vertex));
      assertAlmostEquals(-orient3d(...xyz as Parameters<typeof orient3d>), 6, 1e-12);
      assertEquals(mesh.cellField("n").values[cell], xyz[0] === 0 ? 4 : 9);
    }
  }
});

Deno.test("a grid of 512 cubed answers every relation and stores none", () => {
  const before = totalAllocatedBytes(), n = 511;
  const t = Triangulation.fromGrid(RegularGrid.from({ dimensions: [512, 512, 512] }));
  assertEquals([t.cellCount, t.boundaryFacetCount], [6 * n ** 3, 12 * n * n]);
  assertEquals(t.vertexCount - t.edgeCount + t.triangleCount - t.cellCount, 1);
  for (const name of RELATIONS) assert(t[name].size(t[name].length - 1) > 0);
  for (const name of FLAGS) assert(t[name].has(t[name].length - 1));
  const vertex = 500 * (1 + 512 + 512 * 512);
  assertEquals([t.vertexNeighbors.size(vertex), t.vertexStars.size(vertex)], [14, 24]);
  for (const id of t.vertexTriangles.get(vertex)) {
    assert(t.triangleVertices.get(id).includes(vertex));
  }
  assertEquals([t.footprint().numRows, totalAllocatedBytes() - before], [0, 0]);
  assertThrows(() => t.vertexStars.toArrow(), LimitError);
});

Deno.test("ids past 32 bits and single points are refused", () => {
  const t = Triangulation.fromGrid(RegularGrid.from({ dimensions: [1024, 1024, 1024] }));
  assertEquals(t.vertexNeighbors.size(0), 7);
  assertEquals(t.cellVertices.at(t.cellCount - 1, 2), t.vertexCount - 1);
  assertThrows(() => t.vertexStars, LimitError, "cell ids");
  const point = RegularGrid.from({ dimensions: [1, 1, 1] });
  assertThrows(() => Triangulation.fromGrid(point), MeshframeError, "at least 2 points");
});
