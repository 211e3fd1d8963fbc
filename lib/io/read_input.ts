/** What every public read does before and after its format's reader. */
import { describe } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { type Limits, resolveLimits } from "../core/limits.ts";
import { type OptionRules, rule } from "../core/options.ts";
import { THREAD_RULES, threadCount, type ThreadOptions } from "../parallel/run.ts";
import { FORMATS } from "./choose_format.ts";
import type { Traits } from "./format.ts";
import { FORMAT_READ_RULES, type FormatReadOptions, pickOptions } from "./format_options.ts";
import { findFolderEntry } from "./source/folder_entry.ts";
import { type FileInput, withSource } from "./source/open_source.ts";
import { Progress } from "./source/progress.ts";
import type { ReadSettings, Source } from "./source/source.ts";

/** The options that every read takes. */
export interface ReadOptions extends ThreadOptions {
  /** Bounds on what the read may use, where the defaults do not suit. */
  readonly limits?: Partial<Limits>;
  /**
   * The folder within which a file may name other files, such as pieces, includes and heavy data.
   * Default: the folder of the file, or the folder that is opened.
   */
  readonly root?: string | URL;
  /** Stops the read, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called with the share of the work that is done, rising from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
  /** Told of what the file holds and the result does not. Default: `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

export const READ_RULES: OptionRules<ReadOptions & FormatReadOptions> = {
  ...THREAD_RULES,
  ...FORMAT_READ_RULES,
  limits: rule.checkedOnUse,
  root(name, value) {
    if ((typeof value === "string" && value !== "") || value instanceof URL) return;
    throw new MeshframeError(
      `${name}: expected the path or URL of a folder, found ${describe(value)}`,
    );
  },
  signal(name, value) {
    if (value instanceof AbortSignal) return;
    throw new MeshframeError(`${name}: expected an AbortSignal, found ${describe(value)}`);
  },
  onProgress: rule.callback,
  onWarning: rule.callback,
};

/** Opens the input of a call whose options are checked, chooses its format, and reads it. */
export async function readInput<Chosen extends Traits, Result>(
  input: FileInput,
  options: ReadOptions & FormatReadOptions,
  choose: (source: Source) => Promise<Chosen>,
  read: (format: Chosen, source: Source) => Promise<Result>,
  kept?: Pick<ReadSettings, "memory" | "acrossFiles">,
): Promise<Result> {
  const progress = Progress.of(options), entry = findFolderEntry(input, FORMATS);
  const settings = {
    ...entry,
    ...options.root !== undefined && { root: String(options.root) },
    ...kept,
    limits: resolveLimits(options.limits),
    threads: threadCount(options.threads),
    options: pickOptions<FormatReadOptions>(FORMAT_READ_RULES, options),
    used: { fileBytes: 0, decompressedBytes: 0 },
    progress,
    onWarning: options.onWarning,
  };
  const result = await withSource(entry?.location ?? input, settings, async (source) => {
    const format = await choose(source);
    if (!format.loadsOnDemand) await source.load();
    return await read(format, source);
  });
  await progress.reach(1);
  return result;
}
