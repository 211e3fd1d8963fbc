import { assert, assertEquals, assertThrows } from "@std/assert";
import { tableFromArrays } from "apache-arrow";
import {
  CellType,
  checkSchnyderWood,
  encodeTwoWords,
  InvalidMeshError,
  Mesh,
  schnyderDrawing,
  type SchnyderWood,
  schnyderWood,
} from "../../../mod.ts";
import { meshOf, randomSphere, TETRAHEDRON, torus } from "../support.ts";

type Edge = { source: number; target: number; color: string };

const rowsOf = (wood: SchnyderWood): Edge[] => wood.edges.toArray().map((row) => row.toJSON());

function withRows({ roots }: SchnyderWood, rows: Edge[]): SchnyderWood {
  const [source, target, color] = (["source", "target", "color"] as const).map((name) =>
    rows.map((row) => row[name])
  );
  return { roots, edges: tableFromArrays({ source, target, color }) };
}

const CASES = Array.from({ length: 60 }, (_, seed) => {
  const mesh = randomSphere(3 + 2 * seed, seed), root = 5 * seed % mesh.cellCount;
  return { mesh, options: { root, wood: seed % 2 ? "maximal" : "minimal" } as const };
});

Deno.test("the drawing lies on the grid, and no triangle is folded over", () => {
  for (const { mesh, options } of CASES) {
    const drawing = schnyderDrawing(mesh, options), ids = mesh.connectivity;
    const [x, y] = ["x", "y"].map((name): Int32Array => drawing.getChild(name)!.toArray());
    assert([...x, ...y].every((value) => value >= 0 && value <= mesh.pointCount - 2));
    for (let t = 0; t < mesh.cellCount; t++) {
      const [a, b, c] = ids.subarray(3 * t, 3 * t + 3);
      const area = (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
      assertEquals(Math.sign(area), t === options.root ? -1 : 1);
    }
  }
  assertEquals(schnyderDrawing(meshOf([0, 1, 3])).get(2)!.toJSON(), { x: null, y: null });
});

Deno.test("a minimal wood has no counterclockwise triangle, a maximal one no clockwise", () => {
  const signs = { minimal: new Set<number>(), maximal: new Set<number>() };
  for (const { mesh, options } of CASES) {
    const wood = schnyderWood(mesh, options), at = schnyderDrawing(mesh, options).toArray();
    checkSchnyderWood(mesh, wood);
    const out = Map.groupBy(rowsOf(wood), ({ source }) => source);
    const targets = (id: number) => out.get(id)?.map(({ target }) => target) ?? [];
    for (const { source: a, target: b } of rowsOf(wood)) {
      for (const c of targets(b).filter((id) => targets(id).includes(a))) {
        const [p, q, r] = [at[a], at[b], at[c]];
        signs[options.wood].add(Math.sign((q.x - p.x) * (r.y - p.y) - (q.y - p.y) * (r.x - p.x)));
      }
    }
  }
  assertEquals([[...signs.minimal], [...signs.maximal]], [[-1], [1]]);
});

Deno.test("the words are the red tree's contour and the black in-degrees", () => {
  for (const { mesh, options } of CASES) {
    const wood = schnyderWood(mesh, options), { words, order } = encodeTwoWords(mesh, options);
    const { red, blue, black } = wood.roots, rows = rowsOf(wood);
    const children = (color: string, id: number) =>
      rows.filter((row) => row.color === color && row.target === id).map(({ source }) => source);
    const contour = (id: number): string => {
      const below = id === red ? [blue, ...children("red", id), black] : children("red", id);
      return `1${below.map(contour).join("")}0`;
    };
    const block = (id: number) =>
      "1".repeat(children("black", id).length + 2 * +(id === black)) + 0;
    assertEquals(words.toStrings(), { red: contour(red), black: [...order].map(block).join("") });
  }
});

Deno.test("the validator notices any one edge recoloured, reversed, dropped or repeated", () => {
  const mesh = randomSphere(12, 4), wood = schnyderWood(mesh), rows = rowsOf(wood);
  const refuses = (changed: Edge[], message = "Not a Schnyder wood") =>
    assertThrows(() => checkSchnyderWood(mesh, withRows(wood, changed)), InvalidMeshError, message);
  checkSchnyderWood(mesh, withRows(wood, rows.toReversed()));
  rows.forEach((row, i) => {
    const { source, target, color } = row, j = i - i % 3 + (i + 1) % 3;
    refuses(rows.with(i, { ...row, color: color === "red" ? "blue" : "red" }));
    refuses(rows.with(i, { source: target, target: source, color }));
    refuses(rows.with(i, { ...row, color: rows[j].color }).with(j, { ...rows[j], color }));
    refuses(rows.toSpliced(i, 1), "one row for the edge");
    refuses([...rows, row], `out of vertex ${source}`);
  });
  refuses(rows.with(0, { ...rows[0], color: "green" }), '"green"');
  refuses([...rows, { source: wood.roots.red, target: wood.roots.blue, color: "blue" }], "28 rows");
  const roots = { ...wood.roots, red: wood.roots.blue, blue: wood.roots.red };
  assertThrows(() => checkSchnyderWood(mesh, { ...wood, roots }), InvalidMeshError, "a face");
});

Deno.test("a disc with three sides has its boundary as the outer face; other meshes have no wood", () => {
  const disc = meshOf(TETRAHEDRON.slice(3)), wood = schnyderWood(disc);
  assertEquals(Object.values(wood.roots).sort(), [0, 1, 2]);
  checkSchnyderWood(disc, wood);
  for (
    const [triangles, found] of [
      [torus(4, 4), "handles"],
      [[0, 1, 2, 0, 2, 3], "a longer boundary"],
      [[0, 1, 2, 3, 4, 5], "2 components"],
      [[], "0 components"],
    ] as const
  ) assertThrows(() => schnyderWood(meshOf([...triangles])), InvalidMeshError, found);
});

Deno.test("a sphere with two triangular holes has no wood", () => {
  // A tube of three quadrilaterals, each cut in two.
  const connectivity = [0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4, 2, 0, 3, 2, 3, 5];
  const positions = new Float64Array(18);
  const tube = Mesh.from({ positions, cellTypes: CellType.triangle, connectivity });
  assertThrows(() => schnyderWood(tube), InvalidMeshError, "found 2 holes");
});
