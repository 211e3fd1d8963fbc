/**
 * The diagonals of a sound cell's faces can be so chosen that their triangles cross. Shifting the
 * ranks of points changes the diagonals, and does so for the cells on both sides of each face.
 */
import { findRoot, unite } from "../../algorithms/union_find.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CELL_DIMENSIONS, isCurvedType } from "../cell_types.ts";
import { elementOf } from "../reference/elements.ts";
import { CellSplitter, Flaw } from "./cell_splitter.ts";
import { type Places, rankOf } from "./quad_diagonal.ts";

type Ranked = CellArrays & { readonly shifts: Float64Array };

/** Splits cells, or again at least those that have `changed`, and gives all `NewCells.flaws`. */
export type Split = (arrays: CellArrays & Places, changed?: readonly number[]) => readonly number[];

/** In a thin cell, each node has another nearer than this share of the distance to any third. */
const THINNESS = 0.25;
/** Larger cells are left as they are. */
export const MOST_NODES = 32;
/** A scan goes in runs, so that its loop is compiled early. */
const SCANNED_CELLS = 1 << 12;
/** A mesh with more flawed cells than this is past mending one by one. */
const MOST_MENDED = 1 << 12;

/**
 * Calls `split`, and if it finds flaws, again with ranks that mend them. Returns the last.
 * `splitCells` gives the cells that are split at all, if those are few.
 */
export function untangle(
  arrays: CellArrays,
  split: Split,
  splitCells?: () => Int32Array,
): CellArrays & Places {
  const cellsOf = (flaws: readonly number[]): number[] =>
    flaws.filter((cell, k) =>
      k % 2 === 0 && flaws[k + 1] !== Flaw.bent &&
      arrays.offsets[cell + 1] - arrays.offsets[cell] <= MOST_NODES
    ).sort((a, b) => a - b);
  let flawed = cellsOf(split(arrays));
  if (flawed.length === 0) return arrays;
  const ranked = { ...arrays, shifts: allocate(Float64Array, arrays.positions.length / 3) };
  const twins = new Int32Array(MOST_NODES), cells = splitCells?.();
  if (flawed.some((cell) => findTwins(arrays, cell, twins))) {
    levelStacks(ranked, cells);
    flawed = cellsOf(split(ranked));
  }
  const changed = flawed.length > 0 && flawed.length <= MOST_MENDED
    ? mendEach(ranked, flawed, cells)
    : [];
  if (changed.length > 0) split(ranked, changed);
  return ranked;
}

/**
 * Where thin layers curve, two corners of a face can swap ranks from one layer to the next. Giving
 * each stack of points one rank keeps all their diagonals parallel.
 */
function levelStacks(ranked: Ranked, cells?: Int32Array): void {
  const { cellTypes, offsets, connectivity, shifts } = ranked, count = shifts.length;
  const stacks = sequence(count), twins = new Int32Array(MOST_NODES);
  for (const cell of cells ?? cellTypes.keys()) {
    if (!findTwins(ranked, cell, twins)) continue;
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      unite(stacks, connectivity[at], twins[at - offsets[cell]]);
    }
  }
  const lowest = new Float64Array(count).fill(Infinity);
  for (let id = 0; id < count; id++) {
    const stack = findRoot(stacks, id);
    lowest[stack] = Math.min(lowest[stack], rankOf(ranked, id));
  }
  for (let id = 0; id < count; id++) shifts[id] = lowest[findRoot(stacks, id)] - rankOf(ranked, id);
}

/**
 * Tries each point of a flawed cell as the first and as the last of those around it, until fewer
 * cells there are flawed. Returns the cells around the points that were shifted.
 */
