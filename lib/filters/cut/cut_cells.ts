/**
 * Splitting, clipping and contouring of straight cells. The threads survey and cut chunks of cells,
 * the caller numbers the new points across chunks, and the threads write the result.
 */
import { TupleTable } from "../../algorithms/tuple_table.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import type { Part } from "../../cells/cut/case_tables.ts";
import type { Cut } from "../../cells/cut/cell_cutter.ts";
import { exposedFacets } from "../../cells/cut/level_facets.ts";
import { classifyPoints, type Level } from "../../cells/cut/level_sides.ts";
import { blendsOfEdges, snapToLevel } from "../../cells/cut/new_points.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate, sequence, share, sharedCopy } from "../../core/shared_memory.ts";
import { joinBlends, type PointRecipe } from "../../geometry/point_recipe.ts";
import { runParallel, type Schedule, type ThreadOptions } from "../../parallel/run.ts";
import {
  CELLS,
  CHANGED,
  CHUNK_CELLS,
  CORNERS,
  cutChunks,
  type Cuttings,
  EDGE_LIST,
  FACET_LIST,
  HEADER,
  type Keeping,
  listOf,
  TOUCHED,
} from "./cut_chunks.ts";
import {
  allocateCells,
  checkCornerCount,
  fillCells,
  type NewCells,
  SIMPLEX_TYPES,
} from "./write_cells.ts";

/** Cells, and how to make their points. Without a recipe the points are the input's. */
export interface Derived extends NewCells {
  readonly recipe?: PointRecipe;
}

/** The recipe of a result may live in `scratch`. */
export interface Context extends ThreadOptions {
  readonly arrays: CellArrays;
  readonly scratch: Scratch;
}

/** Every cell as simplices. All points are kept, and any new ones follow them. */
export function splitCells(context: Context): Derived {
  return keepPart(context, undefined, false);
}

/** The simplices on one side of a level, with only the points that they use. */
export function clipCells(
  context: Context,
  level: Level,
  { invert, keepWhole }: { invert?: boolean; keepWhole?: boolean },
): Derived {
  return keepPart(context, classify(context, level, invert ? "below" : "above"), !!keepWhole);
}

/** Where `values` equals each of `levels`, one after the other. */
export function contourCells(
  context: Context,
  values: NumberArray,
  levels: readonly number[],
): Derived {
  const { arrays } = context;
  const lots = levels.map((value) => {
    if (levels.length === 1) return traceLevel(context, { values, value }, context.scratch);
    // Each of many levels gives its large temporaries back, and keeps only what it filled.
    return Scratch.use((scratch) => {
      const lot = traceLevel({ ...context, scratch }, { values, value }, context.scratch);
      return { ...lot, cuttings: { ...lot.cuttings, pool: sharedCopy(lot.cuttings.pool) } };
    });
  });
  const out = allocateCells(
    lots.reduce((sum, lot) => sum + total(lot.cuttings, CELLS) + lot.facets.length, 0),
    lots.reduce(
      (sum, lot) =>
        lot.facets.reduce((all, { ids }) => all + ids.length, sum + total(lot.cuttings, CORNERS)),
      0,
    ),
  );
  let row = 0, firstNewPoint = 0;
  for (const { cuttings, facets, blends } of lots) {
    const starts = chunkStarts(cuttings, row, out.offsets[row]);
    runParallel(
      fillCells,
      { arrays, cuttings, starts, firstNewPoint, out },
      overCells(context),
    );
    row += total(cuttings, CELLS);
    for (const { ids, cell } of facets) {
      ids.forEach((id, k) => out.connectivity[out.offsets[row] + k] = firstNewPoint + id);
      out.cellTypes[row] = SIMPLEX_TYPES[ids.length];
      out.sources[row] = cell;
      out.offsets[row + 1] = out.offsets[row++] + ids.length;
    }
    firstNewPoint += blends.offsets.length - 1;
  }
  return { ...out, recipe: joinBlends(lots.map(({ blends }) => blends)) };
}

/** One level of a contour. The ids of `facets` number its blends. */
interface Trace {
  readonly cuttings: Cuttings;
  readonly facets: readonly { ids: number[]; cell: number }[];
  readonly blends: Omit<PointRecipe, "copies">;
}

function traceLevel(context: Context, level: Level, lasting: Scratch): Trace {
  const cut = classify(context, level, "level"), { cuttings, edges } = cutAll(context, cut);
  const facets = exposedFacets(listsOf(cuttings, FACET_LIST))
    .map(({ ids, cell }) => ({ ids: ids.map((id) => edges.internPair(id, id)), cell }));
  return {
    cuttings,
    facets,
    blends: blendsOfEdges(context.arrays, cut, edges, lasting),
  };
}

