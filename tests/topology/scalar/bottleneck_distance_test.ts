import { assertEquals, assertThrows } from "@std/assert";
import { type Table, tableFromArrays } from "apache-arrow";
import { bottleneckDistance, MeshframeError } from "../../../mod.ts";
import { seededRandom } from "../../support/random.ts";

function diagramOf(pairs: number[][]): Table {
  const [birth, death, dimension] = [0, 1, 2].map((k) =>
    Float64Array.from(pairs, (pair) => pair[k] ?? 0)
  );
  return tableFromArrays({ dimension, birth, death });
}

function tryEveryMatching([first, ...rest]: number[][], others: number[][]): number {
  if (!first) return Math.max(0, ...others.map(([birth, death]) => (death - birth) / 2));
  return Math.min(
    Math.max((first[1] - first[0]) / 2, tryEveryMatching(rest, others)),
    ...others.map((other, k) =>
      Math.max(
        ...other.map((value, axis) => Math.abs(value - first[axis])),
        tryEveryMatching(rest, others.toSpliced(k, 1)),
      )
    ),
  );
}

Deno.test("the distance is that of the best of all matchings, to the last bit", () => {
  const random = seededRandom(3);
  for (let round = 0; round < 300; round++) {
    const draw = (): number => round % 2 ? random() : Math.floor(6 * random());
    const [a, b] = [0, 1].map(() =>
      Array.from({ length: 6 * random() }, draw).map((birth) => [birth, birth + 3 * draw()])
    );
    assertEquals(bottleneckDistance(diagramOf(a), diagramOf(b)), tryEveryMatching(a, b));
  }
});

Deno.test("pairs match within their dimension, and those that never die with each other", () => {
  const a = diagramOf([[0, Infinity], [5, Infinity], [1, 9, 1]]);
  const b = diagramOf([[4, Infinity], [0.5, Infinity], [1, 9, 2]]);
  assertEquals([0, 1, 3, undefined].map((dimension) => bottleneckDistance(a, b, { dimension })), [
    1,
    4,
    0,
    4,
  ]);
  assertEquals(bottleneckDistance(a, diagramOf([[0, Infinity]])), Infinity);
});

Deno.test("what is no diagram is refused", () => {
  const good = diagramOf([[0, 1]]);
  assertThrows(
    () => bottleneckDistance(good, diagramOf([[0, 1], [0, NaN]])),
    MeshframeError,
    "in row 1",
  );
  assertThrows(
    () => bottleneckDistance(good.select(["birth"]), good),
    MeshframeError,
    "first diagram",
  );
});
