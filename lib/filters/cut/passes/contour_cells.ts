/** Contours of straight cells. */
import { type FacetPieces, settleFacets } from "../../../cells/cut/level_facets.ts";
import { blendsOfEdges, snapToLevel } from "../../../cells/cut/new_points.ts";
import { sightAll, sightingOf, type Surface } from "../../../cells/cut/surfaces.ts";
import { allocateCells, flatTypeOf, type NewCells } from "../../../cells/new_cells.ts";
import { Scratch } from "../../../core/scratch.ts";
import { sharedCopy } from "../../../core/shared_memory.ts";
import { joinBlends, type PointRecipe } from "../../../geometry/point_recipe.ts";
import { runParallel } from "../../../parallel/run.ts";
import type { CellIndex } from "./cell_index.ts";
import { contourChunks } from "./contour_chunks.ts";
import {
  CELLS,
  chunkStarts,
  collectCuttings,
  type Context,
  CORNERS,
  type Cuttings,
  FACET_LIST,
  listsOf,
  overCells,
  total,
  TOUCHED,
} from "./cuttings.ts";
import { writeCells } from "./write_cells.ts";

/** How contours are made. */
export interface TraceOptions {
  /** Whether each loop is to stay one piece. */
  readonly polygons?: boolean;
  /** Asked once for each surface. */
  readonly indexFor?: (surface: Surface) => CellIndex | undefined;
}

/** One level of a contour. The corners of `facets` number its blends, through all the lots. */
interface Trace {
  readonly cuttings: Cuttings;
  readonly facets: FacetPieces["pieces"];
  readonly blends: readonly Omit<PointRecipe, "copies">[];
}

/** Where the cells meet each of the surfaces, one after the other. */
export function contourCells(
  context: Context,
  surfaces: readonly Surface[],
  options: TraceOptions = {},
): NewCells {
  const traces = surfaces.map((surface) => {
    if (surfaces.length === 1) return trace(context, surface, options, context.scratch);
    // Each of many levels gives its large temporaries back, and keeps only what it filled.
    return Scratch.use((scratch) => {
      const own = trace({ ...context, scratch }, surface, options, context.scratch);
      const { headers, pool } = own.cuttings;
      return { ...own, cuttings: { headers, pool: { ...pool, items: sharedCopy(pool.items) } } };
    });
  });
  const allFacets = traces.flatMap(({ facets }) => facets);
  const out = allocateCells(
    traces.reduce((sum, { cuttings }) => sum + total(cuttings, CELLS), allFacets.length),
    traces.reduce((sum, { cuttings }) => sum + total(cuttings, CORNERS), 0) +
      allFacets.reduce((sum, { corners }) => sum + corners.length, 0),
  );
  let row = 0, firstNewPoint = 0;
  for (const { cuttings, facets, blends } of traces) {
    const starts = chunkStarts(cuttings, row, out.offsets[row]);
    runParallel(
      writeCells,
      { arrays: context.arrays, cuttings, starts, firstNewPoint, out },
      overCells(context),
    );
    row += total(cuttings, CELLS);
    for (const { corners, cell } of facets) {
      corners.forEach((id, k) => out.connectivity[out.offsets[row] + k] = firstNewPoint + id);
      out.cellTypes[row] = flatTypeOf(corners.length);
      out.sources[row] = cell;
      out.offsets[row + 1] = out.offsets[row++] + corners.length;
    }
    for (const { offsets } of blends) firstNewPoint += offsets.length - 1;
  }
  return { ...out, points: joinBlends(traces.flatMap(({ blends }) => blends)) };
}

function trace(
  context: Context,
  surface: Surface,
  { polygons, indexFor }: TraceOptions,
  lasting: Scratch,
): Trace {
  const { arrays, scratch, threads } = context, index = indexFor?.(surface);
  const normal = "normal" in surface ? surface.normal : undefined;
  const level = { ...sightingOf(surface, arrays.positions, scratch), normal, polygons };
  const cutAll = (index?: CellIndex): ReturnType<typeof collectCuttings> =>
    collectCuttings(
      context,
      (own) => runParallel(contourChunks, { ...own, arrays, level, index }, overCells(context)),
    );
  if (!index) sightAll(level, threads);
  let { cuttings, edges } = cutAll(index);
  if (total(cuttings, TOUCHED) > 0) {
    if (index) sightAll(level, threads);
    if (snapToLevel(arrays.positions, level, edges)) ({ cuttings, edges } = cutAll());
  }
  const facets = settleFacets(arrays, level, listsOf(cuttings, FACET_LIST), edges);
  const blends = [blendsOfEdges(arrays, level, edges, lasting)];
  if (facets.blends.ids.length > 0) blends.push(facets.blends);
  return { cuttings, facets: facets.pieces, blends };
}
