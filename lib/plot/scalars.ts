/** Turns a field of any type into one number per row, to colour or plot by. */
import { DataType, type Vector } from "apache-arrow";
import { checkInteger } from "../core/checks.ts";
import { type OptionRules, rule } from "../core/options.ts";
import type { Field } from "../data/fields/field.ts";

/** Which field to show. */
export interface FieldOptions {
  /** The name of a point field or, failing that, a cell field. */
  field?: string;
  /** Which component of a vector or tensor, from 0. Default: the magnitude. */
  component?: number;
}

export const FIELD_RULES: OptionRules<FieldOptions> = {
  field: rule.checkedOnUse,
  component: rule.checkedOnUse,
};

/** One number per row, NaN where there is none. For strings it is an index into `categories`. */
export interface Scalars {
  values: Float64Array;
  label: string;
  categories?: string[];
}

/** The chosen component, or the magnitude, of each row. */
export function toScalars(source: Field, { field, component }: FieldOptions): Scalars {
  const { values: raw, components } = source;
  checkInteger(`The component of "${field}"`, component ?? 0, 0, components - 1);
  const values = new Float64Array(raw.length / components);
  if (Array.isArray(raw) && raw.some((value) => typeof value === "string")) {
    const categories = [...new Set<string>(raw)].filter((value) => value !== null);
    const codes = new Map(categories.map((category, code) => [category, code]));
    for (let row = 0; row < values.length; row++) {
      values[row] = codes.get(raw[row * components + (component ?? 0)]) ?? NaN;
    }
    return { values, label: `${field}`, categories };
  }
  if (components === 1 || component !== undefined) {
    for (let row = 0; row < values.length; row++) {
      values[row] = Number(raw[row * components + (component ?? 0)] ?? NaN);
    }
    return { values, label: components === 1 ? `${field}` : `${field}[${component}]` };
  }
  for (let row = 0, i = 0; row < values.length; row++) {
    let sum = 0;
    for (let k = 0; k < components; k++) sum += Number(raw[i++] ?? NaN) ** 2;
    values[row] = Math.sqrt(sum);
  }
  return { values, label: `|${field}|` };
}

/** The same for a column of a result table, whose nulls become NaN. */
export function columnScalars(column: Vector, choice: FieldOptions): Scalars {
  const isList = DataType.isFixedSizeList(column.type);
  const flat: Vector = isList ? column.getChildAt(0)! : column;
  const components = isList ? column.type.listSize : 1;
  const scalars = toScalars({ values: Array.from(flat), components }, choice);
  for (let row = 0; row < column.length; row++) if (!column.isValid(row)) scalars.values[row] = NaN;
  return scalars;
}

/** The values as Plot should see them: strings again, and null for NaN. */
export function plotValues({ values, categories }: Scalars): (number | string | null)[] {
  return Array.from(values, (value) => Number.isNaN(value) ? null : categories?.[value] ?? value);
}
