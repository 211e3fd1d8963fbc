/** The threaded pass of a clip or a split: each chunk of cells is classified, cut and counted. */
import type { Growable } from "../../../core/growable.ts";
import { defineKernel, type Kernel } from "../../../parallel/kernel.ts";
import type { CellArrays } from "../../cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../cell_types.ts";
import { CellSplitter, Flaw } from "../../split/cell_splitter.ts";
import { IRREGULAR } from "../../split/split_templates.ts";
import { CellClipper, type Clipping } from "../cell_clipper.ts";
import {
  dropGhosts,
  DROPPED,
  listBySides,
  markPoints,
  planWhole,
  type Tally,
} from "./classify_cells.ts";
import {
  type CellList,
  CELLS,
  CHANGED,
  CHUNK_CELLS,
  chunkList,
  CORNERS,
  cutListed,
  type Cuttings,
  storeChunk,
} from "./cuttings.ts";

/** What becomes of the cells that are not cut. */
interface Keeping {
  /** Per cell: its plan, DROPPED, UNSPLIT, or IRREGULAR if it went to the clipper. */
  readonly plans: Uint8Array;
  readonly keepWhole: boolean;
  /** If given, set to 1 for each point of the input that the result has. */
  readonly used?: Uint8Array;
}

interface ClipArgs extends Cuttings {
  readonly arrays: CellArrays;
  /** Without it, every cell is kept. */
  readonly level?: Clipping;
  readonly keeping: Keeping;
  /** If given, only these are done again, and the plans that are not IRREGULAR stand. */
  readonly chunks?: readonly number[];
}

export const clipChunks: Kernel<ClipArgs> = defineKernel(import.meta.url, "clipChunks", (args) => {
  const { arrays, level, keeping } = args, clipper = new CellClipper(arrays, level, keeping.used);
  const whole = chunkList(arrays), listed = chunkList(arrays), { ghosts } = arrays;
  return (begin, end) => {
    if (args.chunks?.includes(begin / CHUNK_CELLS) === false) return;
    if (level) listBySides(arrays, level, [begin, end], { whole, cut: listed });
    else listAll(begin, end, whole, listed);
    if (ghosts) [whole, listed].forEach((list) => dropGhosts(ghosts, list));
    if (!args.chunks) keeping.plans.fill(DROPPED, begin, end);
    const tally = planChunk(arrays, keeping, whole, listed);
    const sink = cutListed(args, clipper, listed);
    if (level && !keeping.keepWhole && !args.chunks) {
      checkDropped(arrays, keeping.plans, [begin, end], clipper.pieces.flaws);
    }
    const header = storeChunk(args, begin, clipper.pieces, sink);
    header[CELLS] += tally.cells;
    header[CORNERS] += tally.corners;
    header[CHANGED] = end - begin - tally.unchanged;
  };
});

/** Both sides of a clip must mend the same flaws, or they would not add up to the whole. */
function checkDropped(
  arrays: CellArrays,
  plans: Uint8Array,
  [begin, end]: readonly [number, number],
  flaws: Growable<Int32Array>,
): void {
  const { cellTypes, ghosts } = arrays, splitter = new CellSplitter(arrays);
  for (let cell = begin; cell < end; cell++) {
    const type = cellTypes[cell];
    if (
      type === CellType.tetra || plans[cell] !== DROPPED || CELL_DIMENSIONS[type] < 3 ||
      ghosts?.[cell]
    ) continue;
    splitter.split(cell);
    if (splitter.flaw !== Flaw.none) flaws.append([cell, splitter.flaw]);
  }
}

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
