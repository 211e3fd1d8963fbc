import { runInNewContext } from "node:vm";

/** Ends `work` after `ms` as a notebook does, with no `finally` run. False if it finished first. */
export function interruptAfter(ms: number, work: () => unknown): boolean {
  try {
    runInNewContext("work()", { work }, { timeout: Math.ceil(ms) });
    return false;
  } catch (error) {
    if (/timed out/.test((error as Error).message)) return true;
    throw error;
  }
}
