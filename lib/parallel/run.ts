import { channel } from "node:diagnostics_channel";
import { availableParallelism } from "node:os";
import { checkInteger } from "../core/checks.ts";
import { defineOptions, type OptionCheck, type OptionRules, rule } from "../core/options.ts";
import { isShared } from "../core/shared_memory.ts";
import type { WarningOptions } from "../core/warnings.ts";
import { watch, watchChunk } from "./interrupts.ts";
import {
  awaitChunks,
  chunkCount,
  createControl,
  type Failure,
  FINISHED,
  type Job,
  readFailure,
  takeChunks,
  type Taker,
} from "./job.ts";
import type { AsyncKernel, Kernel } from "./kernel.ts";
import { mayImportInWorker } from "./permissions.ts";
import { assign, hasExited, type PooledWorker, retire } from "./pool.ts";

/** The options that every batch call takes. */
export interface ThreadOptions extends WarningOptions {
  /** How many threads share the work, the caller's included. Default: all cores. */
  threads?: number;
}

/** The rule to spread into the check of options that extend `ThreadOptions`. */
export const THREAD_RULES: OptionRules<ThreadOptions> = {
  threads: rule.orNull(rule.integer(1)),
  onWarning: rule.orNull(rule.callback),
};

export const checkThreadOptions: OptionCheck<ThreadOptions> = defineOptions(THREAD_RULES);

/** How to cut a kernel's work: `count` items in chunks of `chunkSize`. */
export interface Schedule extends ThreadOptions {
  count: number;
  chunkSize: number;
  /** The least time for which a worker may sit on a chunk before it is taken for dead. */
  patienceMs?: number;
}

const CORES = availableParallelism();
const MOST_THREADS = 256;
const WAIT_SLICE_MS = 50;
const DEFAULT_PATIENCE_MS = 60_000;
/** A worker's last chunk may take this many times the caller's whole share. */
const PATIENCE_FACTOR = 100;

// A worker that cannot load its kernel changes no result, so this is the only way to notice.
const jobs = channel("meshframe:job");

/** The checked `threads` option, or the number of cores. */
export function threadCount(threads?: number): number {
  const wanted = threads ?? CORES;
  return Math.min(MOST_THREADS, checkInteger("threads", wanted, 1));
}

/**
 * Runs a kernel over every chunk and returns when all are done. The caller takes chunks too and
 * workers join when ready, so a call never waits for a worker to start. Chunks are the same for
 * every thread count; work of a single chunk starts no worker.
 */
export function runParallel<Args>(kernel: Kernel<Args>, args: Args, schedule: Schedule): void {
  const { count, chunkSize } = schedule, workerCount = workersFor(kernel, args, schedule);
  const run = kernel.prepare(args);
  if (workerCount > 0) {
    const call = createCall(kernel, args, schedule, workerCount), { job, workers } = call;
    const unwatch = watch(job);
    try {
      workers.push(...assign(job, workerCount));
      return call.join(takeChunks(job, run, call));
    } finally {
      unwatch();
    }
  }
  for (let begin = 0; begin < count; begin += chunkSize) {
    run(begin, Math.min(count, begin + chunkSize));
  }
}

/** As `runParallel`. Once its own chunks are done, the caller blocks until the workers' are. */
export async function runParallelAsync<Args>(
  kernel: AsyncKernel<Args>,
  args: Args,
  schedule: Schedule,
): Promise<void> {
  const workerCount = workersFor(kernel, args, schedule), run = kernel.prepare(args);
  const call = createCall(kernel, args, schedule, workerCount), { job, workers } = call;
  const watched = (begin: number, end: number) => watchChunk(job, () => run(begin, end));
  workers.push(...assign(job, workerCount));
  call.join(await awaitChunks(job, watched, call));
}

function workersFor<Args>(kernel: Kernel<Args>, args: Args, schedule: Schedule): number {
  const { count, chunkSize, threads } = schedule;
  const wanted = Math.min(threadCount(threads), Math.ceil(count / chunkSize)) - 1;
  assertShared(args, kernel.exportName);
  return wanted > 0 && mayImportInWorker(kernel.moduleUrl) ? wanted : 0;
}

/** The caller's part in a job. */
interface Call extends Taker {
  readonly job: Job;
  /** Those that have been offered the job. */
  readonly workers: PooledWorker[];
  /** After the caller has `taken` its chunks: waits for the rest, and throws the first failure. */
  join(taken: number): void;
}

function createCall<Args>(
  { moduleUrl, exportName }: Kernel<Args>,
  args: Args,
  { count, chunkSize, patienceMs = DEFAULT_PATIENCE_MS }: Schedule,
  workerCount: number,
): Call {
  const control = createControl(workerCount);
  const job = { moduleUrl, exportName, args, count, chunkSize, control };
  const workers: PooledWorker[] = [], failures: Failure[] = [], started = performance.now();
  return {
    job,
    workers,
    isWorker: false,
    report: (failure) => void failures.push(failure),
    join(taken): void {
      const ownMs = performance.now() - started, chunks = chunkCount(job);
      awaitWorkers(job, workers, Math.max(patienceMs, PATIENCE_FACTOR * ownMs));
      failures.push(...workers.flatMap((_, index) => readFailure(job, index) ?? []));
      if (failures.length > 0) throw failures.sort((a, b) => a.chunk - b.chunk)[0].error;
      jobs.publish({ kernel: exportName, chunks, chunksOnWorkers: chunks - taken });
    },
  };
}

// Not every death raises the exit flag, hence the patience. It counts waits rather than reading
// the clock, so that a laptop waking from sleep does not fail the call.
function awaitWorkers(job: Job, workers: PooledWorker[], patienceMs: number): void {
  for (
    let waited = 0, finished;
    (finished = Atomics.load(job.control, FINISHED)) < chunkCount(job);
  ) {
    if (Atomics.wait(job.control, FINISHED, finished, WAIT_SLICE_MS) !== "timed-out") continue;
    waited += WAIT_SLICE_MS;
    if (waited > patienceMs || workers.some(hasExited)) {
      workers.forEach(retire);
      throw new Error(`A worker thread died in ${job.exportName}; { threads: 1 } uses none`);
    }
  }
}

// A worker would write to its own copy of an unshared array, and the result would be lost.
function assertShared(value: unknown, path: string): void {
  if (ArrayBuffer.isView(value)) {
    if (!isShared(value)) throw new TypeError(`${path} must be on shared memory`);
  } else if (typeof value === "object" && value !== null) {
    for (const [key, member] of Object.entries(value)) assertShared(member, `${path}.${key}`);
  }
}
