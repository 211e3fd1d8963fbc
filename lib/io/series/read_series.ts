import { describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { Series } from "../../data/series/series.ts";
import { meshFormatToRead, type NamedFormat } from "../choose_format.ts";
import { READ_RULES, readInput } from "../read_input.ts";
import type { ReadMeshOptions } from "../read_mesh.ts";
import { contentsOf, readPresent, readSelection } from "../read_selection.ts";
import type { FileInput } from "../source/open_source.ts";
import type { ReadSettings, Source } from "../source/source.ts";
import { expandPattern } from "./numbered_files.ts";
import { onceEach } from "./once_each.ts";

/** Options of {@linkcode readSeries}. Limits, progress and the signal apply to each step. */
export interface ReadSeriesOptions extends Omit<ReadMeshOptions, "step"> {
  /** The time of each step. Default: those that the files state, else 0, 1, 2 and so on. */
  readonly times?: ArrayLike<number>;
}

/** Where a step is: which file, and which of its steps if it states any. */
interface Place {
  readonly file: number;
  readonly step?: number;
  readonly time?: number;
}

const checkOptions = defineOptions<ReadSeriesOptions | ReadMeshOptions>({
  ...READ_RULES,
  format: rule.checkedOnUse,
  times: rule.checkedOnUse,
  step(): never {
    throw new MeshframeError("A series has all steps: use series.at(step) for the option step");
  },
});

/**
 * Opens the steps of a file, of a list of files, or of numbered files given as `flow_*.vtu`, without
 * reading any. A file that has no time is one step.
 *
 * @example
 * ```ts
 * import { readSeries } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const files = [20, 35].map((heat) => new TextEncoder().encode(`x,y,z,heat\n0,0,0,${heat}\n`));
 * const series = await readSeries(files, { format: "csv", times: [0, 0.5] });
 * assertEquals((await series.atTime(0.5)).pointField("heat").values[0], 35);
 * ```
 */
export async function readSeries(
  input: FileInput | readonly FileInput[],
  options: ReadSeriesOptions = {},
): Promise<Series> {
  checkOptions("readSeries", options);
  const inputs: FileInput[] = Array.isArray(input) ? [...input] : expandPattern(input as FileInput);
  if (inputs.length === 0) {
    throw new MeshframeError("expected one file or more, found an empty list");
  }
  const files = new SeriesFiles(inputs, options), places = await files.findSteps();
  const { times = timesOf(places, files.warn) } = options;
  if (times?.length !== places.length) {
    const found = describe(times);
    throw new MeshframeError(
      `times must be ${places.length} number(s), one a step, found ${found}`,
    );
  }
  return Series.from(times, (index, fields) => files.read(places[index], fields));
}

/** The times that the files state, if those of several files can tell their steps apart. */
function timesOf(places: readonly Place[], warn: (message: string) => void): number[] {
  const times = places.map(({ time }) => time), isOneFile = places.at(-1)!.file === 0;
  if (!times.includes(undefined) && (isOneFile || times.some((time) => time !== times[0]))) {
    return times as number[];
  }
  if (times.includes(undefined) && times[0] !== undefined) {
    warn("only some files of the series state a time, so its steps are numbered instead");
  }
  return places.map((_, index) => index);
}

class SeriesFiles {
  readonly #options: ReadMeshOptions;
  readonly #acrossFiles = new Map<unknown, unknown>();
  readonly warn: (message: string) => void;
  /** What the reader of one file remembers, which may depend on the fields. */
  #memory?: { key: string; slots: ReadSettings["memory"] };

  constructor(private readonly inputs: readonly FileInput[], options: ReadSeriesOptions) {
    const { onWarning = console.warn, blocks, fields } = options;
    this.warn = onceEach(onWarning);
    this.#options = { ...options, blocks: blocks?.slice(), fields: fields?.slice() };
  }

  /** If the first file states no time, the others are taken to be like it, and are not opened. */
  async findSteps(): Promise<Place[]> {
    const places: Place[][] = [];
    for (let file = 0; file < this.inputs.length; file++) {
      const times = file > 0 && places[0][0].time === undefined ? [] : await this.#timesIn(file);
      places.push(
        times.length > 0 ? times.map((time, step) => ({ file, step, time })) : [{ file }],
      );
    }
    return places.flat();
  }

  /** `needed` narrows the fields for a caller that itself deals with those that a step lacks. */
  read({ file, step }: Place, needed?: readonly string[]): Promise<Mesh> {
    const { fields: own } = this.#options;
    const fields = needed?.filter((name) => own?.includes(name) ?? true) ?? own;
    return this.#open(file, { step, fields }, needed ? readPresent : readSelection);
  }

  #timesIn(file: number): Promise<number[]> {
    return this.#open(file, { fields: this.#options.fields }, async (format, source) => {
      if (format.readTimes) return await format.readTimes(source);
      return format.describe ? (await contentsOf(format, source)).times : [];
    });
  }

  #open<Result>(
    file: number,
    choice: Pick<ReadMeshOptions, "step" | "fields">,
    read: (format: NamedFormat<"readMesh">, source: Source) => Promise<Result>,
  ): Promise<Result> {
    const key = JSON.stringify([file, choice.fields]);
    if (this.#memory?.key !== key) this.#memory = { key, slots: new Map() };
    const options = { ...this.#options, ...choice, onWarning: this.warn };
    const choose = (source: Source) => meshFormatToRead(source, options.format);
    return readInput(this.inputs[file], options, choose, read, {
      memory: this.#memory.slots,
      acrossFiles: this.#acrossFiles,
    });
  }
}
