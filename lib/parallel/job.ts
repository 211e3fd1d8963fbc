/** What the threads of one call share: the counter of chunks, and their failures. */
import { FormatError, InvalidMeshError, LimitError, MeshframeError } from "../core/errors.ts";
import type { ChunkRunner } from "./kernel.ts";

/** One parallel call, as every thread sees it. */
export interface Job {
  readonly moduleUrl: string;
  readonly exportName: string;
  readonly args: unknown;
  readonly count: number;
  readonly chunkSize: number;
  /** NEXT, FINISHED, DISMISSED and CANCELLED, then one failure record per worker. */
  readonly control: Int32Array;
}

/** What a chunk threw. The lowest failing chunk is reported, as it would be on one thread. */
export interface Failure {
  readonly chunk: number;
  readonly error: unknown;
}

const NEXT = 0;
export const FINISHED = 1;
const DISMISSED = 2;
const CANCELLED = 3;
const COUNTERS = 4;
// A failure record: chunk + 1 (0 for none), the byte length of the text, the text as JSON.
const RECORD_WORDS = 1024;
const RECORD_HEADER = 2;
const LONGEST_MESSAGE = 600;
const ERROR_CLASSES = [MeshframeError, FormatError, InvalidMeshError, LimitError];

export function createControl(workers: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * (COUNTERS + workers * RECORD_WORDS)));
}

export function chunkCount(job: Job): number {
  return Math.ceil(job.count / job.chunkSize);
}

/** Whether a worker would find anything to do. */
export function needsWorkers(job: Job): boolean {
  return !isDismissed(job) && Atomics.load(job.control, NEXT) < chunkCount(job);
}

/** Lets workers take no more chunks. A caller that is still there does the rest. */
export function dismissWorkers(job: Job): void {
  Atomics.store(job.control, DISMISSED, 1);
}

function isDismissed(job: Job): boolean {
  return Atomics.load(job.control, DISMISSED) !== 0;
}

/** Tells the workers that the caller is gone, so that they may drop the chunk in hand too. */
export function cancel(job: Job): void {
  dismissWorkers(job);
  Atomics.store(job.control, CANCELLED, 1);
}

/** The counters of the job that this thread, if it is a worker, has joined last. */
let joined: Int32Array | undefined;

export function enterJob(job: Job): void {
  joined = job.control;
}

/**
 * For kernels whose chunks can take a second: call it between items. Deno cannot end a busy worker
 * from outside, so this is what stops one within a chunk after an interrupt.
 */
export function stopIfCancelled(): void {
  if (joined !== undefined && Atomics.load(joined, CANCELLED) !== 0) {
    throw new Error("The call was interrupted");
  }
}

/** A thread's part in a job. */
export interface Taker {
  readonly isWorker: boolean;
  report(failure: Failure): void;
}

/** Claims a chunk; at or past the count of chunks, there is none. */
function nextChunk(job: Job, { isWorker }: Taker): number {
  return isWorker && isDismissed(job) ? chunkCount(job) : Atomics.add(job.control, NEXT, 1);
}

/** Takes chunks until none is left, and counts them. A failure ends the job for every thread. */
export function takeChunks(job: Job, run: ChunkRunner, taker: Taker): number {
  let taken = 0;
  for (let chunk; (chunk = nextChunk(job, taker)) < chunkCount(job); taken++) {
    try {
      run(chunk * job.chunkSize, endOf(job, chunk));
      finish(job, 1);
    } catch (error) {
      taker.report({ chunk, error });
      abandon(job);
    }
  }
  return taken;
}

/** As `takeChunks`, awaiting each. */
export async function awaitChunks(
  job: Job,
  run: ChunkRunner,
  taker: Taker,
): Promise<number> {
  let taken = 0;
  for (let chunk; (chunk = nextChunk(job, taker)) < chunkCount(job); taken++) {
    try {
      await run(chunk * job.chunkSize, endOf(job, chunk));
      finish(job, 1);
    } catch (error) {
      taker.report({ chunk, error });
      abandon(job);
    }
  }
  return taken;
}

function endOf({ count, chunkSize }: Job, chunk: number): number {
  return Math.min(count, (chunk + 1) * chunkSize);
}

function finish(job: Job, chunks: number): void {
  if (Atomics.add(job.control, FINISHED, chunks) + chunks >= chunkCount(job)) {
    Atomics.notify(job.control, FINISHED);
  }
}

/** Counts the chunk in hand as finished, and all that nobody has taken. */
function abandon(job: Job): void {
  const chunks = chunkCount(job);
  finish(job, 1 + Math.max(0, chunks - Atomics.exchange(job.control, NEXT, chunks)));
}

/** Stores a worker's failure where the caller, which cannot receive messages now, will find it. */
export function writeFailure(job: Job, worker: number, { chunk, error }: Failure): void {
  const { name, message } = error instanceof Error ? error : new Error(String(error));
  const text = new TextEncoder().encode(JSON.stringify([name, message.slice(0, LONGEST_MESSAGE)]));
  const record = recordOf(job, worker);
  textOf(record, text.length).set(text);
  record[1] = text.length;
  Atomics.store(record, 0, chunk + 1);
}

export function readFailure(job: Job, worker: number): Failure | undefined {
  const record = recordOf(job, worker);
  const chunk = Atomics.load(record, 0) - 1;
  if (chunk < 0) return undefined;
  const [name, message] = JSON.parse(new TextDecoder().decode(textOf(record, record[1]).slice()));
  const Class = ERROR_CLASSES.find((Class) => Class.name === name) ?? Error;
  return { chunk, error: Object.assign(new Class(message), { name }) };
}

function recordOf(job: Job, worker: number): Int32Array {
  const start = COUNTERS + worker * RECORD_WORDS;
  return job.control.subarray(start, start + RECORD_WORDS);
}

function textOf(record: Int32Array, length: number): Uint8Array {
  return new Uint8Array(record.buffer, record.byteOffset + 4 * RECORD_HEADER, length);
}
