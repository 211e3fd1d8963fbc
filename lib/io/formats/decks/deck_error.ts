import { FormatError } from "../../../core/errors.ts";
import type { Source } from "../../source/source.ts";

/** The error for a fault that has no byte to blame, but a `place` such as "element 7". */
export function deckError(
  source: Source,
  place: string,
  expected: string,
  found: string | number,
): FormatError {
  return new FormatError(`${source.name}, ${place}: expected ${expected}, found ${found}`);
}
