import type { Table } from "apache-arrow";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { isNumericArray } from "../../core/arrays.ts";
import { listNames } from "../../core/checks.ts";
import {
  distinctName,
  type NamedColumn,
  numericColumn,
  stringColumn,
  tableOf,
  validityOfIds,
} from "../../core/columns.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { FieldTable } from "../../core/result_table.ts";
import { sharedCopy } from "../../core/shared_memory.ts";
import { type Points, toCoordinates } from "../../data/coordinates.ts";
import { fieldFromVector } from "../../data/fields/arrow_field.ts";
import type { Field } from "../../data/fields/field.ts";
import { appendFields } from "../../data/mesh/append_meshes.ts";
import { arraysOf } from "../../data/mesh/mesh.ts";
import { checkSeries, type Series, stepOf } from "../../data/series/series.ts";
import {
  probeOfFixedPoints,
  type SelectedField,
  selectFields,
} from "../../filters/sample/probe.ts";
import type { FindCellOptions } from "../../locators/cell_locator.ts";
import { THREAD_RULES } from "../../parallel/run.ts";

/** Options of {@linkcode probeOverTime}. */
export interface ProbeOverTimeOptions extends FindCellOptions {
  /** The point and cell fields to read and report, in this order. Default: all. */
  fields?: readonly string[];
}

const checkOptions = defineOptions<ProbeOverTimeOptions>({
  ...THREAD_RULES,
  tolerance: rule.orNull(rule.finite(0)),
  fields: rule.names,
});

/** The samples of one field, by step. A step that lacks the field leaves a gap. */
interface History extends Omit<SelectedField, "field"> {
  readonly samples: (Field | undefined)[];
}

/**
 * The fields of a series at fixed points: one row per step and point, step by step, holding `time`,
 * the index `point`, and one column per field. A field is null where the point is in no cell, or
 * the step lacks it. The points are located again only when the geometry changes.
 *
 * @example
 * ```ts
 * import { CellType, Mesh, probeOverTime, Series } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const rod = Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0]],
 *   cellTypes: CellType.line,
 *   connectivity: [0, 1],
 * });
 * const series = Series.from([0, 1], (step) => rod.withPointField("heat", [0, 8 * step]));
 * const table = await probeOverTime(series, [[0.25, 0, 0]]);
 * assertEquals([...table.getChild("heat")!], [0, 2]);
 * ```
 */
export async function probeOverTime(
  series: Series,
  points: Points,
  options: ProbeOverTimeOptions = {},
): Promise<FieldTable<{ time: number; point: number }>> {
  const { times } = checkSeries(series);
  const { fields, tolerance, threads } = checkOptions("probeOverTime", options);
  const xyz = sharedCopy(toCoordinates(points, "points")), count = xyz.length / 3;
  const cells = new Int32Array(count * times.length), histories = new Map<string, History>();
  let located: { arrays: CellArrays; probe: ReturnType<typeof probeOfFixedPoints> } | undefined;
  for (let step = 0; step < times.length; step++) {
    const mesh = await stepOf(series, step, fields), arrays = arraysOf(mesh);
    if (located?.arrays !== arrays) {
      located = { arrays, probe: probeOfFixedPoints(mesh, xyz, { tolerance, threads }) };
    }
    const wanted = selectFields(mesh).filter(({ name }) => fields?.includes(name) ?? true);
    const table = located.probe(wanted);
    cells.set(table.getChildAt(0)!.data[0].values.subarray(0, count), step * count);
    wanted.forEach(({ name, isOnPoints }, column) => {
      const key = `${isOnPoints} ${name}`;
      if (!histories.has(key)) histories.set(key, { name, isOnPoints, samples: [] });
      histories.get(key)!.samples[step] = fieldFromVector(table.getChildAt(column + 1)!, name);
    });
  }
  return historyTable(times, cells, inOrder([...histories.values()], fields));
}

function inOrder(all: History[], fields: readonly string[] | undefined): History[] {
  const sorted = all.toSorted((a, b) => +b.isOnPoints - +a.isOnPoints);
  if (!fields) return sorted;
  const missing = fields.filter((name) => !all.some((history) => history.name === name));
  if (missing.length > 0) {
    throw new MeshframeError(`There is no field ${listNames(missing)} in any step of the series`);
  }
  return [...new Set(fields)].flatMap((name) => sorted.filter((history) => history.name === name));
}

function historyTable(times: readonly number[], cells: Int32Array, all: History[]): Table {
  const count = cells.length / times.length, time = new Float64Array(cells.length);
  times.forEach((each, step) => time.fill(each, step * count, (step + 1) * count));
  const used = new Set(["time", "point"]), names = all.map(({ name }) => name);
  const columns = all.map(({ name: own, samples }): NamedColumn => {
    const name = used.has(own) ? distinctName(own, new Set([...names, ...used])) : own;
    used.add(name);
    const found = cells.slice();
    const parts = times.map((_, step) => {
      const sample = samples[step];
      if (!sample) found.fill(-1, step * count, (step + 1) * count);
      return { fields: new Map(sample && [[own, sample]]), rows: count };
    });
    const { values, components } = appendFields(parts, () => {
      throw new MeshframeError(`The field "${own}" must be of one kind and size in every step`);
    }).get(own)!;
    return isNumericArray(values)
      ? [name, numericColumn(values, components, validityOfIds(found))]
      : [name, stringColumn(values, components, validityOfIds(found))];
  });
  const point = cells.map((_, row) => row % count);
  return tableOf([["time", numericColumn(time)], ["point", numericColumn(point)], ...columns]);
}
