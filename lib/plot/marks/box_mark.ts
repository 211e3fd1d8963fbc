/** The boxes of a locator as a Plot mark. */
import * as Plot from "@observablehq/plot";
import type { Table } from "apache-arrow";
import { describe, listNames } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { rule } from "../../core/options.ts";
import { isTable } from "../../core/read_columns.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { BOUND_NAMES } from "../../locators/boxes.ts";
import type { Markish } from "../observable.ts";
import { checkAxis, definePlotOptions } from "../option_rules.ts";
import { toRows } from "../rows.ts";

const AXES_SEEN = { x: "yz", y: "xz", z: "xy" };

/** Options of {@linkcode boxMark}. */
export interface BoxMarkOptions extends WarningOptions {
  /** The axis to look along; the other two run right and up. Default: "z". */
  along?: "x" | "y" | "z";
  /** Shows only the boxes that the plane at this coordinate of that axis cuts. Default: all. */
  at?: number;
  /** A colour, or a column such as "count". Default: none. */
  fill?: string;
  /** From 0 to 1. Default: 1. */
  fillOpacity?: number;
  /** A colour, or a column such as "level". Default: the colour of text. */
  stroke?: string;
  /** In pixels. Default: 0.5. */
  strokeWidth?: number;
}

/** The options of `Plot.rect`, to which `boxMark` hands on what is not its own. */
const RECT_OPTIONS = `
  filter reverse sort transform initializer render fx fy facet facetAnchor margin marginTop
  marginRight marginBottom marginLeft className ariaDescription ariaHidden ariaLabel
  pointerEvents title tip pool clip dx dy fill fillOpacity stroke strokeDasharray
  strokeDashoffset strokeLinecap strokeLinejoin strokeMiterlimit strokeOpacity strokeWidth
  opacity mixBlendMode imageFilter paintOrder shapeRendering href target channels x x1 x2 y y1
  y2 interval r rx1 ry1 rx2 ry2 rx1y1 rx1y2 rx2y1 rx2y2 rx ry inset insetTop insetRight
  insetBottom insetLeft offset order z
`.trim().split(/\s+/);

const checkBoxMarkOptions = definePlotOptions<BoxMarkOptions>({
  ...Object.fromEntries(RECT_OPTIONS.map((name) => [name, rule.checkedOnUse])),
  along: checkAxis,
  at: rule.finite(),
  fill: rule.checkedOnUse,
  fillOpacity: rule.checkedOnUse,
  stroke: rule.checkedOnUse,
  strokeWidth: rule.checkedOnUse,
});

/** The table that a locator's `boxes` returns, as rectangles in the locator's own coordinates. */
export function boxMark(boxes: Table, options: BoxMarkOptions = {}): Markish {
  const { along = "z", at, ...style } = checkBoxMarkOptions("boxMark", options);
  const names = isTable(boxes) ? boxes.schema.fields.map((field) => field.name) : undefined;
  if (!BOUND_NAMES.every((name) => names?.includes(name))) {
    const found = names ? listNames(names) : describe(boxes);
    throw new MeshframeError(`boxes must be a table of ${listNames(BOUND_NAMES)}, found ${found}`);
  }
  const rows = toRows(boxes).filter((row) =>
    at === undefined || Number(row[`${along}min`]) <= at && at <= Number(row[`${along}max`])
  );
  const [right, up] = AXES_SEEN[along];
  const side = (axis: string, end: string) => ({ value: axis + end, label: axis });
  return Plot.rect(rows, {
    x1: side(right, "min"),
    x2: side(right, "max"),
    y1: side(up, "min"),
    y2: side(up, "max"),
    fill: "none",
    stroke: "currentColor",
    strokeWidth: 0.5,
    ...style,
  });
}
