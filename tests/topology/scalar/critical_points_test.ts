import { assert, assertEquals, assertThrows } from "@std/assert";
import {
  criticalPoints,
  MeshframeError,
  persistencePairs,
  readMesh,
  RegularGrid,
  Triangulation,
} from "../../../mod.ts";
import { corpusPath, corpusTest } from "../../support/corpus.ts";
import { seededRandom } from "../../support/random.ts";
import { fromCells, gluedSheet, randomCells, rowsOf } from "../support.ts";

const POINT = ["vertex", "type", "index", "multiplicity", "value", "position"];

/** Whole numbers below `levels`, so that few levels give many ties. */
function noise(t: Triangulation, seed: number, levels = 1e9) {
  const random = seededRandom(seed);
  return Array.from({ length: t.vertexCount }, () => Math.floor(random() * levels));
}

function alternatingSum(t: Triangulation, field: number[]) {
  return rowsOf(criticalPoints(t, { field }), "index", "multiplicity")
    .reduce((sum, [index, multiplicity]) => sum + (-1) ** index * multiplicity, 0);
}

/** Floods the vertices one by one; each carries the name of the oldest vertex of its lake. */
function floodedPairs(t: Triangulation, field: number[], type: string) {
  const order = [...field.keys()].filter((v) => t.vertexStars.size(v) > 0)
    .sort((a, b) => field[a] - field[b] || a - b);
  if (type === "maximum") order.reverse();
  const lakes = new Map<number, number>(), pairs: unknown[][] = [];
  for (const vertex of order) {
    const around = new Set([...t.vertexNeighbors.get(vertex)].map((v) => lakes.get(v)));
    const [oldest = vertex, ...others] = order.filter((v) => around.has(v));
    for (const [v, lake] of lakes) if (others.includes(lake)) lakes.set(v, oldest);
    lakes.set(vertex, oldest);
    pairs.push(...others.map((v) => [type, v, vertex, Math.abs(field[v] - field[vertex])]));
  }
  return [...pairs, ...[...new Set(lakes.values())].map((v) => [type, v, null, Infinity])];
}

Deno.test("a monkey saddle counts twice, and a saddle in 3D has its index", () => {
  const fan = fromCells([1, 2, 3, 4, 5, 6].map((k) => [0, k, k % 6 + 1]));
  const monkey = criticalPoints(fan, { field: [0, 1, -1, 1, -1, 1, -1] });
  assertEquals(rowsOf(monkey, ...POINT)[0], [0, "saddle", 1, 2, 0, fan.position(0)]);
  const grid = RegularGrid.from({ dimensions: [5, 5, 5], origin: [-2, -2, -2] });
  for (const [sign, index] of [[1, 1], [-1, 2]]) {
    const t = Triangulation.fromGrid(
      grid.withPointField("f", (x, y, z) => sign * (2 * x * x + 2 * y * y - z * z)),
    );
    const rows = rowsOf(criticalPoints(t, { field: "f" }), "vertex", "index", "multiplicity");
    assertEquals(rows.filter(([vertex]) => vertex === 62), [[62, index, 1]]);
  }
});

Deno.test("on closed manifolds the critical points add up to the Euler characteristic", () => {
  const id = (v: number) =>
    v % 5 % 4 + 4 * (Math.floor(v / 5) % 5 % 4) + 16 * (Math.floor(v / 25) % 4);
  const block = Triangulation.fromGrid(RegularGrid.from({ dimensions: [5, 5, 5] }));
  const threeTorus = Array.from(
    { length: block.cellCount },
    (_, c) => [...block.cellVertices.get(c)].map(id),
  );
  const sphere = gluedSheet(6, "join", "open");
  for (let i = 0; i < 6; i++) sphere.push([50, i, (i + 1) % 6], [51, 42 + i, 42 + (i + 1) % 6]);
  const cases = [[sphere, 2], [gluedSheet(9, "twist", "join"), 0], [threeTorus, 0]] as const;
  for (const [cells, euler] of cases) {
    const t = fromCells(cells);
    assertEquals(t.boundaryFacetCount, 0);
    for (const levels of [1, 2, 5, 1e9]) {
      assertEquals(alternatingSum(t, noise(t, 1, levels)), euler);
    }
  }
});

