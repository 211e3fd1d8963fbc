/** One step of the file of a variable. */
import { arrayTypeOf } from "../../../core/arrays.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { quote } from "../../source/source.ts";
import type { Variable } from "./case_file.ts";
import { type Model, readPartNumber } from "./geometry_file.ts";
import type { Part } from "./part.ts";
import type { Records } from "./records.ts";

/** Where xx yy zz xy yz xz lie in EnSight's 11 22 33 12 13 23. */
const SYMMETRIC_PLACES = [0, 1, 2, 3, 5, 4];

type Values = Float32Array | Float64Array;

/** Rows of a part that one array of the file stands for. */
interface Run {
  readonly first: number;
  readonly count: number;
  /** How many rows the part has. */
  readonly total: number;
}

/** The values of each wanted part that has any; under `undefined`, those of the shared points. */
export function readVariable(
  records: Records,
  variable: Variable,
  model: Model,
  wanted: ReadonlySet<Part>,
): Map<Part | undefined, Values> {
  const { on, components, name } = variable, what = `the values of ${quote(name)}`;
  const all = new Map<Part | undefined, Values>(), isGold = !model.sharedPositions;
  records.line();
  if (on === "measured node" || (on === "node" && !isGold)) {
    const part = on === "node" ? undefined : model.parts[0];
    const count = part?.pointCount ?? model.sharedPositions!.length / 3;
    all.set(part, toRows(records.floats(count * components, what), components, true));
  }
  const parts = new Map(model.parts.map((part) => [part.number, part]));
  while (records.peek()) {
    const number = readPartNumber(records), part = parts.get(number);
    if (!part) throw records.error("a part of the geometry", `part ${number}`);
    const runs = runsOf(part, on === "element");
    while (records.peek() && !records.peek().startsWith("part")) {
      const [type, mode] = records.take().split(" ");
      const run = runs.get(on === "element" || !/^(coordinates|block)$/.test(type) ? type : "")
        ?.shift();
      if (!run) throw records.error(`a section that part ${number} has`, quote(type));
      const undefinedValue = mode === "undef" ? records.floats(1, what)[0] : undefined;
      const rows = mode === "partial" ? records.integers(records.count(what), what) : undefined;
      if (rows?.some((row) => row < 1 || row > run.count)) {
        throw records.error(`numbers from 1 to ${run.count} for ${what}`, "others");
      }
      const length = (rows?.length ?? run.count) * components;
      if (!wanted.has(part)) {
        records.skip(length, what);
        continue;
      }
      const values = toRows(records.floats(length, what), components, !isGold && type !== "block");
      if (undefinedValue !== undefined) markUndefined(values, components, undefinedValue);
      all.set(part, store(all.get(part), { ...run, rows, values, components }));
    }
  }
  return all;
}

/** The runs of each element type in their order, or under "" that of the points. */
function runsOf({ sections, pointCount }: Part, onElements: boolean): Map<string, Run[]> {
  if (!onElements) return new Map([["", [{ first: 0, count: pointCount, total: pointCount }]]]);
  const runs = new Map<string, Run[]>(),
    total = sections.reduce((sum, { count }) => sum + count, 0);
  let first = 0;
  for (const { type, count } of sections) {
    if (!runs.has(type)) runs.set(type, []);
    runs.get(type)!.push({ first, count, total });
    first += count;
  }
  return runs;
}

/** Gold has all of one component before the next. */
function toRows(stored: Values, components: number, isInRows: boolean): Values {
  if (components === 1) return stored;
  const count = stored.length / components, values = allocate(arrayTypeOf(stored), stored.length);
  const step = isInRows ? components : 1;
  for (let k = 0; k < components; k++) {
    const place = components === 6 ? SYMMETRIC_PLACES[k] : k;
    let from = isInRows ? place : place * count;
    for (let to = k; to < values.length; to += components, from += step) values[to] = stored[from];
  }
  return values;
}

/** The first component speaks for all. */
function markUndefined(values: Values, components: number, mark: number): void {
  for (let at = 0; at < values.length; at += components) {
    if (values[at] === mark) values.fill(NaN, at, at + components);
  }
}

/** Puts a run's values among those of its part, which are NaN until then. */
function store(
  target: Values | undefined,
  run: Run & { rows?: Int32Array; values: Values; components: number },
): Values {
  const { first, count, total, rows, values, components } = run;
  if (!rows && count === total) return values;
  target ??= allocate(arrayTypeOf(values), total * components).fill(NaN);
  if (!rows) target.set(values, first * components);
  rows?.forEach((row, i) => {
    const at = (first + row - 1) * components;
    for (let k = 0; k < components; k++) target[at + k] = values[i * components + k];
  });
  return target;
}
