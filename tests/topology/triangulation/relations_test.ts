import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import {
  CellType,
  InvalidMeshError,
  LimitError,
  Mesh,
  MeshframeError,
  readMesh,
  Triangulation,
} from "../../../mod.ts";
import { corpusExpectations, corpusPath, corpusTest } from "../../support/corpus.ts";
import { boxMesh } from "../../support/meshes.ts";
import { randomPoints } from "../../support/random.ts";
import { contentsOf, FLAGS, fromCells, randomCells, RELATIONS } from "../support.ts";

const CORNERS = [
  [],
  ["0 1", "01", ""],
  ["0 1 2", "01 02 12", "012"],
  ["0 1 2 3", "01 02 03 12 13 23", "012 013 023 123"],
];

/** Every relation straight from its definition, on ids below 10. */
function bruteForce(cells: number[][], pointCount: number) {
  const dimension = cells[0].length - 1;
  const facesOf = (simplex: number[], kind: number) =>
    CORNERS[simplex.length - 1][kind].split(" ").filter(Boolean)
      .map((word) => Array.from(word, (k) => simplex[+k]).sort());
  const distinct = (kind: number) => {
    const words = [...new Set(cells.flatMap((cell) => facesOf(cell, kind).map((s) => s.join(""))))];
    return words.sort().map((w) => Array.from(w, Number));
  };
  const vertices = Array.from({ length: pointCount }, (_, v) => [v]);
  const isSurface = dimension === 2, edges = distinct(1);
  const triangles = isSurface ? cells.map((cell) => cell.toSorted()) : distinct(2);
  const all = [vertices, edges, triangles];
  const idOf = (s: number[]) => all[s.length - 1].map(String).indexOf(String(s.toSorted()));
  const within = (a: number[], b: number[]) => a.every((v) => b.includes(v));
  const around = (s: number[], list: number[][]) =>
    [...list.keys()].filter((k) => within(s, list[k]));
  const link = (s: number[], list = cells) =>
    around(s, list).map((k) => list[k].filter((v) => !s.includes(v))).filter((r) => r.length)
      .map(idOf);
  const outer = all[dimension - 1].filter((facet) => around(facet, cells).length === 1);
  const onBoundary = (list: number[][]) =>
    [...list.keys()].filter((k) => around(list[k], outer).length > 0);
  return {
    counts: [dimension, pointCount, edges.length, triangles.length, cells.length, outer.length],
    vertexNeighbors: vertices.map((s) => link(s, edges)),
    vertexEdges: vertices.map((s) => around(s, edges)),
    vertexTriangles: vertices.map((s) => around(s, triangles)),
    vertexStars: vertices.map((s) => around(s, cells)),
    vertexLinks: vertices.map((s) => link(s)),
    edgeVertices: edges,
    edgeTriangles: edges.map((s) => around(s, triangles)),
    edgeStars: edges.map((s) => around(s, cells)),
    edgeLinks: edges.map((s) => link(s)),
    triangleVertices: triangles,
    triangleEdges: triangles.map((s) => facesOf(s, 1).map(idOf)),
    triangleStars: triangles.map((s, own) => isSurface ? [own] : around(s, cells)),
    triangleLinks: triangles.map((s) => link(s)),
    cellVertices: cells,
    cellEdges: cells.map((s) => facesOf(s, 1).map(idOf)),
    cellTriangles: cells.map((s, own) => isSurface ? [own] : facesOf(s, 2).map(idOf)),
    cellNeighbors: cells.map((s, own) =>
      [...cells.keys()].filter((k) =>
        k !== own && s.filter((v) => cells[k].includes(v)).length >= dimension
      )
    ),
    boundaryVertices: onBoundary(vertices),
    boundaryEdges: onBoundary(edges),
    boundaryTriangles: onBoundary(triangles),
  };
}

Deno.test("every relation equals its definition, whichever is built first", () => {
  for (const dimension of [1, 2, 3]) {
    for (let seed = 0; seed < 60; seed++) {
      const cells = randomCells(dimension, seed), t = fromCells(cells, 10);
      assert(t[RELATIONS[seed % RELATIONS.length]].length >= 0);
      assertEquals(contentsOf(t), bruteForce(cells, 10), `${dimension}D, seed ${seed}`);
    }
  }
});

Deno.test("size, at, get and toArrow agree, and Arrow shares the memory", () => {
  const t = fromCells(randomCells(3, 12), 10);
  for (const name of RELATIONS) {
    const relation = t[name], vector = relation.toArrow();
    assertEquals([String(vector.type), vector.length], ["List<Int32>", relation.length]);
    assertStrictEquals(vector.data[0].children[0].values.buffer, relation.get(0).buffer);
    for (let id = 0; id < relation.length; id++) {
      const list = Array.from({ length: relation.size(id) }, (_, k) => relation.at(id, k));
      assertEquals([[...vector.get(id)], [...relation.get(id)]], [list, list]);
    }
    assertThrows(() => relation.get(relation.length), MeshframeError, "There is no");
    assertThrows(() => relation.size(0.5), MeshframeError);
    assertThrows(() => relation.at(0, relation.size(0)), MeshframeError, "entry");
  }
  for (const name of FLAGS) {
    const flags = [...t[name].toArrow()];
    assertEquals(flags, flags.map((_, id) => t[name].has(id)));
    assertThrows(() => t[name].has(-1), MeshframeError);
  }
});

