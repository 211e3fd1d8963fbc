/** Splitting, clipping and contouring of straight cells. */
import type { NumberArray } from "../../core/arrays.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";
import { type CellArrays, prefetchCells } from "../cell_arrays.ts";
import type { Part } from "./case_tables.ts";
import { type Cut, Cutter } from "./cutter.ts";
import {
  allocateSimplices,
  fillSimplices,
  joinPieces,
  type Pieces,
  type Simplices,
} from "./fill.ts";
import { Blends, type PointRecipe } from "./point_recipe.ts";
import { classifyPoints, type Level } from "./sides.ts";
import {
  CHANGED,
  CHUNK_CELLS,
  CORNERS,
  COUNTERS,
  LISTED,
  SIMPLICES,
  type Survey,
  surveyLevel,
  surveyPart,
} from "./survey.ts";

/** Simplices, and how to make their points. Without a recipe the points are the input's. */
export interface Derived extends Simplices {
  readonly recipe?: PointRecipe;
}

interface Context extends ThreadOptions {
  readonly arrays: CellArrays;
  readonly scratch: Scratch;
}

/** A cutter's work, with the number of simplices and corners that it had before each chunk. */
interface Cuttings {
  readonly cutter: Cutter;
  readonly marks: number[];
}

const PREFETCHED_CELLS = 64;

/** Every cell as simplices. All points are kept, and any new ones follow them. */
export function splitCells(arrays: CellArrays, { threads }: ThreadOptions = {}): Derived {
  return Scratch.use((scratch) => keepPart({ arrays, scratch, threads }));
}

/** The simplices on one side of a level, with only the points that they use. */
export function clipCells(
  arrays: CellArrays,
  level: Level,
  part: Exclude<Part, "level">,
  { threads }: ThreadOptions = {},
): Derived {
  return Scratch.use((scratch) => {
    const context = { arrays, scratch, threads };
    return keepPart(context, classify(context, level, part));
  });
}

/** Where `values` equals each of `levels`, one after the other. */
export function contourCells(
  arrays: CellArrays,
  values: NumberArray,
  levels: readonly number[],
  { threads }: ThreadOptions = {},
): Derived {
  let blends: Blends | undefined;
  const lots = levels.map((value) =>
    Scratch.use((scratch) => {
      const context = { arrays, scratch, threads }, survey = emptySurvey(context);
      const cut = classify(context, { values, value }, "level");
      const { cutter } = cutListed(context, cut, survey, () => {
        runParallel(surveyLevel, { arrays, sides: cut.sides, ...survey }, overCells(context));
      });
      cutter.points.appendTo(blends ??= new Blends(cutter.points.count), cut);
      return { ...piecesOf(cutter), pointCount: cutter.points.count };
    })
  );
  return {
    ...joinPieces(lots),
    recipe: (blends ?? new Blends()).toRecipe(allocate(Int32Array, 0)),
  };
}

function keepPart(context: Context, cut?: Cut): Derived {
  const { arrays, scratch } = context, { cellTypes, offsets, connectivity } = arrays;
  const pointCount = arrays.positions.length / 3, survey = emptySurvey(context);
  const plans = scratch.take(Uint8Array, cellTypes.length);
  const used = cut && scratch.take(Uint8Array, pointCount);
  const { cutter, marks } = cutListed(context, cut, survey, () => {
    const args = {
      arrays,
      sides: cut?.sides,
      part: cut?.part ?? "above",
      plans,
      used: used?.fill(0),
      ...survey,
    };
    runParallel(surveyPart, args, overCells(context));
  });
  if (!cut && total(survey, CHANGED) === 0) {
    return { cellTypes, offsets, connectivity, sources: sequence(cellTypes.length) };
  }
  const { corners, sizes, sources } = piecesOf(cutter);
  const pieces = {
    corners: scratch.share(corners),
    sizes: scratch.share(sizes),
    sources: scratch.share(sources),
  };
  const { renumbering, copies } = used ? compactPoints(used, corners, scratch) : {};
  const out = allocateSimplices(
    total(survey, SIMPLICES) + sizes.length,
    total(survey, CORNERS) + corners.length,
  );
  const starts = scratch.share(chunkStarts(survey, marks)),
    firstNewPoint = copies?.length ?? pointCount;
  runParallel(
    fillSimplices,
    { arrays, plans, pieces, starts, renumbering, firstNewPoint, out },
    overCells(context),
  );
  if (!copies && cutter.points.count === 0) return out;
  const blends = new Blends(cutter.points.count);
  cutter.points.appendTo(blends, cut);
  return { ...out, recipe: blends.toRecipe(copies ?? sequence(pointCount)) };
}

