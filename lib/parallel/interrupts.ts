/**
 * Stops the workers of a call that was interrupted. An interrupt ends the caller anywhere and runs
 * no `finally`, but timers outlive it, and none can fire while a synchronous call is under way.
 */
import { dismissWorkers, isHeldBy, type Job } from "./job.ts";
import { type PooledWorker, retire } from "./pool.ts";

/** How long a dismissed worker has to finish the chunk in hand. */
const GRACE_MS = 250;
/** A caller that awaits one chunk for this long may be gone. */
const LONGEST_AWAIT_MS = 500;

let unfinished: Job | undefined;

/** Watches a synchronous job, whose workers are listed later. Call the result when it is over. */
export function watch(job: Job, workers: readonly PooledWorker[]): () => void {
  // The next call may come before any timer does.
  if (unfinished) dismissWorkers(unfinished);
  const timer = setTimeout(() => {
    if (unfinished === job) unfinished = undefined;
    dismissWorkers(job);
    const retireBusy = () => workers.filter((_, index) => isHeldBy(job, index)).forEach(retire);
    setTimeout(retireBusy, GRACE_MS);
  });
  unfinished = job;
  return () => {
    unfinished = undefined;
    clearTimeout(timer);
  };
}

/** Awaits a chunk of the caller's. Should it only be slow, the caller does the rest alone. */
export async function watchChunk(job: Job, runChunk: () => Promise<void>): Promise<void> {
  const timer = setTimeout(() => dismissWorkers(job), LONGEST_AWAIT_MS);
  try {
    await runChunk();
  } finally {
    clearTimeout(timer);
  }
}
