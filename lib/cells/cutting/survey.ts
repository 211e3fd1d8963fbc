import { defineKernel, type Kernel } from "../../parallel/kernel.ts";
import type { CellArrays } from "../cell_arrays.ts";
import type { Part } from "./case_tables.ts";
import { ABOVE, BELOW, MISSING, ON } from "./sides.ts";
import { IRREGULAR, planCell, TEMPLATES } from "./templates.ts";

export const CHUNK_CELLS = 1 << 14;
/** In place of a plan: nothing of this cell is kept. */
export const DROPPED = 254;

// What a survey counts in each chunk. Simplices and their corners are those of planned cells.
export const LISTED = 0;
export const SIMPLICES = 1;
export const CORNERS = 2;
/** The cells that are not already one positive simplex. */
export const CHANGED = 3;
export const COUNTERS = 4;

/** What a survey finds. */
export interface Survey {
  /** The cells that need a `Cutter`. Those of a chunk start at the chunk's first cell. */
  readonly listed: Int32Array;
  /** [chunk][counter] */
  readonly counts: Int32Array;
}

interface LevelArgs extends Survey {
  readonly arrays: CellArrays;
  readonly sides: Uint8Array;
}

interface PartArgs extends Survey {
  readonly arrays: CellArrays;
  /** Without sides, every cell is kept whole. */
  readonly sides?: Uint8Array;
  readonly part: Part;
  /** Per cell: its plan, IRREGULAR if it is listed, or DROPPED. */
  readonly plans: Uint8Array;
  /** If given, set to 1 for each point of a planned cell. */
  readonly used?: Uint8Array;
}

/** The sides of the points `ids[begin..end]`, as a set of bits. */
function sidesOfCell(sides: Uint8Array, ids: Int32Array, begin: number, end: number): number {
  let seen = 0, at = begin;
  for (; at + 4 <= end; at += 4) {
    seen |= sides[ids[at]] | sides[ids[at + 1]] | sides[ids[at + 2]] | sides[ids[at + 3]];
  }
  for (; at < end; at++) seen |= sides[ids[at]];
  return seen;
}

/** Bit s is set if a cell whose points have the sides s meets the level. */
const MEETS_LEVEL = [ON, ON | BELOW, ON | ABOVE, BELOW | ABOVE, ON | BELOW | ABOVE]
  .reduce((bits, seen) => bits | 1 << seen, 0);

/** Lists the cells that meet a level. */
export const surveyLevel: Kernel<LevelArgs> = defineKernel(
  import.meta.url,
  "surveyLevel",
  (args) => (begin, end) => {
    const { arrays: { offsets, connectivity }, sides, listed, counts } = args;
    let to = begin;
    for (let cell = begin; cell < end; cell++) {
      const seen = sidesOfCell(sides, connectivity, offsets[cell], offsets[cell + 1]);
      listed[to] = cell;
      to += MEETS_LEVEL >> seen & 1;
    }
    counts[COUNTERS * (begin / CHUNK_CELLS) + LISTED] = to - begin;
  },
);

/** Plans the split of each cell that is kept whole, and lists those that are cut or irregular. */
export const surveyPart: Kernel<PartArgs> = defineKernel(
  import.meta.url,
  "surveyPart",
  (args) => (begin, end) => {
    const { arrays, sides, plans, used, listed, counts } = args, keepsBelow = args.part === "below";
    const { positions, cellTypes, offsets, connectivity } = arrays;
    let to = begin, simplices = 0, corners = 0, unchanged = 0;
    for (let cell = begin; cell < end; cell++) {
      const start = offsets[cell], stop = offsets[cell + 1];
      const seen = sides ? sidesOfCell(sides, connectivity, start, stop) : ABOVE;
      if (seen >= MISSING || (keepsBelow ? (seen & BELOW) === 0 : seen === BELOW)) {
        plans[cell] = DROPPED;
        continue;
      }
      const isWhole = seen === BELOW || (seen & BELOW) === 0,
        templates = TEMPLATES[cellTypes[cell]];
      const plan = isWhole && templates
        ? planCell(templates, positions, connectivity, start)
        : IRREGULAR;
      plans[cell] = plan;
      if (plan === IRREGULAR) {
        listed[to++] = cell;
        continue;
      }
      const { count, size } = templates!;
      simplices += count;
      corners += count * size;
      unchanged += +(plan === 0) & +(count === 1);
      if (used) { for (let at = start; at < stop; at++) used[connectivity[at]] = 1; }
    }
    counts.set(
      [to - begin, simplices, corners, end - begin - unchanged],
      COUNTERS * (begin / CHUNK_CELLS),
    );
  },
);
