import type { FormatError } from "../../../core/errors.ts";
import { quote, type Source } from "../../source/source.ts";
import type { TableLayout } from "./detect_header.ts";
import { parseNumber } from "./numbers.ts";
import { Records } from "./records.ts";

/**
 * The decimal mark of a table: that of the option, else of the first number that only one mark
 * can explain. `1,234` and `1.234` are a fraction or a thousand, and settle nothing.
 */
export function findDecimalMark(source: Source, layout: TableLayout): "." | "," {
  const asked = source.options.decimal;
  if (asked) return asked;
  const { delimiter, isNumeric, dataAt } = layout, records = new Records(source, delimiter, dataAt);
  // Without a comma in any cell, only semicolons suggest that points could group thousands.
  const clue = delimiter === "," ? 34 : 44;
  if (delimiter !== ";" && !source.bytes.includes(clue, dataAt)) return ".";
  const doubts = new Map<string, { at: number; text: string }>();
  let hasWholeNumbers = false;
  while (records.next()) {
    for (let cell = 0; cell < records.filled && !records.isMarked; cell++) {
      const text = isNumeric[cell] === false ? "" : records.text(cell);
      const withPoint = parseNumber(text, "."), withComma = parseNumber(text, ",");
      if (withPoint === undefined && withComma === undefined) continue;
      if (withPoint === undefined) {
        // The label "1,5" must not turn the 1.234 of another column into a thousand.
        const rival = delimiter === ";" ? undefined : pointInColumnWithoutCommas(layout);
        if (rival) throw ambiguous(source, dataAt, rival);
        return ",";
      }
      if (withComma === undefined) return ".";
      if (Object.is(withPoint, withComma)) hasWholeNumbers = true;
      else if (!doubts.has(text.at(-4)!)) {
        doubts.set(text.at(-4)!, { at: records.starts[cell], text });
      }
    }
  }
  // Semicolons are what spreadsheets write where the comma is the decimal mark.
  if (delimiter === ";" && doubts.size === 1 && doubts.has(",")) return ",";
  const doubt = doubts.get(",") ??
    (delimiter === ";" && hasWholeNumbers ? doubts.get(".") : undefined);
  if (!doubt) return ".";
  throw ambiguous(source, doubt.at, doubt.text);
}

/** A cell like `1.234` from a column of numbers in which no comma explains the point. */
function pointInColumnWithoutCommas({ sample, isNumeric }: TableLayout): string | undefined {
  return isNumeric.flatMap((holdsNumbers, column) => {
    const cells = sample.map((row) => row[column] ?? "");
    return holdsNumbers && !cells.some((cell) => cell.includes(",")) ? cells : [];
  }).find((cell) => /^[+-]?[1-9]\d{0,2}\.\d{3}$/.test(cell));
}

function ambiguous(source: Source, at: number, text: string): FormatError {
  const found = `${quote(text)}, which may be a fraction or thousands; ` +
    'set the option decimal to "." or ","';
  return source.error(at, "a number with one meaning", found);
}
