/** Sorts the cells of a chunk into those that are dropped, kept whole, or need to be cut. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellType, fixedNodeCount } from "../../../cells/cell_types.ts";
import type { Part } from "../../../cells/cut/case_tables.ts";
import { CUT, WHOLE } from "../../../cells/cut/level_sides.ts";
import type { Planned } from "../../../cells/split/cell_splitter.ts";
import { IRREGULAR, planCell, TEMPLATES, UNPLANNED } from "../../../cells/split/split_templates.ts";
import type { CellList } from "./cuttings.ts";

// In place of a plan: nothing of the cell is kept, or it is kept as it is.
export const DROPPED = 254;
export const UNSPLIT = 253;

/** The planned cells and their corners, and how many cells need no change at all. */
export interface Tally {
  cells: number;
  corners: number;
  unchanged: number;
}

/** The sides of the points `ids[begin..end]`, as a set of bits. */
function sidesOfCell(sides: Uint8Array, ids: Int32Array, begin: number, end: number): number {
  if (end - begin === 4) return sidesOfFour(sides, ids, begin);
  if (end - begin === 8) {
    return sidesOfFour(sides, ids, begin) | sidesOfFour(sides, ids, begin + 4 | 0);
  }
  let seen = 0;
  for (let at = begin; at < end; at++) seen |= sides[ids[at]];
  return seen;
}

function sidesOfFour(sides: Uint8Array, ids: Int32Array, at: number): number {
  return sides[ids[at]] | sides[ids[at + 1 | 0]] | sides[ids[at + 2 | 0]] | sides[ids[at + 3 | 0]];
}

/** Lists the cells that lie wholly in the part, and those that the level meets. */
export function listBySides(
  { offsets, connectivity }: CellArrays,
  { sides, part }: { sides: Uint8Array; part: Part },
  [begin, end]: readonly [number, number],
  { whole, cut }: { whole: CellList; cut: CellList },
): void {
  const wholeCells = whole.cells, cutCells = cut.cells, isWhole = WHOLE[part], isCut = CUT[part];
  let wholeCount = 0, cutCount = 0;
  for (let cell = begin, start = offsets[begin]; cell < end; cell++) {
    const stop = offsets[cell + 1], seen = sidesOfCell(sides, connectivity, start, stop);
    wholeCells[wholeCount] = cutCells[cutCount] = cell;
    wholeCount += isWhole >> seen & 1;
    cutCount += isCut >> seen & 1;
    start = stop;
  }
  whole.length = wholeCount;
  cut.length = cutCount;
}

/** Lists the cells from `begin` to `end` that a level meets. */
export function listMet(
  arrays: CellArrays,
  sides: Uint8Array,
  begin: number,
  end: number,
  met: CellList,
): void {
  const { cellTypes, offsets, connectivity } = arrays, { cells } = met, wanted = CUT.level;
  const size = fixedNodeCount(cellTypes[begin]);
  if ((size === 4 || size === 8) && isOneType(cellTypes, begin, end)) {
    const ids = connectivity.subarray(offsets[begin], offsets[end]);
    met.length = size === 4
      ? listFours(ids, sides, begin, cells)
      : listEights(ids, sides, begin, cells);
    return;
  }
  let count = 0;
  for (let cell = begin, start = offsets[begin]; cell < end; cell++) {
    const stop = offsets[cell + 1];
    cells[count] = cell;
    count += wanted >> sidesOfCell(sides, connectivity, start, stop) & 1;
    start = stop;
  }
  met.length = count;
}

export function isOneType(cellTypes: Uint8Array, begin: number, end: number): boolean {
  const start = cellTypes.byteOffset + begin;
  if ((start | end - begin) & 3) return false;
  const words = new Int32Array(cellTypes.buffer, start, end - begin >> 2);
  const expected = Math.imul(cellTypes[begin], 0x01010101);
  let difference = 0;
  for (let k = 0; k < words.length; k++) difference |= words[k] ^ expected;
  return difference === 0;
}

// Few cells are met, so in these loops a branch is cheaper than a store for each.
function listFours(ids: Int32Array, sides: Uint8Array, first: number, out: Int32Array): number {
  const wanted = CUT.level;
  let count = 0;
  for (let at = 0, end = ids.length; at < end; at = at + 4 | 0) {
    if (wanted >> sidesOfFour(sides, ids, at) & 1) out[count++] = first + (at >> 2);
  }
  return count;
}

