/** Loads the Parquet library on first use, and replaces an instance that has crashed. */
import { createRequire } from "node:module";
import { MeshframeError } from "../../../core/errors.ts";
import { messageOf } from "../../source/source.ts";

export type ParquetLibrary = typeof import("parquet-wasm");

/** The most rows for one call, in bytes. The library holds them three times in a heap of 4 GiB. */
export const MOST_BYTES = 2 ** 30;
/** A heap never shrinks, so one that has grown past this is let go. */
const MOST_IDLE_BYTES = 1 << 28;

let renewed: ParquetLibrary | undefined;

/**
 * Lends the library to `use`; `blame` makes the error for a fault within it. Its async calls are of
 * no use, since a crash in those cannot be caught.
 */
export async function withParquet<Result>(
  use: (library: ParquetLibrary) => Result,
  blame: (fault: string, cause: unknown) => MeshframeError,
): Promise<Result> {
  const first = await load(), library = renewed ?? first;
  let hasCrashed = false;
  try {
    return use(library);
  } catch (cause) {
    if (cause instanceof MeshframeError) throw cause;
    hasCrashed = cause instanceof WebAssembly.RuntimeError || cause instanceof RangeError;
    const fault = hasCrashed ? "data that stops the Parquet library" : messageOf(cause);
    throw blame(`this fault: ${fault.slice(0, 300)}`, cause);
  } finally {
    if (hasCrashed || library.wasmMemory().buffer.byteLength > MOST_IDLE_BYTES) renew(library);
  }
}

async function load(): Promise<ParquetLibrary> {
  try {
    return await import("parquet-wasm");
  } catch (cause) {
    throw new MeshframeError(`Cannot load parquet-wasm: ${messageOf(cause)}`, { cause });
  }
}

/** The package makes its one instance as it is run, so it is run again. */
function renew(spent: ParquetLibrary): void {
  try {
    const { cache } = createRequire("/");
    const path = Object.keys(cache).find((path) =>
      cache[path]?.exports?.readParquet === spent.readParquet
    );
    if (path === undefined) return;
    delete cache[path];
    renewed = createRequire(path)(path);
  } catch {
    // Where the package cannot be run again, the first instance has to serve.
  }
}
