import { warn, type WarningOptions } from "../core/warnings.ts";
import { counted } from "../data/summary.ts";

const MOST_NAMED = 10;

/** Tells, if there are any, of the cells that a call has left out since their faces do not close. */
export function warnOfOpenCells(
  operation: string,
  cells: readonly number[],
  options: WarningOptions,
): void {
  if (cells.length === 0) return;
  const named = cells.slice(0, MOST_NAMED).join(", ") + (cells.length > MOST_NAMED ? ", ..." : "");
  warn(
    options,
    `${operation} left out ${
      counted(cells.length, "cell")
    } whose faces enclose no volume: ${named}`,
  );
}
