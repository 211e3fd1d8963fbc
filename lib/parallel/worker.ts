import type { MessagePort } from "node:worker_threads";
import { weigh } from "../core/shared_memory.ts";
import { awaitChunks, enterJob, type Job, needsWorkers, takeChunks, writeFailure } from "./job.ts";
import type { Kernel } from "./kernel.ts";

export const WORKER_MODULE_URL: string = import.meta.url;

/** What the caller posts: the job, and the shared bytes it has allocated since the last one. */
export interface Assignment {
  readonly job: Job;
  readonly newBytes: number;
}

/** The life of worker number `index`: it joins every job that still has chunks when it is ready. */
export function serve(port: MessagePort, index: number): void {
  const modules = new Map<string, Promise<Record<string, Kernel<unknown>>>>();
  port.on("message", async ([{ job, newBytes }]: Set<Assignment>) => {
    try {
      if (!modules.has(job.moduleUrl)) modules.set(job.moduleUrl, import(job.moduleUrl));
      const kernel = (await modules.get(job.moduleUrl)!)[job.exportName];
      if (needsWorkers(job)) {
        enterJob(job);
        const take = "isAsync" in kernel ? awaitChunks : takeChunks;
        await take(job, kernel.prepare(job.args), {
          isWorker: true,
          report: (failure) => writeFailure(job, index, failure),
        });
      }
      // This thread keeps the job's memory alive until it next collects.
      weigh(job, newBytes);
    } catch {
      // No chunk is held here, so the caller does this worker's share and meets the same error.
    }
  });
}
