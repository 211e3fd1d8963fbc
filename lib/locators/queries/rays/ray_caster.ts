import type { LoadedCell } from "../../../cells/loaded_cell.ts";
import { magnitudeOf } from "../../../cells/tolerance.ts";
import {
  ANSWER,
  FROM,
  MISS,
  PCOORDS,
  POSITION,
  RADIUS,
  TO,
  UNDECIDED,
  VALUE,
} from "../../../wasm/box_tree_memory.ts";
import { ROW, type TreeKernel } from "../../box_tree/kernel.ts";
import { CellIntersector } from "./cell_intersector.ts";
import type { Hit } from "./hits.ts";

type Goal = "first" | "all" | "touched";

/** How often a ray from a point crosses a surface, unless it starts on it. */
export const NONE = 0, ODD = 1, EVEN = 2, ON_SURFACE = 3;

/** Directions for parity tests: on a spiral round the sphere, in line with no mesh's grid. */
const DIRECTIONS = Array.from({ length: 12 }, (_, i) => {
  const z = 0.9471 - 0.1709 * i, radius = Math.sqrt(1 - z * z), angle = 0.6131 + 2.39996 * i;
  return [radius * Math.cos(angle), radius * Math.sin(angle), z];
});

/**
 * Casts the segments in a workspace's rows. The kernel walks the tree and settles the clear cases
 * on triangles; it hands every other cell to `intersect`.
 */
export class RayCaster {
  readonly #kernel: TreeKernel;
  readonly #rows: Float64Array;
  readonly #intersector: CellIntersector;
  readonly #magnitude: number;
  #goal: Goal = "first";
  #limit = 0.5;
  #touched: number[] = [];

  /** `box` is that of all cells. */
  constructor(kernel: TreeKernel, rows: Float64Array, cell: LoadedCell, box: ArrayLike<number>) {
    this.#kernel = kernel;
    this.#rows = rows;
    this.#intersector = new CellIntersector(cell);
    this.#magnitude = magnitudeOf(box);
  }

  /**
   * Turns the direction in a row into the end of a segment that passes all cells (or goes a
   * `share` of that way), and returns the
   * ray's parameter there. That is a power of two, so scaling by it rounds nothing.
   */
  extendRay(row: number, share = 1): number {
    const rows = this.#rows, from = row * ROW + FROM, to = row * ROW + TO;
    const speed = largest(rows, to);
    const range = largest(rows, from) + this.#magnitude + rows[row * ROW + RADIUS];
    const stretch = speed > 0 ? powerOfTwoAbove(2 * share * (range || speed) / speed) : 1;
    for (let k = 0; k < 3; k++) rows[to + k] = rows[from + k] + stretch * rows[to + k];
    return stretch;
  }

  /** Answers the first `count` rows with their first hits. */
  castFirst(count: number): void {
    const rows = this.#rows;
    this.#kernel.castRays(count);
    for (let row = 0, at = 0; row < count; row++, at += ROW) {
      if (rows[at + ANSWER] !== UNDECIDED) continue;
      this.#trace(row, "first");
      const [hit] = this.#intersector.found.merge();
      rows[at + ANSWER] = hit ? hit.cell : MISS;
      if (!hit) continue;
      rows[at + VALUE] = hit.t;
      rows.set(hit.position, at + POSITION);
      rows.set(hit.pcoords, at + PCOORDS);
    }
  }

  /** One hit for each crossing of a row's segment, in order; valid until the next cast. */
  castAll(row: number): readonly Hit[] {
    this.#trace(row, "all");
    return this.#intersector.found.merge();
  }

  /** The cells that a row's segment comes within its radius of. */
  cellsAlong(row: number): number[] {
    this.#touched = [];
    this.#trace(row, "touched");
    return this.#touched;
  }

  /** Sets the value of each row to what a ray from its point crosses: `NONE`, `ODD` and so on. */
  countCrossings(count: number, share: number): void {
    const rows = this.#rows;
    for (let row = 0; row < count; row++) this.#aim(row, DIRECTIONS[0], share);
    this.#kernel.countCrossings(count);
    for (let row = 0, at = 0; row < count; row++, at += ROW) {
      const isUndecided = rows[at + ANSWER] === UNDECIDED;
      rows[at + VALUE] = isUndecided ? this.#recount(row) : classOf(rows[at + VALUE]);
    }
  }

  /** The kernel's callback. */
  intersect(cell: number): number {
    const intersector = this.#intersector, { hits } = intersector.found, known = hits.length;
    if (this.#goal === "touched") {
      if (intersector.touches(cell)) this.#touched.push(cell);
      return 1;
    }
    intersector.intersect(cell);
    for (let i = known; this.#goal === "first" && i < hits.length; i++) {
      this.#limit = Math.min(this.#limit, hits[i].t + 2 * hits[i].slack);
    }
    return this.#limit;
  }

  /** A ray through an edge may cross or merely touch; one in another direction will be clear. */
  #recount(row: number): number {
    const intersector = this.#intersector, { found } = intersector;
    for (const direction of DIRECTIONS) {
      this.#aim(row, direction);
      this.#trace(row, "all");
      if (found.hits.some((hit) => intersector.isAtStart(hit))) return ON_SURFACE;
      if (found.hits.every((hit) => hit.isClean)) return classOf(found.hits.length);
    }
    return classOf(found.merge().length);
  }

  #aim(row: number, direction: readonly number[], share = 1): void {
    for (let k = 0; k < 3; k++) this.#rows[row * ROW + TO + k] = direction[k];
    this.#rows[row * ROW + RADIUS] = 0;
    this.extendRay(row, share);
  }

  #trace(row: number, goal: Goal): void {
    this.#goal = goal;
    this.#limit = 1;
    this.#intersector.found.clear();
    this.#intersector.segment.set(this.#rows, row * ROW + FROM, this.#rows[row * ROW + RADIUS]);
    this.#kernel.visitAlong(row);
  }
}

function classOf(crossings: number): number {
  return crossings & 1 ? ODD : crossings > 0 ? EVEN : NONE;
}

function largest(values: Float64Array, at: number): number {
  return Math.max(Math.abs(values[at]), Math.abs(values[at + 1]), Math.abs(values[at + 2]));
}

const double = new Float64Array(1), halves = new Int32Array(double.buffer);

/** Clearing the fraction's bits is many times faster than a logarithm and a power. */
function powerOfTwoAbove(value: number): number {
  double[0] = 2 * value;
  halves[0] = 0;
  halves[1] &= 0x7ff00000;
  return double[0];
}
