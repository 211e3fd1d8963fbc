import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import {
  fixedCurvedElement,
  lagrangeElement,
} from "../../../lib/cells/reference/curved_elements.ts";
import { boundary } from "../../../lib/filters/extract/boundary/boundary.ts";
import { CellType, InvalidMeshError, Mesh, readMesh, Triangulation } from "../../../mod.ts";
import { corpusExpectations, corpusPath, corpusTest } from "../../support/corpus.ts";
import { boxMesh, moveMesh, movePoints, PLACEMENTS } from "../../support/meshes.ts";

const SQUARE = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]];
const TOWER = [0, 1, 2].flatMap((z) => SQUARE.map(([x, y]) => [x, y, z]));
const mirror = (x: number, y: number, z: number) => [1 - x, y, z];

function meshOf(positions: number[][], cells: [number, number[]][]) {
  let end = 0;
  return Mesh.from({
    positions,
    cellTypes: cells.map(([type]) => type),
    connectivity: cells.flatMap(([, ids]) => ids),
    offsets: [0, ...cells.map(([, ids]) => end += ids.length)],
  });
}

function cellsOf({ offsets, connectivity, cellCount }: Mesh) {
  return Array.from(
    { length: cellCount },
    (_, c) => [...connectivity.slice(offsets[c], offsets[c + 1])],
  );
}

/** The volume inside a linear skin, after checking that each edge is run once each way. */
function enclosed(skin: Mesh) {
  const at = (id: number) => [0, 1, 2].map((k) => skin.positions[3 * id + k] - skin.positions[k]);
  const edges = (turn: number) =>
    cellsOf(skin).flatMap((f) => f.map((id, k) => `${id} ${f.at((k + turn) % f.length)}`)).sort();
  assertEquals(edges(1), edges(-1));
  let volume = 0;
  for (const face of cellsOf(skin)) {
    for (let k = 2; k < face.length; k++) {
      const [a, b, c, d, e, f, g, h, i] = [face[0], face[k - 1], face[k]].flatMap(at);
      volume += (a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)) / 6;
    }
  }
  return volume;
}

Deno.test("the skin of a box is closed and faces out, however its cells are wound or placed", () => {
  const faces = { tetra: 108, hexahedron: 54, voxel: 54, wedge: 72, pyramid: 54 };
  for (const [type, count] of Object.entries(faces)) {
    const upright = boxMesh(type as "tetra", 3, { jitter: type === "voxel" ? 0 : 0.2 });
    for (const mesh of [upright, moveMesh(upright, mirror)]) {
      const skin = boundary(mesh);
      assertEquals([skin.cellCount, skin.pointCount], [count, 56], type);
      assertAlmostEquals(enclosed(skin), 1, 1e-12);
      for (const place of Object.values(PLACEMENTS)) {
        assertEquals(boundary(moveMesh(mesh, place)).connectivity, skin.connectivity);
      }
    }
  }
});

Deno.test("fields follow, and source_cell names each face's cell", () => {
  const box = boxMesh("hexahedron", 3), names = Array.from({ length: 27 }, (_, c) => `c${c}`);
  const mesh = box.withPointField("p", (x, y, z) => [x, y, z]).withCellField("source_cell", names);
  const skin = boundary(mesh), sources = [...skin.cellField("source_cell_").values];
  assertEquals(skin.pointField("p").values, skin.positions);
  assertEquals(skin.cellField<string[]>("source_cell").values, sources.map((c) => `c${c}`));
  assertEquals([sources.filter((c) => c === 0).length, sources.includes(13)], [3, false]);
});

Deno.test("cells of different types hide each other's faces, and surfaces among them are left out", () => {
  const skin = boundary(meshOf([...TOWER, [0.5, 0.5, 3]], [
    [CellType.quad, [0, 1, 2, 3]],
    [CellType.wedge, [0, 1, 5, 3, 2, 6]],
    [CellType.wedge, [0, 4, 5, 3, 7, 6]],
    [CellType.convexPointSet, [11, 4, 9, 5, 6, 8, 7, 10]],
    [CellType.pyramid, [8, 9, 10, 11, 12]],
  ]));
  assertEquals(skin.cellCount, 4 + 3 + 4 + 4);
  assertAlmostEquals(enclosed(skin), 2 + 1 / 3, 1e-12);
});

Deno.test("hexahedra with repeated nodes give triangles, and flat ones nothing", () => {
  const hexahedra = (...cells: number[][]) =>
    boundary(meshOf(TOWER, cells.map((ids) => [CellType.hexahedron, ids])));
  const wedge = [0, 1, 2, 2, 4, 5, 6, 6], tetra = [4, 5, 6, 6, 8, 8, 8, 8];
  assertEquals([...hexahedra(wedge, tetra).cellTypes].sort(), [5, 5, 5, 5, 9, 9, 9]);
  assertAlmostEquals(enclosed(hexahedra(wedge, tetra)), 1 / 2 + 1 / 6, 1e-12);
  assertEquals(hexahedra([0, 1, 2, 3, 4, 5, 6, 7], [4, 5, 6, 7, 4, 5, 6, 7]).cellCount, 6);
});

