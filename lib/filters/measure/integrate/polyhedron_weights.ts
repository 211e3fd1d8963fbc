/** `NodeWeights` of a polyhedron from the cones that splitting would fill it with, without splitting. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { FLAT_SHARE, precedes } from "../../../cells/split/quad_diagonal.ts";
import { sixVolume } from "../../../cells/split/split_templates.ts";
import { FacetedShell } from "../../faceted_shell.ts";

export class PolyhedronWeights {
  /** Whether every cone of the last cell was positive. If not, the weights still suit linear fields. */
  isStarShaped = false;
  readonly #arrays: CellArrays;
  readonly #shell: FacetedShell;
  /** Per point of the cell at hand: its first place among the cell's nodes. */
  readonly #nodeOf: Int32Array;
  /** The cones' tip, then the corners of a triangle. */
  readonly #corners = new Float64Array(12);

  constructor(arrays: CellArrays) {
    this.#arrays = arrays;
    this.#shell = new FacetedShell(arrays);
    this.#nodeOf = new Int32Array(arrays.positions.length / 3);
  }

  /** Writes the weights and returns the volume; NaN if the faces enclose nothing. */
  weigh(cell: number, out: Float64Array): number {
    const { positions, offsets, connectivity } = this.#arrays, nodeOf = this.#nodeOf;
    const first = offsets[cell], count = offsets[cell + 1] - first, tip = this.#corners;
    this.#shell.load(cell);
    const { volume } = this.#shell;
    let apex = connectivity[first];
    for (let node = count - 1; node >= 0; node--) {
      nodeOf[connectivity[first + node]] = node;
      if (precedes(this.#arrays, connectivity[first + node], apex)) {
        apex = connectivity[first + node];
      }
    }
    this.#place(0, apex);
    if (this.#addCones(apex, count, out)) {
      out[nodeOf[apex]] += volume / 4;
      return volume;
    }
    let distinct = 0, x = 0, y = 0, z = 0;
    for (let node = 0; node < count; node++) {
      const point = connectivity[first + node];
      if (nodeOf[point] !== node) continue;
      distinct++;
      x += positions[3 * point] - tip[0];
      y += positions[3 * point + 1] - tip[1];
      z += positions[3 * point + 2] - tip[2];
    }
    tip[0] += x / distinct;
    tip[1] += y / distinct;
    tip[2] += z / distinct;
    this.#addCones(-1, count, out);
    for (let node = 0; node < count; node++) {
      if (nodeOf[connectivity[first + node]] === node) out[node] += volume / 4 / distinct;
    }
    return volume;
  }

  /** The shares of the cones' bases. Triangles on the point `apex` have no cone. */
  #addCones(apex: number, count: number, out: Float64Array): boolean {
    const shell = this.#shell, points = shell.points.values, starts = shell.starts.values;
    const nodeOf = this.#nodeOf;
    let least = Infinity;
    for (let node = 0; node < count; node++) out[node] = 0;
    for (let face = 0; face < shell.faceCount; face++) {
      const hub = points[starts[face]];
      if (hub === apex) continue;
      this.#place(1, hub);
      for (let at = starts[face] + 2; at < starts[face + 1]; at++) {
        const a = points[at - 1], b = points[at];
        if (a === hub || a === b || b === hub) continue;
        this.#place(2, a);
        this.#place(3, b);
        const share = shell.signs[face] * sixVolume(this.#corners, 0, 1, 2, 3) / 24;
        least = Math.min(least, share);
        out[nodeOf[hub]] += share;
        out[nodeOf[a]] += share;
        out[nodeOf[b]] += share;
      }
    }
    return this.isStarShaped = 4 * least > FLAT_SHARE * shell.volume;
  }

  #place(corner: number, point: number): void {
    for (let k = 0; k < 3; k++) {
      this.#corners[3 * corner + k] = this.#arrays.positions[3 * point + k];
    }
  }
}
