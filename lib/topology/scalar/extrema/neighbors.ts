/** The neighbours of one vertex after another, with less work than a checked `Relation` does. */
import type { Lists } from "../../../algorithms/lists.ts";
import { GridStencil, NEIGHBORS } from "../grid_stencil.ts";
import type { GridShape } from "../heights.ts";

/** After `load(vertex)`, its neighbours are `list[begin..end]`. */
export interface Neighbors {
  readonly list: Int32Array;
  readonly begin: number;
  readonly end: number;
  load(vertex: number): void;
}

export class StoredNeighbors implements Neighbors {
  readonly list: Int32Array;
  begin = 0;
  end = 0;
  readonly #offsets: Int32Array;

  constructor({ offsets, values }: Lists) {
    this.list = values;
    this.#offsets = offsets;
  }

  load(vertex: number): void {
    this.begin = this.#offsets[vertex];
    this.end = this.#offsets[vertex + 1];
  }
}

export class GridNeighbors implements Neighbors {
  readonly list = new Int32Array(NEIGHBORS);
  readonly begin = 0;
  end = 0;
  readonly #stencil: GridStencil;

  constructor(grid: GridShape) {
    this.#stencil = new GridStencil(grid);
  }

  load(vertex: number): void {
    const { list } = this, { steps } = this.#stencil, present = this.#stencil.present(vertex);
    let end = 0;
    for (let n = 0; n < NEIGHBORS; n++) if (present >> n & 1) list[end++] = vertex + steps[n];
    this.end = end;
  }
}
