import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { subsets } from "../../../lib/algorithms/lists.ts";
import {
  basins,
  bottleneckDistance,
  mergeTree,
  Mesh,
  MeshframeError,
  persistenceDiagram,
  simplifyField,
  Triangulation,
} from "../../../mod.ts";
import { pythonTest, runPython } from "../../support/python.ts";
import { fromCells, rowsOf } from "../support.ts";
import { casesOf, cellsOf, COMPLEXES, fieldsOn, gridOf } from "./fields.ts";

const COLUMNS = ["dimension", "birth", "death", "birth_vertex", "death_vertex"];
const sorted = (rows: unknown[][]): string[] => rows.map(String).sort();

/** The textbook reduction of the whole boundary matrix. */
function reduceEverything(t: Triangulation, field: number[]): unknown[][] {
  const compare = (a: number, b: number): number => field[a] - field[b] || a - b;
  const faces = cellsOf(t).flatMap((cell) =>
    cell.sort(compare).flatMap((_, k) => subsets(cell, k + 1))
  );
  const simplices = [...new Map(faces.map((face) => [String(face), face])).values()]
    .sort((a, b) => compare(a.at(-1)!, b.at(-1)!) || a.length - b.length);
  const places = new Map(simplices.map((simplex, place) => [String(simplex), place]));
  const columns = new Map<number, Set<number>>(), deaths = new Map<number, number | null>();
  simplices.forEach((simplex, place) => {
    const facets = simplex.length > 1 ? subsets(simplex, simplex.length - 1) : [];
    let column = new Set(facets.map((facet) => places.get(String(facet))!));
    for (let other; (other = columns.get(Math.max(...column)));) {
      column = column.symmetricDifference(other);
    }
    if (column.size === 0) return void deaths.set(place, null);
    columns.set(Math.max(...column), column);
    deaths.set(Math.max(...column), simplex.at(-1)!);
  });
  return Array.from(deaths, ([place, death]) => {
    const birth = simplices[place].at(-1)!;
    return [
      simplices[place].length - 1,
      field[birth],
      death === null ? Infinity : field[death],
      birth,
      death,
    ];
  }).filter((row) => row[1] !== row[2]);
}

Deno.test("a diagram equals the reduction of the whole matrix, vertex for vertex", () => {
  for (const [t, field, name] of casesOf(COMPLEXES)) {
    const rows = rowsOf(persistenceDiagram(t, { field }), ...COLUMNS);
    assertEquals(sorted(rows), sorted(reduceEverything(t, field)), name);
    const ordered = rows.toSorted((a, b) => a[0] - b[0] || (b[2] - b[1]) - (a[2] - a[1]) || 0);
    assertEquals(rows, ordered, name);
  }
});

pythonTest("diagrams and their distances equal GUDHI's", ["gudhi"], async (folder) => {
  const cases = [...casesOf({ ...COMPLEXES, large: gridOf([13, 12, 11]) })]
    .map(([t, field, name]) => ({ t, name, field, other: fieldsOn(t, 2)[0], cells: cellsOf(t) }));
  await Deno.writeTextFile(
    `${folder}/cases.json`,
    JSON.stringify(cases.map((one) => ({ ...one, t: undefined }))),
  );
  const answers = runPython(new URL("gudhi_oracle.py", import.meta.url), `${folder}/cases.json`);
  cases.forEach(({ t, name, field, other }, k) => {
    const [own, second] = [field, other].map((field) => persistenceDiagram(t, { field }));
    const pairs = answers[k].pairs.map((pair: number[]) => pair.map((value) => value ?? Infinity));
    assertEquals(sorted(rowsOf(own, "dimension", "birth", "death")), sorted(pairs), name);
    answers[k].distances.forEach((distance: number, dimension: number) =>
      assertAlmostEquals(bottleneckDistance(own, second, { dimension }), distance, 1e-12, name)
    );
  });
});

Deno.test("a grid and its stored cells have one diagram, on any number of threads", () => {
  for (const grid of [gridOf([24, 23, 22]), gridOf([300, 230, 1], "ttk")]) {
    const field = Float32Array.from(fieldsOn(grid)[0]),
      mesh = Triangulation.fromMesh(grid.toMesh());
    const [first, ...others] = ([[grid, 2], [mesh, 1], [mesh, 3]] as const).map(([t, threads]) => {
      const diagram = persistenceDiagram(t, { field, threads });
      return COLUMNS.map((name) => diagram.getChild(name)!.toArray());
    });
    for (const other of others) assertEquals(other, first);
  }
});

Deno.test("a cone of many cells on one apex has the loop and no more", () => {
  const n = 30_000, t = fromCells(Array.from({ length: n }, (_, k) => [k, (k + 1) % n, n, n + 1]));
  const field = Array.from({ length: n + 2 }, (_, vertex) => vertex);
  assertEquals(rowsOf(persistenceDiagram(t, { field }), "dimension", "birth", "death"), [[
    0,
    0,
    Infinity,
  ], [1, n - 1, n]]);
});

Deno.test("positions do not matter, and there need be none", () => {
  const t = COMPLEXES.cavity, [field] = fieldsOn(t), { cellTypes, connectivity } = t.toMesh();
  const positions = new Float64Array(3 * t.vertexCount);
  const collapsed = Triangulation.fromMesh(Mesh.from({ positions, cellTypes, connectivity }));
  const [a, b] = [t, collapsed].map((one) =>
    rowsOf(persistenceDiagram(one, { field }), ...COLUMNS)
  );
  assertEquals(a, b);
  const empty = Triangulation.fromMesh(Mesh.from({ positions: [] }));
  assertEquals(persistenceDiagram(empty, { field: [] }).numRows, 0);
});

const ANALYSES = [
  (t: Triangulation, field: number[]) => persistenceDiagram(t, { field }).numRows,
  (t: Triangulation, field: number[]) => mergeTree(t, { field, type: "split" }).nodes.numRows,
  (t: Triangulation, field: number[]) => basins(t, { field }).filter((id) => id >= 0).length,
  (t: Triangulation, field: number[]) => simplifyField(t, { field, persistence: 1 })[0],
];

Deno.test("a NaN is refused by its vertex, and points without cells have no topology", () => {
  const bare = Triangulation.fromMesh(Mesh.from({ positions: [0, 0, 0, 1, 0, 0] }));
  for (const analyse of ANALYSES) {
    const error = assertThrows(() => analyse(gridOf([2, 2, 1]), [0, 1, NaN, 3]), MeshframeError);
    assert(error.message.includes("NaN at point 2"), error.message);
    assertEquals(analyse(bare, [0, 1]), 0);
  }
});
