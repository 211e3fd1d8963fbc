/**
 * What contours and clips share. The threads cut chunks of cells and leave their pieces in a pool,
 * the caller numbers the new points across chunks, and the threads write the result.
 */
import { TupleTable } from "../../../algorithms/tuple_table.ts";
import { type CellArrays, prefetchCells } from "../../../cells/cell_arrays.ts";
import { type CutPieces, type Cutter, RUN } from "../../../cells/cut/cut_pieces.ts";
import type { Level } from "../../../cells/cut/level_sides.ts";
import { touchedPoints } from "../../../cells/cut/new_points.ts";
import type { Places } from "../../../cells/split/quad_diagonal.ts";
import type { Scratch } from "../../../core/scratch.ts";
import { allocate, share } from "../../../core/shared_memory.ts";
import { stopIfCancelled } from "../../../parallel/job.ts";
import { collectLists, listAt, type ListPool, storeList } from "../../../parallel/list_pool.ts";
import type { Schedule, ThreadOptions } from "../../../parallel/run.ts";

export const CHUNK_CELLS = 1 << 14;

// The header of a chunk: the cells and corners that it adds to the result, how many of its cells
// change, and how many points the level touches.
export const CELLS = 0;
export const CORNERS = 1;
export const CHANGED = 2;
export const TOUCHED = 3;
/** Only there to keep the prefetch from being optimised away. */
const SINK = 4;
const HEADER = 5;

// The lists that each chunk leaves in the pool.
export const RUN_LIST = 0;
export const CORNER_LIST = 1;
export const EDGE_LIST = 2;
export const FACET_LIST = 3;
export const FLAW_LIST = 4;
const LISTS = 5;

const PREFETCHED_CELLS = 32;

/** The recipe of a result may live in `scratch`. */
export interface Context extends ThreadOptions {
  readonly arrays: CellArrays & Places;
  readonly scratch: Scratch;
}

/** What the chunks leave behind. */
export interface Cuttings {
  /** [chunk][HEADER] */
  readonly headers: Int32Array;
  readonly pool: ListPool<Int32Array>;
}

/** A list of cells in a reused array. */
export interface CellList {
  readonly cells: Int32Array;
  length: number;
}

/** An empty list with room for one chunk. */
export function chunkList({ cellTypes }: CellArrays): CellList {
  return { cells: new Int32Array(Math.min(CHUNK_CELLS, cellTypes.length) + 1), length: 0 };
}

export function overCells({ arrays, threads }: Context): Schedule {
  return { count: arrays.cellTypes.length, chunkSize: CHUNK_CELLS, threads };
}

/** Calls `run`, whose kernel calls `storeChunk`, and numbers the edges of all chunks. */
export function collectCuttings(
  { arrays, scratch }: Context,
  run: (cuttings: Cuttings) => void,
): { cuttings: Cuttings; edges: TupleTable } {
  const chunks = Math.ceil(arrays.cellTypes.length / CHUNK_CELLS);
  const headers = allocate(Int32Array, HEADER * chunks);
  const size = { lists: LISTS * chunks, guess: arrays.connectivity.length + 1024, scratch };
  const pool = collectLists(Int32Array, size, (pool) => run({ headers, pool }));
  const cuttings = { headers, pool };
  return { cuttings, edges: numberEdges(listsOf(cuttings, EDGE_LIST), scratch) };
}

/** Cuts the listed cells in place of the earlier ones. Returns a number for `storeChunk`. */
export function cutListed(
  { arrays, level }: { arrays: CellArrays; level?: Level },
  cutter: Cutter,
  { cells, length }: CellList,
): number {
  let sink = 0;
  cutter.pieces.clear();
  for (let begin = 0; begin < length; begin += PREFETCHED_CELLS) {
    const end = Math.min(length, begin + PREFETCHED_CELLS);
    stopIfCancelled();
    sink ^= prefetchCells(arrays, cells, begin, end);
    if (level) sink ^= prefetchNodes(arrays, level, cells, begin, end);
    for (let k = begin; k < end; k++) cutter.addCell(cells[k]);
  }
  return sink;
}

/** As `prefetchCells`, for the place and the value of every node. */
function prefetchNodes(
  { positions, offsets, connectivity }: CellArrays,
  { values }: Level,
  cells: Int32Array,
  begin: number,
  end: number,
): number {
  let bits = 0;
  for (let k = begin; k < end; k++) {
    for (let at = offsets[cells[k]], stop = offsets[cells[k] + 1]; at < stop; at++) {
      bits ^= +(positions[3 * connectivity[at] + 1] > values[connectivity[at]]);
    }
  }
  return bits;
}

/** Stores the pieces of the chunk from cell `begin` on, and returns its header. */
export function storeChunk(
  { headers, pool, arrays, level }: Cuttings & { arrays: CellArrays; level?: Level },
  begin: number,
  { runs, corners, edges, facets, flaws }: CutPieces,
  sink: number,
): Int32Array {
  const chunk = begin / CHUNK_CELLS,
    header = headers.subarray(HEADER * chunk),
    first = LISTS * chunk;
  let count = 0;
  for (let at = 0; at < runs.length; at += RUN) count += runs.values[at + 1];
  header[CELLS] = count;
  header[CORNERS] = corners.length;
  header[TOUCHED] = level ? touchedPoints(arrays.positions, level, edges).size : 0;
  header[SINK] = sink;
  storeList(pool, first + RUN_LIST, runs.view());
  storeList(pool, first + CORNER_LIST, corners.view());
  storeList(pool, first + EDGE_LIST, edges.keys.subarray(0, 2 * edges.count));
  storeList(pool, first + FACET_LIST, facets.view());
  storeList(pool, first + FLAW_LIST, flaws.view());
  return header;
}

/** One of the lists of a chunk. */
export function listOf({ pool }: Cuttings, chunk: number, list: number): Int32Array {
  return listAt(pool, LISTS * chunk + list);
}

/** That list of every chunk. */
export function listsOf(cuttings: Cuttings, list: number): Int32Array[] {
  return Array.from(
    { length: cuttings.headers.length / HEADER },
    (_, chunk) => listOf(cuttings, chunk, list),
  );
}

/** The sum of one entry of the headers. */
export function total({ headers }: Cuttings, entry: number): number {
  let sum = 0;
  for (let at = entry; at < headers.length; at += HEADER) sum += headers[at];
  return sum;
}

/** [chunk]: its first cell and corner in the result. */
export function chunkStarts(
  { headers }: Cuttings,
  firstCell: number,
  firstCorner: number,
): Int32Array {
  const starts = [firstCell, firstCorner];
  for (let at = 0; at < headers.length; at += HEADER) {
    starts.push(starts.at(-2)! + headers[at + CELLS], starts.at(-1)! + headers[at + CORNERS]);
  }
  return share(Int32Array.from(starts));
}

/** Gathers the distinct edges of all chunks, and writes each one's number over its first end. */
function numberEdges(lists: Int32Array[], scratch: Scratch): TupleTable {
  const edges = new TupleTable(2, lists.reduce((sum, list) => sum + list.length / 2, 0), scratch);
  for (const list of lists) {
    for (let at = 0; at < list.length; at += 2) list[at] = edges.internPair(list[at], list[at + 1]);
  }
  return edges;
}
