/** How text is written in a cell so that it comes back as that text. */
import { isNumber, MISSING } from "./numbers.ts";

/** A spreadsheet would run text that starts like this as a formula. */
const FORMULA = /^'*[=+\-@\t\r]/;
/** What a reader would split or trim, or take for a comment or a row of totals. */
const NEEDS_QUOTES = /[",;|\s#]|^(\/\/|%|```)|^(totals?|sum):?$/i;

/** The first cell of a row of nulls, since a row of nothing but delimiters is skipped as empty. */
export const NULL_ROW = "NA";

/** Text as a cell. */
export function formatText(text: string): string {
  const inert = needsGuard(text) ? `'${text}` : text;
  const isQuoted = NEEDS_QUOTES.test(inert) || MISSING.test(inert) || isNumber(inert);
  return isQuoted ? inQuotes(inert) : inert;
}

export function inQuotes(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

/** Drops the apostrophe that tells a spreadsheet that a cell is text. */
export function unguard(text: string): string {
  return text.startsWith("'") && needsGuard(text) ? text.slice(1) : text;
}

/** Quotes cannot mark "1,5" as text, since the number needs them too. */
function needsGuard(text: string): boolean {
  return FORMULA.test(text) || (text.includes(",") && isNumber(text.replace(/^'+/, "")));
}
