import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { readMesh } from "../../lib/io/mod.ts";
import type { Fields, Mesh } from "../../mod.ts";
import { corpusExpectations, corpusPath, corpusTest } from "../support/corpus.ts";

function assertClose(actual: number, expected: number, what: string): void {
  assertAlmostEquals(actual, expected, 1e-5 * Math.abs(expected), what);
}

function checkFields(
  fields: Fields,
  expected: Record<string, { components: number; absSum: number }>,
): void {
  const numeric = [...fields].filter(([, field]) => !Array.isArray(field.values));
  assertEquals(numeric.map(([name]) => name).sort(), Object.keys(expected).sort());
  for (const [name, { values, components }] of numeric) {
    let sum = 0;
    for (const value of values) if (Number.isFinite(Number(value))) sum += Math.abs(Number(value));
    assertEquals(components, expected[name].components, name);
    assertClose(sum, expected[name].absSum, name);
  }
}

function nodeAbsSum({ connectivity, positions }: Mesh): number {
  let sum = 0;
  for (const node of connectivity) {
    for (let axis = 0; axis < 3; axis++) sum += Math.abs(positions[3 * node + axis]);
  }
  return sum;
}

corpusTest("every file of the corpus reads as recorded", async (t) => {
  const all = corpusExpectations();
  const names = Object.keys(all);
  assert(names.length > 50);
  for (const name of names) {
    await t.step(name, async () => {
      const mesh = await readMesh(corpusPath(name), { onWarning() {} });
      const expected = all[name];
      assertEquals([mesh.pointCount, mesh.cellCount], [expected.points, expected.cells]);
      const histogram: Record<string, number> = {};
      for (const type of mesh.cellTypes) histogram[type] = (histogram[type] ?? 0) + 1;
      assertEquals(histogram, expected.cellTypes);
      mesh.bounds.forEach((bound, i) => assertClose(bound, expected.bounds[i], "bounds"));
      assertClose(nodeAbsSum(mesh), expected.nodeAbsSum, "nodeAbsSum");
      if (!expected.pointFields) return;
      checkFields(mesh.pointFields, expected.pointFields);
      checkFields(mesh.cellFields, expected.cellFields);
    });
  }
});
