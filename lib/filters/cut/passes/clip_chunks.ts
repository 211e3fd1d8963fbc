/** The threaded pass of a clip or a split: each chunk of cells is classified, cut and counted. */
import { CellClipper, type Clipping } from "../../../cells/cut/cell_clipper.ts";
import type { Planned } from "../../../cells/split/cell_splitter.ts";
import { IRREGULAR } from "../../../cells/split/split_templates.ts";
import { defineKernel, type Kernel } from "../../../parallel/kernel.ts";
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
  readonly arrays: Planned;
  /** Without it, every cell is kept. */
  readonly level?: Clipping;
  readonly keeping: Keeping;
}

export const clipChunks: Kernel<ClipArgs> = defineKernel(import.meta.url, "clipChunks", (args) => {
  const { arrays, level, keeping } = args, clipper = new CellClipper(arrays, level, keeping.used);
  const whole = chunkList(arrays), listed = chunkList(arrays), { ghosts } = arrays;
  return (begin, end) => {
    if (level) listBySides(arrays, level, [begin, end], { whole, cut: listed });
    else listAll(begin, end, whole, listed);
    if (ghosts) [whole, listed].forEach((list) => dropGhosts(ghosts, list));
    keeping.plans.fill(DROPPED, begin, end);
    const tally = planChunk(arrays, keeping, whole, listed);
    const sink = cutListed(args, clipper, listed);
    const header = storeChunk(args, begin, clipper.pieces, sink);
    header[CELLS] += tally.cells;
    header[CORNERS] += tally.corners;
    header[CHANGED] = end - begin - tally.unchanged;
  };
});

function listAll(begin: number, end: number, whole: CellList, listed: CellList): void {
  for (let cell = begin; cell < end; cell++) whole.cells[cell - begin] = cell;
  whole.length = end - begin;
  listed.length = 0;
}

function planChunk(arrays: Planned, keeping: Keeping, whole: CellList, listed: CellList): Tally {
  const { plans, used } = keeping, cutCount = listed.length;
  for (let k = 0; k < cutCount; k++) plans[listed.cells[k]] = IRREGULAR;
  const tally = planWhole(arrays, keeping, whole, listed);
  if (listed.length > cutCount) listed.cells.subarray(0, listed.length).sort();
  if (used) markPoints(arrays, plans, whole, used);
  return tally;
}
