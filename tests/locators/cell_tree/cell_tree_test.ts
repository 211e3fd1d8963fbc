import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { magnitudeOf, roundingDistance } from "../../../lib/cells/tolerance.ts";
import { longestSide } from "../../../lib/geometry/bounds.ts";
import { CellTreeLocator, CellType, Mesh, MeshframeError } from "../../../mod.ts";
import { boxMesh, moveMesh, movePoints, PLACEMENTS } from "../../support/meshes.ts";
import { randomPoints, seededRandom } from "../../support/random.ts";

function cellsOf(mesh: Mesh) {
  return Array.from({ length: mesh.cellCount }, (_, id) => mesh.cell(id));
}

function meets(a: number[], b: number[]) {
  return [0, 2, 4].every((k) => a[k] <= b[k + 1] && a[k + 1] >= b[k]);
}

/** Overlapping tetrahedra, of sizes from 1 down to `smallest`, clustered at every scale. */
function soup(count: number, smallest: number) {
  const random = seededRandom(count);
  const positions = Array.from({ length: count }, () => {
    const size = smallest ** random(), centre = [0, 1, 2].map(() => 0.3 + size * random());
    return [0, 1, 2, 3].flatMap(() => centre.map((c) => c + size * (random() - 0.5)));
  }).flat();
  return Mesh.from({
    positions,
    cellTypes: CellType.tetra,
    connectivity: [...Array(4 * count).keys()],
  });
}

const MESHES = {
  "tetrahedra": boxMesh("tetra", 4, { jitter: 0.2 }),
  "strongly distorted hexahedra": boxMesh("hexahedron", 6, { jitter: 0.38 }),
  "pyramids": boxMesh("pyramid", 3, { jitter: 0.2 }),
  "overlapping cells": soup(300, 0.2),
  "nested scales": soup(600, 1e-9),
};

for (const [name, mesh] of Object.entries(MESHES)) {
  Deno.test(`the cell tree agrees with brute force on ${name}`, () => {
    const cells = cellsOf(mesh), boxes = cells.map((cell) => cell.bounds);
    const points = [
      ...Array.from({ length: 300 }, (_, i) => [...randomPoints(1, i, [-0.1, 1.1, 0, 1, 0, 1])]),
      ...cells.slice(0, 200).flatMap((
        cell,
      ) => [cell.toWorld([0.2, 0.3, 0.1]), cell.toWorld([0, 0.5, 0])]),
    ];
    const expected = points.map((point) =>
      cells.find((cell) =>
        meets(boxes[cell.id], point.flatMap((c) => [c - 1e-14, c + 1e-14])) &&
        Math.sqrt(cell.locate(point).distanceSquared) <=
          roundingDistance(longestSide(boxes[cell.id]), magnitudeOf(boxes[cell.id]))
      )?.id ?? null
    );
    for (const leafSize of [1, 3, 8, 1000]) {
      const locator = new CellTreeLocator(mesh, { leafSize }), table = locator.findCells(points);
      assertEquals([...table.getChild("cell")!], expected);
      points.forEach((point, i) => {
        const hit = locator.findCell(point), pcoords = table.getChild("pcoords")!.get(i);
        assertEquals(hit, pcoords && { cell: expected[i]!, pcoords: [...pcoords] });
        if (hit) {
          cells[hit.cell].toWorld(hit.pcoords).forEach((c, k) =>
            assertAlmostEquals(c, point[k], 1e-13)
          );
        }
      });
    }
  });
}

Deno.test("no point falls between strongly distorted hexahedra", () => {
  const locator = new CellTreeLocator(boxMesh("hexahedron", 12, { jitter: 0.4 }));
  assertEquals(locator.findCells(randomPoints(100_000, 2)).getChild("cell")!.nullCount, 0);
});

Deno.test("cells in a box are those whose boxes meet it", () => {
  for (const place of Object.values(PLACEMENTS)) {
    const mesh = moveMesh(MESHES.tetrahedra, place), locator = new CellTreeLocator(mesh);
    const cells = cellsOf(mesh);
    for (const box of [mesh.bounds, ...cells.slice(0, 30).map((cell) => cell.bounds)]) {
      const expected = cells.filter((cell) => meets(cell.bounds, box)).map((cell) => cell.id);
      assertEquals([...locator.cellsInBox(box)!], expected);
    }
  }
});

