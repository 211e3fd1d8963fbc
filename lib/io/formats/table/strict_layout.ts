/** Recognises a table spelled just as `writeTable` spells one, which leaves nothing to guess. */
import type { Source } from "../../source/source.ts";
import { isNumber, MISSING } from "./numbers.ts";
import { formatText, inQuotes, NULL_ROW, unguard } from "./quoting.ts";
import { Records } from "./records.ts";

/** How many rows, not counting those of nulls, tell how a table is spelled. */
export const SAMPLE_ROWS = 200;
const PLAIN_NUMBER = /^-?(\d+(\.\d+)?(e[+-]?\d+)?|inf)$|^nan$/;

/** The header and the first rows of a table in which quotes mean text. */
export interface StrictStart {
  readonly names: string[];
  readonly dataAt: number;
  readonly sample: string[][];
  readonly isNumeric: boolean[];
}

/** Undefined if any of the first rows is spelled another way, or a column is of mixed kind. */
export function findStrictStart(source: Source, delimiter: string): StrictStart | undefined {
  const records = new Records(source, delimiter, 0, source.size, true);
  if (!records.next() || records.start > 0) return undefined;
  const names = cellsOf(records), dataAt = records.at, sample: string[][] = [];
  if (records.bytes[dataAt - 1] !== 10) return undefined;
  if (!names.every((name, k) => isSpelledAsText(name, records.isQuoted[k]))) return undefined;
  const isNumeric = names.map(() => false), isText = names.map(() => false);
  let hasBareCell = false;
  while (sample.length < SAMPLE_ROWS && records.next()) {
    if (records.count !== names.length) return undefined;
    if (isNullRow(records)) continue;
    const cells = cellsOf(records);
    for (const [k, cell] of cells.entries()) {
      const isQuoted = records.isQuoted[k];
      if (!isQuoted && cell === "") continue;
      hasBareCell ||= !isQuoted;
      if (!isQuoted && PLAIN_NUMBER.test(cell)) isNumeric[k] = true;
      else if (isSpelledAsText(cell, isQuoted)) isText[k] = true;
      else return undefined;
      if (isNumeric[k] && isText[k]) return undefined;
    }
    sample.push(cells);
  }
  const isMarkedAsText = source.settings.hadUtf8Mark && records.bytes[dataAt - 2] !== 13;
  if (!hasBareCell && !isMarkedAsText && spellNumbers(sample.flat())) return undefined;
  return { names, dataAt, sample, isNumeric };
}

/**
 * Some programs quote every value, so quoted cells that all spell numbers are taken for numbers.
 * `writeTable` starts such text with a byte-order mark, which other readers pass over.
 */
export function spellNumbers(cells: string[]): boolean {
  const present = cells.filter((cell) => !MISSING.test(cell));
  return present.length > 0 && present.every(isNumber);
}

/** Whether the current record stands for a row of nulls. */
export function isNullRow(records: Records): boolean {
  return records.filled === 1 && !records.isQuoted[0] && records.text(0) === NULL_ROW;
}

function cellsOf(records: Records): string[] {
  return Array.from({ length: records.count }, (_, cell) => records.text(cell));
}

function isSpelledAsText(cell: string, isQuoted: boolean): boolean {
  return formatText(unguard(cell)) === (isQuoted ? inQuotes(cell) : cell);
}
