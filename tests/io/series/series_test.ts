import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { readdirSync } from "node:fs";
import { formatsWith } from "../../../lib/io/choose_format.ts";
import {
  describeFile,
  Mesh,
  MeshframeError,
  probeOverTime,
  readMesh,
  readSeries,
  Series,
  writeMesh,
  writeSeries,
} from "../../../mod.ts";
import { withFolder } from "../../support/folder.ts";
import { heatedMesh, heatedSteps } from "../../support/steps.ts";
import { PLY } from "../samples.ts";
import { contentsOf, encode, folderTest, QUIET } from "../support.ts";

const filesIn = (folder: string) => readdirSync(folder, { recursive: true }).sort();

Deno.test("a format without an index has one step, no blocks, and the fields asked for", async () => {
  const file = encode(PLY),
    { format, times, blocks, pointFields } = await describeFile(file, QUIET);
  assertEquals([format, times, blocks, pointFields.includes("quality")], ["ply", [], [], true]);
  const mesh = await readMesh(file, { ...QUIET, step: 0, fields: ["quality"] });
  assertEquals([...mesh.pointFields.keys(), ...mesh.cellFields.keys()], ["quality"]);
  assertEquals((await readSeries(file)).times, [0]);
  for (
    const [options, message] of [
      [{ step: 1 }, "a step from 0 to 0"],
      [{ blocks: ["a"] }, 'no block "a"'],
      [{ fields: ["a"] }, '"quality"'],
    ] as const
  ) await assertRejects(() => readMesh(file, { ...QUIET, ...options }), MeshframeError, message);
});

folderTest(
  "numbered files go by their numbers, and are read only when asked for",
  async (folder) => {
    for (const n of [10, 2, 1]) await writeMesh(`${folder}/a_${n}.vtu`, heatedMesh(n));
    Deno.writeTextFileSync(`${folder}/a_11.vtu`, "damaged");
    Deno.writeTextFileSync(`${folder}/a_old.vtu`, "another file");
    const series = await readSeries(`${folder}/a_*.vtu`);
    assertEquals(series.times, [0, 1, 2, 3]);
    assertEquals((await series.at(2)).pointField("heat").values[0], 10);
    await assertRejects(() => series.at(3), MeshframeError, "a_11.vtu");
    await assertRejects(() => readSeries(`${folder}/b_*.vtu`), MeshframeError, "found none");
    await assertRejects(
      () => readSeries(`${folder}/a_*.vtu`, { times: [1] }),
      MeshframeError,
      "4 number",
    );
  },
);

Deno.test("probeOverTime follows moving points and fields that come and go", async () => {
  const series = Series.from(
    [0, 1, 2],
    (step) => step < 2 ? heatedMesh(step) : heatedMesh(step, 5).withCellField("time", ["a", "b"]),
  );
  const table = await probeOverTime(series, [[0.25, 0.25, 0.25], [5.25, 0.25, 0.25]]);
  const column = (name: string) => [...table.getChild(name)!];
  assertEquals(table.schema.names, ["time", "point", "heat", "flow", "load", "time_"]);
  assertEquals([column("time"), column("point")], [[0, 0, 1, 1, 2, 2], [0, 1, 0, 1, 0, 1]]);
  assertEquals(column("heat"), [0.75, null, 1.75, null, null, 7.75]);
  assertEquals(column("load"), [0, null, 4, null, null, 8]);
  assertEquals(column("time_"), [null, null, null, null, null, "a"]);
  assertAlmostEquals(column("flow")[5].get(0), 10.5);
  assertEquals((await probeOverTime(series, [])).numRows, 0);
  await assertRejects(() => probeOverTime(series, [], { fields: ["x"] }), MeshframeError, '"x"');
});

for (const { name: format } of formatsWith("writeSeries")) {
  Deno.test(`a series comes back from ${format}, and steps share their geometry`, () =>
    withFolder(async (folder) => {
      const path = `${folder}/a & b.${format}`, more = `${folder}/more.${format}`;
      const steps = [...heatedSteps(), { time: 3, mesh: heatedMesh(3, 5) }];
      await writeSeries(path, steps);
      await writeSeries(more, [{ time: 4, mesh: heatedMesh(4, 9) }]);
      const back = await Array.fromAsync(await readSeries([path, more]));
      assertEquals(back.map(({ time }) => time), [0, 0.5, 2, 3, 4]);
      steps.forEach(({ mesh }, k) => assertEquals(contentsOf(back[k].mesh), contentsOf(mesh)));
      assert(back[0].mesh.positions === back[2].mesh.positions);
      assertEquals(back[4].mesh.bounds[0], 9);
      const table = await probeOverTime(await readSeries(path), [[0, 0.5, 0]], {
        fields: ["heat"],
      });
      assertEquals([...table.getChild("heat")!], [1, 1.5, 3, null]);
    }));

  Deno.test(`a failed write of ${format} harms nothing, and a good one replaces all`, () =>
    withFolder(async (folder) => {
      const path = `${folder}/run.${format}`;
      Deno.writeTextFileSync(`${folder}/run.h5`, "someone else's");
      await writeSeries(path, heatedSteps());
      const before = filesIn(folder);
      const failing = function* () {
        yield* heatedSteps([5, 6]);
        throw new RangeError("the solver diverged");
      };
      await assertRejects(() => writeSeries(path, failing()), RangeError, "diverged");
      await assertRejects(() => writeSeries(path, heatedSteps([1, 1])), MeshframeError, "rise");
      await assertRejects(() => writeSeries(path, []), MeshframeError, "found none");
      assertEquals(filesIn(folder), before);
      await writeSeries(path, await readSeries(path));
      assertEquals(filesIn(folder).length, before.length);
      assertEquals(contentsOf(await readMesh(path)), contentsOf(heatedMesh(2)));
      assertEquals(Deno.readTextFileSync(`${folder}/run.h5`), "someone else's");
    }));
}

folderTest(
  "files that repeat a geometry are told from those in which one number differs",
  async (folder) => {
    // The inner point moves, so that the ranges in the tags stay as they are.
    const meshAt = (step: number, x: number) =>
      Mesh.from({
        positions: [[0, 0, 0], [x, 0, 0], [1, 0, 0]],
        cellTypes: 3,
        connectivity: [0, 1, 1, 2],
      })
        .withPointField("heat", [step, 0, 0]);
    for (const options of [{ ascii: true }, { compress: false }, { compress: true }]) {
      const steps = [0.25, 0.25, 0.75, 0.25].map((x, time) => ({ time, mesh: meshAt(time, x) }));
      await writeSeries(`${folder}/run.pvd`, steps, options);
      const back = await Array.fromAsync(await readSeries(`${folder}/run.pvd`));
      assertEquals(
        back.map(({ mesh }) => contentsOf(mesh)),
        steps.map(({ mesh }) => contentsOf(mesh)),
      );
    }
  },
);