function keepPart(context: Context, cut: Cut | undefined, keepWhole: boolean): Derived {
  const { arrays, scratch } = context, { cellTypes, offsets, connectivity } = arrays;
  const pointCount = arrays.positions.length / 3;
  const plans = scratch.take(Uint8Array, cellTypes.length);
  const used = cut && scratch.take(Uint8Array, pointCount);
  const { cuttings, edges } = cutAll(context, cut, { plans, keepWhole, used });
  if (!cut && total(cuttings, CHANGED) === 0) {
    return { cellTypes, offsets, connectivity, sources: sequence(cellTypes.length) };
  }
  const { renumbering, copies } = used ? compactPoints(used, scratch) : {};
  const out = allocateCells(total(cuttings, CELLS), total(cuttings, CORNERS));
  const starts = chunkStarts(cuttings, 0, 0), firstNewPoint = copies?.length ?? pointCount;
  runParallel(
    fillCells,
    { arrays, plans, cuttings, starts, renumbering, firstNewPoint, out },
    overCells(context),
  );
  if (!copies && edges.count === 0) return out;
  return {
    ...out,
    recipe: {
      ...blendsOfEdges(arrays, cut, edges, scratch),
      copies: copies ?? sequence(pointCount),
    },
  };
}

function overCells({ arrays, threads }: Context): Schedule {
  return { count: arrays.cellTypes.length, chunkSize: CHUNK_CELLS, threads };
}

function classify({ scratch, threads }: Context, level: Level, part: Part): Cut {
  const count = level.values.length, sides = scratch.take(Uint8Array, count);
  runParallel(classifyPoints, { ...level, sides }, { count, chunkSize: 1 << 16, threads });
  return { ...level, sides, part };
}

/** Cuts every chunk; again if the pool was too small or points had to be put on the level. */
function cutAll(
  context: Context,
  cut?: Cut,
  keeping?: Keeping,
): { cuttings: Cuttings; edges: TupleTable } {
  const { arrays, scratch } = context;
  const headers = allocate(Int32Array, HEADER * Math.ceil(arrays.cellTypes.length / CHUNK_CELLS));
  // The pages of the pool that are not reached cost nothing.
  let pool = scratch.take(Int32Array, arrays.connectivity.length + 1024);
  for (let maySnap = true;;) {
    const demand = allocate(BigInt64Array, 1);
    keeping?.used?.fill(0);
    runParallel(cutChunks, { arrays, cut, keeping, headers, pool, demand }, overCells(context));
    const needed = Number(demand[0]);
    if (needed > pool.length) {
      checkCornerCount(needed);
      pool = scratch.take(Int32Array, needed);
      continue;
    }
    const cuttings = { headers, pool: pool.subarray(0, needed) };
    const edges = numberEdges(listsOf(cuttings, EDGE_LIST), scratch);
    const isSettled = !cut || !maySnap || total(cuttings, TOUCHED) === 0;
    if (isSettled || !snapToLevel(arrays.positions, cut, edges)) return { cuttings, edges };
    maySnap = false;
  }
}

/** Gathers the distinct edges of all chunks, and writes each one's number over its first end. */
function numberEdges(lists: Int32Array[], scratch: Scratch): TupleTable {
  const edges = new TupleTable(2, lists.reduce((sum, list) => sum + list.length / 2, 0), scratch);
  for (const list of lists) {
    for (let at = 0; at < list.length; at += 2) list[at] = edges.internPair(list[at], list[at + 1]);
  }
  return edges;
}

function listsOf(cuttings: Cuttings, list: number): Int32Array[] {
  return Array.from(
    { length: cuttings.headers.length / HEADER },
    (_, chunk) => listOf(cuttings, chunk, list),
  );
}

function total({ headers }: Cuttings, entry: number): number {
  return headers.reduce((sum, value, k) => k % HEADER === entry ? sum + value : sum, 0);
}

function chunkStarts({ headers }: Cuttings, firstCell: number, firstCorner: number): Int32Array {
  const starts = [firstCell, firstCorner];
  for (let at = 0; at < headers.length; at += HEADER) {
    starts.push(starts.at(-2)! + headers[at + CELLS], starts.at(-1)! + headers[at + CORNERS]);
  }
  return share(Int32Array.from(starts));
}

/** Numbers the used points of the input, keeping their order. */
function compactPoints(
  used: Uint8Array,
  scratch: Scratch,
): { renumbering?: Int32Array; copies?: Int32Array } {
  const renumbering = scratch.take(Int32Array, used.length);
  const copies = scratch.take(Int32Array, used.length);
  let count = 0;
  for (let id = 0; id < used.length; id++) {
    renumbering[id] = count;
    copies[count] = id;
    count += used[id];
  }
  return { renumbering, copies: copies.subarray(0, count) };
}