Deno.test("prisms on five and six corners meet polyhedra whose faces are wound at random", () => {
  for (const [type, n] of [[CellType.pentagonalPrism, 5], [CellType.hexagonalPrism, 6]]) {
    const ring = [...Array(n).keys()], turn = 2 * Math.PI / n;
    const layer = (z: number) => ring.map((k) => [Math.cos(k * turn), Math.sin(k * turn), z]);
    const top = ring.map((k) => n + k);
    const faces = [
      top,
      ...ring.map((k) => {
        const wall = [n + k, n + (k + 1) % n, 2 * n];
        return k % 2 ? wall : wall.reverse();
      }),
    ];
    const skin = boundary(Mesh.from({
      positions: [...layer(0), ...layer(1), [0, 0, 4]],
      cellTypes: [type, CellType.polyhedron],
      connectivity: [...ring, ...top, ...top, 2 * n],
      offsets: [0, 2 * n, 3 * n + 1],
      polyhedronFaces: {
        cellOffsets: [0, 0, n + 1],
        faceOffsets: [0, ...faces.map((_, k) => n + 3 * k)],
        nodes: faces.flat(),
      },
    }));
    assertEquals([skin.cellCount, skin.cellTypes[0]], [2 * n + 1, CellType.polygon]);
    assertAlmostEquals(enclosed(skin), n * Math.sin(turn), 1e-12);
  }
});

Deno.test("a face is hidden by any other on the same points, and by no other", () => {
  const tetra = (...ids: number[]): [number, number[]] => [CellType.tetra, ids];
  const three = meshOf(TOWER, [tetra(4, 5, 6, 0), tetra(4, 5, 6, 8), tetra(4, 5, 6, 9)]);
  assertEquals(boundary(three).cellCount, 9);
  const half = meshOf(TOWER, [[CellType.hexahedron, [0, 1, 2, 3, 4, 5, 6, 7]], tetra(4, 5, 6, 8)]);
  assertEquals(boundary(half).cellCount, 10);
});

Deno.test("surfaces give border lines that follow their winding, and curves their ends", () => {
  const square = [[0, 1], [1, 2], [2, 3], [3, 0]];
  for (
    const cell of [
      [CellType.quad, [0, 1, 2, 3]],
      [CellType.pixel, [0, 1, 3, 2]],
      [CellType.polygon, [0, 1, 1, 2, 3]],
      [CellType.triangleStrip, [0, 1, 3, 2, 2]],
    ] as [number, number[]][]
  ) assertEquals(cellsOf(boundary(meshOf(TOWER, [cell]))).sort(), square);
  const curved = boundary(meshOf(TOWER, [[CellType.quadraticPolygon, [0, 1, 2, 3, 4, 5]]]));
  assertEquals(cellsOf(curved), [[0, 1, 3], [1, 2, 4], [2, 0, 5]]);
  assertEquals(boundary(boxMesh("triangle", 4)).cellCount, 16);
  assertEquals(boundary(boundary(boxMesh("tetra", 2))).cellCount, 0);
  const ends = boundary(meshOf(TOWER, [[CellType.polyLine, [0, 1, 2]], [CellType.line, [2, 6]]]));
  assertEquals([[...ends.cellTypes], [...ends.positions]], [[1, 1], [0, 0, 0, 1, 1, 1]]);
  assertEquals(boundary(meshOf(TOWER, [[CellType.vertex, [0]]])).pointCount, 0);
});

