import { assertEquals } from "@std/assert";
import { CellType, checkManifold, connectedComponents, Mesh, Triangulation } from "../../../mod.ts";

const pointsOnCurve = (length: number) => Array.from({ length }, (_, i) => [i, i * i, i ** 3]);

Deno.test("a cell without points is in no component", () => {
  const mesh = Mesh.from({
    positions: pointsOnCurve(2),
    cellTypes: [CellType.empty, CellType.line],
    offsets: [0, 0, 2],
    connectivity: [0, 1],
  });
  assertEquals([...connectedComponents(mesh).cells].map((row) => row.component), [null, 0]);
});

Deno.test("a vertex that is both pinched and on a branching edge counts as branching", () => {
  const cells = [3, 0, 1, 2, 3, 0, 1, 3, 3, 0, 1, 4, 3, 0, 5, 6];
  const { vertices } = checkManifold(Triangulation.fromCellArray(pointsOnCurve(7), cells));
  assertEquals([...vertices].map((row) => [row.vertex, row.reason]), [[0, "branching"], [
    1,
    "branching",
  ]]);
});
