/**
 * Removes all extrema but the chosen, after Tierny and Pascucci's generalized simplification. A flood
 * from the chosen minima fills every other basin to its saddle, and one from the maxima cuts every
 * other peak. Each reorders the plateaus that it makes, which can leave new extrema on them, so the
 * two alternate. Then the values of a plateau are spread by the least amounts that keep its order.
 */
import { MinHeap } from "../../../algorithms/min_heap.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { type Heights, nextDouble } from "../heights.ts";
import type { Neighbors } from "./neighbors.ts";

/** The free end of a line is an extremum in every order, so floods do not always come to rest. */
const MOST_IDLE_FLOODS = 16;

export class Flattener {
  readonly values: Float64Array;
  /** The vertices of all cells in the order of the present flood, and the place of each. */
  #order: Int32Array;
  #spare: Int32Array;
  readonly #ranks: Int32Array;
  readonly #isReached: Uint8Array;
  /** 1 if `#order` ascends, else -1. */
  #sign = 1;

  /** `order` ascends. */
  constructor(readonly neighbors: Neighbors, readonly heights: Heights, order: Int32Array) {
    this.values = allocate(Float64Array, heights.length);
    this.values.set(heights);
    this.#order = order;
    this.#spare = new Int32Array(order.length);
    this.#ranks = new Int32Array(heights.length);
    this.#isReached = new Uint8Array(heights.length);
    this.#rank();
  }

  /** Returns whether just these extrema are left. No value moves by more than `limit`. */
  flatten(minima: number[], maxima: number[], limit: number): boolean {
    let fewest = Infinity, idle = 0, pits = Infinity;
    for (let floods = 0; (pits > 0 || floods < 2) && idle < MOST_IDLE_FLOODS; floods++) {
      pits = this.#flood(this.#sign > 0 ? minima : maxima);
      idle = pits < fewest || floods < 2 ? 0 : idle + 1;
      if (floods > 0) fewest = Math.min(fewest, pits);
      this.#turnOver();
    }
    if (this.#sign < 0) this.#turnOver();
    this.#spread(limit);
    return pits === 0;
  }

  #turnOver(): void {
    this.#sign = -this.#sign;
    this.#order.reverse();
    this.#rank();
  }

  #rank(): void {
    const order = this.#order, ranks = this.#ranks;
    for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  }

  /** Reorders the vertices as water rising from the sources covers them; counts those it raises. */
  #flood(sources: number[]): number {
    const { neighbors, values } = this,
      { list } = neighbors,
      order = this.#order,
      ranks = this.#ranks;
    const isReached = this.#isReached.fill(0), covered = this.#spare, passed = new MinHeap();
    sources.forEach((source, k) => isReached[sources[k] = this.#descend(source)] = 1);
    let count = 0, raised = 0;
    for (let level = 0; level < order.length; level++) {
      if (!isReached[order[level]]) continue;
      for (let vertex = order[level];; vertex = order[passed.pop()], raised++) {
        covered[count++] = vertex;
        values[vertex] = values[order[level]];
        neighbors.load(vertex);
        for (let k = neighbors.begin; k < neighbors.end; k++) {
          if (isReached[list[k]]) continue;
          isReached[list[k]] = 1;
          if (ranks[list[k]] < level) passed.push(ranks[list[k]]);
        }
        if (passed.size === 0) break;
      }
    }
    this.#spare = order;
    this.#order = covered;
    return raised;
  }

  /** On a line a saddle is an extremum too, and a plateau made at it takes over that role. */
  #descend(vertex: number): number {
    const { neighbors } = this, ranks = this.#ranks;
    for (let before = -1; before !== vertex;) {
      neighbors.load(before = vertex);
      for (let k = neighbors.begin; k < neighbors.end; k++) {
        if (ranks[neighbors.list[k]] < ranks[vertex]) vertex = neighbors.list[k];
      }
    }
    return vertex;
  }

  /** Cut peaks spread downwards and the rest upwards, so that saddles mostly keep their values. */
  #spread(limit: number): void {
    const { values, heights } = this, order = this.#order;
    for (let rank = order.length - 1; rank >= 0; rank--) {
      if (values[order[rank]] < heights[order[rank]]) this.#clear(order[rank], -1);
    }
    for (const vertex of order) this.#clear(vertex, 1);
    for (const sign of [1, -1]) {
      const excess = (vertex: number): boolean => sign * (values[vertex] - heights[vertex]) > limit;
      if (!order.some(excess)) continue;
      for (const vertex of sign > 0 ? order.toReversed() : order) {
        if (excess(vertex)) values[vertex] = heights[vertex] + sign * limit;
        if (excess(vertex)) values[vertex] = nextDouble(values[vertex], -sign);
        this.#clear(vertex, -sign);
      }
    }
  }

  /** Moves a vertex up (`sign` 1) or down (-1) until it is past the neighbours that it should be. */
  #clear(vertex: number, sign: number): void {
    const { neighbors, values } = this, ranks = this.#ranks;
    neighbors.load(vertex);
    for (let k = neighbors.begin; k < neighbors.end; k++) {
      const other = neighbors.list[k];
      if (
        sign * (ranks[vertex] - ranks[other]) < 0 || sign * (values[vertex] - values[other]) > 0
      ) continue;
      values[vertex] = sign * (vertex - other) > 0
        ? values[other]
        : nextDouble(values[other], sign);
    }
  }
}
