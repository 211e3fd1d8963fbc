/** Runs many ray, distance or region queries on a box tree, on every thread. */
import { gatherRows } from "../../algorithms/gather_rows.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { checkMemory } from "../../core/memory_limit.ts";
import type { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { binPoints } from "../../geometry/bin_points.ts";
import { stopIfCancelled } from "../../parallel/job.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { collectLists, type ListPool, storeList } from "../../parallel/list_pool.ts";
import { runParallel } from "../../parallel/run.ts";
import {
  ANSWER,
  FROM,
  PCOORDS,
  POSITION,
  RADIUS,
  ROW_COUNT,
  TO,
  VALUE,
} from "../../wasm/box_tree_memory.ts";
import { ROW, withWorkspaces } from "./kernel.ts";
import { type ListQueryKind, type RowQueryKind, TreeSearcher, widthOf } from "./searcher.ts";
import { type BoxTree, threadsOn, TreeView } from "./tree.ts";

/** Many queries of two vectors each, on shared memory. A side of one vector serves them all. */
export interface Batch {
  readonly arrays: CellArrays;
  readonly tree: BoxTree;
  readonly count: number;
  readonly first: Float64Array;
  readonly second: Float64Array;
  readonly radius: number;
  readonly threads?: number;
}

/** Columns of answers, with -1 and NaN where there is none. */
export interface Answers {
  readonly cells: Int32Array;
  readonly values: Float64Array;
  /** Empty for queries that have no place for an answer. */
  readonly positions: Float64Array;
  readonly pcoords: Float64Array;
}

/** A list for each query, of `widthOf(kind)` numbers to an entry. */
export interface Lists {
  readonly pool: ListPool<Float64Array>;
  /** How many entries each query has: -1 for a void one. */
  readonly counts: Int32Array;
}

interface Job<QueryKind> {
  readonly kind: QueryKind;
  readonly batch: Batch;
  readonly nextWorkspace: Int32Array;
}

const ROWS_PER_CHUNK = 8 * ROW_COUNT;
const LISTS_PER_CHUNK = 256;
/** Room for this many items a query is set aside at first; pages never written cost nothing. */
const GUESSED_LENGTH = 16;
const MOST_GUESSED = 1 << 26;
const LEAST_GUESSED = 1 << 14;

/** With `scratch`, the answers are temporaries. */
export function answerBatch(
  kind: RowQueryKind,
  batch: Batch,
  { scratch, hasPlaces = true }: { scratch?: Scratch; hasPlaces?: boolean } = {},
): Answers {
  const take: typeof allocate = scratch ? scratch.take.bind(scratch) : allocate;
  const { count } = batch, threads = threadsOn(batch.tree, batch.threads);
  const places = hasPlaces ? 3 * count : 0;
  const answers = {
    cells: take(Int32Array, count),
    values: take(Float64Array, count),
    positions: take(Float64Array, places),
    pcoords: take(Float64Array, places),
  };
  withWorkspaces(batch.tree, (nextWorkspace) => {
    const args = { kind, batch, nextWorkspace, answers };
    runParallel(answerRows, args, { count, chunkSize: ROWS_PER_CHUNK, threads });
  });
  return answers;
}

/** Has `answer` take points in spatial order: neighbours search the same nodes. */
export function answerPoints(
  batch: Batch,
  scratch: Scratch,
  answer: (binned: Batch) => Answers,
): Answers {
  const view = new TreeView(batch.tree), options = { scratch, threads: batch.threads };
  const { xyz, slots } = binPoints(batch.first, view.worldBox(view.root, []), options);
  const binned = answer({ ...batch, first: xyz, second: xyz });
  const restore = <T extends NumberArray>(column: T): T =>
    column.length > 0 ? gatherRows(column, column.length / batch.count, slots, options) : column;
  return {
    cells: restore(binned.cells),
    values: restore(binned.values),
    positions: restore(binned.positions),
    pcoords: restore(binned.pcoords),
  };
}

export function listBatch(kind: ListQueryKind, batch: Batch): Lists {
  const { count } = batch, width = widthOf(kind), counts = allocate(Int32Array, count);
  const threads = threadsOn(batch.tree, batch.threads);
  const guess = Math.min(MOST_GUESSED, width * (LEAST_GUESSED + GUESSED_LENGTH * count));
  const pool = collectLists<Float64Array>(Float64Array, { lists: count, guess, width }, (pool) => {
    // The table takes as much again.
    checkMemory(
      2 * pool.items.byteLength,
      () => `A result of ${pool.items.length / width} entries`,
    );
    withWorkspaces(batch.tree, (nextWorkspace) => {
      const args = { kind, batch, nextWorkspace, pool, counts };
      runParallel(fillLists, args, { count, chunkSize: LISTS_PER_CHUNK, threads });
    });
  });
  return { pool, counts };
}

function loadRow(
  { first, second, radius }: Batch,
  query: number,
  rows: Float64Array,
  at: number,
): void {
  const i = first.length > 3 ? 3 * query : 0, j = second.length > 3 ? 3 * query : 0;
  for (let k = 0; k < 3; k++) {
    rows[at + FROM + k] = first[i + k];
    rows[at + TO + k] = second[j + k];
  }
  rows[at + RADIUS] = radius;
}

function storeRow(answers: Answers, query: number, rows: Float64Array, at: number): void {
  const { cells, values, positions, pcoords } = answers;
  const isFound = (cells[query] = rows[at + ANSWER]) >= 0;
  values[query] = isFound ? rows[at + VALUE] : NaN;
  for (let k = 0; k < 3 && positions.length > 0; k++) {
    positions[3 * query + k] = isFound ? rows[at + POSITION + k] : NaN;
    pcoords[3 * query + k] = isFound ? rows[at + PCOORDS + k] : NaN;
  }
}

export const answerRows = defineKernel(
  import.meta.url,
  "answerRows",
  ({ kind, batch, nextWorkspace, answers }: Job<RowQueryKind> & { answers: Answers }) => {
    const searcher = new TreeSearcher(batch.arrays, batch.tree, nextWorkspace), { rows } = searcher;
    return (begin, end) => {
      for (let first = begin; first < end; first += ROW_COUNT) {
        stopIfCancelled();
        const count = Math.min(ROW_COUNT, end - first);
        for (let row = 0; row < count; row++) loadRow(batch, first + row, rows, row * ROW);
        searcher.answer(kind, count);
        for (let row = 0; row < count; row++) storeRow(answers, first + row, rows, row * ROW);
      }
    };
  },
);

export const fillLists = defineKernel(
  import.meta.url,
  "fillLists",
  ({ kind, batch, nextWorkspace, pool, counts }: Job<ListQueryKind> & Lists) => {
    const searcher = new TreeSearcher(batch.arrays, batch.tree, nextWorkspace);
    return (begin, end) => {
      for (let query = begin; query < end; query++) {
        stopIfCancelled();
        loadRow(batch, query, searcher.rows, 0);
        const list = searcher.list(kind);
        counts[query] = list ? list.length / widthOf(kind) : -1;
        if (list) storeList(pool, query, list);
      }
    };
  },
);
