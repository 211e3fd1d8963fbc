/** The threaded pass of a cut: each chunk of cells is classified, cut and counted. */
import { type CellArrays, prefetchCells } from "../../cells/cell_arrays.ts";
import { CellCutter, type Cut, RUN } from "../../cells/cut/cell_cutter.ts";
import { touchedPoints } from "../../cells/cut/new_points.ts";
import { IRREGULAR } from "../../cells/split/split_templates.ts";
import { defineKernel, type Kernel } from "../../parallel/kernel.ts";
import { listAt, type ListPool, storeList } from "../../parallel/list_pool.ts";
import {
  type CellList,
  DROPPED,
  listBySides,
  markPoints,
  planWhole,
  type Tally,
} from "./classify_cells.ts";

export const CHUNK_CELLS = 1 << 14;

// The header of a chunk: the cells and corners that it adds to the result, how many of its cells
// change, and how many points the level touches.
export const CELLS = 0;
export const CORNERS = 1;
export const CHANGED = 2;
export const TOUCHED = 3;
/** Only there to keep the prefetch from being optimised away. */
const SINK = 4;
export const HEADER = 5;

// The lists that each chunk's cutter leaves in the pool.
export const RUN_LIST = 0;
export const CORNER_LIST = 1;
export const EDGE_LIST = 2;
export const FACET_LIST = 3;
export const LISTS = 4;

/** What the chunks leave behind. */
export interface Cuttings {
  /** [chunk][HEADER] */
  readonly headers: Int32Array;
  readonly pool: ListPool<Int32Array>;
}

/** For the cells that are kept whole; a contour has none. */
export interface Keeping {
  /** Per cell: its plan, DROPPED, UNSPLIT, or IRREGULAR if it went to the cutter. */
  readonly plans: Uint8Array;
  readonly keepWhole: boolean;
  /** If given, set to 1 for each point of the input that the result has. */
  readonly used?: Uint8Array;
}

interface ChunkArgs extends Cuttings {
  readonly arrays: CellArrays;
  /** Without a cut, every cell is kept. */
  readonly cut?: Cut;
  readonly keeping?: Keeping;
}

const PREFETCHED_CELLS = 32;

/** One of the lists of a chunk. */
export function listOf({ pool }: Cuttings, chunk: number, list: number): Int32Array {
  return listAt(pool, LISTS * chunk + list);
}

export const cutChunks: Kernel<ChunkArgs> = defineKernel(import.meta.url, "cutChunks", (args) => {
  const { arrays, cut, keeping } = args, cutter = new CellCutter(arrays, cut, keeping?.used);
  const room = Math.min(CHUNK_CELLS, arrays.cellTypes.length) + 1;
  const [whole, listed] = [0, 1].map((): CellList => ({ cells: new Int32Array(room), length: 0 }));
  return (begin, end) => {
    const header = args.headers.subarray(HEADER * (begin / CHUNK_CELLS));
    if (cut) listBySides(arrays, cut, [begin, end], { whole, cut: listed });
    else listAll(begin, end, whole, listed);
    keeping?.plans.fill(DROPPED, begin, end);
    const tally = keeping
      ? planChunk(arrays, keeping, whole, listed)
      : { cells: 0, corners: 0, unchanged: 0 };
    header[SINK] = cutListed(arrays, cutter, listed);
    header[CELLS] = tally.cells + countSimplices(cutter.runs.view());
    header[CORNERS] = tally.corners + cutter.corners.length;
    header[CHANGED] = end - begin - tally.unchanged;
    header[TOUCHED] = cut ? touchedPoints(arrays.positions, cut, cutter.edges).size : 0;
    store(cutter, args.pool, LISTS * (begin / CHUNK_CELLS));
  };
});

function listAll(begin: number, end: number, whole: CellList, listed: CellList): void {
  for (let cell = begin; cell < end; cell++) whole.cells[cell - begin] = cell;
  whole.length = end - begin;
  listed.length = 0;
}

function planChunk(arrays: CellArrays, keeping: Keeping, whole: CellList, listed: CellList): Tally {
  const { plans, used } = keeping, cutCount = listed.length;
  for (let k = 0; k < cutCount; k++) plans[listed.cells[k]] = IRREGULAR;
  const tally = planWhole(arrays, keeping, whole, listed);
  if (listed.length > cutCount) listed.cells.subarray(0, listed.length).sort();
  if (used) markPoints(arrays, plans, whole, used);
  return tally;
}

function cutListed(arrays: CellArrays, cutter: CellCutter, { cells, length }: CellList): number {
  let sink = 0;
  cutter.clear();
  for (let begin = 0; begin < length; begin += PREFETCHED_CELLS) {
    const end = Math.min(length, begin + PREFETCHED_CELLS);
    sink ^= prefetchCells(arrays, cells, begin, end);
    for (let k = begin; k < end; k++) cutter.addCell(cells[k]);
  }
  return sink;
}

function countSimplices(runs: Int32Array): number {
  let count = 0;
  for (let at = 0; at < runs.length; at += RUN) count += runs[at + 1];
  return count;
}

function store(cutter: CellCutter, pool: ListPool<Int32Array>, first: number): void {
  const { runs, corners, edges, facets } = cutter;
  storeList(pool, first + RUN_LIST, runs.view());
  storeList(pool, first + CORNER_LIST, corners.view());
  storeList(pool, first + EDGE_LIST, edges.keys.subarray(0, 2 * edges.count));
  storeList(pool, first + FACET_LIST, facets.view());
}
