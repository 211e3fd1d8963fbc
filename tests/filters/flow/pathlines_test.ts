import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import {
  type Mesh,
  MeshframeError,
  type PathlineOptions,
  pathlines,
  RegularGrid,
  Series,
  tetrahedralize,
} from "../../../mod.ts";

type Velocity = (time: number, x: number, y: number, z: number) => number[];

/** The cube from -2 to 2, moved along x. */
function cube(cells: number, shift = 0): Mesh {
  const size = cells + 1, step = 4 / cells;
  return RegularGrid.from({
    dimensions: [size, size, size],
    spacing: [step, step, step],
    origin: [shift - 2, -2, -2],
  }).toMesh();
}

function flow(times: number[], velocity: Velocity, meshAt = (_step: number) => cube(4)): Series {
  return Series.from(
    times,
    (step) => meshAt(step).withPointField("u", (x, y, z) => velocity(times[step], x, y, z)),
  );
}

/** Traces one seed, and compares every point with the closed form. */
async function assertPath(
  series: Series,
  exact: (time: number) => number[],
  [endTime, reason]: [number, string],
  options: Partial<PathlineOptions> = {},
): Promise<void> {
  const start = options.startTime ?? series.times.at(options.direction === "backward" ? -1 : 0)!;
  const seeds = [[9, 9, 9], exact(start)];
  const lines = await pathlines(series, { field: "u", seeds, tolerance: 1e-8, ...options });
  const times = lines.pointField("time").values;
  assertEquals([...lines.cellField("seed").values], [1]);
  assertEquals([...lines.cellField("reason").values] as unknown[], [reason]);
  assertEquals(times[0], start);
  assertAlmostEquals(times.at(-1)!, endTime, 1e-5);
  times.forEach((time, i) =>
    exact(time).forEach((x, k) => assertAlmostEquals(lines.positions[3 * i + k], x, 1e-5))
  );
}

const spinUp: Velocity = (t, x, y) => [-t * y, t * x, 0.1];
const helix = (t: number) => [Math.cos(t * t / 2), Math.sin(t * t / 2), 0.1 * t];
const TIMES = [0, 0.5, 2, 2.25, 4];

Deno.test("path lines follow a vortex that spins up, on fixed and changing meshes", async () => {
  const remeshed = (step: number) => step % 2 ? tetrahedralize(cube(3 + step)) : cube(5, step / 9);
  for (const meshAt of [undefined, () => tetrahedralize(cube(5)), remeshed]) {
    const series = flow(TIMES, spinUp, meshAt);
    await assertPath(series, helix, [4, "maxTime"]);
    await assertPath(series, helix, [0, "maxTime"], { direction: "backward" });
    await assertPath(series, helix, [3.1, "maxTime"], { startTime: 0.7, maxTime: 2.4 });
    await assertPath(series, helix, [4, "maxTime"], { startTime: 4 });
    await assertPath(series, helix, [1, "maxTime"], { startTime: 1, maxTime: 0 });
  }
});

Deno.test("a particle that starts from rest meets the wall, or its limit, on time", async () => {
  for (const meshAt of [undefined, (step: number) => cube(3 + step)]) {
    for (const times of [[0, 50], [0, 0.5, 1, 1, 50]]) {
      const series = flow(times, (t) => [t, 0, 0], meshAt), path = (t: number) => [t * t / 2, 0, 0];
      await assertPath(series, path, [2, "boundary"]);
      await assertPath(series, path, [1.5, "maxLength"], { maxLength: 1.125 });
    }
  }
});

Deno.test("a particle waits in still water, and turns round with the flow", async () => {
  const speeds = [0, 0, 1, -1], series = flow([0, 1, 2, 3], (t) => [speeds[t], 0, 0]);
  const x = (t: number) => t < 1 ? 0 : t < 2 ? (t - 1) ** 2 / 2 : 0.5 + (t - 2) - (t - 2) ** 2;
  await assertPath(series, (t) => [x(t), 0, 0], [3, "maxTime"]);
});

Deno.test("a particle stays in a mesh that moves with it, and is lost by one that leaves", async () => {
  const moving = (step: number) => cube(4, 3 * step), times = [0, 1, 2, 3];
  await assertPath(flow(times, () => [3, 0, 0], moving), (t) => [3 * t, 0, 0], [3, "maxTime"]);
  await assertPath(flow(times, () => [0, 0, 0], moving), () => [0, 0, 0], [1, "boundary"]);
});

Deno.test("path lines read each step once, and only those that they need", async () => {
  const read: unknown[] = [], mesh = cube(2).withCellField("u", Array(8).fill([1, 0, 0]));
  const series = Series.from([0, 1, 2, 3, 4, 5, 6], (step, fields) => {
    read.push([step, fields]);
    return mesh;
  });
  await assertPath(series, (t) => [t - 1.5, 0, 0], [3.5, "boundary"], { startTime: 1.5 });
  assertEquals(read, [1, 2, 3, 4].map((step) => [step, ["u"]]));
});

Deno.test("path lines are the same on any number of threads", async () => {
  const seeds = Array.from({ length: 900 }, (_, i) => 2 * Math.sin(i * i));
  const trace = (threads: number) => pathlines(flow(TIMES, spinUp), { field: "u", seeds, threads });
  const one = await trace(1);
  assert(one.cellCount === 300);
  assertEquals((await trace(3)).positions, one.positions);
  assertEquals((await pathlines(flow(TIMES, spinUp), { field: "u", seeds: [] })).cellCount, 0);
});

Deno.test("path lines refuse times that they cannot follow", async () => {
  const refuses = (times: number[], text: string, options = {}) =>
    assertRejects(
      () => pathlines(flow(times, spinUp), { field: "u", seeds: [[0, 0, 0]], ...options }),
      MeshframeError,
      text,
    );
  await refuses([1], "two times");
  await refuses([0, 2, 1], "found 1 after 2");
  await refuses([0, 1], "from 0 to 1", { startTime: 2 });
  await refuses([0, 1], "speed", { field: "speed" });
});
