import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { InvalidMeshError, MeshframeError } from "../../lib/core/errors.ts";
import { allocate } from "../../lib/core/shared_memory.ts";
import { runParallel, runParallelAsync } from "../../lib/parallel/run.ts";
import { type Args, visit, visitLater } from "./kernels.ts";

const schedule = { count: 1003, chunkSize: 10, threads: 2 };

function runWithWorker(options: Partial<Args> = {}, patienceMs?: number) {
  const args = { visits: allocate(Int32Array, 1003), joined: allocate(Int32Array, 1), ...options };
  runParallel(visit, args, { ...schedule, patienceMs });
  assertEquals(args.joined[0], 1);
  assert(args.visits.every((count) => count === 1));
}

Deno.test("a worker joins a blocked caller, and every item is done once", () => runWithWorker());

Deno.test("every thread count does every item once", () => {
  for (const threads of [1, 2, 4]) {
    const visits = allocate(Int32Array, 1003);
    runParallel(visit, { visits }, { ...schedule, threads });
    assert(visits.every((count) => count === 1));
  }
});

Deno.test("an error in a worker is thrown in the caller with its class", () => {
  assertThrows(() => runWithWorker({ inWorker: "throw" }), InvalidMeshError, "cell 7 is bad: é");
  runWithWorker();
});

Deno.test("the first failing item is the one reported", () => {
  for (let i = 0; i < 20; i++) {
    assertThrows(() => runWithWorker({ failFrom: 555 }), InvalidMeshError, "item 555");
  }
});

Deno.test("chunks that are awaited are done once too, and their errors arrive", async () => {
  const fresh = () => ({ visits: allocate(Int32Array, 1003), joined: allocate(Int32Array, 1) });
  const shared = fresh(), { visits } = fresh();
  await runParallelAsync(visitLater, shared, schedule);
  await runParallelAsync(visitLater, { visits }, { ...schedule, threads: 1 });
  assertEquals(shared.joined[0], 1);
  assert([...shared.visits, ...visits].every((count) => count === 1));
  for (
    const [fault, message] of [[{ inWorker: "throw" }, "cell 7"], [
      { failFrom: 555 },
      "555",
    ]] as const
  ) {
    const call = () => runParallelAsync(visitLater, { ...fresh(), ...fault }, schedule);
    await assertRejects(call, InvalidMeshError, message);
  }
});

Deno.test("a dead worker fails the call, and the next call has a new one", () => {
  assertThrows(() => runWithWorker({ inWorker: "exit" }), Error, "worker thread died");
  runWithWorker();
});

Deno.test("a worker that stops without a sign fails the call", () => {
  runWithWorker();
  assertThrows(() => runWithWorker({ inWorker: "freeze" }, 200), Error, "worker thread died");
  runWithWorker();
});

Deno.test("unshared arrays and bad thread counts are refused", () => {
  const unshared = { visits: new Int32Array(1003) };
  assertThrows(() => runParallel(visit, unshared, schedule), TypeError, "visit.visits");
  const args = { visits: allocate(Int32Array, 1003) };
  for (const threads of [0, -1, 1.5, NaN]) {
    assertThrows(
      () => runParallel(visit, args, { ...schedule, threads }),
      MeshframeError,
      "threads",
    );
  }
});

Deno.test("without permissions the caller does all the work", { permissions: "none" }, () => {
  const visits = allocate(Int32Array, 1003);
  runParallel(visit, { visits }, schedule);
  assert(visits.every((count) => count === 1));
});
