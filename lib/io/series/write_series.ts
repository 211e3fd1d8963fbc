import { checkFinite, describe, wrongKind } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { checkDataSet, type DataSet } from "../../data/data_set.ts";
import type { TimeStep } from "../../data/series/series.ts";
import { type FormatName, formatsWith, formatToWrite } from "../choose_format.ts";
import { OutputFiles } from "../source/output_files.ts";
import { type Destination, nameOf } from "../source/save.ts";
import { type WriteMeshOptions, writeSettingsOf } from "../write_mesh.ts";
import { onceEach } from "./once_each.ts";

/** Options of {@linkcode writeSeries}. */
export interface WriteSeriesOptions
  extends Pick<WriteMeshOptions, "compress" | "ascii" | "onWarning"> {
  /** The format to write. Default: the extension of the path. */
  readonly format?: FormatName<"writeSeries">;
}

const checkOptions = defineOptions<WriteSeriesOptions>({
  format: rule.checkedOnUse,
  compress: rule.flag,
  ascii: rule.flag,
  onWarning: rule.callback,
});

/**
 * Writes steps with rising times as `.pvd`, `.vtkhdf` or `.xdmf`, one at a time as they come. A
 * write that fails leaves nothing behind, and any result already there as it was.
 *
 * @example
 * ```ts
 * import { Mesh, readSeries, writeSeries } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const folder = await Deno.makeTempDir(), mesh = Mesh.from({ positions: [[0, 0, 0]] });
 * await writeSeries(`${folder}/run.pvd`, [{ time: 0, mesh }, { time: 0.5, mesh }]);
 * assertEquals((await readSeries(`${folder}/run.pvd`)).times, [0, 0.5]);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function writeSeries(
  destination: Destination,
  steps: Iterable<TimeStep<DataSet>> | AsyncIterable<TimeStep<DataSet>>,
  options: WriteSeriesOptions = {},
): Promise<void> {
  const name = nameOf(destination);
  const { format: asked, onWarning = console.warn } = checkOptions("writeSeries", options);
  if (
    typeof steps !== "object" || !steps ||
    !(Symbol.iterator in steps || Symbol.asyncIterator in steps)
  ) {
    throw wrongKind("a Series, or any iterable of { time, mesh }", steps);
  }
  const format = formatToWrite(formatsWith("writeSeries"), name, asked);
  const settings = writeSettingsOf(name, { ...options, onWarning: onceEach(onWarning) });
  await OutputFiles.save(
    destination,
    (output) => format.writeSeries(checked(name, steps), settings, output),
  );
}

async function* checked(
  name: string,
  steps: Iterable<TimeStep<DataSet>> | AsyncIterable<TimeStep<DataSet>>,
): AsyncGenerator<TimeStep<DataSet>> {
  let count = 0, last = -Infinity;
  for await (const step of steps) {
    if (step?.mesh === undefined) {
      throw new MeshframeError(`Step ${count} must be { time, mesh }, found ${describe(step)}`);
    }
    const time = checkFinite(`The time of step ${count++}`, step.time);
    if (time <= last) {
      throw new MeshframeError(`${name}: expected times that rise, found ${time} after ${last}`);
    }
    last = time;
    yield { time, mesh: checkDataSet(step.mesh) };
  }
  if (count === 0) throw new MeshframeError(`${name}: expected one step or more, found none`);
}
