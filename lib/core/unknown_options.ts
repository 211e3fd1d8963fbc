/** The warning that names an option which a call does not know. */
import { describe } from "./checks.ts";
import { warn, type WarningOptions } from "./warnings.ts";

/** For each listener, the options that it has been told of, by call. */
const told = new WeakMap<object, Map<string, Set<string>>>();

/** An unknown option, and the call that was given it. */
export interface UnknownOption {
  readonly call: string;
  readonly name: string;
  readonly known: readonly string[];
  /** Whether the call is made for loops, so that `onWarning` too should hear of it only once. */
  readonly isSingleQuery?: boolean;
}

/** Tells `onWarning` each time, or else the console once. */
export function warnOfUnknown(
  options: WarningOptions,
  { call, name, known, isSingleQuery }: UnknownOption,
): void {
  const onWarning = typeof options.onWarning === "function" ? options.onWarning : undefined;
  if ((!onWarning || isSingleQuery) && !isNews(onWarning ?? console, call, name)) return;
  const nearest = nearestName(name, known);
  const hint = nearest === undefined ? "" : `; the nearest known one is "${nearest}"`;
  warn({ onWarning }, `${call}: the unknown option ${describe(name)} is ignored${hint}`);
}

function isNews(listener: object, call: string, name: string): boolean {
  let byCall = told.get(listener);
  if (!byCall) told.set(listener, byCall = new Map());
  let names = byCall.get(call);
  if (!names) byCall.set(call, names = new Set());
  if (names.has(name)) return false;
  names.add(name);
  return true;
}

/** The name that takes the fewest edits per letter, whatever the case; the first of equals. */
function nearestName(name: string, known: readonly string[]): string | undefined {
  const given = name.slice(0, 80).toLowerCase();
  const scores = known.map((other) =>
    editDistance(given, other.toLowerCase()) / Math.max(given.length, other.length)
  );
  return known[scores.indexOf(Math.min(...scores))];
}

/** Insertions, deletions, replacements and swaps of neighbours each count one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = rows[i] = [i], above = rows[i - 1];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + +(a[i - 1] !== b[j - 1]));
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (isSwap) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
  }
  return rows[a.length][b.length];
}
