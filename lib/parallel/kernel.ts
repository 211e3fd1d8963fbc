/** Does items `begin` to `end`. Chunks start at multiples of the chunk size. */
export type ChunkRunner = (begin: number, end: number) => void;

/** Work that any thread can do, once it has imported the module that exports it. */
export interface Kernel<Args> {
  readonly moduleUrl: string;
  readonly exportName: string;
  /** Runs once per thread and call: the place to allocate scratch space. */
  readonly prepare: (args: Args) => ChunkRunner;
}

/**
 * Declares a kernel: `export const sum = defineKernel(import.meta.url, "sum", (args) => ...)`.
 * Workers import its module, so that module should not import Arrow. `args` is plain data whose
 * typed arrays are all on shared memory; results are written into them.
 */
export function defineKernel<Args>(
  moduleUrl: string,
  exportName: string,
  prepare: (args: Args) => ChunkRunner,
): Kernel<Args> {
  return { moduleUrl, exportName, prepare };
}

/** A kernel whose chunks must be awaited, for libraries that have no synchronous call. */
export interface AsyncKernel<Args> extends Kernel<Args> {
  readonly isAsync: true;
  readonly prepare: (args: Args) => (begin: number, end: number) => Promise<void>;
}

/** As `defineKernel`; run it with `runParallelAsync`. */
export function defineAsyncKernel<Args>(
  moduleUrl: string,
  exportName: string,
  prepare: AsyncKernel<Args>["prepare"],
): AsyncKernel<Args> {
  return { moduleUrl, exportName, prepare, isAsync: true };
}
