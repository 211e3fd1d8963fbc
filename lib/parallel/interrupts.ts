/**
 * Stops the workers of a call that was interrupted. An interrupt ends the caller anywhere and runs
 * no `finally`, but timers outlive it, and none can fire while a synchronous call is under way.
 */
import { cancel, dismissWorkers, type Job } from "./job.ts";

/** A caller that awaits one chunk for this long may be gone. */
const LONGEST_AWAIT_MS = 500;

let unfinished: Job | undefined;

/** Watches a synchronous job. Call the result when it is over. */
export function watch(job: Job): () => void {
  // The next call may come before any timer does. It may also be nested, so nothing is cancelled.
  if (unfinished) dismissWorkers(unfinished);
  const timer = setTimeout(() => {
    if (unfinished === job) unfinished = undefined;
    cancel(job);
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
