/** Finds how a table of text is laid out from its first rows. */
import { extensionOf } from "../../source/extension.ts";
import { quote, type Source } from "../../source/source.ts";
import { Scanner } from "../../text/scanner.ts";
import { axisColumns } from "./coordinates.ts";
import { isNumber, MISSING } from "./numbers.ts";
import { Records } from "./records.ts";
import { findStrictStart } from "./strict_layout.ts";

/** In the order that ties go. */
const DELIMITERS = ["\t", ";", ",", "|", " "];
const SAMPLE_ROWS = 200;
const SAMPLE_BYTES = 1 << 20;
const TAIL_BYTES = 4096;
const TOTALS = /[\r\n] *"?(?:grand )?(?:totals?|sum):?"?( *[\t ,;|])[^\r\n]*(?:[\r\n][\s,;|]*)?$/i;
const MARKER = /^(#+|\/\/|%)\s*/;

/** Where the rows of a table are and what they hold. */
export interface TableLayout {
  readonly delimiter: string;
  readonly width: number;
  /** The cells of the header, if there is one. */
  readonly names?: string[];
  /** The bytes at which the header, or else the data, and the data start. */
  readonly at: number;
  readonly dataAt: number;
  /** The byte at which the data ends. */
  readonly end: number;
  /** The first rows of data. */
  readonly sample: string[][];
  /** For each column, whether the first rows have more numbers than text in it. */
  readonly isNumeric: boolean[];
  /** Whether a row that starts with `#` can be data, as the first column is text. */
  readonly keepsMarked: boolean;
  /** Whether the table is spelled as `writeTable` spells one, so that quotes mean text. */
  readonly isStrict?: boolean;
  /** Whether a letter starts each row, and only the rows of `p` are points. */
  readonly isTagged?: boolean;
}

interface Row {
  readonly at: number;
  readonly end: number;
  /** Without the empty ones at the end. */
  readonly cells: string[];
  readonly count: number;
  readonly isMarked: boolean;
}

const numberCount = ({ cells }: Row): number => cells.filter(isNumber).length;
const isText = (cell: string): boolean => !MISSING.test(cell) && !isNumber(cell);

/** Finds the delimiter, any title and the header. */
export function findLayout(source: Source): TableLayout {
  const { header, skipLines = 0, delimiter: asked } = source.options;
  const strict = header !== false && skipLines === 0 && strictLayout(source);
  if (strict) return strict;
  const scanner = new Scanner(source);
  if (source.head.includes("\0")) throw source.error(0, "a table of text", "binary data");
  for (let line = 0; line < skipLines && scanner.at < scanner.end; line++) scanner.line();
  // Excel's way to state the delimiter.
  const stated = /^"?sep=([^\w\r\n"])"?[^\w\r\n]*[\r\n]/i.exec(source.text(scanner.at, 64));
  const start = scanner.at + (stated?.[0].length ?? 0), given = asked ?? stated?.[1];
  const { delimiter, rows, width } = (given ? [given] : DELIMITERS)
    .map((each) => sampleWith(source, each, start))
    .reduce((best, next) => next.score > best.score ? next : best);
  if (rows.length === 0) throw source.error(start, "a table", "no rows");

  const { names, index } = findHeader(source, rows, { delimiter, width, header });
  const data = rows.slice(index + +Boolean(names)).filter((row) => !row.isMarked);
  const hasUnits = names && data.length > 1 && areUnits(names, data[0], data[1]);
  if (hasUnits) {
    source.warn(`skipped the row of text below the header: ${quote(data[0].cells.join(" "))}`);
  }
  // A PTS file starts with the count of its points, which is checked like any later one.
  const above = rows[index - 1];
  const isCounted = extensionOf(source.name) === "pts" && /^\d+$/.test(above?.cells.join());
  const first = isCounted ? above : rows[index];
  const dataAt = hasUnits ? data.shift()!.end : names ? rows[index].end : first.at;
  const columnCount = names
    ? Math.max(
      names.length,
      ...data.slice(0, 1).map((row) => Math.min(row.cells.length, rows[index].count)),
    )
    : Math.min(width, Math.max(0, ...data.map(({ cells }) => cells.length)));
  const isNumeric = numericColumns(data, columnCount);
  const keepsMarked = delimiter !== " " && !isNumeric[0], sample = data.map(({ cells }) => cells);
  return {
    delimiter,
    width: columnCount,
    names,
    at: rows[index].at,
    dataAt,
    end: endOfData(source, dataAt, delimiter),
    sample,
    isNumeric,
    keepsMarked,
    isTagged: !names && delimiter === " " && areTagged(source, sample),
  };
}

/** Whether the row below the names has only text, where the next has its numbers or coordinates. */
function areUnits(names: string[], row: Row, next: Row): boolean {
  if (numberCount(row) > 0 || numberCount(next) < 2) return false;
  const isUnit = (k: number): boolean =>
    isText(row.cells[k] ?? "") && isNumber(next.cells[k] ?? "");
  if (axisColumns(names)?.flat().every(isUnit)) return true;
  return row.cells.filter(isText).length >= numberCount(next) &&
    row.cells.some((_, k) => isUnit(k));
}

function strictLayout(source: Source): TableLayout | undefined {
  for (const delimiter of [",", "\t"]) {
    if (delimiter !== (source.options.delimiter ?? delimiter)) continue;
    const start = findStrictStart(source, delimiter);
    if (!start) continue;
    const end = endOfData(source, start.dataAt, delimiter, true);
    const width = start.names.length, keepsMarked = !start.isNumeric[0];
    return { ...start, delimiter, width, at: 0, end, keepsMarked, isStrict: true };
  }
}

