import { assert, assertEquals, assertThrows } from "@std/assert";
import {
  boundaryLoops,
  checkManifold,
  connectedComponents,
  eulerCharacteristic,
  MeshframeError,
  orientation,
  readMesh,
  RegularGrid,
  surfaceTopology,
  Triangulation,
} from "../../../mod.ts";
import { corpusPath, corpusTest } from "../../support/corpus.ts";
import { boxMesh } from "../../support/meshes.ts";
import { seededRandom } from "../../support/random.ts";
import { fromCells, gluedSheet, randomCells, rowsOf } from "../support.ts";

const SHAPE = ["euler", "boundary_loops", "orientable", "genus"];
const SPHERE = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
const shifted = (cells: number[][], by: number) => cells.map((cell) => cell.map((v) => v + by));

Deno.test("the classic surfaces are told apart, each as a component of one mesh", () => {
  const surfaces = [
    [SPHERE, [2, 0, true, 0]],
    [gluedSheet(5, "open", "open"), [1, 1, true, 0]],
    [gluedSheet(5, "join", "open"), [0, 2, true, 0]],
    [gluedSheet(5, "twist", "open"), [0, 1, false, 1]],
    [gluedSheet(5, "join", "join"), [0, 0, true, 1]],
    [gluedSheet(5, "join", "join").slice(1), [-1, 1, true, 1]],
    [gluedSheet(5, "twist", "join"), [0, 0, false, 2]],
  ] as [number[][], unknown[]][];
  const t = fromCells(surfaces.flatMap(([cells], k) => shifted(cells, 40 * (7 - k))));
  assertEquals(rowsOf(surfaceTopology(t), ...SHAPE), surfaces.map(([, shape]) => shape));
  assertEquals([eulerCharacteristic(t), checkManifold(t).isManifold], [2, true]);
  const { count, points, cells } = connectedComponents(t);
  assertEquals([count, points.get(0)!.component, points.get(280)!.component], [7, null, 0]);
  assertEquals(rowsOf(cells, "component").flat(), surfaces.flatMap(([c], k) => c.map(() => k)));
});

Deno.test("flips undo a random winding in every dimension", () => {
  const random = seededRandom(3), box = boxMesh("tetra", 3);
  const solid = Array.from(
    { length: box.cellCount },
    (_, c) => [...box.connectivity.slice(4 * c, 4 * c + 4)],
  );
  for (const cells of [[[0, 1], [1, 3], [3, 2], [2, 0]], gluedSheet(4, "join", "join"), solid]) {
    assert(orientation(fromCells(cells)).isOriented);
    const flips = cells.map((_, cell) => cell === 1 || (cell > 0 && random() < 0.5));
    const result = orientation(
      fromCells(cells.map(([a, b, ...rest], c) => flips[c] ? [b, a, ...rest] : [a, b, ...rest])),
    );
    assertEquals([result.isOrientable, result.isOriented], [true, false]);
    assertEquals(rowsOf(result.cells, "flip").flat(), flips);
  }
  assertEquals(orientation(fromCells(gluedSheet(4, "twist", "open"))).isOrientable, false);
});

Deno.test("loops follow the winding, part at a pinch and end where the surface branches", () => {
  const loops = (cells: number[][]) =>
    rowsOf(boundaryLoops(fromCells(cells)), "vertices", "closed");
  assertEquals(loops([[0, 3, 2], [0, 2, 1]]), [[[1, 0, 3, 2], true]]);
  assertEquals(loops([[0, 1, 2], [0, 3, 4]]), [[[0, 1, 2], true], [[0, 3, 4], true]]);
  assertEquals(loops([...SPHERE, [0, 1, 4]]), [[[1, 4, 0], false]]);
  for (let seed = 0; seed < 50; seed++) {
    const t = fromCells(randomCells(2, seed));
    const edges = rowsOf(boundaryLoops(t), "vertices", "closed").flatMap(([ids, isClosed]) =>
      ids.map((id: number, k: number) => String([id, ids.at(k - 1)].sort())).slice(+!isClosed)
    );
    assertEquals(
      edges.sort(),
      Array.from(t.boundaryEdges.ids(), (e) => String(t.edgeVertices.get(e))),
    );
  }
});

