import type { Table } from "apache-arrow";
import { describe, listNames } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { isNumberType, isTable } from "../../core/read_columns.ts";

const COLUMNS = ["dimension", "birth", "death"] as const;

/** The checked columns of a persistence diagram. Only a death may be infinite. */
export function readDiagram(
  diagram: Table,
  name: string,
): Record<typeof COLUMNS[number], Float64Array> {
  const [dimension, birth, death] = COLUMNS.map((column) => {
    const vector = isTable(diagram) ? diagram.getChild(column) : null;
    if (!vector || (vector.length > 0 && !isNumberType(vector.type))) {
      const found = isTable(diagram)
        ? listNames(diagram.schema.fields.map(String))
        : describe(diagram);
      throw new MeshframeError(
        `${name} must be a table of the numbers ${listNames(COLUMNS)}, found ${found}`,
      );
    }
    return Float64Array.from(vector, (value) => Number(value ?? NaN));
  });
  const row = death.findIndex((value, row) =>
    !(Number.isInteger(dimension[row]) && Number.isFinite(birth[row]) && value >= birth[row])
  );
  if (row < 0) return { dimension, birth, death };
  throw new MeshframeError(
    `${name} must have a whole dimension, a finite birth and a death no lower, found ` +
      `${dimension[row]}, ${birth[row]} and ${death[row]} in row ${row}`,
  );
}
