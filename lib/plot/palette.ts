/** Connects a field's values to Plot's colour scale, which is too slow to ask for every pixel. */
import type * as Plot from "@observablehq/plot";
import type { Palette, Rgba } from "../render/paint.ts";
import { parseColor } from "./color.ts";
import type { Scalars } from "./scalars.ts";

/** The colour of NaN. */
export const NO_VALUE: Rgba = [190, 190, 190, 255];
const STEPS = 4096;
const MOST_DISTINCT_VALUES = 256;

/** Few values from which Plot infers the same domain as from the whole field. */
export function domainSample({ values, categories }: Scalars): (number | string)[] {
  if (categories) return categories;
  const distinct = new Set<number>();
  let least = Infinity, most = -Infinity, leastPositive = Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!Number.isFinite(value)) continue;
    if (distinct.size < MOST_DISTINCT_VALUES) distinct.add(value);
    if (value < least) least = value;
    if (value > most) most = value;
    if (value > 0 && value < leastPositive) leastPositive = value;
  }
  for (const value of [least, most, leastPositive]) if (Number.isFinite(value)) distinct.add(value);
  return [...distinct];
}

/** A cached lookup in the scale: in fine steps if it is linear or logarithmic, else exact. */
export function createPalette({ categories }: Scalars, scale: Plot.Scale | undefined): Palette {
  const exact = (value: number): Rgba => {
    const css = Number.isNaN(value) ? undefined : scale?.apply(categories?.[value] ?? value);
    return css ? parseColor(css) : NO_VALUE;
  };
  if (!scale || scale.type === "ordinal") {
    // Between the corners of a face, a point field passes through values that are no category.
    const known = new Set(Array.from(scale?.domain ?? [], Number));
    return remembered((value) => exact(known.has(value) ? value : Math.round(value)));
  }
  const ramp = evenRamp(scale, STEPS);
  if (!ramp) return remembered(exact);
  const table: Rgba[] = new Array(STEPS + 1);
  const outside = remembered(exact);
  return (value) => {
    const index = Math.round(ramp.stepOf(value));
    if (!(index >= 0 && index <= STEPS)) return outside(value);
    return table[index] ??= exact(ramp.valueAt(index));
  };
}

/** Converts between a field's values and the steps of a table of colours. */
export interface Ramp {
  stepOf(value: number): number;
  valueAt(step: number): number;
}

/** Steps of equal size from one value to another. */
export function rampBetween(first: number, last: number, steps: number, isLog = false): Ramp {
  const [warp, unwarp] = isLog ? [Math.log, Math.exp] : [Number, Number];
  const start = warp(first), size = (warp(last) - start) / steps;
  return {
    stepOf: (value) => (warp(value) - start) / size,
    valueAt: (step) => unwarp(start + step * size),
  };
}

/** Steps over the domain of a scale, if it is linear or logarithmic. */
export function evenRamp(scale: Plot.Scale, steps: number): Ramp | undefined {
  const type = scale.type ?? "ordinal", ends = Array.from(scale.domain ?? [], Number);
  const isLog = type.endsWith("log") && !type.endsWith("symlog") && ends[0] > 0;
  if (!isLog && type !== "linear" && type !== "diverging") return undefined;
  return ends[0] === ends.at(-1) ? undefined : rampBetween(ends[0], ends.at(-1)!, steps, isLog);
}

/** Remembers the last answer, which serves a run of pixels within one cell. */
function remembered(exact: Palette): Palette {
  let last = NaN, color = NO_VALUE;
  return (value) => Object.is(value, last) ? color : color = exact(last = value);
}
