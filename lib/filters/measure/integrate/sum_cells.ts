/** The kernel of `integrate` and `flux`. Its items are runs of cells, each with its own row of sums. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../../cells/cell_types.ts";
import type { NumberArray } from "../../../core/arrays.ts";
import { stopIfCancelled } from "../../../parallel/job.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { CUBE_CORNERS, cubeWeights, tetraVolume } from "./linear_weights.ts";
import { NodeWeights } from "./node_weights.ts";

/** A field with a row for each point or cell of the mesh. */
export interface Integrand {
  readonly values: NumberArray;
  readonly components: number;
  readonly at: "points" | "cells";
}

export interface SumArgs {
  readonly arrays: CellArrays;
  /** Cells of another dimension, and ghosts, are passed over. */
  readonly dimension: number;
  /** Run `i` has the entries `runs[i]` up to `runs[i + 1]` of `order`, or else those cells. */
  readonly runs: Int32Array;
  readonly order?: Int32Array;
  readonly fields: readonly Integrand[];
  /** Whether to sum only the normal part of the one field, a vector. */
  readonly alongNormals: boolean;
  /** [run][size, then each component of each field, or the flux] */
  readonly sums: Float64Array;
}

export const LONGEST_RUN = 1 << 10;

/** Rows of a field, and what each is multiplied by. */
class Terms {
  count = 0;
  /** Meaningless, but it keeps the compiler from dropping a prefetch. */
  fetched = 0;
  rows = new Int32Array(8 * LONGEST_RUN);
  weights = new Float64Array(8 * LONGEST_RUN);

  /** Keeps room for a whole run of hexahedra after `more` terms. */
  reserve(more: number): void {
    const length = this.count + more + 8 * LONGEST_RUN, { rows, weights } = this;
    if (length <= rows.length) return;
    (this.rows = new Int32Array(2 * length)).set(rows);
    (this.weights = new Float64Array(2 * length)).set(weights);
  }

  sum({ values, components }: Integrand, component: number): number {
    const { rows, weights, count } = this;
    // Four sums, so that no addition waits for the one before it.
    let a = 0, b = 0, c = 0, d = 0, i = 0;
    for (const last = count - 3 | 0; i < last; i = i + 4 | 0) {
      a += weights[i] * values[rows[i] * components + component];
      b += weights[i + 1] * values[rows[i + 1] * components + component];
      c += weights[i + 2] * values[rows[i + 2] * components + component];
      d += weights[i + 3] * values[rows[i + 3] * components + component];
    }
    for (; i < count; i++) a += weights[i] * values[rows[i] * components + component];
    return a + b + (c + d);
  }
}

export const sumCells = defineKernel(import.meta.url, "sumCells", (args: SumArgs) => {
  const { arrays, fields, alongNormals, sums } = args, width = sums.length / (args.runs.length - 1);
  const weights = new NodeWeights(arrays, { alongNormals });
  const nodes = new Terms(), cells = new Terms();
  return (begin, end) => {
    for (let run = begin; run < end; run++) {
      stopIfCancelled();
      if (alongNormals) {
        sumFlux(args, run, weights);
        continue;
      }
      if (!args.order) nodes.fetched ^= prefetchTetrahedra(args, run);
      let at = run * width;
      sums[at++] = listTerms(args, run, weights, nodes, cells);
      for (const field of fields) {
        const terms = field.at === "points" ? nodes : cells;
        for (let k = 0; k < field.components; k++) sums[at++] = terms.sum(field, k);
      }
    }
  };
});

/** Meshers number these with little order. In so short a loop, the cache misses overlap. */
function prefetchTetrahedra({ arrays, runs }: SumArgs, run: number): number {
  const { positions, cellTypes, offsets, connectivity } = arrays;
  if (cellTypes[runs[run]] !== CellType.tetra) return 0;
  let bits = 0;
  for (let at = offsets[runs[run]], stop = offsets[runs[run + 1]]; at < stop; at++) {
    bits ^= +(positions[3 * connectivity[at] + 1] > 0);
  }
  return bits;
}

/** Fills the terms of a run, and returns its size. */
function listTerms(
  { arrays, dimension, runs, order }: SumArgs,
  run: number,
  general: NodeWeights,
  nodes: Terms,
  cells: Terms,
): number {
  const { positions, cellTypes, offsets, connectivity, ghosts } = arrays;
  let { rows, weights } = nodes, total = 0, to = 0, count = 0;
  for (let i = runs[run], last = runs[run + 1]; i < last; i++) {
    const cell = order ? order[i] : i, type = cellTypes[cell];
    const first = offsets[cell], length = offsets[cell + 1] - first;
    if (CELL_DIMENSIONS[type] !== dimension || length === 0 || ghosts?.[cell]) continue;
    const corners = CUBE_CORNERS[type];
    let size: number;
    if (corners) {
      for (let k = 0; k < 8; k++) rows[to + k] = connectivity[first + corners[k]];
      size = cubeWeights(positions, rows, weights, to);
      to += 8;
    } else if (type === CellType.tetra) {
      size = tetraVolume(positions, connectivity, first);
      for (let k = 0; k < 4; k++, to++) {
        rows[to] = connectivity[first + k];
        weights[to] = size / 4;
      }
    } else {
      stopIfCancelled();
      size = general.weigh(cell);
      nodes.count = to;
      nodes.reserve(length);
      ({ rows, weights } = nodes);
      for (let k = 0; k < length; k++, to++) {
        rows[to] = connectivity[first + k];
        weights[to] = general.values[k];
      }
    }
    cells.rows[count] = cell;
    total += cells.weights[count++] = size;
  }
  nodes.count = to;
  cells.count = count;
  return total;
}

function sumFlux(args: SumArgs, run: number, weights: NodeWeights): void {
  const { arrays: { cellTypes, offsets, connectivity, ghosts }, runs, order, sums } = args;
  const { values, at } = args.fields[0];
  for (let i = runs[run]; i < runs[run + 1]; i++) {
    const cell = order ? order[i] : i, first = offsets[cell];
    if (CELL_DIMENSIONS[cellTypes[cell]] !== 2 || ghosts?.[cell]) continue;
    sums[2 * run] += weights.weigh(cell);
    for (let node = 0; first + node < offsets[cell + 1]; node++) {
      const row = 3 * (at === "points" ? connectivity[first + node] : cell);
      for (let k = 0; k < 3; k++) {
        sums[2 * run + 1] += weights.values[3 * node + k] * values[row + k];
      }
    }
  }
}
