/**
 * Splitting, clipping and contouring of straight cells. The threads classify and cut chunks of cells,
 * the caller numbers the new points across chunks, and the threads write the result.
 */
import { TupleTable } from "../../algorithms/tuple_table.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import type { Part } from "../../cells/cut/case_tables.ts";
import type { Cut } from "../../cells/cut/cell_cutter.ts";
import { exposedFacets } from "../../cells/cut/level_facets.ts";
import { classifyPoints, type Level } from "../../cells/cut/level_sides.ts";
import { blendsOfEdges, snapToLevel } from "../../cells/cut/new_points.ts";
import { levelOf, type Surface } from "../../cells/cut/surfaces.ts";
import { allocateCells, type NewCells, SIMPLEX_TYPES } from "../../cells/new_cells.ts";
import { compactPoints } from "../../cells/used_points.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate, sequence, share, sharedCopy } from "../../core/shared_memory.ts";
import { joinBlends, type PointRecipe } from "../../geometry/point_recipe.ts";
import { collectLists } from "../../parallel/list_pool.ts";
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
  LISTS,
  TOUCHED,
} from "./cut_chunks.ts";
import { writeCells } from "./write_cells.ts";

/** The recipe of a result may live in `scratch`. */
export interface Context extends ThreadOptions {
  readonly arrays: CellArrays;
  readonly scratch: Scratch;
}

/** Every cell as simplices. All points are kept, and any new ones follow them. */
export function splitCells(context: Context): NewCells {
  return keepPart(context, undefined, false);
}

/** The simplices on one side of a level, with only the points that they use. */
export function clipCells(
  context: Context,
  surface: Surface,
  { part, keepWhole }: { part: Part; keepWhole?: boolean },
): NewCells {
  return keepPart(context, classify(context, levelOf(surface, context), part), !!keepWhole);
}

/** Where `values` equals each of `levels`, one after the other. */
export function contourCells(
  context: Context,
  levels: readonly Surface[],
): NewCells {
  const { arrays } = context;
  const lots = levels.map((value) => {
    if (levels.length === 1) return traceLevel(context, levelOf(value, context), context.scratch);
    // Each of many levels gives its large temporaries back, and keeps only what it filled.
    return Scratch.use((scratch) => {
      const lot = traceLevel({ ...context, scratch }, levelOf(value, context), context.scratch);
      const { headers, pool } = lot.cuttings;
      return { ...lot, cuttings: { headers, pool: { ...pool, items: sharedCopy(pool.items) } } };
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
      writeCells,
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
  return { ...out, points: joinBlends(lots.map(({ blends }) => blends)) };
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

function keepPart(context: Context, cut: Cut | undefined, keepWhole: boolean): NewCells {
  const { arrays, scratch } = context, { cellTypes, offsets, connectivity } = arrays;
  const pointCount = arrays.positions.length / 3;
  const plans = scratch.take(Uint8Array, cellTypes.length);
  const used = cut && scratch.take(Uint8Array, pointCount);
  const { cuttings, edges } = cutAll(context, cut, { plans, keepWhole, used });
  if (!cut && total(cuttings, CHANGED) === 0) {
    return { cellTypes, offsets, connectivity, sources: sequence(cellTypes.length) };
  }
  const { newIds: renumbering, kept: copies } = used ? compactPoints(used, scratch) : {};
  const out = allocateCells(total(cuttings, CELLS), total(cuttings, CORNERS));
  const starts = chunkStarts(cuttings, 0, 0), firstNewPoint = copies?.length ?? pointCount;
  runParallel(
    writeCells,
    { arrays, plans, cuttings, starts, renumbering, firstNewPoint, out },
    overCells(context),
  );
  if (!copies && edges.count === 0) return out;
  return {
    ...out,
    points: {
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

/** Cuts every chunk; again if points had to be put on the level. */
function cutAll(
  context: Context,
  cut?: Cut,
  keeping?: Keeping,
): { cuttings: Cuttings; edges: TupleTable } {
  const { arrays, scratch } = context;
  const chunks = Math.ceil(arrays.cellTypes.length / CHUNK_CELLS);
  const headers = allocate(Int32Array, HEADER * chunks);
  const size = { lists: LISTS * chunks, guess: arrays.connectivity.length + 1024, scratch };
  for (let maySnap = true;;) {
    const pool = collectLists(Int32Array, size, (pool) => {
      keeping?.used?.fill(0);
      runParallel(cutChunks, { arrays, cut, keeping, headers, pool }, overCells(context));
    });
    const cuttings = { headers, pool };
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
