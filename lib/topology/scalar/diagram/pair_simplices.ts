/**
 * Pairs the critical simplices of a gradient in the order of Guillou, Vidal and Tierny's Discrete
 * Morse Sandwich: minima from below and maxima from above, which is quick, and then only the edges
 * and triangles that those have left.
 */
import { Growable } from "../../../core/growable.ts";
import { sequence } from "../../../core/shared_memory.ts";
import type { ThreadOptions } from "../../../parallel/run.ts";
import { type Heights, sortByHeight } from "../heights.ts";
import { Flow } from "./flow.ts";
import { type Gradient, RECORD } from "./gradient.ts";
import { Reduction, ZERO } from "./reduction.ts";

/** Three entries per pair whose values differ: dimension, birth vertex, death vertex or -1. */
export function pairSimplices(
  gradient: Gradient,
  heights: Heights,
  options: ThreadOptions,
): Int32Array {
  const [vertices, edges, triangles, cells] = gradient.critical
    .map((records) => sortRecords(records, heights, options));
  const pairing = new Pairing(gradient, heights);
  const loops = pairing.pairMinima(vertices, edges);
  pairing.pairSaddles(loops, cells.length > 0 ? pairing.pairMaxima(triangles, cells) : triangles);
  return pairing.pairs.toShared();
}

function sortRecords(records: Int32Array, heights: Heights, options: ThreadOptions): Int32Array {
  const starts = sequence(records.length / RECORD, RECORD), sorted = new Int32Array(records.length);
  sortByHeight(starts, (at) => heights[records[at]], options).forEach((from, row) => {
    for (let k = 0; k < RECORD; k++) sorted[RECORD * row + k] = records[from + k];
  });
  return sorted;
}

/** All its lists are records in ascending order. */
class Pairing {
  readonly pairs = new Growable(Int32Array);

  constructor(readonly gradient: Gradient, readonly heights: Heights) {}

  /** Returns the edges that join no two components, and so close a loop. */
  pairMinima(vertices: Int32Array, edges: Int32Array): Int32Array {
    const { gradient } = this, reduction = new Reduction(vertices.length / RECORD);
    const flow = new Flow(
      this.heights.length,
      reduction,
      (v, out) => out.push(gradient.descend(v)),
    );
    const topOf = (row: number): number => vertices[RECORD * (row - 1)];
    for (let row = 1; row <= reduction.rows; row++) flow.setRow(topOf(row), row);
    const isPaired = new Uint8Array(edges.length / RECORD), ends: number[] = [];
    for (let at = 0; at < edges.length; at += RECORD) {
      ends.push(edges[at], gradient.neighbor(edges[at], edges[at + 1]));
      const pivot = flow.reduce(ends);
      if (pivot === ZERO) continue;
      isPaired[at / RECORD] = 1;
      this.#add(0, topOf(pivot), edges[at]);
    }
    this.#addEssential(0, reduction, topOf);
    return unpaired(edges, isPaired);
  }

  /** Reduces coboundaries, from the top down. Returns the triangles whose cavity no cell fills. */
  pairMaxima(triangles: Int32Array, cells: Int32Array): Int32Array {
    const { gradient } = this, reduction = new Reduction(cells.length / RECORD);
    const flow = new Flow(
      gradient.cellIds,
      reduction,
      (id, out) => gradient.pushNextCells(id, out),
    );
    const topOf = (row: number): number => cells[cells.length - RECORD * row];
    for (let row = 1; row <= reduction.rows; row++) {
      flow.setRow(cells[cells.length - RECORD * row + 1], row);
    }
    const isPaired = new Uint8Array(triangles.length / RECORD), cofaces: number[] = [];
    for (let at = triangles.length - RECORD; at >= 0; at -= RECORD) {
      gradient.pushCellsOfTriangle(triangles[at], triangles[at + 1], triangles[at + 2], cofaces);
      const pivot = flow.reduce(cofaces);
      if (pivot === ZERO) continue;
      isPaired[at / RECORD] = 1;
      this.#add(2, triangles[at], topOf(pivot));
    }
    this.#addEssential(3, reduction, topOf);
    return unpaired(triangles, isPaired);
  }

  /** The critical edges that are not given flow nowhere, which drops their rows. */
  pairSaddles(edges: Int32Array, triangles: Int32Array): void {
    const { gradient } = this, reduction = new Reduction(edges.length / RECORD);
    const flow = new Flow(
      gradient.edgeIds,
      reduction,
      (id, out) => gradient.pushNextEdges(id, out),
    );
    const topOf = (row: number): number => edges[RECORD * (row - 1)], sides: number[] = [];
    for (let row = 1; row <= reduction.rows; row++) {
      flow.setRow(gradient.edge(topOf(row), edges[RECORD * (row - 1) + 1]), row);
    }
    for (let at = 0; at < triangles.length; at += RECORD) {
      gradient.pushEdgesOfTriangle(triangles[at], triangles[at + 1], triangles[at + 2], sides);
      const pivot = flow.reduce(sides);
      if (pivot === ZERO) this.#add(2, triangles[at], -1);
      else this.#add(1, topOf(pivot), triangles[at]);
    }
    this.#addEssential(1, reduction, topOf);
  }

  #addEssential(dimension: number, reduction: Reduction, topOf: (row: number) => number): void {
    for (let row = 1; row <= reduction.rows; row++) {
      if (!reduction.isPivot(row)) this.#add(dimension, topOf(row), -1);
    }
  }

  #add(dimension: number, birth: number, death: number): void {
    if (death >= 0 && this.heights[birth] === this.heights[death]) return;
    this.pairs.push(dimension);
    this.pairs.push(birth);
    this.pairs.push(death);
  }
}

/** Moves the records that are left to the front, and returns them. */
function unpaired(records: Int32Array, isPaired: Uint8Array): Int32Array {
  let length = 0;
  for (let row = 0; row < isPaired.length; row++) {
    if (isPaired[row]) continue;
    for (let k = 0; k < RECORD; k++) records[length++] = records[RECORD * row + k];
  }
  return records.subarray(0, length);
}
