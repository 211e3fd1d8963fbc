import { assert, assertEquals, assertThrows } from "@std/assert";
import { orient3d } from "robust-predicates";
import {
  criticalPoints,
  MeshframeError,
  orientation,
  RegularGrid,
  Triangulation,
} from "../../../mod.ts";
import { cellsOf, fieldsOn, gridOf } from "../scalar/fields.ts";
import { FLAGS, RELATIONS, rowsOf } from "../support.ts";

const SHAPES = [[4, 3, 5], [2, 2, 2], [4, 3, 1], [1, 3, 4], [2, 1, 5], [1, 1, 4]];

/** The simplices of each dimension by their ascending vertices. */
function namesOf(t: Triangulation): string[][] {
  const lists = [t.edgeVertices, t.triangleVertices, t.cellVertices].map((relation) =>
    Array.from({ length: relation.length }, (_, id) => relation.get(id).toSorted().join(""))
  );
  return [Array.from({ length: t.vertexCount }, (_, id) => String(id)), ...lists];
}

Deno.test("a voxel and a pixel have TTK's simplices in TTK's order", () => {
  assertEquals(namesOf(gridOf([2, 2, 2], "ttk")).slice(1).map((names) => names.join(" ")), [
    "01 23 45 67 02 13 46 57 04 15 26 37 12 56 06 17 14 36 16",
    "012 123 456 567 014 145 236 367 026 046 137 157 136 146 016 167 126 156",
    "0126 1236 0146 1456 1567 1367",
  ]);
  assertEquals(namesOf(gridOf([1, 2, 2], "ttk"))[1], ["01", "23", "02", "13", "12"]);
});

Deno.test("its relations are those of its stored cells, but for the ids of edges and triangles", () => {
  for (const dimensions of SHAPES) {
    const implicit = gridOf(dimensions, "ttk"),
      explicit = Triangulation.fromMesh(implicit.toMesh());
    const [own, stored] = [implicit, explicit].map(namesOf), d = implicit.dimension;
    const storedIds = own.map((names, kind) => names.map((name) => stored[kind].indexOf(name)));
    const kindOf = (word: string): number =>
      ["ver", "edg", "tri", "cel"].indexOf(word.slice(0, 3).toLowerCase());
    for (const name of RELATIONS) {
      const [first, second] = name.split(/(?=[A-Z])/), from = kindOf(first);
      const to = { Stars: 3, Neighbors: from, Links: d - from - 1 }[second] ?? kindOf(second);
      storedIds[from].forEach((storedId, id) => {
        const list = implicit[name].get(id), renamed = list.map((entry) => storedIds[to][entry]);
        assertEquals(
          renamed.sort(),
          explicit[name].get(storedId).toSorted(),
          `${dimensions} ${name}`,
        );
        if (!/Links|vertexNeighbors|cell[VET]/.test(name)) {
          assertEquals(list, list.toSorted(), name);
        }
      });
      assertEquals(
        implicit[name].toArrays().values.length,
        explicit[name].toArrays().values.length,
      );
    }
    FLAGS.forEach((name, kind) =>
      assertEquals([...implicit[name].ids().map((id) => storedIds[kind][id]).sort()], [
        ...explicit[name].ids(),
      ])
    );
    for (const field of fieldsOn(implicit)) {
      const [a, b] = [implicit, explicit].map((t) =>
        rowsOf(criticalPoints(t, { field }), "vertex", "index", "multiplicity")
      );
      assertEquals(a, b);
    }
    assert(orientation(implicit).isOriented);
  }
});

Deno.test("it is the mirror image of the default, and its tetrahedra are positive", () => {
  const mirror = (vertex: number): number => vertex + 3 - 2 * (vertex % 4);
  const names = (cells: number[][]): string[] => cells.map((cell) => String(cell.sort())).sort();
  const t = gridOf([4, 3, 3], "ttk");
  assertEquals(
    names(cellsOf(t)),
    names(cellsOf(gridOf([4, 3, 3])).map((cell) => cell.map(mirror))),
  );
  for (const cell of cellsOf(t)) {
    assert(
      orient3d(...cell.flatMap((vertex) => t.position(vertex)) as Parameters<typeof orient3d>) < 0,
    );
  }
});

Deno.test("an unknown split is refused, and fromGrid still serves as a callback", () => {
  const grid = RegularGrid.from({ dimensions: [2, 2, 1] });
  assertThrows(
    () => Triangulation.fromGrid(grid, { split: "x" as "ttk" }),
    MeshframeError,
    "split",
  );
  assertEquals([grid].map(Triangulation.fromGrid)[0].cellCount, 2);
});
