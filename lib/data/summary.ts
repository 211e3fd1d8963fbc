import { countCellTypes } from "../cells/cell_arrays.ts";
import { cellTypeName } from "../cells/cell_types.ts";
import { isNumericArray } from "../core/arrays.ts";
import { escapeMarkup } from "../core/escape.ts";
import type { Bounds } from "../geometry/bounds.ts";
import type { Association, Field, Fields } from "./fields/field.ts";

/** What a data set shows of itself in the console and in Jupyter. */
export interface Summary {
  readonly title: string;
  readonly bounds: Readonly<Bounds>;
  readonly pointFields: Fields;
  readonly cellFields: Fields;
}

/** A count with its noun, such as "1,024 cells". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function meshTitle(pointCount: number, cellTypes: Uint8Array): string {
  const types = Array.from(
    countCellTypes(cellTypes),
    ([code, count]) => `${count.toLocaleString("en-US")} ${cellTypeName(code)}`,
  );
  return `Mesh: ${counted(pointCount, "point")}, ${counted(cellTypes.length, "cell")}` +
    (types.length > 0 ? ` (${types.join(", ")})` : "");
}

export function summaryText({ title, bounds, pointFields, cellFields }: Summary): string {
  const line = (label: string, fields: Fields): string[] => {
    const names = Array.from(fields, ([name, field]) => `${name} (${typeName(field)})`);
    return names.length > 0 ? [`${label}: ${names.join(", ")}`] : [];
  };
  return [
    title,
    `bounds: ${boundsText(bounds)}`,
    ...line("point fields", pointFields),
    ...line("cell fields", cellFields),
  ].join("\n  ");
}

/** The summary as a Jupyter display bundle. */
export function summaryBundle(summary: Summary): Record<string, string> {
  const row = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeMarkup(cell)}</${tag}>`).join("")}</tr>`;
  const rowsOf = (on: Association, fields: Fields): string[] =>
    Array.from(
      fields,
      ([name, field]) => row("td", [name, `${on}s`, typeName(field), ...range(field)]),
    );
  const rows = [...rowsOf("point", summary.pointFields), ...rowsOf("cell", summary.cellFields)];
  const header = row("th", ["field", "on", "type", "min", "max"]);
  const html = `<div><b>${escapeMarkup(summary.title)}</b><br>${boundsText(summary.bounds)}` +
    (rows.length > 0
      ? `<table><thead>${header}</thead><tbody>${rows.join("")}</tbody></table>`
      : "");
  return { "text/plain": summaryText(summary), "text/html": `${html}</div>` };
}

function boundsText(bounds: Readonly<Bounds>): string {
  if (bounds[0] > bounds[1]) return "empty";
  return ["x", "y", "z"].map((name, axis) => {
    const low = bounds[2 * axis], high = bounds[2 * axis + 1];
    // A small part far from the origin needs more digits for its two ends to differ.
    const extra = high > low ? Math.log10(Math.max(-low, high) / (high - low)) : 0;
    const digits = Math.min(17, 5 + Math.max(0, Math.floor(extra)));
    return `${name} ${rounded(low, digits)} to ${rounded(high, digits)}`;
  }).join(", ");
}

function typeName({ values, components }: Field): string {
  const name = isNumericArray(values)
    ? values[Symbol.toStringTag].replace(/^Big|Array$/g, "")
    : "Utf8";
  return components === 1 ? name : `${name}[${components}]`;
}

function range({ values }: Field): [min: string, max: string] {
  if (!isNumericArray(values)) return ["", ""];
  let min: number | bigint = Infinity, max: number | bigint = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
  }
  return min > max ? ["", ""] : [rounded(min, 5), rounded(max, 5)];
}

function rounded(value: number | bigint, digits: number): string {
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return String(value);
  return String(Number(value.toPrecision(digits)));
}
