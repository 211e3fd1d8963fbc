import { assert, assertEquals, assertThrows } from "@std/assert";
import {
  mergeTree,
  MeshframeError,
  persistencePairs,
  simplifyField,
  type Triangulation,
} from "../../../mod.ts";
import { fromCells } from "../support.ts";
import { casesOf, COMPLEXES, fieldsOn, gridOf, MANIFOLDS } from "./fields.ts";

/** On the field with 40 steps, some pairs miss 0.2 only by rounding. */
const THRESHOLDS = [1e-9, 0.05, 0.2, 0.5, 0.9, Infinity];

function extrema(t: Triangulation, field: ArrayLike<number>, least = 0): string[] {
  return persistencePairs(t, { field }).toArray().filter((pair) => pair.persistence >= least)
    .map(({ type, vertex }) => `${type} ${vertex}`).sort();
}

function simplify(
  t: Triangulation,
  field: number[],
  persistence: number,
): [Float64Array, string[]] {
  const warnings: string[] = [];
  const values = simplifyField(t, { field, persistence, onWarning: (text) => warnings.push(text) });
  assert(values.every((value, vertex) => Math.abs(value - field[vertex]) <= persistence));
  return [values, warnings];
}

Deno.test("just the persistent extrema remain, and they are the leaves of the trees", () => {
  for (
    const [t, field, name] of casesOf({
      ...MANIFOLDS,
      wide: gridOf([40, 40, 1]),
      deep: gridOf([12, 12, 12]),
    })
  ) {
    for (const persistence of THRESHOLDS) {
      const [values, warnings] = simplify(t, field, persistence);
      const leaves = (["join", "split"] as const)
        .flatMap((type) => mergeTree(t, { field: values, type }).nodes.toArray())
        .filter(({ type }) => type.endsWith("imum")).map(({ type, vertex }) => `${type} ${vertex}`);
      assertEquals(
        [leaves.sort(), warnings],
        [extrema(t, field, persistence), []],
        `${name}, ${persistence}`,
      );
    }
  }
});

Deno.test("on any complex, no more extrema remain than persist, or a warning says otherwise", () => {
  for (const [t, field, name] of casesOf(COMPLEXES)) {
    assertEquals([...simplify(t, field, 0)[0]].map(String), field.map(String), name);
    const [values, warnings] = simplify(t, field, 0.3);
    if (warnings.length > 0) assert(/tangle|sponge/.test(name), name);
    else assert(extrema(t, values).length <= extrema(t, field, 0.3).length, name);
  }
});

Deno.test("a closed curve keeps its persistent extrema", () => {
  const ring = fromCells(Array.from({ length: 200 }, (_, k) => [k, (k + 1) % 200]));
  const [field] = fieldsOn(ring);
  for (const persistence of THRESHOLDS) {
    assertEquals(
      extrema(ring, simplify(ring, field, persistence)[0]),
      extrema(ring, field, persistence),
    );
  }
});

Deno.test("a line keeps as many minima and maxima as persist, though one may move to its end", () => {
  const types = (names: string[]): string[] => names.map((name) => name.split(" ")[0]);
  for (let length = 2; length < 40; length++) {
    const line = gridOf([length, 1, 1]);
    for (const field of fieldsOn(line)) {
      for (const persistence of THRESHOLDS) {
        const [values, warnings] = simplify(line, field, persistence);
        const expected = types(extrema(line, field, persistence));
        assertEquals(
          [types(extrema(line, values)), warnings],
          [expected, []],
          `${field} ${persistence}`,
        );
      }
    }
  }
});

Deno.test("three free ends cannot be two extrema", () => {
  const [, warnings] = simplify(fromCells([[0, 1], [0, 2], [0, 3]]), [5, 0, 9, 4.5], 1);
  assertEquals(warnings.length, 1);
});

Deno.test("the threshold must be a number from zero up", () => {
  for (const persistence of [-1, NaN, undefined!]) {
    const call = () => simplifyField(gridOf([2, 1, 1]), { field: [0, 1], persistence });
    assertThrows(call, MeshframeError, "persistence must be");
  }
});
