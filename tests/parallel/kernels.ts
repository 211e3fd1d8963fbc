import process from "node:process";
import { isMainThread } from "node:worker_threads";
import { InvalidMeshError } from "../../lib/core/errors.ts";
import { stopIfCancelled } from "../../lib/parallel/job.ts";
import { defineAsyncKernel, defineKernel } from "../../lib/parallel/kernel.ts";

export interface Args {
  visits: Int32Array;
  /** Set once a worker holds a chunk. The caller waits for it, so that a worker takes part. */
  joined?: Int32Array;
  inWorker?: "throw" | "exit" | "freeze";
  failFrom?: number;
}

export const visit = defineKernel(import.meta.url, "visit", (args: Args) => (begin, end) => {
  const { visits, joined, inWorker, failFrom = Infinity } = args;
  if (joined && isMainThread) Atomics.wait(joined, 0, 0, 30_000);
  if (joined && !isMainThread) {
    Atomics.store(joined, 0, 1);
    Atomics.notify(joined, 0);
    if (inWorker === "throw") throw new InvalidMeshError("cell 7 is bad: é");
    if (inWorker === "exit") process.exit(1);
    if (inWorker === "freeze") Atomics.wait(joined, 0, 1, 20_000);
  }
  for (let i = begin; i < end; i++) {
    if (i >= failFrom) throw new InvalidMeshError(`item ${i}`);
    visits[i]++;
  }
});

/** Each thread counts for `ms` in every chunk. A worker's count shows whether it is still at work. */
export const spin = defineKernel(
  import.meta.url,
  "spin",
  ({ turns, ms }: { turns: Int32Array; ms: number }) => () => {
    for (const end = Date.now() + ms; Date.now() < end;) {
      Atomics.add(turns, +!isMainThread, 1);
      if (ms > 1000) stopIfCancelled();
    }
  },
);

export const visitLater = defineAsyncKernel(import.meta.url, "visitLater", (args: Args) => {
  const run = visit.prepare(args);
  return async (begin, end) => {
    await new Promise((resolve) => setTimeout(resolve));
    run(begin, end);
  };
});