Deno.test("relations are built on first use, counted by footprint and dropped by clear", () => {
  const t = Triangulation.fromMesh(boxMesh("tetra", 2));
  const built = () => t.footprint().toArray().map((row) => [row.relation, row.bytes]);
  assertEquals([String(t), built()], ["Triangulation: 3D, explicit, 27 points, 48 cells", []]);
  const link = t.linkOf(13);
  assertEquals(built(), [["vertexStars", 4 * (28 + 4 * 48)]]);
  assertEquals(link, Array.from(t.vertexLinks.get(13), (id) => [...t.triangleVertices.get(id)]));
  assertEquals(built().at(-1), ["vertexLinks", 4 * 4 * 48]);
  const before = contentsOf(t), held = t.edgeStars;
  assertStrictEquals(t.edgeStars, held);
  t.clear();
  assertEquals([built(), [...held.get(0)]], [[], (before.edgeStars as number[][])[0]]);
  assertEquals(contentsOf(t), before);
});

Deno.test("threads do not change any relation", () => {
  const mesh = boxMesh("tetra", 26);
  const [one, three] = [1, 3].map((threads) => Triangulation.fromMesh(mesh, { threads }));
  for (const name of RELATIONS) assertEquals(three[name].toArrays(), one[name].toArrays(), name);
});

Deno.test("a vertex of degree 100,000 is built like any other", () => {
  const n = 100_000, rim = (k: number) => 2 + (k * 7919) % n;
  const fan = fromCells(Array.from({ length: n }, (_, k) => [rim(k), 0, rim(k + 1)]));
  const spindle = fromCells(Array.from({ length: n }, (_, k) => [rim(k), 0, 1, rim(k + 1)]));
  for (const t of [fan, spindle]) {
    for (const name of RELATIONS) assert(t[name].length >= n);
    assertEquals([t.vertexLinks.size(0), t.cellNeighbors.size(5)], [n, 2]);
  }
  assertEquals([fan.edgeCount, spindle.edgeCount, spindle.triangleCount], [
    2 * n,
    3 * n + 1,
    3 * n,
  ]);
  // Here every cell is a neighbour of every other.
  const spokes = fromCells(Array.from({ length: n }, (_, k) => [0, k + 1]));
  assertEquals(spokes.boundaryFacetCount, n);
  assertThrows(() => spokes.cellNeighbors, LimitError, "9999900000");
});

Deno.test("a count-prefixed cell array gives the same triangulation", () => {
  const points = randomPoints(10, 1);
  for (const dimension of [1, 2, 3]) {
    const cells = randomCells(dimension, 5), flat = cells.flatMap((c) => [c.length, ...c]);
    const t = Triangulation.fromCellArray(points, BigInt64Array.from(flat, BigInt));
    assertEquals(contentsOf(t), bruteForce(cells, 10));
    assertEquals(t.position(2), [...points.slice(6, 9)]);
  }
  for (
    const [cells, message] of [
      [[3, 0, 1, 2, 3, 1, 2], "cell 1 needs 3 vertices, found the end after 2"],
      [[3, 0, 1, 2, 2, 1, 2], "cell 1 needs 3 vertices like cell 0, found 2"],
      [[-1, 0], "found -1"],
      [[2, 0, 1, 2, 1, 10], "Cell 1 uses point 10"],
      [[3, 0, 1, 2, 3, 4, 5, 4], "Cell 1 needs 3 different vertices, but repeats vertex 4"],
    ] as const
  ) assertThrows(() => Triangulation.fromCellArray(points, cells), InvalidMeshError, message);
});

Deno.test("other cells are refused with the way out", () => {
  for (const mesh of [boxMesh("hexahedron", 1), boxMesh("quad", 1)]) {
    assertThrows(() => Triangulation.fromMesh(mesh), InvalidMeshError, "tetrahedralize");
  }
  const mixed = Mesh.from({
    positions: randomPoints(4, 1),
    cellTypes: [CellType.triangle, CellType.tetra],
    connectivity: [0, 1, 2, 0, 1, 2, 3],
    cellFields: { part: [7, 8] },
  });
  assertThrows(() => Triangulation.fromMesh(mixed), InvalidMeshError, "{ dimension }");
  const solid = Triangulation.fromMesh(mixed, { dimension: 3 }).toMesh();
  assertEquals([...solid.cellField("part").values, ...solid.cellField("source_cell").values], [
    8,
    1,
  ]);
});

Deno.test("a mesh without cells has empty relations", () => {
  const t = Triangulation.fromMesh(Mesh.from({ positions: [0, 0, 0] }));
  const { counts, vertexLinks, cellNeighbors } = contentsOf(t);
  assertEquals([counts, vertexLinks, cellNeighbors], [[0, 1, 0, 0, 0, 0], [[]], []]);
});

corpusTest("counts match those recorded for the corpus", async (test) => {
  const expectations = corpusExpectations();
  for (const name of Object.keys(expectations).filter((name) => expectations[name].topology)) {
    await test.step(name, async () => {
      const t = Triangulation.fromMesh(await readMesh(corpusPath(name)));
      const { offsets } = (t.dimension === 3 ? t.triangleStars : t.edgeStars).toArrays();
      assertEquals({
        edges: t.edgeCount,
        triangles: t.triangleCount,
        boundaryFacets: t.boundaryFacetCount,
        nonManifoldFacets: offsets.filter((start, k) => offsets[k + 1] - start > 2).length,
      }, expectations[name].topology);
    });
  }
});
