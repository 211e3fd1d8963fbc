import { assertEquals, assertThrows } from "@std/assert";
import { HyperTreeGrid, LimitError } from "../../../mod.ts";

Deno.test("a function that strays by exactly the tolerance is not refined", () => {
  const leavesAt = (tolerance: number) =>
    HyperTreeGrid.fromFunction((x) => x, { bounds: [0, 1], tolerance, maxDepth: 5 }).leafCount;
  assertEquals([0.5, 0.49, 0.25].map(leavesAt), [1, 2, 2]);
});

Deno.test("a grid may have exactly maxCells cells", () => {
  const refine = (maxCells: number) =>
    HyperTreeGrid.from({ bounds: [0, 1] }).refine(() => true, { maxDepth: 2, maxCells });
  assertEquals(refine(7).cellCount, 7);
  assertThrows(() => refine(6), LimitError, "at most 6 cells");
});
