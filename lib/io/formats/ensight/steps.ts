/** Which file, and which part of it, holds something at a time. */
import { withCompanion } from "../../source/companion_files.ts";
import { PEEK_BYTES } from "../../source/content.ts";
import { Progress } from "../../source/progress.ts";
import type { Source } from "../../source/source.ts";
import { searchable } from "../../text/decode_text.ts";
import type { CaseFile, Listed, TimeSet } from "./case_file.ts";
import { type Encoding, encodingOf, openRecords, type Records } from "./records.ts";

const BEGIN = "BEGIN TIME STEP";
/** The first step begins within the first two lines of a file. */
const FIRST_STEP_BYTES = 200;

/** The step `index` of the `count` in a file. */
export interface Place {
  readonly name: string;
  readonly index: number;
  readonly count: number;
  readonly at: number;
}

/** The times of all sets. */
export function timesOf({ timeSets }: CaseFile): number[] {
  return [...new Set([...timeSets.values()].flatMap(({ times }) => times))].sort((a, b) => a - b);
}

/** The last step of a set that is not after `time`, or else its first. */
export function stepAt(set: TimeSet | undefined, time: number): number {
  const times = set?.times ?? [];
  let step = -1;
  times.forEach((each, i) => {
    if (each <= time && (step < 0 || each >= times[step])) step = i;
  });
  return Math.max(0, step);
}

/** A name with stars that states no time set has the first. */
export function timeSetOf(source: Source, file: CaseFile, listed: Listed): TimeSet | undefined {
  const { timeSet, pattern, at } = listed, hasStars = pattern.includes("*");
  if (timeSet === undefined && !hasStars) return undefined;
  const set = file.timeSets.get(timeSet ?? [...file.timeSets.keys()][0]);
  if (set || !hasStars) return set;
  throw source.error(at, `the time set ${timeSet ?? 1}`, "none");
}

export function placeOf(source: Source, file: CaseFile, listed: Listed, step: number): Place {
  const { pattern, fileSet, at } = listed, set = timeSetOf(source, file, listed);
  const named = (number = 0): string =>
    pattern.replace(/\*+/g, ({ length }) => String(number).padStart(length, "0"));
  const files = fileSet === undefined ? undefined : file.fileSets.get(fileSet);
  if (!files) {
    const name = named(set?.numbers[step]), count = name === pattern ? set?.times.length ?? 1 : 1;
    return { name, index: count > 1 ? step : 0, count, at };
  }
  let index = step;
  for (const { number, steps } of files) {
    if (index < steps) return { name: named(number), index, count: steps, at };
    index -= steps;
  }
  throw source.error(at, `${step + 1} steps or more in file set ${fileSet}`, step - index);
}

/** Opens the records of a step. Only a geometry file says its `encoding`. */
export function withStep<Result>(
  source: Source,
  place: Place,
  encoding: Encoding | undefined,
  read: (records: Records) => Result,
): Promise<Result> {
  const progress = Progress.of({ signal: source.progress.signal });
  const companion = { name: place.name, at: place.at, kind: "data file", progress };
  return withCompanion(source, companion, async (file) => {
    const own = encoding ?? encodingOf(file), first = file.text(0, FIRST_STEP_BYTES).indexOf(BEGIN);
    if (first < 0) return read(openRecords(file, own));
    const starts = await source.remember(`steps ${place.at}`, place.name, () => [first]);
    const start = findStep(file, starts, place);
    const records = openRecords(file, own, own.kind === "fortran" ? start - 4 : start);
    records.line();
    records.hasSteps = true;
    return read(records);
  });
}

/** Where a step begins. `starts` has those of the first steps, and grows. */
function findStep(file: Source, starts: number[], { index, count }: Place): number {
  while (starts.length <= index) {
    // Steps mostly have one length, and then those between need not be read.
    const stride = starts[1] - starts[0], guess = starts[0] + index * stride;
    const isEven = Math.floor((file.size + 4 - starts[0]) / stride) === count;
    if (starts.length === 2 && isEven && file.text(guess, BEGIN.length) === BEGIN) return guess;
    let at = starts.at(-1)! + 1, found = -1;
    for (; at < file.size; at += PEEK_BYTES - BEGIN.length) {
      found = searchable(file.content.peek(at, PEEK_BYTES)).indexOf(BEGIN);
      if (found >= 0) break;
    }
    if (found < 0) throw file.error(file.size, `${count} time steps`, starts.length);
    starts.push(at + found);
  }
  return starts[index];
}
