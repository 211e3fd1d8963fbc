import { checkInteger, describe } from "../../../core/checks.ts";
import { MeshframeError } from "../../../core/errors.ts";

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

/** Refuses options that no file could fit. */
export function checkTableOptions(options: TableOptions): TableOptions {
  const { delimiter, decimal, header, skipLines, encoding, coordinates } = options;
  const need = (name: keyof TableOptions, fits: boolean, expected: string): void => {
    if (fits || options[name] === undefined) return;
    throw new MeshframeError(`${name}: expected ${expected}, found ${describe(options[name])}`);
  };
  const isMark = typeof delimiter === "string" && /^[\t !#-/:-@[-`{-~]$/.test(delimiter);
  need("delimiter", isMark, "one punctuation mark, a tab or a space");
  need("decimal", decimal === "." || decimal === ",", '"." or ","');
  need("header", typeof header === "boolean", "true or false");
  need("encoding", isEncoding(encoding), 'an encoding such as "windows-1250"');
  const count = Array.isArray(coordinates) ? new Set(coordinates).size : 0;
  need("coordinates", [2, 3].includes(count) && count === coordinates?.length, "2 or 3 columns");
  if (skipLines !== undefined) checkInteger("skipLines", skipLines, 0);
  return { delimiter, decimal, header, skipLines, encoding, coordinates };
}

function isEncoding(label: string | undefined): boolean {
  try {
    return Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}