function listEights(ids: Int32Array, sides: Uint8Array, first: number, out: Int32Array): number {
  const wanted = CUT.level;
  let count = 0;
  for (let at = 0, end = ids.length; at < end; at = at + 8 | 0) {
    const seen = sidesOfFour(sides, ids, at) | sidesOfFour(sides, ids, at + 4 | 0);
    if (wanted >> seen & 1) out[count++] = first + (at >> 3);
  }
  return count;
}

/** Keeps those of the listed cells that a level meets. */
export function keepMet(
  { offsets, connectivity }: CellArrays,
  sides: Uint8Array,
  list: CellList,
): void {
  const { cells, length } = list, wanted = CUT.level;
  let count = 0;
  for (let k = 0; k < length; k++) {
    const cell = cells[count] = cells[k];
    count += wanted >> sidesOfCell(sides, connectivity, offsets[cell], offsets[cell + 1]) & 1;
  }
  list.length = count;
}

export function dropGhosts(ghosts: Uint8Array, list: CellList): void {
  const { cells, length } = list;
  list.length = 0;
  for (let k = 0; k < length; k++) if (!ghosts[cells[k]]) cells[list.length++] = cells[k];
}

/** Gives each cell of `whole` its plan. Those that have none are added to `irregular`. */
export function planWhole(
  arrays: Planned,
  { plans, keepWhole }: { plans: Uint8Array; keepWhole: boolean },
  whole: CellList,
  irregular: CellList,
): Tally {
  const { cellTypes, offsets, connectivity, plans: known } = arrays, { cells, length } = whole;
  let count = 0, corners = 0, unchanged = 0;
  for (let k = 0; k < length; k++) {
    if (!keepWhole && cellTypes[cells[k]] === CellType.tetra) {
      const run = countPositive(arrays, whole, k);
      for (let m = k; m < k + run; m++) plans[cells[m]] = 0;
      count += run;
      corners += 4 * run;
      unchanged += run;
      k += run;
      if (k === length) break;
    }
    const cell = cells[k], templates = TEMPLATES[cellTypes[cell]];
    let plan = !templates ? IRREGULAR : keepWhole ? UNSPLIT : known?.[cell] ?? UNPLANNED;
    if (plan === UNPLANNED) plan = planCell(templates!, arrays, connectivity, offsets[cell]);
    plans[cell] = plan;
    if (plan === IRREGULAR) {
      irregular.cells[irregular.length++] = cell;
      continue;
    }
    count += keepWhole ? 1 : templates!.count;
    corners += keepWhole ? templates!.nodeCount : templates!.count * templates!.size;
    unchanged += +(plan === 0) & +(templates!.count === 1);
  }
  return { cells: count, corners, unchanged };
}

/**
 * How many cells in a row, from entry `first` on, are tetrahedra with a positive volume. The loop
 * is short so that the cache misses of several cells overlap.
 */
function countPositive(
  { positions: p, cellTypes, offsets, connectivity }: CellArrays,
  { cells, length }: CellList,
  first: number,
): number {
  let k = first;
  for (; k < length && cellTypes[cells[k]] === CellType.tetra; k++) {
    const start = offsets[cells[k]], a = 3 * connectivity[start], b = 3 * connectivity[start + 1];
    const c = 3 * connectivity[start + 2], d = 3 * connectivity[start + 3];
    const x = p[a], y = p[a + 1], z = p[a + 2];
    const cx = p[c] - x, cy = p[c + 1] - y, cz = p[c + 2] - z;
    const dx = p[d] - x, dy = p[d + 1] - y, dz = p[d + 2] - z;
    const volume = (p[b] - x) * (cy * dz - cz * dy) + (p[b + 1] - y) * (cz * dx - cx * dz) +
      (p[b + 2] - z) * (cx * dy - cy * dx);
    if (!(volume > 0) || b === c || b === d) break;
  }
  return k - first;
}

/** Sets `used` to 1 for the points of the listed cells that have a plan. */
export function markPoints(
  { offsets, connectivity }: CellArrays,
  plans: Uint8Array,
  { cells, length }: CellList,
  used: Uint8Array,
): void {
  for (let k = 0; k < length; k++) {
    if (plans[cells[k]] === IRREGULAR) continue;
    const end = offsets[cells[k] + 1];
    let at = offsets[cells[k]];
    for (; at + 4 <= end; at += 4) {
      const a = connectivity[at], b = connectivity[at + 1];
      const c = connectivity[at + 2], d = connectivity[at + 3];
      // Reading first keeps the threads from taking the cache line from each other.
      if ((used[a] & used[b] & used[c] & used[d]) === 0) {
        used[a] =
          used[b] =
          used[c] =
          used[d] =
            1;
      }
    }
    for (; at < end; at++) if (used[connectivity[at]] === 0) used[connectivity[at]] = 1;
  }
}
