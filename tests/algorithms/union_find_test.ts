import { assertEquals } from "@std/assert";
import { ComponentCounter, findRoot, unite } from "../../lib/algorithms/union_find.ts";
import { sequence } from "../../lib/core/shared_memory.ts";
import { seededRandom } from "../support/random.ts";

Deno.test("the root of a set is its lowest member", () => {
  const random = seededRandom(5), parents = sequence(60);
  let labels = [...parents];
  for (let step = 0; step < 90; step++) {
    const a = Math.floor(60 * random()), b = Math.floor(60 * random());
    const joined = [labels[a], labels[b]];
    assertEquals(unite(parents, a, b), joined[0] !== joined[1]);
    labels = labels.map((label) => joined.includes(label) ? Math.min(...joined) : label);
    assertEquals(labels.map((_, item) => findRoot(parents, item)), labels);
  }
});

Deno.test("a component counter follows joins, and forgets the graph before", () => {
  const counter = new ComponentCounter(4);
  const countsAfter = (steps: number[][]) => {
    counter.reset();
    return steps.map(([vertex, other]) => {
      counter.add(vertex, other);
      return counter.count;
    });
  };
  assertEquals(countsAfter([[0, -1], [1, 0], [2, -1], [1, 0], [2, 0]]), [1, 1, 2, 2, 1]);
  assertEquals(countsAfter([[1, -1], [2, -1], [2, -1], [3, 2]]), [1, 2, 2, 2]);
});