Deno.test("the manifold check names each offender and the reason", () => {
  const offenders = (cells: number[][]) => {
    const { isManifold, vertices, edges, triangles, duplicates } = checkManifold(fromCells(cells));
    assertEquals(isManifold, false);
    return [
      ...rowsOf(vertices, "vertex", "reason"),
      ...[edges, triangles].flatMap((table) => rowsOf(table, "vertices", "reason", "cell_count")),
      ...rowsOf(duplicates, "cell", "duplicate_of"),
    ].map((row) => row.join(" ")).join("; ");
  };
  assertEquals(offenders([[0, 1], [1, 2], [1, 3]]), "1 branching");
  assertEquals(offenders([...SPHERE, ...shifted(SPHERE, 3)]), "3 pinched");
  assertEquals(offenders([...SPHERE, [0, 1, 4]]), "0 branching; 1 branching; 0,1 branching 3");
  assertEquals(offenders([[0, 1, 2], [2, 1, 0]]), "1 0");
  assertEquals(offenders([[0, 1, 2, 3], [3, 4, 5, 6]]), "3 pinched");
  assertEquals(offenders([[0, 1, 2, 3], [2, 3, 4, 5]]), "2 pinched; 3 pinched; 2,3 pinched 2");
  assertEquals(
    offenders([3, 4, 5].map((apex) => [0, 1, 2, apex])),
    "0 branching; 1 branching; 2 branching; 0,1 branching 3; 0,2 branching 3; 1,2 branching 3; " +
      "0,1,2 branching 3",
  );
  for (const along of ["join", "open"]) {
    assertEquals(offenders(gluedSheet(4, "join", along).map((c) => [...c, 30])), "30 singular");
  }
  const pinched = fromCells([...SPHERE, ...shifted(SPHERE, 3)]);
  assertEquals(rowsOf(surfaceTopology(pinched), "euler", "manifold", "genus"), [[3, false, null]]);
  assertEquals(eulerCharacteristic(fromCells([[0, 1, 2, 3], [3, 1, 2, 0]], 9)), 0);
});

Deno.test("a grid answers as its stored cells do", () => {
  for (const dimensions of [[4, 1, 1], [3, 1, 4], [3, 4, 3]]) {
    const implicit = Triangulation.fromGrid(RegularGrid.from({ dimensions }));
    const [own, stored] = [implicit, Triangulation.fromMesh(implicit.toMesh())].map((t) => [
      eulerCharacteristic(t),
      checkManifold(t).isManifold,
      rowsOf(orientation(t).cells, "flip"),
      rowsOf(connectedComponents(t).cells, "component"),
      t.dimension === 2 && [String(surfaceTopology(t)), String(boundaryLoops(t))],
    ]);
    assertEquals([own, own.slice(0, 2)], [stored, [1, true]]);
  }
});

Deno.test("a hub of 100,000 triangles is analysed like any other vertex", () => {
  const n = 100_000, fan = fromCells(Array.from({ length: n }, (_, k) => [0, k + 1, k + 2]));
  assertEquals(rowsOf(surfaceTopology(fan), ...SHAPE), [[1, 1, true, 0]]);
  const book = fromCells(Array.from({ length: n }, (_, k) => [0, 1, k + 2]));
  assertEquals(rowsOf(checkManifold(book).edges, "cell_count"), [[n]]);
});

Deno.test("components take any mesh, and the rest say what they need", () => {
  const mesh = boxMesh("hexahedron", 2);
  assertEquals(connectedComponents(mesh).count, 1);
  assertThrows(() => checkManifold(mesh as never), MeshframeError, "Triangulation.fromMesh");
  assertThrows(() => surfaceTopology(fromCells([[0, 1, 2, 3]])), MeshframeError, "boundary(mesh)");
});

corpusTest("well-known models have their known shapes", async () => {
  const load = async (name: string) => Triangulation.fromMesh(await readMesh(corpusPath(name)));
  const shape = async (name: string) => rowsOf(surfaceTopology(await load(name)), ...SHAPE);
  assertEquals(await shape("ttk-data/fertility.vtu"), [[-6, 0, true, 4]]);
  assertEquals(await shape("test-models/rocker-arm.obj"), [[0, 0, true, 1]]);
  assertEquals(await shape("test-models/stanford-bunny.obj"), [[-3, 5, true, 0]]);
  assertEquals(checkManifold(await load("test-models/beetle.obj")).edges.numRows, 47);
  assertEquals(rowsOf(checkManifold(await load("test-models/cow.obj")).vertices, "reason"), [[
    "pinched",
  ]]);
});
