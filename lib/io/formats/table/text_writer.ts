import { DataType, type RecordBatch, type Table, type Vector } from "apache-arrow";
import { isNumericArray, type NumericArray } from "../../../core/arrays.ts";
import { valueGetter } from "../../../data/fields/arrow_field.ts";
import { encode, formatValue, textLines } from "../../source/encode_chunks.ts";
import { formatText, NULL_ROW } from "./quoting.ts";
import { SAMPLE_ROWS, spellNumbers } from "./strict_layout.ts";

const MOST_DECIMAL_DIGITS = 76;

/** A table as delimited text. A fixed-size list gives a column for each item, as in ParaView. */
export function* writeTextTable(table: Table, delimiter: string): Generator<Uint8Array> {
  const { fields } = table.schema;
  const names = fields.flatMap(({ name, type }) =>
    DataType.isFixedSizeList(type)
      ? Array.from({ length: type.listSize }, (_, k) => `${name}:${k}`)
      : name
  );
  const mark = passesForNumbers(table) ? "\ufeff" : "";
  yield encode(`${mark}${names.map(formatText).join(delimiter)}\n`);
  for (const batch of table.batches) {
    const columns = writersOf(batch);
    yield* textLines(batch.numRows, (row) => {
      const cells = columns.map((cellAt) => cellAt(row));
      if (!cells.some(Boolean)) cells[0] = NULL_ROW;
      return cells.join(delimiter);
    });
  }
}

/** Whether the first rows hold nothing but text that spells numbers. */
function passesForNumbers(table: Table): boolean {
  const sample: string[][] = [];
  for (const batch of table.batches) {
    const columns = writersOf(batch);
    for (let row = 0; row < batch.numRows && sample.length < SAMPLE_ROWS; row++) {
      const cells = columns.map((cellAt) => cellAt(row)).filter(Boolean);
      if (!cells.every((cell) => cell.startsWith('"'))) return false;
      if (cells.length > 0) sample.push(cells.map((cell) => cell.slice(1, -1)));
    }
  }
  return spellNumbers(sample.flat());
}

function writersOf(batch: RecordBatch): ((row: number) => string)[] {
  return batch.schema.fields.flatMap((_, index) => cellWriters(batch.getChildAt(index)!));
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
    return (row) => vector.isValid(row) ? formatNumber(values as NumericArray, row) : "";
  }
  if (DataType.isTimestamp(type)) {
    return (row) => vector.isValid(row) ? formatTimestamp(values[row], type.unit) : "";
  }
  const valueAt = valueGetter(vector.data[0]);
  return (row) => {
    const value = valueAt(row);
    if (value === null || value === undefined) return "";
    if (DataType.isDate(type)) return new Date(Number(value)).toJSON() ?? "";
    if (DataType.isDecimal(type)) return formatDecimal(value as Uint32Array, type.scale);
    if (typeof value === "string") return formatText(value);
    if (typeof value !== "object") return String(value);
    return formatText(
      JSON.stringify(value, (_, item) => typeof item === "bigint" ? String(item) : item),
    );
  };
}

/** `unit` is 0 for seconds up to 3 for nanoseconds. A `Date` alone would stop at milliseconds. */
function formatTimestamp(ticks: bigint, unit: number): string {
  const nanoseconds = ticks * 1000n ** BigInt(3 - unit);
  const rest = (nanoseconds % 1000000n + 1000000n) % 1000000n;
  const text = new Date(Number((nanoseconds - rest) / 1000000n)).toJSON() ?? "";
  return text.replace("Z", `${String(rest).padStart(6, "0").replace(/(000)+$/, "")}Z`);
}

/** Every digit, since a decimal may have more than a double holds. The lowest word is first. */
function formatDecimal(words: Uint32Array, scale: number): string {
  const bits = words.reduceRight((high, word) => high << 32n | BigInt(word), 0n);
  const whole = BigInt.asIntN(32 * words.length, bits);
  if (scale <= 0 || scale > MOST_DECIMAL_DIGITS) return scale ? `${whole}e${-scale}` : `${whole}`;
  const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, "0");
  return `${whole < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** A huge float gets an exponent, so that its rounded digits do not pass for an integer's. */
function formatNumber(values: NumericArray, row: number): string {
  const text = formatValue(values, row), value = values[row];
  const isHuge = typeof value === "number" && Number.isFinite(value) && Math.abs(value) >= 2 ** 53;
  return isHuge ? Number(text).toExponential() : text;
}
