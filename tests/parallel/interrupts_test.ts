import { assert, assertEquals } from "@std/assert";
import { setTimeout as sleep } from "node:timers/promises";
import { Scratch } from "../../lib/core/scratch.ts";
import { allocate } from "../../lib/core/shared_memory.ts";
import { runParallel } from "../../lib/parallel/run.ts";
import { interruptAfter } from "../support/interrupt.ts";
import { spin, visit } from "./kernels.ts";

/** Returns only once a worker has taken part. */
function assertNextCallIsRight(): void {
  const args = { visits: allocate(Int32Array, 100), joined: allocate(Int32Array, 1) };
  runParallel(visit, args, { count: 100, chunkSize: 1, threads: 2 });
  assertEquals(args.joined[0], 1);
  assert(args.visits.every((count) => count === 1));
}

function interruptedSpin(ms: number): Int32Array {
  const turns = allocate(Int32Array, 2), schedule = { count: 1e5, chunkSize: 1, threads: 2 };
  assertNextCallIsRight();
  assert(interruptAfter(400, () => runParallel(spin, { turns, ms }, schedule)));
  assert(turns[1] !== 0, "no worker took part");
  return turns;
}

for (const [length, ms] of [["short", 5], ["endless", 1e6]] as const) {
  Deno.test(`a worker on ${length} chunks stops after an interrupt`, async () => {
    const turns = interruptedSpin(ms);
    await sleep(1000);
    const before = Atomics.load(turns, 1);
    await sleep(200);
    assertEquals(Atomics.load(turns, 1), before);
    assertNextCallIsRight();
  });
}

Deno.test("a call straight after an interrupt has the workers", async () => {
  interruptedSpin(5);
  assertNextCallIsRight();
  await sleep(400);
});

Deno.test("the temporaries of an interrupted call are never handed out again", () => {
  let held: Int32Array | undefined;
  assert(interruptAfter(100, () =>
    Scratch.use((scratch) => {
      for (held = scratch.take(Int32Array, 999);;) held[0]++;
    })));
  Scratch.use((scratch) => assert(scratch.take(Int32Array, 999).buffer !== held!.buffer));
});
