/** Recognises a table spelled just as `writeTable` spells one, which leaves nothing to guess. */
import type { Source } from "../../source/source.ts";
import { isNumber, MISSING } from "./numbers.ts";
import { formatText, inQuotes, NULL_ROW, unguard } from "./quoting.ts";
import { Records } from "./records.ts";

const SAMPLE_ROWS = 200;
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
  // Some programs quote every value, numbers too.
  const all = sample.flat().filter((cell) => !MISSING.test(cell));
  if (!hasBareCell && all.length > 0 && all.every(isNumber)) return undefined;
  return { names, dataAt, sample, isNumeric };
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