Deno.test("curved cells give curved sides, whose nodes are in place and which face out", () => {
  const elements = [
    ...[22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34].map((t) => fixedCurvedElement(t)!),
    lagrangeElement(CellType.lagrangeQuad, [3, 4, 0]),
    lagrangeElement(CellType.lagrangeTetra, [4, 4, 4]),
    lagrangeElement(CellType.lagrangeHexahedron, [2, 3, 4]),
    lagrangeElement(CellType.lagrangeWedge, [3, 3, 2]),
  ];
  for (const { type, nodes, nodeCount, degrees, faces, edges } of elements) {
    for (const isMirrored of [false, true]) {
      // The parametric pyramid is a cube, whose top shrinks to the apex.
      const taper = (z: number) => type === CellType.quadraticPyramid ? 1 - z : 1;
      const sign = isMirrored ? -1 : 1;
      const skin = boundary(Mesh.from({
        positions: movePoints(nodes, (x, y, z) => [sign * x * taper(z), y * taper(z), z]),
        cellTypes: type,
        connectivity: [...Array(nodeCount).keys()],
        offsets: [0, nodeCount],
        cellFields: { HigherOrderDegrees: [degrees] },
      }));
      assertEquals(skin.cellCount, faces.length || edges.length);
      cellsOf(skin).forEach((ids, side) => {
        const corner = (k: number) => [...skin.positions.slice(3 * ids[k], 3 * ids[k] + 3)];
        const at = (r: number, s: number) => [...skin.cell(side).toWorld([r, s, 0])];
        const [o, r, s] = [at(0, 0), at(1, 0), at(0, 1)], t = faces.length ? 0.23 : 0;
        assertEquals(
          [o, r].flat().map((x) => Math.round(x) + 0),
          [0, 1].flatMap(corner).map((x) => x + 0),
        );
        at(0.31, t).forEach((x, k) =>
          assertAlmostEquals(x, o[k] + 0.31 * (r[k] - o[k]) + t * (s[k] - o[k]), 1e-9, `${type}`)
        );
        const across = faces.length ? s : [o[0], o[1], sign];
        const [a, b, c, d, e, f, g, h, i] = [r, across, [0.2 * sign, 0.2, 0.2]]
          .flatMap((p) => p.map((x, k) => x - o[k]));
        assert(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g) < 0, `${type}`);
      });
    }
  }
});

Deno.test("a quadratic part has a closed quadratic skin", async () => {
  const skin = boundary(
    await readMesh(new URL("../../../data/bracket_quadratic.vtu", import.meta.url)),
  );
  assertEquals(new Set(skin.cellTypes), new Set([CellType.quadraticTriangle]));
  // Corners and edges are both nodes, and four holes make V - E + F = -6.
  assertEquals([skin.pointCount - 2 * skin.cellCount, boundary(skin).cellCount], [-6, 0]);
});

Deno.test("threads do not change the skin, which has the triangulation's boundary facets", () => {
  const mesh = boxMesh("tetra", 20);
  const [one, three] = [1, 3].map((threads) => boundary(mesh, { threads }));
  assertEquals(three.connectivity, one.connectivity);
  assertEquals(one.cellCount, Triangulation.fromMesh(mesh).boundaryFacetCount);
});

Deno.test("cells without known sides are named", () => {
  const withCell = (type: number) =>
    meshOf(TOWER, [[CellType.tetra, [0, 1, 2, 4]], [type, [0, 1, 2, 5]]]);
  const unknown = withCell(CellType.parametricTetraRegion), warnings: string[] = [];
  assertThrows(() => boundary(unknown), InvalidMeshError, "boundary cannot handle cell 1");
  const skin = boundary(withCell(CellType.polyhedron), { onWarning: (w) => warnings.push(w) });
  assertEquals(skin.cellCount, 4);
  assertEquals(warnings, ["boundary left out 1 cell whose faces enclose no volume: 1"]);
});

corpusTest("the corpus meshes have as many outer facets as recorded", async () => {
  const expectations = corpusExpectations();
  for (const name of Object.keys(expectations).filter((name) => expectations[name].topology)) {
    const { cellCount } = boundary(await readMesh(corpusPath(name)));
    assertEquals(cellCount, expectations[name].topology.boundaryFacets, name);
  }
});

Deno.test("convex point sets have flat faces when turned, rounded, thin or given twice", () => {
  // Corners, middles of edges and faces, and the centre.
  const lattice = Array.from({ length: 27 }, (_, n) => [n % 3, (n / 3 | 0) % 3, n / 9 | 0]);
  for (let turn = 0; turn < 12; turn++) {
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    const cases = [[1, Number, 1], [1, Math.fround, 1], [1e-7, Number, 1], [1, Number, 2]] as const;
    for (const [height, round, copies] of cases) {
      const points = Array(copies).fill(lattice).flat().map(([i, j, k]) => {
        const x = i * cos - j * sin, y = i * sin + j * cos, z = k * height;
        return [x, y * cos - z * sin, y * sin + z * cos].map((value) => round(value));
      });
      const mesh = meshOf(points, [[CellType.convexPointSet, [...points.keys()]]]);
      const skin = boundary(mesh);
      assertEquals([skin.cellCount, skin.pointCount], [6, 20], `turn ${turn}, height ${height}`);
      assertAlmostEquals(enclosed(skin) / height, 8, 1e-5);
    }
  }
});

Deno.test("a flat cell among inside-out ones is turned over with them", () => {
  const skinOf = (connectivity: number[]) => {
    const positions = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0.25, 0.25, 0]];
    const skin = boundary(Mesh.from({ positions, cellTypes: CellType.tetra, connectivity }));
    const edges = [...skin.connectivity].map((id, k, all) =>
      `${id} ${all[k - k % 3 + (k + 1) % 3]}`
    );
    return edges.sort();
  };
  assertEquals(skinOf([1, 0, 2, 3, 0, 1, 2, 4]), skinOf([0, 1, 2, 3, 1, 0, 2, 4]));
});
