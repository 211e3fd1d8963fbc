/** Splitting and clipping of straight cells. */
import type { KeptPart } from "../../../cells/cut/case_tables.ts";
import type { Clipping } from "../../../cells/cut/cell_clipper.ts";
import { blendsOfEdges, snapToLevel } from "../../../cells/cut/new_points.ts";
import { sightAll, sightingOf, type Surface } from "../../../cells/cut/surfaces.ts";
import { allocateCells, type NewCells } from "../../../cells/new_cells.ts";
import { compactPoints } from "../../../cells/used_points.ts";
import { sequence } from "../../../core/shared_memory.ts";
import { runParallel } from "../../../parallel/run.ts";
import { clipChunks } from "./clip_chunks.ts";
import {
  CELLS,
  CHANGED,
  chunkStarts,
  collectCuttings,
  type Context,
  CORNERS,
  FLAW_LIST,
  listsOf,
  overCells,
  total,
  TOUCHED,
} from "./cuttings.ts";
import { planAll, planMet } from "./plan_cells.ts";
import { writeCells } from "./write_cells.ts";

/** Every cell as simplices. All points are kept, and any new ones follow them. */
export function splitCells(context: Context): NewCells {
  return keepPart(context, undefined, false);
}

/** The simplices on one side of a surface, with only the points that they use. */
export function clipCells(
  context: Context,
  surface: Surface,
  { part, keepWhole }: { part: KeptPart; keepWhole?: boolean },
): NewCells {
  const { arrays, scratch, threads } = context;
  const { values, value, sides } = sightAll(
    sightingOf(surface, arrays.positions, scratch),
    threads,
  );
  return keepPart(context, { values, value, sides, part }, !!keepWhole);
}

function keepPart(context: Context, level: Clipping | undefined, keepWhole: boolean): NewCells {
  const { scratch, arrays: { positions, cellTypes, offsets, connectivity } } = context;
  const pointCount = positions.length / 3, plans = scratch.take(Uint8Array, cellTypes.length);
  const used = level && scratch.take(Uint8Array, pointCount), keeping = { plans, keepWhole, used };
  let { arrays } = context;
  const cutAll = (): ReturnType<typeof collectCuttings> => {
    arrays = level && keepWhole ? planMet(context, level.sides) : planAll(context);
    return collectCuttings(context, (own) => {
      used?.fill(0);
      runParallel(clipChunks, { ...own, arrays, level, keeping }, overCells(context));
    });
  };
  let { cuttings, edges } = cutAll();
  if (level && total(cuttings, TOUCHED) > 0 && snapToLevel(positions, level, edges)) {
    ({ cuttings, edges } = cutAll());
  }
  const flaws = listsOf(cuttings, FLAW_LIST).flatMap((list) => [...list]);
  if (!level && total(cuttings, CHANGED) === 0) {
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
  if (!copies && edges.count === 0) return { ...out, flaws };
  const blends = blendsOfEdges(arrays, level, edges, scratch);
  return { ...out, flaws, points: { ...blends, copies: copies ?? sequence(pointCount) } };
}
