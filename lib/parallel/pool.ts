/** The worker threads, started on first use and kept. */
import { Worker } from "node:worker_threads";
import { totalAllocatedBytes } from "../core/shared_memory.ts";
import type { Job } from "./job.ts";
import { type Assignment, WORKER_MODULE_URL } from "./worker.ts";

/** A worker thread, and the flag that it raises when it exits. */
export interface PooledWorker {
  readonly thread: Worker;
  readonly exited: Int32Array;
  seenBytes: number;
}

// Passed as text: a worker started from a file breaks once the package is packed or remote.
const BOOTSTRAP = `
  const { parentPort, workerData } = require("node:worker_threads");
  require("node:process").on("exit", () => Atomics.store(workerData.exited, 0, 1));
  import(workerData.url).then(({ serve }) => serve(parentPort, workerData.index));
`;

const pool: PooledWorker[] = [];

/** Offers `job` to `count` workers, starting those that are missing, and returns them. */
export function assign(job: Job, count: number): PooledWorker[] {
  for (let index = 0; index < count; index++) {
    if (!pool[index] || hasExited(pool[index])) {
      try {
        pool[index] = start(index);
      } catch {
        // The system has no more threads to give; the job runs on those there are.
        return pool.slice(0, index);
      }
    }
    const worker = pool[index];
    const assignment: Assignment = { job, newBytes: totalAllocatedBytes() - worker.seenBytes };
    worker.seenBytes += assignment.newBytes;
    // Deno searches a message for ports, through every element of every typed array: seconds for
    // a large mesh. It does not look inside a Set.
    worker.thread.postMessage(new Set([assignment]));
  }
  return pool.slice(0, count);
}

export function hasExited(worker: PooledWorker): boolean {
  return Atomics.load(worker.exited, 0) !== 0;
}

/** Stops a worker; the next job starts another in its place. */
export function retire(worker: PooledWorker): void {
  Atomics.store(worker.exited, 0, 1);
  worker.thread.terminate();
}

function start(index: number): PooledWorker {
  const exited = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { url: WORKER_MODULE_URL, index, exited };
  const thread = new Worker(BOOTSTRAP, { eval: true, workerData });
  thread.on("error", () => Atomics.store(exited, 0, 1));
  thread.unref();
  return { thread, exited, seenBytes: totalAllocatedBytes() };
}