Deno.test("the saddles on the walls of a solid are found, whichever way the field runs", () => {
  const grid = Triangulation.fromGrid(RegularGrid.from({ dimensions: [7, 5, 6] }));
  const bowl = Array.from({ length: grid.vertexCount }, (_, vertex) => {
    const [x, y, z] = grid.position(vertex);
    return (x - 3.1) ** 2 + (y - 1.9) ** 2 + (z - 2.2) ** 2;
  });
  for (const t of [grid, Triangulation.fromMesh(grid.toMesh())]) {
    const byIndex = (field: number[]) => {
      const counts = [0, 0, 0, 0];
      for (const row of criticalPoints(t, { field })) counts[row.index] += row.multiplicity;
      return counts;
    };
    assertEquals(byIndex(bowl), [1, 6, 12, 8]);
    assertEquals(byIndex(bowl.map((value) => -value)), [8, 12, 6, 1]);
  }
});

Deno.test("grids and their stored cells give the same points and pairs, on any thread count", () => {
  for (const dimensions of [[1, 30, 1], [9, 1, 7], [2, 2, 9], [6, 5, 7], [301, 230, 1]]) {
    const implicit = Triangulation.fromGrid(RegularGrid.from({ dimensions }));
    const explicit = Triangulation.fromMesh(implicit.toMesh());
    const field = Uint8Array.from(
      noise(implicit, 2, 7),
      (value, v) => v < 500 || v > 65e3 ? value : 0,
    );
    for (const analyse of [criticalPoints, persistencePairs]) {
      const expected = String(analyse(explicit, { field, threads: 1 }));
      assertEquals(String(analyse(implicit, { field, threads: 3 })), expected);
      assertEquals(String(analyse(explicit, { field, threads: 3 })), expected);
    }
  }
});

Deno.test("persistence pairs equal those of a plain flood, also on broken meshes and with ties", () => {
  const grid = Triangulation.fromGrid(RegularGrid.from({ dimensions: [6, 5, 4] }));
  for (let seed = 0; seed < 90; seed++) {
    const t = seed < 80
      ? fromCells(randomCells(1 + seed % 3, seed >> 1, 20), 22)
      : seed % 2
      ? grid
      : fromCells(gluedSheet(9, "join", "open"));
    const field = noise(t, seed, seed % 4 < 2 ? 4 : 1e9);
    const rows = rowsOf(persistencePairs(t, { field }), "type", "vertex", "saddle", "persistence");
    assert(rows.every((row, k) => k === 0 || row[3] <= rows[k - 1][3]));
    const expected = ["minimum", "maximum"].flatMap((type) => floodedPairs(t, field, type));
    assertEquals(rows.sort(), expected.sort());
  }
});

Deno.test("persistence tells two peaks from the noise on them", () => {
  const random = seededRandom(5), bump = (x: number, y: number) => Math.exp(-(x * x + y * y) / 50);
  const grid = RegularGrid.from({ dimensions: [60, 30, 1] })
    .withPointField("f", (x, y) => bump(x - 15, y - 15) + bump(x - 45, y - 15) / 2 + random() / 20);
  const peaks = rowsOf(
    persistencePairs(Triangulation.fromGrid(grid), { field: "f" }),
    "type",
    "persistence",
  )
    .filter(([type]) => type === "maximum");
  assert(peaks.length > 50);
  assertEquals(peaks.filter(([, persistence]) => persistence > 0.05).length, 2);
});

Deno.test("a field that cannot be ordered is refused", () => {
  const t = fromCells([[0, 1, 2]]);
  for (
    const [field, message] of [
      ["f", 'no point field "f"'],
      [undefined, "no point field undefined"],
      [[0, 1], "needs 3 values"],
      [[0, NaN, 1], "NaN at point 1"],
      [new Float64Array(9), "1 component"],
    ] as const
  ) assertThrows(() => criticalPoints(t, { field: field! }), MeshframeError, message);
});

corpusTest("minima - saddles + maxima is -6 on a surface with four handles", async () => {
  const t = Triangulation.fromMesh(await readMesh(corpusPath("ttk-data/fertility.vtu")));
  const height = Array.from({ length: t.vertexCount }, (_, v) => t.position(v)[1]);
  for (const field of [height, noise(t, 1), noise(t, 1, 3)]) {
    assertEquals(alternatingSum(t, field), -6);
  }
});
