import { describe } from "../../../core/checks.ts";
import { MeshframeError } from "../../../core/errors.ts";
import { type OptionRule, type OptionRules, rule } from "../../../core/options.ts";

/** How a table of text is laid out. Each is found from the file unless it is given. */
export interface TableOptions {
  /** The character between cells. A space stands for any run of spaces and tabs. */
  readonly delimiter?: string;
  /** The decimal mark. The other of the two may then group thousands. */
  readonly decimal?: "." | ",";
  /** Whether the first row names the columns. */
  readonly header?: boolean;
  /** How many lines above the table to pass over. */
  readonly skipLines?: number;
  /** The encoding of a file without a byte-order mark, such as "windows-1250". For names in any format. */
  readonly encoding?: string;
  /** The columns that hold x, y and, unless it is 0, z: their names, or their places from 0. */
  readonly coordinates?: readonly (string | number)[];
}

/** These refuse only what no file could fit. */
export const TABLE_RULES: OptionRules<TableOptions> = {
  delimiter: expecting("one punctuation mark, a tab or a space", isDelimiter),
  decimal: rule.oneOf(".", ","),
  header: rule.flag,
  skipLines: rule.integer(0),
  encoding: expecting('an encoding such as "windows-1250"', isEncoding),
  coordinates: expecting("2 or 3 columns", areAxes),
};

function expecting(expected: string, fits: (value: unknown) => boolean): OptionRule {
  return (name, value) => {
    if (fits(value)) return;
    throw new MeshframeError(`${name}: expected ${expected}, found ${describe(value)}`);
  };
}

function isDelimiter(value: unknown): boolean {
  return typeof value === "string" && /^[\t !#-/:-@[-`{-~]$/.test(value);
}

function areAxes(value: unknown): boolean {
  return Array.isArray(value) && [2, 3].includes(value.length) &&
    new Set(value).size === value.length;
}

function isEncoding(label: unknown): boolean {
  try {
    return Boolean(new TextDecoder(label as string));
  } catch {
    return false;
  }
}
