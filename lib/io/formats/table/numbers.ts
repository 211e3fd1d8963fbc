/** Numbers as people and spreadsheets spell them. */

/** How a spreadsheet, R or a database says that a cell has no value. */
export const MISSING = /^(|#?n\/a|na|null)$/i;

const NOT_FINITE = /^[+-]?(nan|inf(inity)?|∞)$/i;
const GROUP = "[ '\u2019\u00a0\u202f\u2009]";
const spelling = (mark: string, other: string): RegExp =>
  new RegExp(
    `^[+-]?(([1-9]\\d{0,2}((${GROUP}|[${other}])\\d{3})+|\\d+)([${mark}]\\d*)?|[${mark}]\\d+)` +
      "([ed][+-]?\\d+)?$",
    "i",
  );
const SPELLINGS = { ".": spelling(".", ","), ",": spelling(",", ".") };
const LONGEST_NUMBER = 400;

/** The number that a cell spells with the given decimal mark, if it spells one. */
export function parseNumber(cell: string, decimal: "." | ","): number | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  const text = cell.trim().replaceAll("\u2212", "-");
  if (NOT_FINITE.test(text)) {
    return /nan/i.test(text) ? NaN : text[0] === "-" ? -Infinity : Infinity;
  }
  if (!SPELLINGS[decimal].test(text)) return undefined;
  const plain = decimal === "."
    ? text.replaceAll(",", "")
    : text.replaceAll(".", "").replace(",", ".");
  return Number(plain.replace(/d/i, "e").replace(/[^-+.\de]/gi, ""));
}

/** Whether a cell spells a number with either decimal mark. */
export function isNumber(cell: string): boolean {
  return (parseNumber(cell, ".") ?? parseNumber(cell, ",")) !== undefined;
}
