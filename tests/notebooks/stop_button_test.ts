import { assert, assertEquals } from "@std/assert";
import { join } from "node:path";
import { ensureJupyter } from "../../notebooks/jupyter.ts";
import { ROOT } from "../../notebooks/python_env.ts";

// From the centre of a ring every point is as near as any other, so no search ends early.
const BEFORE = `
  import { OctreeLocator } from "@meshframe/core";
  import process from "node:process";
  const ring = Array.from({ length: 20_000 }, (_, i) => [Math.cos(i), Math.sin(i), 0]);
  const locator = new OctreeLocator(ring);
  console.log(locator.pointCount);`;
const ENDLESS = `locator.nearest(new Float64Array(6e6), { threads: 2 });`;
const AFTER = `
  const used = process.cpuUsage();
  await new Promise((resolve) => setTimeout(resolve, 1000));
  const isIdle = process.cpuUsage(used).user < 150_000;
  const ids = locator.nearest(ring, { threads: 2 }).getChild("id").toArray();
  console.log(JSON.stringify({ isIdle, isRight: ids.every((id, row) => id === row) }));`;

Deno.test("Jupyter's stop button keeps the kernel and its state, and stops the workers", async () => {
  const startPython = await ensureJupyter(), script = join(import.meta.dirname!, "stop_button.py");
  const { success, stdout } = await startPython([script, BEFORE, ENDLESS, AFTER], {
    cwd: ROOT,
    stdout: "piped",
    env: { NO_COLOR: "1" },
  }).output();
  assert(success);
  const [count, status, after] = JSON.parse(new TextDecoder().decode(stdout));
  assertEquals([count, status], ["20000", "error"]);
  assertEquals(JSON.parse(after), { isIdle: true, isRight: true });
});
