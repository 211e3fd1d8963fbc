import { type Heights, isBelow } from "../heights.ts";
import type { Neighbors } from "./neighbors.ts";

/**
 * A field seen one way up, so that what is written for minima serves maxima too. Paths downhill go
 * to the lowest neighbour; they are found on demand, remembered and shortened.
 */
export class Slope {
  /** One more than a vertex further down the path; 0 if none is known. */
  readonly #below: Int32Array;

  /** `sign` is -1 to turn the field upside down. */
  constructor(readonly neighbors: Neighbors, readonly heights: Heights, readonly sign: number) {
    this.#below = new Int32Array(heights.length);
  }

  isBelow(a: number, b: number): boolean {
    return this.sign > 0 ? isBelow(this.heights, a, b) : isBelow(this.heights, b, a);
  }

  /** Whether a vertex belongs to a cell. */
  isUsed(vertex: number): boolean {
    this.neighbors.load(vertex);
    return this.neighbors.begin < this.neighbors.end;
  }

  /** The minimum at the end of the path from a vertex. */
  bottom(start: number): number {
    const below = this.#below;
    let bottom = start;
    while ((below[bottom] ||= this.#lowest(bottom) + 1) !== bottom + 1) bottom = below[bottom] - 1;
    for (let vertex = start; vertex !== bottom;) {
      const next = below[vertex] - 1;
      below[vertex] = bottom + 1;
      vertex = next;
    }
    return bottom;
  }

  /** Lets the paths that end at one minimum go on to a lower one. */
  drain(minimum: number, into: number): void {
    this.#below[minimum] = into + 1;
  }

  #lowest(vertex: number): number {
    const { neighbors } = this;
    let lowest = vertex;
    neighbors.load(vertex);
    for (let k = neighbors.begin; k < neighbors.end; k++) {
      if (this.isBelow(neighbors.list[k], lowest)) lowest = neighbors.list[k];
    }
    return lowest;
  }
}