/** In one kind of PTS file, `d`, `s` and `g` set the colour and gloss of the points that follow. */
function areTagged(source: Source, sample: string[][]): boolean {
  const tags = new Set(sample.map(([tag]) => tag));
  return tags.has("p") && [...tags].every((tag) => /^[pdsgn]$/.test(tag)) &&
    (extensionOf(source.name) === "pts" || [..."dsg"].every((tag) => tags.has(tag)));
}

/** A spreadsheet's last row of totals would pass for one more point. */
function endOfData(source: Source, dataAt: number, delimiter: string, isStrict = false): number {
  const at = Math.max(dataAt, source.size - TAIL_BYTES), tail = source.text(at, TAIL_BYTES);
  const totals = TOTALS.exec(tail);
  // The word must fill its cell: a "Total station" is a point.
  if (!totals || (delimiter !== " " && !totals[1].endsWith(delimiter))) return source.size;
  if (isStrict && totals[0].includes('"')) return source.size;
  source.warn(`skipped the last row, which holds totals: ${quote(totals[0].trim())}`);
  return at + totals.index;
}

/** The right delimiter cuts most rows into the same number of cells, and many are numbers. */
function sampleWith(
  source: Source,
  delimiter: string,
  start: number,
): { delimiter: string; rows: Row[]; width: number; score: number } {
  const records = new Records(
    source,
    delimiter,
    start,
    Math.min(source.size, start + SAMPLE_BYTES),
  );
  const rows: Row[] = [], votes = new Map<number, number>();
  while (rows.length < SAMPLE_ROWS && records.next()) {
    const { start: at, at: end, count, isMarked } = records;
    const cells = Array.from({ length: records.filled }, (_, cell) => records.text(cell));
    if (cells.some(Boolean)) rows.push({ at, end, cells, count, isMarked });
  }
  const plain = rows.some((row) => !row.isMarked) ? rows.filter((row) => !row.isMarked) : rows;
  // Rows of numbers outvote titles and notes.
  const weight = (row: Row): number => row.count < 2 ? 0.001 : 0.02 + numberCount(row) / row.count;
  for (const row of plain) votes.set(row.count, (votes.get(row.count) ?? 0) + weight(row));
  const [width, vote] = [...votes].reduce((best, next) => next[1] >= best[1] ? next : best, [1, 0]);
  const namesAxes = rows.some((row) => row.count === width && axisColumns(row.cells));
  return { delimiter, rows, width, score: vote * (namesAxes ? 2 : 1) };
}

function numericColumns(rows: Row[], width: number): boolean[] {
  return Array.from({ length: width }, (_, column) => {
    const cells = rows.map(({ cells }) => cells[column] ?? "");
    return cells.filter(isNumber).length > cells.filter(isText).length;
  });
}

/** The header, or without one the first row of data. Whatever comes before is a title. */
function findHeader(
  source: Source,
  rows: Row[],
  { delimiter, width, header }: { delimiter: string; width: number; header?: boolean },
): { names?: string[]; index: number } {
  const namesIn = ({ cells }: Row): string[] => {
    const first = cells[0].replace(MARKER, "");
    if (first === "" && delimiter === " ") return joinUnits(cells.slice(1));
    return delimiter === " "
      ? joinUnits([first, ...cells.slice(1)])
      : [first || cells[0], ...cells.slice(1)];
  };
  const fits = (row: Row): boolean => row.count >= width && row.cells.length <= width;
  const isNumeric = numericColumns(rows.filter((row) => fits(row) && !row.isMarked), width);
  const numericCount = isNumeric.filter(Boolean).length;
  const isData = (row: Row): boolean =>
    !row.isMarked && numberCount(row) > 0 &&
    (row.cells.length > 1 && !row.cells.some(isText) ||
      fits(row) &&
        2 * row.cells.filter((cell, k) => isNumeric[k] && isNumber(cell)).length > numericCount);
  const firstData = rows.findIndex(isData);
  const above = firstData < 0 ? rows : rows.slice(0, firstData + 1);

  const named = header === false ? -1 : above.findLastIndex((row, index) => {
    const x = axisColumns(namesIn(row))?.[0][0];
    if (x === undefined || (row.isMarked && namesIn(row).length !== width)) return false;
    // A row of data may hold the words "x" and "y" too, but has no numbers below them.
    return index !== firstData || rows.some(({ cells }) => isNumber(cells[x] ?? ""));
  });
  if (named >= 0) return { names: namesIn(rows[named]), index: named };
  // pandas and R leave the name of the first column empty.
  const isFull = (row: Row): boolean =>
    !row.isMarked && fits(row) &&
    (width <= 2 ? row.cells.length === width : row.cells.filter(Boolean).length >= 2);
  const full = above.findIndex(isFull);
  const index = full >= 0 ? full : Math.max(0, firstData);
  if (header ?? (index !== firstData)) return { names: rows[index].cells, index };
  const title = rows[index - 1];
  if (
    header === undefined && title && !title.isMarked && title.cells.length > 1 && delimiter !== " "
  ) {
    const found = `${title.cells.length}; if it is a title, pass over it with the option skipLines`;
    throw source.error(title.at, `${width} cells in the header as in the rows`, found);
  }
  return { index };
}

/** Between spaces, "x (mm)" is still one name. */
function joinUnits(words: string[]): string[] {
  return words.join("\n").replace(/\n(?=[([])/g, " ").split("\n");
}