function overCells(
  { arrays, threads }: Context,
): { count: number; chunkSize: number } & ThreadOptions {
  return { count: arrays.cellTypes.length, chunkSize: CHUNK_CELLS, threads };
}

function classify({ scratch, threads }: Context, level: Level, part: Part): Cut {
  const count = level.values.length, sides = scratch.take(Uint8Array, count);
  runParallel(classifyPoints, { ...level, sides }, { count, chunkSize: 1 << 17, threads });
  return { ...level, sides, part };
}

function emptySurvey({ arrays: { cellTypes }, scratch }: Context): Survey {
  const counts = allocate(Int32Array, COUNTERS * Math.ceil(cellTypes.length / CHUNK_CELLS));
  return { listed: scratch.take(Int32Array, cellTypes.length), counts };
}

function total({ counts }: Survey, counter: number): number {
  return counts.reduce((sum, count, k) => k % COUNTERS === counter ? sum + count : sum, 0);
}

/** Surveys the cells and cuts those listed; a second time if points had to be put on the level. */
function cutListed(
  { arrays }: Context,
  cut: Cut | undefined,
  survey: Survey,
  runSurvey: () => void,
): Cuttings {
  const { listed, counts } = survey,
    nodesPerCell = arrays.connectivity.length / (arrays.cellTypes.length || 1);
  for (let mayRepeat = true;; mayRepeat = false) {
    runSurvey();
    const piecesPerCell = Math.min(8, Math.max(1, nodesPerCell - 2.5)) *
      (cut?.part === "level" ? 1.25 : 2);
    const cutter = new Cutter(arrays, cut, Math.ceil(total(survey, LISTED) * piecesPerCell));
    const marks: number[] = [];
    for (let chunk = 0; COUNTERS * chunk < counts.length; chunk++) {
      marks.push(cutter.sizes.length, cutter.corners.length);
      const end = chunk * CHUNK_CELLS + counts[COUNTERS * chunk + LISTED];
      for (let begin = chunk * CHUNK_CELLS; begin < end; begin += PREFETCHED_CELLS) {
        const last = Math.min(end, begin + PREFETCHED_CELLS);
        counts[COUNTERS * chunk + CHANGED] |= prefetchCells(arrays, listed, begin, last);
        for (let k = begin; k < last; k++) cutter.addCell(listed[k]);
      }
    }
    cutter.finish();
    if (!(cut && mayRepeat && cutter.points.snap(cut, cut.sides))) return { cutter, marks };
  }
}

function piecesOf({ corners, sizes, sources }: Cutter): Pieces {
  return { corners: corners.view(), sizes: sizes.view(), sources: sources.view() };
}

/** Numbers the input's points that planned cells or `corners` use, keeping their order. */
function compactPoints(
  used: Uint8Array,
  corners: Int32Array,
  scratch: Scratch,
): { renumbering?: Int32Array; copies?: Int32Array } {
  for (let k = 0; k < corners.length; k++) if (corners[k] >= 0) used[corners[k]] = 1;
  const renumbering = scratch.take(Int32Array, used.length);
  let count = 0;
  for (let id = 0; id < used.length; id++) {
    renumbering[id] = count;
    count += used[id];
  }
  const copies = allocate(Int32Array, count);
  // Unused points write to the place of the next used one, which comes later and prevails.
  for (let id = 0; id < used.length && renumbering[id] < count; id++) copies[renumbering[id]] = id;
  return { renumbering, copies };
}

function chunkStarts({ counts }: Survey, marks: number[]): Int32Array {
  const starts = new Int32Array(2 * marks.length);
  for (let chunk = 0, simplices = 0, corners = 0; 2 * chunk < marks.length; chunk++) {
    const piece = marks[2 * chunk], corner = marks[2 * chunk + 1];
    starts.set([simplices + piece, corners + corner, piece, corner], 4 * chunk);
    simplices += counts[COUNTERS * chunk + SIMPLICES];
    corners += counts[COUNTERS * chunk + CORNERS];
  }
  return starts;
}
