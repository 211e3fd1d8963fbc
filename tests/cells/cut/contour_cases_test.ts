import { assert, assertEquals } from "@std/assert";
import { contourCasesOf, joinsAbove } from "../../../lib/cells/cut/contour_cases.ts";
import { LINEAR_ELEMENTS } from "../../../lib/cells/reference/linear_elements.ts";
import { cross, dot, minus, mix, tripleAt } from "../../../lib/geometry/vectors.ts";

const SOLIDS = LINEAR_ELEMENTS.filter(({ domain }) => domain.dimension === 3);
const sidesOf = (ring: Uint8Array) => Array.from(ring, (a, k) => [a, ring[(k + 1) % ring.length]]);

Deno.test("in every case the loops pass each crossed edge once, and the triangles span them", () => {
  for (const element of SOLIDS) {
    const { edges, nodeCount } = element, cases = contourCasesOf(element);
    for (let mask = 0; mask < 1 << nodeCount; mask++) {
      const crossed = [...edges.keys()].filter((k) =>
        (mask >> edges[k][0] ^ mask >> edges[k][1]) & 1
      );
      for (let joined = 0; joined < 64; joined++) {
        if (joined & ~cases.ambiguousFaces[mask]) continue;
        const { loops, triangles } = cases.get(mask, joined);
        assertEquals(loops.flatMap((loop) => [...loop]).sort((a, b) => a - b), crossed);
        const sides = Array.from(
          { length: triangles.length / 3 },
          (_, k) => sidesOf(triangles.subarray(3 * k, 3 * k + 3)),
        ).flat();
        const open = sides.filter(([a, b]) => !sides.some(([c, d]) => a === d && b === c));
        assertEquals(open.sort(), loops.flatMap(sidesOf).sort());
      }
    }
  }
});

Deno.test("the triangle around one high corner faces away from it, or towards it if mirrored", () => {
  for (const element of SOLIDS) {
    const { edges, nodes } = element;
    for (const isMirrored of [false, true]) {
      const [a, b, c] = Array.from(
        contourCasesOf(element, isMirrored).get(1, 0).triangles,
        (edge) => mix(edges[edge].map((node) => tripleAt(nodes, node)), [0.5, 0.5]),
      );
      assertEquals(dot(cross(minus(b, a), minus(c, a)), a) < 0, isMirrored);
    }
  }
});

Deno.test("an ambiguous face is settled by its saddle", () => {
  assert(joinsAbove(2, -1, 1, -1) && !joinsAbove(1, -2, 1, -1));
  const cases = contourCasesOf(SOLIDS.find(({ nodeCount }) => nodeCount === 8)!);
  const loopSizes = (high: number) =>
    cases.get(0b101, cases.decide(0b101, [high, -1, high, -1, -1, -1, -1, -1])).loops
      .map((loop) => loop.length);
  assertEquals([loopSizes(2), loopSizes(0.5)], [[6], [3, 3]]);
});
