import type { Table } from "apache-arrow";
import { type Column, numericColumn, stringColumn, tableOf } from "../../../core/columns.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { validityWithout } from "../../../data/fields/arrow_field.ts";
import { extensionOf } from "../../source/extension.ts";
import { quote, SLICE_BYTES, type Source } from "../../source/source.ts";
import { Scanner } from "../../text/scanner.ts";
import { findCoordinates } from "./coordinates.ts";
import { findDecimalMark } from "./decimal_mark.ts";
import { findLayout, type TableLayout } from "./detect_header.ts";
import { isNumber, MISSING, parseNumber } from "./numbers.ts";
import { unguard } from "./quoting.ts";
import { Records } from "./records.ts";
import { isNullRow } from "./strict_layout.ts";

const ZERO = 48;
/** Whole numbers with more digits than this may not survive as doubles. */
const EXACT_DIGITS = 15;

/** What a table is read for. Points need numbers as coordinates, and a mesh one in every row. */
export type TableUse = "table" | "points" | "mesh";

/** One column while it is read. It is of numbers until a cell says otherwise. */
interface Values {
  readonly numbers: Float64Array;
  readonly nullRows: number[];
  readonly isCoordinate: boolean;
  isText: boolean;
  /** Whether it has a whole number that a double would change. */
  hasLongInteger?: boolean;
  /** The first cell that is a number only with the other decimal mark. */
  stray?: { at: number; text: string };
}

/** Reads delimited text. For points, it finds the `coordinates` and insists on numbers in them. */
export async function readTextTable(
  source: Source,
  use: TableUse,
): Promise<{ table: Table; coordinates: number[] }> {
  const layout = findLayout(source), names = columnNames(layout);
  const coordinates = use === "table" ? [] : coordinatesOf(source, layout, names);
  const reader = new NumberReader(source, layout, names, coordinates, use === "mesh");
  const rowCount = await forEachRow(source, layout, 0, (records, row) => reader.read(records, row));
  const strings = reader.columns.map(
    ({ isText, hasLongInteger, isCoordinate, stray }, cell): (string | null)[] | undefined => {
      if (isText || hasLongInteger) return [];
      if (!stray) return undefined;
      const expected =
        `"${reader.decimal}" as the decimal mark, as in the option decimal or elsewhere`;
      if (isCoordinate) throw source.error(stray.at, expected, quote(stray.text));
      source.warn(
        `column ${quote(names[cell])} stays text: expected ${expected}, found ${quote(stray.text)}`,
      );
      return [];
    },
  );
  if (strings.some(Boolean)) {
    await forEachRow(source, layout, 1, (records) => {
      strings.forEach((texts, cell) => texts?.push(stringIn(records, cell)));
    });
  }
  source.warnOfEncoding(() => [...names, ...strings.flat()]);
  const columns = reader.columns.map(({ numbers, nullRows, isText, stray }, cell): Column => {
    const texts = strings[cell], validity = validityWithout(nullRows, rowCount);
    if (!texts) return numericColumn(numbers.subarray(0, rowCount), 1, validity);
    // A field has no nulls among integers, so there only text keeps every digit.
    const mayBeIntegers = !isText && !stray && (use === "table" || nullRows.length === 0);
    const integers = mayBeIntegers && longIntegers(texts);
    if (integers) return numericColumn(integers, 1, validity);
    const areDoubles = !isText && !stray && texts.every(survivesAsDouble);
    return areDoubles
      ? numericColumn(numbers.subarray(0, rowCount), 1, validity)
      : stringColumn(texts);
  });
  return { table: tableOf(columns.map((column, cell) => [names[cell], column])), coordinates };
}

/** The cells as 64-bit integers, with 0 for those that are missing, if all are such. */
function longIntegers(texts: (string | null)[]): BigInt64Array | BigUint64Array | undefined {
  const cells = texts.map((text) => MISSING.test(text ?? "") ? "0" : text!);
  if (!cells.every((cell) => /^-?\d{1,20}$/.test(cell))) return undefined;
  const integers = cells.map(BigInt);
  return [BigInt64Array, BigUint64Array].map((Type) => Type.from(integers))
    .find((values) => integers.every((integer, row) => values[row] === integer));
}

/** False for "007" and for a serial number of twenty digits. */
function survivesAsDouble(text: string | null): boolean {
  return !/^-?\d+$/.test(text ?? "") || String(Number(text)) === text;
}

function columnNames({ names = [], width }: TableLayout): string[] {
  const taken = new Set<string>();
  for (let column = 0; column < width; column++) {
    const name = unguard(names[column] ?? "") || `column_${column}`;
    let unique = name;
    for (let copy = 2; taken.has(unique); copy++) unique = `${name}_${copy}`;
    taken.add(unique);
  }
  return [...taken];
}

function coordinatesOf(source: Source, layout: TableLayout, names: string[]): number[] {
  const { at, sample, delimiter } = layout;
  if (source.options.coordinates) return findCoordinates(source, at, names);
  if (layout.names) {
    return findCoordinates(
      source,
      at,
      layout.names.map((name, k) => name || names[k]),
    );
  }
  const numeric = [...names.keys()].filter((column) => layout.isNumeric[column]);
  const firstOf = (row: number): number => Number(sample[row][numeric[0]]);
  const isCounted = sample.every((_, row) =>
    Number.isInteger(firstOf(0)) && firstOf(row) === firstOf(0) + row
  );
  // XYZ files start with the position by convention; other tables may start with anything.
  const isXyz = delimiter === " " || /^(xyz|pts|asc)$/.test(extensionOf(source.name));
  if (numeric.length === 2 && names.length === 2 || numeric.length === 3) return numeric;
  if (numeric.length > 3 && isXyz && !isCounted) return numeric.slice(0, 3);
  const found =
    `${numeric.length} of ${names.length}; choose with the option coordinates, such as [0, 1, 2]`;
  throw source.error(at, "a header, or just three columns of numbers", found);
}

