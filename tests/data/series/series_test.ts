import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { defaultLocatorOf } from "../../../lib/locators/default_locator.ts";
import {
  InvalidMeshError,
  Mesh,
  MeshframeError,
  Series,
  statisticsOverTime,
} from "../../../mod.ts";
import { heatedMesh } from "../../support/steps.ts";

const TIMES = [0, 1, 4];
const heated = () => Series.from(TIMES, (step) => heatedMesh(TIMES[step]));
const timeOf = (mesh: Mesh) => mesh.pointField("heat").values[0];

Deno.test("steps are found by index and by the nearest time", async () => {
  const series = heated();
  assertEquals([timeOf(await series.at(1)), timeOf(await series.at(-1))], [1, 4]);
  for (const [asked, found] of [[-1e300, 0], [0.5, 0], [0.6, 1], [2.6, 4], [1e300, 4]]) {
    assertEquals(timeOf(await series.atTime(asked)), found);
  }
  for (const index of [3, -4, 0.5]) {
    await assertRejects(() => series.at(index), MeshframeError, "no step");
  }
  await assertRejects(() => series.atTime(NaN), MeshframeError, "finite");
  assertThrows(() => Series.from([], () => heatedMesh(0)), MeshframeError, "one number or more");
});

Deno.test("steps share a locator exactly when their geometry is the same", async () => {
  const series = Series.from(TIMES, (step) => heatedMesh(step, step === 2 ? 1e-15 : 0));
  const [a, b, c] = (await Array.fromAsync(series)).map(({ mesh }) => defaultLocatorOf(mesh));
  assert(a === b && b !== c);
});

Deno.test("statistics over time follow their closed forms", async () => {
  const result = await statisticsOverTime(heated());
  const first = (name: string) => result.pointField(name).values[0];
  assertEquals(["heat_mean", "heat_min", "heat_max"].map(first), [5 / 3, 0, 4]);
  assertEquals([...result.pointField("flow_max").values.slice(12)], [4, 1, -1]);
  assertEquals([...result.cellField("load_mean").values], [20 / 3, 7]);
  const weighted = await statisticsOverTime(heated(), { fields: ["heat"], weights: "time" });
  assertEquals([weighted.pointField("heat_mean").values[0], weighted.cellFields.size], [2, 0]);
});

Deno.test("statistics leave out NaN, and refuse changing cells and unknown fields", async () => {
  const gaps = Series.from(TIMES, (step) => heatedMesh(0).withCellField("a", [step || NaN, NaN]));
  const result = await statisticsOverTime(gaps);
  assertEquals(["a_mean", "a_min"].map((name) => [...result.cellField(name).values]), [[1.5, NaN], [
    1,
    NaN,
  ]]);
  const changing = Series.from(
    TIMES,
    (step) => step ? Mesh.from({ positions: [] }) : heatedMesh(0),
  );
  await assertRejects(() => statisticsOverTime(changing), InvalidMeshError, "step 1");
  await assertRejects(() => statisticsOverTime(gaps, { fields: ["b"] }), MeshframeError, '"b"');
});
