import { CellType, Mesh, MeshframeError, referenceCell } from "@meshframe/core";
import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";

const C = CellType;
const SOLIDS = [C.tetra, C.hexahedron, C.voxel, C.wedge, C.pyramid];

function assertClose(actual: ArrayLike<number>, expected: ArrayLike<number>): void {
  assertEquals(actual.length, expected.length);
  for (let i = 0; i < actual.length; i++) assertAlmostEquals(actual[i], expected[i], 1e-12);
}

Deno.test("a reference cell has the orders that are asked for, or says why not", () => {
  assertEquals(referenceCell(C.lagrangeWedge, { degrees: [3, 3, 1] }).pointIds.length, 20);
  assertEquals(
    referenceCell(C.lagrangeWedge, { nodeCount: 21 }).shapeFunctions([0, 0, 0]).length,
    21,
  );
  assertEquals(referenceCell(C.bezierQuad, { degrees: [2, 3] }).degrees, [2, 3, 0]);
  assertClose(referenceCell(C.tetra).shapeFunctions([0.1, 0.2, 0.3]), [0.4, 0.1, 0.2, 0.3]);
  for (const type of [C.polygon, C.polyhedron, 200]) {
    assertThrows(() => referenceCell(type), MeshframeError, `type ${type}`);
  }
  for (
    const options of [{ degrees: [1, 2, 2] }, { degrees: 0 }, { degrees: 21 }, { nodeCount: 9 }]
  ) {
    assertThrows(
      () => referenceCell(C.lagrangeTetra, options),
      MeshframeError,
      "No lagrange tetra",
    );
  }
});

Deno.test("a point of a face, edge or sub-cell is the same point in the cell", () => {
  const ofAnyOrder = [C.lagrangeWedge, C.lagrangeTetra, C.bezierHexahedron, C.lagrangePyramid];
  const fixed = [...SOLIDS, C.quadraticWedge, C.triquadraticPyramid];
  const cells = [
    ...fixed.map((type) => referenceCell(type)),
    ...ofAnyOrder.map((type) => referenceCell(type, { degrees: 3 })),
  ];
  for (const cell of cells) {
    cell.faces.forEach((_, i) =>
      assertClose(cell.toWorld(cell.fromFace(i, [0.2, 0.3])), cell.face(i).toWorld([0.2, 0.3]))
    );
    cell.edges.forEach((_, i) =>
      assertClose(cell.toWorld(cell.fromEdge(i, [0.2])), cell.edge(i).toWorld([0.2]))
    );
  }
  for (const cell of cells.slice(-4, -1)) {
    const parts = Mesh.from({ positions: cell.positions, ...cell.linearSubCells() });
    for (let i = 0; i < parts.cellCount; i++) {
      assertClose(cell.fromSubCell(i, [0.1, 0.2, 0.3]), parts.cell(i).toWorld([0.1, 0.2, 0.3]));
    }
    assertThrows(() => cell.fromSubCell(parts.cellCount, [0, 0, 0]), MeshframeError, "sub-cell");
  }
});

Deno.test("a contour case uses exactly the edges whose ends differ", () => {
  for (const cell of SOLIDS.map((type) => referenceCell(type))) {
    const { edges, faces, pointIds } = cell;
    for (let above = 0; above < 2 ** pointIds.length; above++) {
      const crossed = [...edges.keys()]
        .filter((k) => (above >> edges[k][0] ^ above >> edges[k][1]) & 1);
      for (const joined of [0, 2 ** faces.length - 1]) {
        assertEquals(new Set(cell.contourCase(above, joined)), new Set(crossed));
      }
    }
  }
  const cube = referenceCell(C.hexahedron);
  assertEquals([0, 1 << 4].map((joined) => cube.contourCase(0b101, joined).length / 3), [2, 4]);
  assertThrows(() => referenceCell(C.quad).contourCase(1), MeshframeError, "no linear solid");
});

Deno.test("inflating moves every side out by the distance", () => {
  for (const type of [C.line, C.quad, C.pixel, C.hexahedron, C.voxel]) {
    const cell = referenceCell(type);
    const grown = cell.positions.map((x, i) => i % 3 < cell.dimension ? 2 * x - 0.5 : 0);
    assertClose(cell.inflatedPositions(0.5), grown);
  }
  for (const connectivity of [[0, 1, 2, 3], [0, 2, 1, 3]]) {
    const positions = [[0, 0, 0], [3, 0, 1], [1, 2, 0], [0, 1, 4]];
    const cell = Mesh.from({ positions, cellTypes: C.tetra, connectivity }).cell(0);
    const grown = Mesh.from({
      positions: cell.inflatedPositions(0.25),
      cellTypes: C.tetra,
      connectivity: [0, 1, 2, 3],
    });
    const [before, after] = [cell, grown.cell(0)].map((each) => each.asTetrahedron().insphere);
    assertClose([...after.center, after.radius], [...before.center, before.radius + 0.25]);
  }
  const withStraightCorner = Mesh.from({
    positions: [[0, 0, 0], [1, 0, 0], [2, 0, 0], [2, 1, 0], [0, 1, 0]],
    cellTypes: C.polygon,
    offsets: [0, 5],
    connectivity: [0, 1, 2, 3, 4],
  });
  assertClose(withStraightCorner.cell(0).inflatedPositions(1).slice(3, 6), [1, -1, 0]);
  assertClose(referenceCell(C.vertex).inflatedPositions(1), [0, 0, 0]);
  assert(referenceCell(C.pyramid).inflatedPositions(1).every(Number.isFinite));
  assertThrows(
    () => referenceCell(C.quadraticTetra).inflatedPositions(1),
    MeshframeError,
    "curved",
  );
});
