import { DataType, type Table, type Vector } from "apache-arrow";
import { MeshframeError } from "../core/errors.ts";

/** One row of a table, as Plot likes it: plain values under column names. */
export type Row = Record<string, number | string | boolean | null | unknown[]>;

type Column = [name: string, values: Row[string][]];

/**
 * The rows of one table, or of several of equal length joined side by side, as plain objects.
 * `position` becomes `x`, `y`, `z`. Another vector `v` of two or three components becomes `v_x`,
 * `v_y`, `v_z`, a longer one `v_0`, `v_1`, …, and both add `v_magnitude`. Nulls stay null, so lines
 * break there, and 64-bit integers become numbers.
 */
export function toRows(...tables: Table[]): Row[] {
  const count = tables[0]?.numRows ?? 0;
  const realNames = new Set(tables.flatMap((table) => table.schema.names));
  const columns: Column[] = [];
  for (const table of tables) {
    if (table.numRows !== count) {
      throw new MeshframeError(
        `Expected tables of equal length to join, found ${count} and ${table.numRows} rows.`,
      );
    }
    table.schema.fields.forEach(({ name, type }, index) => {
      const values = Array.from(table.getChildAt(index) as Vector, toPlain);
      if (!DataType.isFixedSizeList(type)) return columns.push([name, values]);
      const parts = components(name, values as (number[] | null)[], type.listSize);
      // A real column wins over a flattened one of the same name.
      columns.push(...parts.filter(([part]) => !realNames.has(part)));
    });
  }
  return Array.from(
    { length: count },
    (_, row) => Object.fromEntries(columns.map(([name, values]) => [name, values[row]])),
  );
}

function toPlain(value: unknown): Row[string] {
  if (typeof value === "bigint") return Number(value);
  if (typeof value === "object" && value !== null && Symbol.iterator in value) {
    return Array.from(value as Iterable<unknown>, toPlain);
  }
  return value as Row[string];
}

function components(name: string, vectors: (number[] | null)[], size: number): Column[] {
  const isPosition = name === "position" && size <= 3;
  const columns = Array.from({ length: size }, (_, k): Column => [
    isPosition ? "xyz"[k] : `${name}_${size <= 3 ? "xyz"[k] : k}`,
    vectors.map((vector) => vector && vector[k]),
  ]);
  if (isPosition) return columns;
  const lengths = vectors.map((v) => v?.every((c) => c !== null) ? Math.hypot(...v) : null);
  return [...columns, [`${name}_magnitude`, lengths]];
}
