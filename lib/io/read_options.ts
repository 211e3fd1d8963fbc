import { checkObject, describe } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { type Limits, resolveLimits } from "../core/limits.ts";
import { threadCount, type ThreadOptions } from "../parallel/run.ts";
import { checkTableOptions, type TableOptions } from "./formats/table/options.ts";
import { type FileInput, withSource } from "./source/load.ts";
import { Progress } from "./source/progress.ts";
import type { Source } from "./source/source.ts";

/** The options that every read takes. */
export interface ReadOptions extends ThreadOptions {
  /** Bounds on what the read may use, where the defaults do not suit. */
  readonly limits?: Partial<Limits>;
  /** Stops the read, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called with the share of the work that is done, rising from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
  /** Told of what the file holds and the result does not. Default: `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

/** Checks the options of a public call, opens its input, and gives that to `read`. */
export async function readInput<Result>(
  input: FileInput,
  options: ReadOptions & TableOptions,
  read: (source: Source) => Result | Promise<Result>,
): Promise<Result> {
  checkOptions(options, ["onProgress", "onWarning"]);
  const { signal, onWarning } = options;
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw new MeshframeError(`signal: expected an AbortSignal, found ${describe(signal)}`);
  }
  const progress = Progress.of(options);
  const result = await withSource(input, {
    limits: resolveLimits(options.limits),
    threads: threadCount(options.threads),
    table: checkTableOptions(options),
    used: { fileBytes: 0, decompressedBytes: 0 },
    progress,
    onWarning,
  }, read);
  await progress.reach(1);
  return result;
}

/** Refuses options that are no object, or whose `callbacks` are no functions. */
export function checkOptions<Options>(options: Options, callbacks: (keyof Options)[]): void {
  checkObject("options", options);
  for (const name of callbacks) {
    if (options[name] === undefined || typeof options[name] === "function") continue;
    const found = describe(options[name]);
    throw new MeshframeError(`${String(name)}: expected a function, found ${found}`);
  }
}