Deno.test("the boxes of each level hold every cell once", () => {
  const mesh = MESHES.tetrahedra, locator = new CellTreeLocator(mesh, { leafSize: 5 });
  for (let level = 0; level <= locator.depth; level++) {
    const rows = locator.boxes(level).toArray();
    assertEquals(rows.reduce((sum, row) => sum + row.count, 0), mesh.cellCount);
    assert(rows.every((row) => row.leaf ? row.count <= 5 : row.level === level));
    for (const { bounds: b } of cellsOf(mesh)) {
      assert(
        rows.some((r) =>
          r.xmin <= b[0] && r.xmax >= b[1] && r.ymin <= b[2] && r.ymax >= b[3] && r.zmin <= b[4] &&
          r.zmax >= b[5]
        ),
      );
    }
  }
  assertEquals(2 * locator.boxes().numRows - 1, locator.nodeCount);
});

Deno.test("the tree takes at most 16 bytes per cell", () => {
  for (
    const mesh of [
      boxMesh("tetra", 20, { jitter: 0.3 }),
      boxMesh("hexahedron", 33),
      soup(20_000, 1e-6),
    ]
  ) {
    assert(new CellTreeLocator(mesh).byteLength <= 16 * mesh.cellCount);
  }
});

Deno.test("thousands of identical cells make a shallow tree and give the lowest id", () => {
  const locator = new CellTreeLocator(Mesh.from({
    positions: [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1],
    cellTypes: CellType.tetra,
    connectivity: Array.from({ length: 4 * 8192 }, (_, i) => i % 4),
  }));
  assertEquals(locator.depth, 10);
  assertEquals(locator.findCell([0.1, 0.1, 0.1])?.cell, 0);
});

Deno.test("a mesh without cells finds nothing; bad options are refused", () => {
  for (const positions of [[], [0, 0, 0]]) {
    const locator = new CellTreeLocator(Mesh.from({ positions }));
    assertEquals(locator.findCell([0, 0, 0]), null);
    assertEquals([...locator.findCells([0, 0, 0]).getChild("cell")!], [null]);
    assertEquals([locator.boxes().numRows, locator.cellsInBox([0, 1, 0, 1, 0, 1])!.length], [0, 0]);
  }
  assertThrows(
    () => new CellTreeLocator(MESHES.pyramids, { leafSize: 0 }),
    MeshframeError,
    "leafSize",
  );
  assertThrows(
    () => new CellTreeLocator(MESHES.pyramids).findCell([0, 0]),
    MeshframeError,
    "3 numbers",
  );
});

Deno.test("dense batches, sifted and swept through a grid, agree with single queries", () => {
  const bent = (
    x: number,
    y: number,
    z: number,
  ) => [(4 + x) * Math.cos(5 * y), (4 + x) * Math.sin(5 * y), z + 3 * y];
  for (const type of ["tetra", "hexahedron"] as const) {
    const mesh = moveMesh(boxMesh(type, 9, { jitter: 0.2 }), bent);
    const locator = new CellTreeLocator(mesh);
    const xyz = randomPoints(70_000, 4, mesh.bounds).fill(NaN, 0, 2).fill(Infinity, 3, 4);
    xyz.set(mesh.positions, 6);
    // A cluster of equal points, for which no grid helps.
    for (let i = 0; i < 5000; i++) xyz.set(mesh.cell(7).toWorld([0.2, 0.2, 0.2]), 3 * (2000 + i));
    const cells = locator.findCells(xyz).getChild("cell")!.toArray();
    const single = cells.map((_: number, i: number) =>
      locator.findCell(xyz.subarray(3 * i, 3 * i + 3))?.cell ?? -1
    );
    assertEquals(cells, single);
    assert(cells.filter((cell: number) => cell >= 0).length > 8000);
  }
});

Deno.test("twisted and folded hexahedra hold every point that their map reaches", () => {
  const mesh = boxMesh("hexahedron", 9, { jitter: 0.6 }), { positions } = mesh;
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((i) => [i & 1, i >> 1 & 1, i >> 2]);
  const pcoords = [...corners, ...randomPoints(30, 1)];
  for (const cell of cellsOf(mesh)) {
    const alone = Mesh.from({ positions, cellTypes: cell.type, connectivity: cell.pointIds });
    const xyz = movePoints(pcoords, (...rst) => cell.toWorld(rst));
    assertEquals(
      new CellTreeLocator(alone).findCells(xyz).getChild("cell")!.nullCount,
      0,
      `cell ${cell.id}`,
    );
  }
});
