/** Finds the tetrahedra, pyramids, wedges and hexahedra among cells that are given by their faces. */
import { defineKernel, type Kernel } from "../../../parallel/kernel.ts";
import type { IdLists } from "../mesh_parts.ts";

export interface ShapeJob {
  cellFaces: IdLists;
  faces: IdLists;
  pointCount: number;
  /** Room for the nodes of each cell. */
  slots: IdLists;
  /** Gets the number of nodes of each cell, or 0 for a polyhedron. */
  sizes: Uint8Array;
}

export const shapeKernel: Kernel<ShapeJob> = defineKernel(
  import.meta.url,
  "shapeKernel",
  ({ cellFaces, faces, pointCount, slots: { offsets, connectivity }, sizes }) => {
    const matcher = new ShapeMatcher(cellFaces, faces, pointCount);
    return (begin, end) => {
      for (let cell = begin; cell < end; cell++) {
        sizes[cell] = matcher.match(cell, connectivity, offsets[cell]);
      }
    };
  },
);

/** Each shape is a base from each of whose corners one edge rises, to an apex or a top. */
class ShapeMatcher {
  /** For each point, 1 + its place in the base, or 0. */
  readonly #places: Uint8Array;
  /** For each corner of the base: where its edge ends, and in how many faces that edge was met. */
  readonly #tops = new Int32Array(5);
  readonly #hits = new Int32Array(5);

  constructor(
    private readonly cellFaces: IdLists,
    private readonly faces: IdLists,
    pointCount: number,
  ) {
    this.#places = new Uint8Array(pointCount);
  }

  /** Writes the nodes of a cell from `nodes[at]` on, and gives their number: 0 for a polyhedron. */
  match(cell: number, nodes: Int32Array, at: number): number {
    const { offsets: starts, connectivity: points } = this.faces;
    const { offsets, connectivity: rows } = this.cellFaces;
    const first = offsets[cell], end = offsets[cell + 1], places = this.#places;
    if (end - first === 4) return this.#matchTetrahedron(first, nodes, at);
    let triangles = 0, quads = 0, triangle = 0, quad = 0;
    for (let i = end - 1; i >= first; i--) {
      const face = rows[i] ^ rows[i] >> 31, size = starts[face + 1] - starts[face];
      if (size > 4) return 0;
      if (size === 3) {
        triangles++;
        triangle = i;
      } else {
        quads++;
        quad = i;
      }
    }
    const hasApex = triangles === 4 && quads === 1;
    if (!hasApex && !(quads === 6 && triangles === 0) && !(quads === 3 && triangles === 2)) {
      return 0;
    }
    const base = quads === 3 ? triangle : quad, row = rows[base];
    const from = starts[row ^ row >> 31], size = quads === 3 ? 3 : 4;

    // The base must point into the cell.
    for (let k = 0; k < size; k++) {
      const point = nodes[at + k] = points[from + (row < 0 ? k : size - 1 - k)];
      places[point] = k + 1;
      this.#hits[k + 1] = 0;
    }
    let fits = this.#findTops(first, end, base);
    const tops = this.#tops;
    for (let k = 1; k <= size; k++) {
      places[nodes[at + k - 1]] = 0;
      fits &&= this.#hits[k] === 2;
      for (let other = 1; other < k; other++) fits &&= (tops[other] === tops[k]) === hasApex;
    }
    if (!fits) return 0;
    const topCount = hasApex ? 1 : size;
    for (let k = 0; k < topCount; k++) nodes[at + size + k] = tops[k + 1];
    return size + topCount;
  }

  /** The other faces hold each corner of the base twice and the apex thrice, so XOR leaves the apex. */
  #matchTetrahedron(first: number, nodes: Int32Array, at: number): number {
    const { offsets: starts, connectivity: points } = this.faces;
    const rows = this.cellFaces.connectivity;
    let apex = 0, sum = 0;
    for (let i = first + 1; i < first + 4; i++) {
      const face = rows[i] ^ rows[i] >> 31, from = starts[face];
      if (starts[face + 1] - from !== 3) return 0;
      apex ^= points[from] ^ points[from + 1] ^ points[from + 2];
      sum += points[from] + points[from + 1] + points[from + 2];
    }
    const row = rows[first], base = row ^ row >> 31, from = starts[base], turn = row >> 31 & 2;
    const a = nodes[at] = points[from + 2 - turn];
    const b = nodes[at + 1] = points[from + 1];
    const c = nodes[at + 2] = points[from + turn];
    nodes[at + 3] = apex;
    return starts[base + 1] - from === 3 && sum === 2 * (a + b + c) + 3 * apex ? 4 : 0;
  }

  /** Follows the edges that leave the base. False if two from one corner end apart. */
  #findTops(first: number, end: number, base: number): boolean {
    const { offsets: starts, connectivity: points } = this.faces,
      rows = this.cellFaces.connectivity;
    const places = this.#places, tops = this.#tops, hits = this.#hits;
    for (let i = first; i < end; i++) {
      if (i === base) continue;
      const face = rows[i] ^ rows[i] >> 31, last = starts[face + 1] - 1;
      let before = points[last], placeBefore = places[before];
      for (let k = starts[face]; k <= last; k++) {
        const point = points[k], place = places[point];
        if ((place === 0) !== (placeBefore === 0)) {
          const corner = place + placeBefore, top = place === 0 ? point : before;
          if (hits[corner]++ > 0 && tops[corner] !== top) return false;
          tops[corner] = top;
        }
        before = point;
        placeBefore = place;
      }
    }
    return true;
  }
}
