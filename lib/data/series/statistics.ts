import { isNumericArray } from "../../core/arrays.ts";
import { listNames } from "../../core/checks.ts";
import { InvalidMeshError, MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { allocate } from "../../core/shared_memory.ts";
import { type Field, type Fields, numberValues } from "../fields/field.ts";
import { GHOST_FIELD } from "../fields/ghost_field.ts";
import { DEGREES_FIELD } from "../mesh/degrees.ts";
import { type Mesh, replaceFields } from "../mesh/mesh.ts";
import { WEIGHTS_FIELD } from "../mesh/rational_weights.ts";
import { checkSeries, type Series, stepOf } from "./series.ts";
import { haveSameCells } from "./shared_geometry.ts";

/** Options of {@linkcode statisticsOverTime}. */
export interface StatisticsOverTimeOptions {
  /** The point and cell fields. Default: all that hold numbers. */
  readonly fields?: readonly string[];
  /** Whether each step counts the same, or by the time around it (the trapezoid rule). Default: "steps". */
  readonly weights?: "steps" | "time";
}

const checkOptions = defineOptions<StatisticsOverTimeOptions>({
  fields: rule.names,
  weights: rule.oneOf("steps", "time"),
});

/** Fields that say what the cells are, and are carried over as they are. */
const KEPT_FIELDS = [GHOST_FIELD, DEGREES_FIELD, WEIGHTS_FIELD];

/** The running statistics of each value of one field. */
interface Totals {
  readonly components: number;
  readonly sum: Float64Array;
  readonly weight: Float64Array;
  readonly min: Float64Array;
  readonly max: Float64Array;
}

/**
 * The mesh of the first step with the mean, least and greatest value of each field over all steps,
 * as `name_mean`, `name_min` and `name_max`, component by component. NaN, and steps that lack the
 * field, are left out. The points may move, but the cells must stay the same.
 *
 * @example
 * ```ts
 * import { Mesh, Series, statisticsOverTime } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const point = Mesh.from({ positions: [[0, 0, 0]] });
 * const series = Series.from([0, 1, 2], (step) => point.withPointField("heat", [3 * step ** 2]));
 * assertEquals((await statisticsOverTime(series)).pointField("heat_mean").values[0], 5);
 * ```
 */
export async function statisticsOverTime(
  series: Series,
  options: StatisticsOverTimeOptions = {},
): Promise<Mesh> {
  const { times } = checkSeries(series);
  const { fields, weights } = checkOptions("statisticsOverTime", options);
  const weightOf = weights === "time" ? trapezoidWeights(times) : times.map(() => 1);
  const onPoints = new Map<string, Totals>(), onCells = new Map<string, Totals>();
  const first = await stepOf(series, 0, fields);
  for (let step = 0; step < times.length; step++) {
    const mesh = step === 0 ? first : await stepOf(series, step, fields);
    if (!haveSameCells(first, mesh)) {
      throw new InvalidMeshError(
        `Statistics over time need the same cells in every step, found others in step ${step}; ` +
          "resample the steps onto one mesh",
      );
    }
    addStep(onPoints, mesh.pointFields, fields, weightOf[step]);
    addStep(onCells, mesh.cellFields, fields, weightOf[step]);
  }
  const missing = fields?.filter((name) => !onPoints.has(name) && !onCells.has(name)) ?? [];
  if (missing.length > 0) {
    throw new MeshframeError(`No step has a field of numbers named ${listNames(missing)}`);
  }
  return replaceFields(first, {
    pointFields: resultFields(onPoints, first.pointFields),
    cellFields: resultFields(onCells, first.cellFields),
    fieldData: new Map(),
  });
}

function trapezoidWeights(times: readonly number[]): number[] {
  const fall = times.findIndex((time, step) => time <= times[step - 1]);
  if (fall >= 0) {
    const found = `${times[fall]} after ${times[fall - 1]}`;
    throw new MeshframeError(`Weights by time need times that rise, found ${found}`);
  }
  return times.map((time, step) => (times[step + 1] ?? time) - (times[step - 1] ?? time) || 1);
}

function addStep(
  all: Map<string, Totals>,
  fields: Fields,
  wanted: readonly string[] | undefined,
  stepWeight: number,
): void {
  for (const [name, field] of fields) {
    if (!isNumericArray(field.values) || !(wanted?.includes(name) ?? !KEPT_FIELDS.includes(name))) {
      continue;
    }
    const values = numberValues(field, name), totals = all.get(name) ?? emptyTotals(field);
    const { sum, weight, min, max, components } = totals;
    if (components !== field.components) {
      throw new InvalidMeshError(
        `The field "${name}" needs ${components} component(s) in every step, found ${field.components}`,
      );
    }
    all.set(name, totals);
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (Number.isNaN(value)) continue;
      sum[i] += stepWeight * value;
      weight[i] += stepWeight;
      // Negated, so that the first value replaces NaN.
      if (!(value >= min[i])) min[i] = value;
      if (!(value <= max[i])) max[i] = value;
    }
  }
}

function emptyTotals({ values, components }: Field): Totals {
  const zeros = (): Float64Array => allocate(Float64Array, values.length);
  return {
    components,
    sum: zeros(),
    weight: zeros(),
    min: zeros().fill(NaN),
    max: zeros().fill(NaN),
  };
}

function resultFields(all: Map<string, Totals>, original: Fields): Fields {
  const fields = new Map(
    [...original].filter(([name, { values }]) =>
      !isNumericArray(values) || KEPT_FIELDS.includes(name)
    ),
  );
  for (const [name, { components, sum, weight, min, max }] of all) {
    for (let i = 0; i < sum.length; i++) sum[i] /= weight[i];
    fields.set(`${name}_mean`, { values: sum, components });
    fields.set(`${name}_min`, { values: min, components });
    fields.set(`${name}_max`, { values: max, components });
  }
  return fields;
}