function mendEach(
  ranked: Ranked,
  flawed: readonly number[],
  cells?: Int32Array,
): number[] {
  const { cellTypes, offsets, connectivity, shifts } = ranked,
    splitter = new CellSplitter(ranked, { cutsEars: false });
  const pointsOf = (
    cell: number,
  ): number[] => [...connectivity.subarray(offsets[cell], offsets[cell + 1])];
  const isFlawed = (cell: number): boolean => {
    const type = cellTypes[cell];
    splitter.split(cell, isCurvedType(type) ? elementOf(ranked, cell).linear.type : type);
    return splitter.flaw !== Flaw.none;
  };
  const stars = cellsAround(ranked, flawed.flatMap(pointsOf), cells), changed: number[] = [];
  const mendsAt = (cell: number, id: number): boolean => {
    const star = stars.get(id)!, shift = shifts[id], rank = rankOf(ranked, id);
    let reach = 0;
    for (const other of star) {
      for (let at = offsets[other]; at < offsets[other + 1]; at++) {
        reach = Math.max(reach, 2 * Math.abs(rankOf(ranked, connectivity[at]) - rank));
      }
    }
    const othersFlawedAt = (tried: number): number => {
      shifts[id] = tried;
      return star.filter((other) => other !== cell && isFlawed(other)).length;
    };
    for (const change of [-reach, reach]) {
      shifts[id] = shift + change;
      if (isFlawed(cell)) continue;
      const after = othersFlawedAt(shift + change);
      if (after > 0 && after > othersFlawedAt(shift)) continue;
      shifts[id] = shift + change;
      for (const other of star) changed.push(other);
      return true;
    }
    shifts[id] = shift;
    return false;
  };
  for (const cell of flawed) {
    if (!isFlawed(cell)) continue;
    pointsOf(cell).sort((a, b) => rankOf(ranked, a) - rankOf(ranked, b)).some((id) =>
      mendsAt(cell, id)
    );
  }
  return changed;
}

/** The cells that count at each of some points, out of all or out of `cells`. */
function cellsAround(
  arrays: CellArrays,
  points: readonly number[],
  cells?: Int32Array,
): Map<number, number[]> {
  const { positions, cellTypes, offsets, connectivity, ghosts } = arrays;
  const stars = new Map<number, number[]>(),
    isWanted = new Uint8Array(positions.length / 3),
    found: number[] = [];
  for (const id of points) {
    stars.set(id, []);
    isWanted[id] = 1;
  }
  const count = (cells ?? cellTypes).length;
  for (let begin = 0; begin < count; begin += SCANNED_CELLS) {
    findUsers(arrays, isWanted, cells, [begin, Math.min(count, begin + SCANNED_CELLS)], found);
  }
  for (const cell of found) {
    for (let at = offsets[cell]; at < offsets[cell + 1] && !ghosts?.[cell]; at++) {
      if (isWanted[connectivity[at]]) stars.get(connectivity[at])!.push(cell);
    }
  }
  return stars;
}

/** Adds those in a range of `cells`, or of all cells, that have a wanted point. */
function findUsers(
  { offsets, connectivity: ids }: CellArrays,
  isWanted: Uint8Array,
  cells: Int32Array | undefined,
  [begin, end]: readonly [number, number],
  found: number[],
): void {
  for (let k = begin; k < end; k++) {
    const cell = cells ? cells[k] : k, stop = offsets[cell + 1];
    let seen = 0, at = offsets[cell];
    for (; at + 4 <= stop; at += 4) {
      seen |= isWanted[ids[at]] | isWanted[ids[at + 1]] | isWanted[ids[at + 2]] |
        isWanted[ids[at + 3]];
    }
    for (; at < stop; at++) seen |= isWanted[ids[at]];
    if (seen) found.push(cell);
  }
}

/** Tells whether a cell is a thin solid, and if so gives the point across from each of its nodes. */
function findTwins(arrays: CellArrays, cell: number, twins: Int32Array): boolean {
  const { cellTypes, offsets, connectivity } = arrays,
    begin = offsets[cell],
    size = offsets[cell + 1] - begin;
  if (CELL_DIMENSIONS[cellTypes[cell]] < 3 || size < 6 || size > MOST_NODES) return false;
  for (let node = 0; node < size; node++) {
    if ((twins[node] = twinOf(arrays, cell, connectivity[begin + node])) < 0) return false;
  }
  return true;
}

/** The point of the cell that is far nearer to `id` than the others, or -1. */
function twinOf(
  { positions: p, offsets, connectivity }: CellArrays,
  cell: number,
  id: number,
): number {
  let twin = -1, least = Infinity, second = Infinity;
  for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
    const other = connectivity[at];
    if (other === id || other === twin) continue;
    const x = p[3 * other] - p[3 * id], y = p[3 * other + 1] - p[3 * id + 1];
    const z = p[3 * other + 2] - p[3 * id + 2], squared = x * x + y * y + z * z;
    second = Math.min(second, Math.max(least, squared));
    if (squared >= least) continue;
    least = squared;
    twin = other;
  }
  return least < THINNESS * THINNESS * second ? twin : -1;
}