/** Visits the rows of data as one of two passes, and returns how many there are. */
async function forEachRow(
  source: Source,
  { delimiter, dataAt, end, width, keepsMarked, isStrict, isTagged }: TableLayout,
  pass: number,
  visit: (records: Records, row: number) => void,
): Promise<number> {
  const records = new Records(source, delimiter, dataAt, end, isStrict);
  // Scanners put the count of its points above each scan. This is the row that the last leads to.
  let row = 0, scanEnd = 0, otherRecords = 0;
  const readUpTo = (limit: number): boolean => {
    while (records.at < limit) {
      if (!records.next()) return false;
      const fits = records.count >= width && records.filled <= width;
      if (records.isMarked && !(fits && keepsMarked)) continue;
      if (isTagged && /^[dsgn]$/.test(records.text(0))) {
        otherRecords++;
        continue;
      }
      if (records.openQuote >= 0) throw source.error(records.openQuote, "a closing quote", "none");
      if (!fits && row === scanEnd && records.count === 1 && /^[1-9]\d*$/.test(records.text(0))) {
        scanEnd += Number(records.text(0));
        continue;
      }
      if (!fits) {
        const found =
          `${records.count}; the options delimiter and skipLines say how the table is laid out`;
        throw source.error(records.start, `${width} cells in a row`, found);
      }
      visit(records, row++);
    }
    return true;
  };
  while (readUpTo(records.at + SLICE_BYTES)) {
    await source.reach((pass * source.size + records.at) / 2);
  }
  if (scanEnd > 0 && row !== scanEnd) {
    throw source.error(end, `the ${scanEnd} rows that the file counts`, row);
  }
  if (otherRecords > 0 && pass === 0) {
    source.warn(`left out ${otherRecords} record(s) of colour, gloss or normals`);
  }
  return row;
}

/** The first pass, which reads every column as numbers for as long as it has only those. */
class NumberReader {
  readonly columns: Values[];
  readonly decimal: "." | ",";
  readonly #scanner: Scanner;

  constructor(
    readonly source: Source,
    layout: TableLayout,
    readonly names: string[],
    coordinates: number[],
    readonly needsPositions: boolean,
  ) {
    this.decimal = findDecimalMark(source, layout);
    this.#scanner = new Scanner(source);
    // A row takes a line, and a byte for each cell.
    const mostRows = Math.min(lineCount(source.bytes), Math.ceil((source.size + 1) / layout.width));
    this.columns = names.map((_, column) => ({
      numbers: allocate(Float64Array, mostRows),
      nullRows: [],
      isCoordinate: coordinates.includes(column),
      isText: false,
    }));
  }

  read(records: Records, row: number): void {
    const { columns } = this, { bytes, starts, ends } = records, scanner = this.#scanner;
    const mark = this.decimal.charCodeAt(0);
    for (let cell = 0; cell < columns.length; cell++) {
      const column = columns[cell];
      if (column.isText) continue;
      if (records.isStrict && records.isQuoted[cell] && !column.isCoordinate) {
        column.isText = !isNumber(records.text(cell)) || !records.text(cell).includes(",");
        if (column.isText) continue;
      }
      const start = scanner.at = starts[cell], end = scanner.end = ends[cell];
      const value = column.numbers[row] = scanner.plainNumber(mark);
      const mayBeLabel = !column.isCoordinate && Number.isInteger(value) &&
        (end - start > EXACT_DIGITS ||
          (bytes[start] === ZERO && (bytes[start + 1] - ZERO) >>> 0 < 10));
      if (Number.isNaN(value) || scanner.at < end || mayBeLabel) {
        this.#readUnusual(records, cell, row);
      }
    }
  }

  #readUnusual(records: Records, cell: number, row: number): void {
    const column = this.columns[cell], text = records.text(cell), at = records.starts[cell];
    const value = parseNumber(text, this.decimal);
    column.numbers[row] = value ?? NaN;
    if (MISSING.test(text) && column.isCoordinate && this.needsPositions) {
      throw this.source.error(
        at,
        `a finite number in column ${quote(this.names[cell])}`,
        quote(text),
      );
    } else if (value !== undefined) {
      if (column.isCoordinate || !/^-?\d+$/.test(text)) return;
      if (/^-?0\d/.test(text) || !Number.isFinite(value)) column.isText = true;
      else if (!survivesAsDouble(text) || BigInt(value) !== BigInt(text)) {
        column.hasLongInteger = true;
      }
    } else if (MISSING.test(text)) column.nullRows.push(row);
    else if (isNumber(text)) column.stray ??= { at, text };
    else if (!column.isCoordinate) column.isText = true;
    else throw this.source.error(at, `a number in column ${quote(this.names[cell])}`, quote(text));
  }
}

function lineCount(bytes: Uint8Array): number {
  let count = 1;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] <= 13) count += +(bytes[i] === 10 || (bytes[i] === 13 && bytes[i + 1] !== 10));
  }
  return count;
}

function stringIn(records: Records, cell: number): string | null {
  if (records.isStrict && isNullRow(records)) return null;
  const text = records.text(cell);
  return text === "" && !records.isQuoted[cell] ? null : unguard(text);
}
