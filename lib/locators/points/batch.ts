/** Many queries at once, in spatial order and on every thread. */
import { countsToOffsets } from "../../algorithms/prefix_sums.ts";
import { LimitError } from "../../core/errors.ts";
import { checkMemory } from "../../core/memory_limit.ts";
import type { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { binPoints } from "../../geometry/bin_points.ts";
import { stopIfCancelled } from "../../parallel/job.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { collectLists, emptyPool, type ListPool, ListWriter } from "../../parallel/list_pool.ts";
import { runParallel } from "../../parallel/run.ts";
import { GridSearch } from "./grid_search.ts";
import type { PointIndex, Searchable } from "./indexes.ts";
import { Neighbors, NO_ID } from "./neighbors.ts";
import { OctreeSearch } from "./octree_search.ts";

/** What is asked of every query. */
export interface Question {
  /** The most neighbours: in all, or in each octant. */
  readonly k: number;
  /** The largest squared distance. */
  readonly limit: number;
  readonly perOctant: boolean;
}

/** Neighbours in order of distance. */
export interface Answers {
  readonly ids: Int32Array;
  readonly distances: Float64Array;
  /** Where those of each query begin. Without offsets each has one, or -1 and NaN. */
  readonly offsets: Int32Array | null;
}

/** A list for each row: [neighbour][id, distance]. */
type NeighborPool = ListPool<Float64Array>;

interface BatchArgs {
  readonly searchable: Searchable;
  readonly question: Question;
  /** The queries in spatial order. */
  readonly xyz: Float64Array;
  /** The row of the result for each; its complement once the query is answered. */
  readonly rows: Int32Array;
  /** Where the answers go: in place, or to a pool if their lengths are not known. */
  readonly out: Answers | NeighborPool;
  /** How many searches gave up. */
  readonly unanswered: Int32Array;
}

const QUERIES_PER_CHUNK = 4096;
/** The numbers that a neighbour takes in a pool. */
const WIDTH = 2;
/** The room for lists of unknown length is judged from one query in this many. */
const SAMPLE_STRIDE = 61;
const LEAST_GUESSED = 1 << 12;
const MOST_GUESSED = 1 << 26;

/** Queries that are ready to be put to an index, once or several times. */
export class Batch {
  readonly #index: PointIndex;
  readonly #queries: Float64Array;
  readonly #binned: { xyz: Float64Array; slots: Int32Array };
  readonly #rows: Int32Array;
  readonly #scratch: Scratch;
  readonly #threads?: number;
  #status?: Int32Array;

  constructor(index: PointIndex, queries: Float64Array, scratch: Scratch, threads?: number) {
    this.#index = index;
    this.#queries = queries;
    this.#scratch = scratch;
    this.#threads = threads;
    this.#binned = binPoints(queries, index.store.box, { scratch, threads });
    this.#rows = scratch.take(Int32Array, queries.length / 3);
  }

  /** The nearest point of each query. */
  nearest(limit: number): Answers {
    const count = this.#rows.length;
    const ids = allocate(Int32Array, count), distances = allocate(Float64Array, count);
    return this.#run({ k: 1, limit, perOctant: false }, { ids, distances, offsets: null });
  }

  /** A list for each query. */
  lists(question: Question): Answers {
    if (question.limit < Infinity || question.perOctant) return this.#pooledLists(question);
    const size = Math.min(question.k, this.#index.store.count), status = this.status();
    return this.#run(question, allocateLists(status.length, (row) => size & ~status[row]));
  }

  /** For each query, 0 if it is finite and there are points at all, else -1. */
  status(): Int32Array {
    if (this.#status) return this.#status;
    const status = new Int32Array(this.#rows.length), query = new Neighbors(), xyz = this.#queries;
    for (let row = 0; row < status.length; row++) status[row] = +query.moveTo(xyz, 3 * row) - 1;
    return this.#status = this.#index.store.count === 0 ? status.fill(-1) : status;
  }

  #pooledLists(question: Question): Answers {
    const count = this.#rows.length, guess = WIDTH * this.#guessTotal(question);
    const size = { lists: count, guess, width: WIDTH, scratch: this.#scratch };
    const pool = collectLists<Float64Array>(Float64Array, size, (out) => this.#run(question, out));
    const answers = allocateLists(count, (row) => pool.lengths[row] / WIDTH);
    const schedule = { count, chunkSize: QUERIES_PER_CHUNK, threads: this.#threads };
    runParallel(unpackLists, { pool, answers }, schedule);
    return answers;
  }

  /** A generous estimate of the neighbours of all queries together. */
  #guessTotal(question: Question): number {
    const count = Math.floor(this.#rows.length / SAMPLE_STRIDE), scratch = this.#scratch;
    if (count === 0) return LEAST_GUESSED;
    const xyz = scratch.take(Float64Array, 3 * count);
    for (let i = 0; i < xyz.length; i++) {
      xyz[i] = this.#queries[(i - i % 3) * SAMPLE_STRIDE + i % 3];
    }
    const sample = new Batch(this.#index, xyz, scratch, this.#threads);
    // A pool without room only counts.
    const { demand } = sample.#run(question, emptyPool<Float64Array>(Float64Array, count));
    const mean = Number(demand[0]) / WIDTH / count;
    const guess = LEAST_GUESSED + Math.ceil(1.5 * mean * this.#rows.length);
    return Math.min(guess, MOST_GUESSED);
  }

  #run<Out extends BatchArgs["out"]>(question: Question, out: Out): Out {
    const index = this.#index, threads = this.#threads, rows = this.#rows;
    const { xyz, slots } = this.#binned, unanswered = allocate(Int32Array, 1);
    runParallel(invertSlots, { slots, rows }, { count: rows.length, chunkSize: 1 << 16, threads });
    const schedule = { count: rows.length, chunkSize: QUERIES_PER_CHUNK, threads };
    const ask = (searchable: Searchable): void =>
      runParallel(answerQueries, { searchable, question, xyz, rows, out, unanswered }, schedule);
    ask((question.perOctant ? index.octree() : index).searchable(threads));
    if (unanswered[0] > 0) ask(index.fallback(unanswered[0], threads));
    return out;
  }
}

function allocateLists(count: number, lengthOf: (row: number) => number): Answers {
  const offsets = allocate(Int32Array, count + 1);
  for (let row = 0; row < count; row++) offsets[row] = lengthOf(row);
  const total = countsToOffsets(offsets);
  if (total > NO_ID) {
    throw new LimitError(`A result holds at most ${NO_ID} neighbours, found ${total}`);
  }
  checkMemory(12 * total, () => `A result of ${total} neighbours`);
  return { ids: allocate(Int32Array, total), distances: allocate(Float64Array, total), offsets };
}

export const unpackLists = defineKernel(
  import.meta.url,
  "unpackLists",
  ({ pool, answers }: { pool: NeighborPool; answers: Answers }) => (begin, end) => {
    const { items, starts } = pool, { ids, distances } = answers, offsets = answers.offsets!;
    for (let row = begin; row < end; row++) {
      for (let to = offsets[row], at = starts[row]; to < offsets[row + 1]; to++, at += WIDTH) {
        ids[to] = items[at];
        distances[to] = items[at + 1];
      }
    }
  },
);

export const invertSlots = defineKernel(
  import.meta.url,
  "invertSlots",
  ({ slots, rows }: { slots: Int32Array; rows: Int32Array }) => (begin, end) => {
    for (let row = begin; row < end; row++) rows[slots[row]] = row;
  },
);

export const answerQueries = defineKernel<BatchArgs>(import.meta.url, "answerQueries", (args) => {
  const { searchable, question, xyz, rows, out } = args, found = new Neighbors();
  found.k = question.k;
  found.limit = question.limit;
  const search = "tree" in searchable
    ? new OctreeSearch(searchable.tree)
    : new GridSearch(searchable.grid, searchable.isExhaustive);
  const writer = "items" in out ? new ListWriter(out) : undefined;
  return (begin, end) => {
    let unanswered = 0;
    for (let slot = begin; slot < end; slot++) {
      const row = rows[slot];
      if (row < 0) continue;
      stopIfCancelled();
      if (!found.moveTo(xyz, 3 * slot)) found.clear();
      else if (question.perOctant && search instanceof OctreeSearch) search.searchOctants(found);
      else if (!search.search(found)) {
        unanswered++;
        continue;
      }
      if (writer) writeToPool(found, writer, row);
      else writeInPlace(found, out as Answers, row);
      rows[slot] = ~row;
    }
    writer?.flush();
    Atomics.add(args.unanswered, 0, unanswered);
  };
});

function writeToPool(found: Neighbors, writer: ListWriter, row: number): void {
  const start = writer.open(row, WIDTH * found.size), { items } = writer;
  for (let rank = 0, at = start; rank < found.size; rank++, at += WIDTH) {
    items[at] = found.ids[rank];
    items[at + 1] = found.distance(rank);
  }
}

function writeInPlace(found: Neighbors, { ids, distances, offsets }: Answers, row: number): void {
  if (offsets === null && found.size === 0) {
    ids[row] = -1;
    distances[row] = NaN;
  }
  for (let rank = 0, at = offsets === null ? row : offsets[row]; rank < found.size; rank++, at++) {
    ids[at] = found.ids[rank];
    distances[at] = found.distance(rank);
  }
}
