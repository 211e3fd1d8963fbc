import { assertEquals } from "@std/assert";
import { persistencePairs, RegularGrid, Triangulation } from "../../../mod.ts";

Deno.test("pairs of equal persistence come by ascending vertex", () => {
  const line = Triangulation.fromGrid(RegularGrid.from({ dimensions: [5, 1, 1] }));
  const pairs = [...persistencePairs(line, { field: [1, 9, 0, 8, 0.5] })];
  assertEquals(pairs.map((row) => row.persistence), [Infinity, Infinity, 8, 8, 7.5]);
  assertEquals(pairs.map((row) => row.vertex), [1, 2, 0, 3, 4]);
});
