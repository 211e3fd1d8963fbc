/** What the option checks of pictures and marks share. */
import { describe } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { defineOptions, type OptionCheck, type OptionRules, rule } from "../core/options.ts";
import type { ChartOptions } from "./observable.ts";

/** Plot's own options, whose values are for Plot to judge. */
export const CHART_RULES: OptionRules<ChartOptions> = {
  width: rule.checkedOnUse,
  height: rule.checkedOnUse,
  aspectRatio: rule.checkedOnUse,
  margin: rule.checkedOnUse,
  marginTop: rule.checkedOnUse,
  marginRight: rule.checkedOnUse,
  marginBottom: rule.checkedOnUse,
  marginLeft: rule.checkedOnUse,
  style: rule.checkedOnUse,
  className: rule.checkedOnUse,
  title: rule.checkedOnUse,
  subtitle: rule.checkedOnUse,
  caption: rule.checkedOnUse,
  ariaLabel: rule.checkedOnUse,
  ariaDescription: rule.checkedOnUse,
  clip: rule.checkedOnUse,
  x: rule.checkedOnUse,
  y: rule.checkedOnUse,
  r: rule.checkedOnUse,
  color: rule.checkedOnUse,
  opacity: rule.checkedOnUse,
  symbol: rule.checkedOnUse,
  length: rule.checkedOnUse,
  projection: rule.checkedOnUse,
  fx: rule.checkedOnUse,
  fy: rule.checkedOnUse,
  facet: rule.checkedOnUse,
  marks: rule.checkedOnUse,
  inset: rule.checkedOnUse,
  insetTop: rule.checkedOnUse,
  insetRight: rule.checkedOnUse,
  insetBottom: rule.checkedOnUse,
  insetLeft: rule.checkedOnUse,
  clamp: rule.checkedOnUse,
  nice: rule.checkedOnUse,
  zero: rule.checkedOnUse,
  round: rule.checkedOnUse,
  align: rule.checkedOnUse,
  padding: rule.checkedOnUse,
  axis: rule.checkedOnUse,
  grid: rule.checkedOnUse,
  legend: rule.checkedOnUse,
  label: rule.checkedOnUse,
  labelArrow: rule.checkedOnUse,
};

/** As in Plot, a value that is no object counts as no options: `meshes.map(plotMesh)` works. */
export function definePlotOptions<Options>(rules: OptionRules<Options>): OptionCheck<Options> {
  const check = defineOptions(rules);
  return (call, options) => {
    if (typeof options === "string" || Array.isArray(options)) return options;
    check(call, options === null || options === undefined ? options : { ...options });
    return options;
  };
}

/** The rule for an option that names an axis. */
export function checkAxis(name: string, value: unknown): void {
  if (value === "x" || value === "y" || value === "z") return;
  throw new MeshframeError(`${name} must be "x", "y" or "z", found ${describe(value)}`);
}
