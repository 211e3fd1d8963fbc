/** What `integrate` and `flux` share: grouping cells, summing each group, and the table. */
import { gatherRows } from "../../../algorithms/gather_rows.ts";
import { countsToOffsets } from "../../../algorithms/prefix_sums.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS } from "../../../cells/cell_types.ts";
import { distinctName, type NamedColumn, numericColumn, tableOf } from "../../../core/columns.ts";
import { type OptionRules, rule } from "../../../core/options.ts";
import type { FieldTable } from "../../../core/result_table.ts";
import { allocate, share } from "../../../core/shared_memory.ts";
import { cellIdsOf, type DataSet } from "../../../data/data_set.ts";
import { columnOf } from "../../../data/fields/arrow_field.ts";
import type { Field } from "../../../data/fields/field.ts";
import { gatherField } from "../../../data/fields/gather_fields.ts";
import { findField, requireComponents } from "../../../data/point_values.ts";
import { runParallel, THREAD_RULES, type ThreadOptions } from "../../../parallel/run.ts";
import { type Integrand, LONGEST_RUN, type SumArgs, sumCells } from "./sum_cells.ts";

/** Options of the calls that sum over cells. */
export interface GroupOptions extends ThreadOptions {
  /** A cell field of numbers or text. Each of its values gets a row, in ascending order. */
  by?: string;
}

export const GROUP_RULES: OptionRules<GroupOptions> = { ...THREAD_RULES, by: rule.text };

/** What to sum. The fields are as the source stores them, and named as their columns. */
export interface Summation extends Pick<SumArgs, "arrays" | "dimension" | "alongNormals"> {
  readonly fields: readonly (Integrand & { readonly name: string })[];
}

interface Groups {
  /** Group `g` has the entries `starts[g]` up to `starts[g + 1]` of `order`, or else those cells. */
  readonly starts: Int32Array;
  readonly order?: Int32Array;
  readonly keys?: Field;
}

const CELLS_PER_CHUNK = 1 << 13;

export function sumByGroup<Columns>(
  source: DataSet,
  summation: Summation,
  { by, threads }: GroupOptions,
): FieldTable<Columns> {
  const { arrays, alongNormals } = summation, ids = cellIdsOf(source);
  const fields = summation.fields.map(({ values, components, at }) => (
    { values: ids ? gatherRows(values, components, ids, { threads }) : values, components, at }
  ));
  const labels = by === undefined
    ? undefined
    : requireComponents(findField(source, { field: by, at: "cells" }), 1);
  const { starts, order, keys }: Groups = labels
    ? groupCells(arrays, summation.dimension, ids ? gatherField(labels, ids) : labels)
    : { starts: Int32Array.of(0, arrays.cellTypes.length) };

  const widths = [1, ...fields.map(({ components }) => alongNormals ? 1 : components)];
  const { runs, groupOfRun } = cutIntoRuns(starts), count = groupOfRun.length;
  const sums = allocate(Float64Array, count * widths.reduce((a, b) => a + b));
  const chunkSize = Math.ceil(CELLS_PER_CHUNK * (count + 1) / (runs[count] + 1));
  runParallel(sumCells, { ...summation, fields, runs, order, sums }, { count, chunkSize, threads });

  // The runs are added in order, so that the threads have no say in the rounding.
  const totals = widths.map((width) => allocate(Float64Array, width * (starts.length - 1)));
  let at = 0;
  for (const group of groupOfRun) {
    widths.forEach((width, column) => {
      for (let k = 0; k < width; k++) totals[column][group * width + k] += sums[at++];
    });
  }
  return tableOfSums(summation.fields, totals, widths, keys && [by!, keys]);
}

/** `totals` and `widths` are those of the size, then of each field. */
export function tableOfSums<Columns>(
  fields: readonly { readonly name: string }[],
  totals: readonly Float64Array[],
  widths: readonly number[],
  groups?: readonly [name: string, keys: Field],
): FieldTable<Columns> {
  const taken = new Set<string>();
  const claim = (name: string): string => {
    taken.add(name = distinctName(name, taken));
    return name;
  };
  const columns = ["size", ...fields.map(({ name }) => name)]
    .map((name, k): NamedColumn => [claim(name), numericColumn(totals[k], widths[k])]);
  return tableOf(groups ? [[claim(groups[0]), columnOf(groups[1])], ...columns] : columns);
}

/** Only the cells that count are grouped. NaN and null come last. */
function groupCells({ cellTypes, ghosts }: CellArrays, dimension: number, labels: Field): Groups {
  const { values } = labels, groupOfValue = new Map<unknown, number>(), firstCells: number[] = [];
  const groups = new Int32Array(cellTypes.length).fill(-1);
  for (let cell = 0, last: unknown, group = -1; cell < groups.length; cell++) {
    if (CELL_DIMENSIONS[cellTypes[cell]] !== dimension || ghosts?.[cell]) continue;
    if (values[cell] !== last) {
      group = groupOfValue.get(last = values[cell]) ?? firstCells.push(cell) - 1;
      groupOfValue.set(last, group);
    }
    groups[cell] = group;
  }
  const isMissing = (cell: number): number =>
    +(values[cell] === null || Number.isNaN(values[cell]));
  const sorted = Int32Array.from(firstCells)
    .sort((a, b) => isMissing(a) - isMissing(b) || (values[a]! < values[b]! ? -1 : 1));
  const ranks = new Int32Array(sorted.length), starts = new Int32Array(sorted.length + 1);
  sorted.forEach((cell, rank) => ranks[groups[cell]] = rank);
  for (const group of groups) if (group >= 0) starts[ranks[group]]++;
  const order = allocate(Int32Array, countsToOffsets(starts)), next = starts.slice();
  groups.forEach((group, cell) => group < 0 || (order[next[ranks[group]]++] = cell));
  return { starts, order, keys: gatherField(labels, sorted) };
}

function cutIntoRuns(starts: Int32Array): { runs: Int32Array; groupOfRun: number[] } {
  const runs: number[] = [], groupOfRun: number[] = [];
  for (let group = 0; group + 1 < starts.length; group++) {
    for (let at = starts[group]; at < starts[group + 1]; at += LONGEST_RUN) {
      runs.push(at);
      groupOfRun.push(group);
    }
  }
  return { runs: share(Int32Array.from([...runs, starts.at(-1)!])), groupOfRun };
}
