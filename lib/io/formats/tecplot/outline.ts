/** The variables, zones and times of a Tecplot text file, found without reading its numbers. */
import { CELL_DIMENSIONS } from "../../../cells/cell_types.ts";
import { quote, type Source } from "../../source/source.ts";
import { numberedName } from "../mesh_parts.ts";
import { Tokens } from "./tokens.ts";
import { readZone, type Zone } from "./zone.ts";

export interface Outline {
  readonly variables: readonly string[];
  /** The variable of x, y and z; -1 for an axis that has none. */
  readonly axes: readonly number[];
  readonly zones: readonly Zone[];
  readonly times: number[];
}

export function readOutline(source: Source): Outline {
  if (/^#!(TDV|SZPLT)/.test(source.head)) {
    throw source.error(0, "Tecplot text", "a binary Tecplot file; write it as ASCII (.dat)");
  }
  const tokens = new Tokens(source), zones: Zone[] = [], skipped = new Set<string>();
  let variables: string[] = [];
  while (tokens.hasMore()) {
    const record = tokens.peekRecord(), { at } = tokens;
    // Rows may follow the variables at once, as one ordered zone.
    if (!record && !(variables.length > 0 && zones.length === 0 && tokens.atNumber())) {
      throw source.error(at, "a Tecplot record, such as VARIABLES or ZONE", quote(tokens.line()));
    }
    tokens.at += record?.length ?? 0;
    if (record === "VARIABLES") {
      const names = readNames(tokens);
      if (zones.length === 0) variables = names;
      else if (names.length !== variables.length) {
        throw source.error(at, `${variables.length} variables, as above`, names.length);
      }
    } else if (record === "ZONE" || !record) {
      if (variables.length === 0) variables = namesOfColumns(new Tokens(source, tokens.at));
      zones.push(readZone(tokens, variables.length, zones));
    } else if (record === "TITLE" || record === "FILETYPE") {
      tokens.acceptEquals();
      if (
        !tokens.peekRecord() && tokens.token().toUpperCase() === "SOLUTION" && record === "FILETYPE"
      ) {
        throw source.error(at, "a file with a grid", "only a solution; write both as one file");
      }
      tokens.skipToRecord();
    } else {
      skipped.add(record);
      tokens.skipToRecord();
    }
  }
  if (zones.length === 0) throw source.error(source.size, "a Tecplot ZONE", "none");
  if (skipped.size > 0) source.warn(`skipped the records ${[...skipped].join(", ")}`);
  return { variables, axes: axesOf(variables, zones), zones, times: timesOf(zones) };
}

function readNames(tokens: Tokens): string[] {
  const names = new Set<string>();
  tokens.acceptEquals();
  while (tokens.hasMore() && !tokens.peekRecord() && !tokens.atNumber()) {
    const name = tokens.token();
    names.add(numberedName(name || `V${names.size + 1}`, names));
  }
  return [...names];
}

/** A file without VARIABLES has as many as its first row has values. */
function namesOfColumns(tokens: Tokens): string[] {
  tokens.line();
  while (tokens.hasMore() && !tokens.atNumber()) tokens.line();
  const start = tokens.at;
  tokens.line();
  return Array.from(
    { length: Math.min(1000, tokens.countValues(start, tokens.at)) },
    (_, k) => `V${k + 1}`,
  );
}

/** By name where there are such as `X`, `x [m]`, `x/c` or `CoordinateX`; else the first variables. */
function axesOf(variables: readonly string[], zones: readonly Zone[]): number[] {
  const axes = ["x", "y", "z"].map((axis) => {
    const named = new RegExp(
      `^(coord(inates?)?[ _]?)?${axis}([ _-]?coord(inate)?)?\\s*($|[([/,])`,
      "i",
    );
    return variables.findIndex((name) => named.test(name));
  });
  const dimension = zones.reduce(
    (most, { dimensions, type }) =>
      Math.max(
        most,
        dimensions ? dimensions.filter((size) => size > 1).length : CELL_DIMENSIONS[type],
      ),
    1,
  );
  if (axes.filter((axis) => axis >= 0).length >= dimension) return axes;
  return axes.map((_, k) => k < Math.min(Math.max(dimension, 2), variables.length) ? k : -1);
}

/** Where any zone has a strand, those without are static. Tecplot gives static zones the time 0. */
function timesOf(zones: readonly Zone[]): number[] {
  const hasStrands = zones.some(({ strand }) => strand > 0);
  const timed = zones.filter(({ strand, time }) => hasStrands ? strand > 0 : time !== undefined);
  const times = [...new Set(timed.map(({ time = 0 }) => time))].sort((a, b) => a - b);
  return !hasStrands && times.length === 1 && times[0] === 0 ? [] : times;
}

/** The zones that show at a step: static ones, and the latest of each strand that has not ended. */
export function zonesAt({ zones, times }: Outline, step: number): Zone[] {
  if (times.length === 0) return [...zones];
  const now = times[step], latest = new Map<number, number>(), goesOn = new Set<number>();
  for (const { strand, time = 0 } of zones) {
    if (strand <= 0) continue;
    if (time <= now) latest.set(strand, Math.max(time, latest.get(strand) ?? time));
    if (time >= now) goesOn.add(strand);
  }
  return zones.filter(({ strand, time }) => {
    if (strand > 0) return goesOn.has(strand) && (time ?? 0) === latest.get(strand);
    return latest.size > 0 || time === undefined || time === now;
  });
}
