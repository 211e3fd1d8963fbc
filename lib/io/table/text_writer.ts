import { DataType, type Table, type Vector } from "apache-arrow";
import { isNumericArray, type NumericArray } from "../../core/arrays.ts";
import { encode, formatValue, textLines } from "../output.ts";

/** A spreadsheet would run text that starts like this as a formula. An apostrophe stops that. */
export const FORMULA = /^'*[=+\-@\t\r]/;
/** Quoted so that no reader splits it, trims it, or takes it for a comment or a missing value. */
const NEEDS_QUOTES = /[",;|\s#]|^$|^\/\/|^(n\/?a|null)$/i;

/** A table as delimited text. A fixed-size list gives a column for each item, as in ParaView. */
export function* writeTextTable(table: Table, delimiter: string): Generator<Uint8Array> {
  const { fields } = table.schema;
  const names = fields.flatMap(({ name, type }) =>
    DataType.isFixedSizeList(type)
      ? Array.from({ length: type.listSize }, (_, k) => `${name}:${k}`)
      : name
  );
  yield encode(`${names.map(formatText).join(delimiter)}\n`);
  for (const batch of table.batches) {
    const columns = fields.flatMap((_, index) => cellWriters(batch.getChildAt(index)!));
    yield* textLines(batch.numRows, (row) => {
      // A row of nothing but delimiters would be skipped as empty.
      const cells = columns.map((cellAt) => cellAt(row));
      if (!cells.some(Boolean)) cells[0] = "NA";
      return cells.join(delimiter);
    });
  }
}

function cellWriters(vector: Vector): ((row: number) => string)[] {
  const { type } = vector;
  if (DataType.isFixedSizeList(type)) {
    const items = vector.getChildAt(0)!, size = type.listSize, itemAt = scalarWriter(items);
    return Array.from(
      { length: size },
      (_, k) => (row) => vector.isValid(row) ? itemAt(row * size + k) : "",
    );
  }
  return [scalarWriter(vector)];
}

function scalarWriter(vector: Vector): (row: number) => string {
  const { type, data: [{ values }] } = vector;
  const isPlain = DataType.isInt(type) ||
    (DataType.isFloat(type) && !(values instanceof Uint16Array));
  if (isPlain && isNumericArray(values)) {
    return (row) => vector.isValid(row) ? formatValue(values as NumericArray, row) : "";
  }
  const isTime = DataType.isTimestamp(type) || DataType.isDate(type);
  return (row) => {
    const value = vector.get(row);
    if (value === null || value === undefined) return "";
    if (isTime) return new Date(Number(value)).toJSON() ?? "";
    if (DataType.isDecimal(type)) return String(value.valueOf(type.scale));
    if (typeof value === "string") return formatText(value);
    if (typeof value !== "object") return String(value);
    return formatText(
      JSON.stringify(value, (_, item) => typeof item === "bigint" ? String(item) : item),
    );
  };
}

function formatText(text: string): string {
  const inert = FORMULA.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
