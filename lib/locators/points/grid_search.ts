import { type Chains, clampStep, type Grid } from "./grid.ts";
import type { Neighbors } from "./neighbors.ts";

/** In buckets, more than rounding can move a point across the face of one. */
const ROUNDING_MARGIN = 1e-6;
const JUST_UNDER_ONE = 1 - 1e-12;
/** The work that a query may do, counted in points: at first, and for each point that it keeps. */
const BASE_WORK = 400;
const WORK_PER_NEIGHBOR = 24;
const WORK_PER_ROW = 4;

/**
 * Searches a block of buckets around the query, and moves the block's nearest face outwards until
 * nothing beyond any face can be kept.
 */
export class GridSearch {
  readonly #grid: Grid;
  readonly #allowance: number;
  /** The first and last bucket of the block along each axis. */
  readonly #block = new Int32Array(6);
  /** Less than the squared distance to any point beyond each face; Infinity where there is none. */
  readonly #beyond = new Float64Array(6);
  /** The query, in buckets from the low corner. */
  readonly #place = new Float64Array(3);
  /** How far the query is outside the box of the points, squared, along each axis. */
  readonly #outside = new Float64Array(3);
  #work = 0;

  /** Unless it `isExhaustive`, a search gives up where the buckets are crowded or empty. */
  constructor(grid: Grid, isExhaustive: boolean) {
    this.#grid = grid;
    const pointsPerBucket = Math.min(64, grid.ids.length / (grid.starts.length - 1));
    this.#allowance = isExhaustive ? Infinity : BASE_WORK + 27 * pointsPerBucket;
  }

  /** Returns false if it gave up. */
  search(found: Neighbors): boolean {
    const block = this.#block, beyond = this.#beyond;
    found.clear();
    this.#work = 0;
    this.#start(found);
    if (!this.#scan(found, block[0], block[1], block[2], block[3], block[4], block[5])) {
      return false;
    }
    for (let face = 0; face < 6; face++) this.#measure(face);
    for (;;) {
      let face = 0;
      for (let f = 1; f < 6; f++) face += (f - face) * +(beyond[f] < beyond[face]);
      if (beyond[face] > found.worst || beyond[face] === Infinity) break;
      if (!this.#extend(face, found)) return false;
      this.#measure(face);
    }
    found.finish();
    return true;
  }

  /** The first block is the two nearest buckets along each axis, or less within a small radius. */
  #start(found: Neighbors): void {
    const { frame, divisions, dataBox } = this.#grid, place = this.#place, block = this.#block;
    const radius = Math.sqrt(found.limit);
    place[0] = found.x;
    place[1] = found.y;
    place[2] = found.z;
    for (let axis = 0; axis < 3; axis++) {
      const value = place[axis], low = dataBox[2 * axis], high = dataBox[2 * axis + 1];
      const outside = value < low ? low - value : value > high ? value - high : 0;
      this.#outside[axis] = outside * outside;
      const at = place[axis] = (value - frame[axis]) * frame[3 + axis];
      const reach = radius * frame[3 + axis] < 0.5 ? radius * frame[3 + axis] : 0.5;
      block[2 * axis] = clampStep(at - reach, divisions[axis]);
      block[2 * axis + 1] = clampStep(at + reach, divisions[axis]);
    }
  }

  #measure(face: number): void {
    const axis = face >> 1, side = face & 1, plane = this.#block[face] + side;
    const { frame, divisions } = this.#grid, outside = this.#outside;
    if (plane === side * divisions[axis]) {
      this.#beyond[face] = Infinity;
      return;
    }
    const steps = (plane - this.#place[axis]) * (2 * side - 1) - ROUNDING_MARGIN;
    const gap = steps > 0 ? steps * frame[6 + axis] : 0;
    const square = gap * gap + outside[axis === 0 ? 1 : 0] + outside[axis === 2 ? 1 : 2];
    this.#beyond[face] = square < Infinity ? square * JUST_UNDER_ONE : Number.MAX_VALUE;
  }

  /** Adds one layer of buckets to a face of the block, and scans it. */
  #extend(face: number, found: Neighbors): boolean {
    const block = this.#block, opposite = block[face ^ 1];
    block[face ^ 1] = block[face] += 2 * (face & 1) - 1;
    const isDone = this.#scan(found, block[0], block[1], block[2], block[3], block[4], block[5]);
    block[face ^ 1] = opposite;
    return isDone;
  }

  #scan(
    found: Neighbors,
    i0: number,
    i1: number,
    j0: number,
    j1: number,
    k0: number,
    k1: number,
  ): boolean {
    const { divisions, starts, xyz, ids, chains } = this.#grid;
    for (let k = k0; k <= k1; k++) {
      for (let j = j0; j <= j1; j++) {
        // The buckets of a row lie side by side.
        const row = divisions[0] * (j + divisions[1] * k);
        const begin = starts[row + i0], end = starts[row + i1 + 1];
        if (!this.#spend(WORK_PER_ROW + end - begin, found)) return false;
        found.scan(xyz, ids, begin, end);
        if (chains !== null && !this.#scanChains(chains, row + i0, row + i1, found)) return false;
      }
    }
    return true;
  }

  #scanChains(chains: Chains, first: number, last: number, found: Neighbors): boolean {
    const { heads, links, xyz, ids } = chains, sorted = this.#grid.ids.length;
    this.#work += last - first;
    for (let bucket = first; bucket <= last; bucket++) {
      for (let row = heads[bucket] - 1; row >= 0; row = links[row - sorted] - 1) {
        if (!this.#spend(WORK_PER_ROW, found)) return false;
        found.scan(xyz, ids, row, row + 1);
      }
    }
    return true;
  }

  #spend(work: number, found: Neighbors): boolean {
    return (this.#work += work) <= this.#allowance + WORK_PER_NEIGHBOR * found.size;
  }
}
