/** Interpolates point fields at located points. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CellType } from "../../cells/cell_types.ts";
import { LoadedCell } from "../../cells/loaded_cell.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { stopIfCancelled } from "../../parallel/job.ts";
import { defineKernel } from "../../parallel/kernel.ts";

/** A point field, and where its interpolated tuples go. */
export interface Interpolated {
  readonly values: NumberArray;
  readonly components: number;
  readonly out: Float32Array | Float64Array;
}

interface InterpolateArgs {
  readonly arrays: CellArrays;
  /** Per query: its cell or -1, and its parametric coordinates there. */
  readonly cells: Int32Array;
  readonly pcoords: Float64Array;
  readonly fields: readonly Interpolated[];
  /** If given, it gets the point with the greatest weight, or -1. */
  readonly heaviestPoints?: Int32Array;
}

/** Queries per block. Their nodes are fetched in one loop, so that the cache misses overlap. */
const BLOCK = 256;

/** The nodes and weights of a block of queries, as lists; a miss has none. */
class Stencils {
  readonly ends: Int32Array = new Int32Array(BLOCK);
  points: Int32Array = new Int32Array(10 * BLOCK);
  weights: Float64Array = new Float64Array(10 * BLOCK);
  readonly #starts = new Int32Array(BLOCK);
  readonly #types = new Uint8Array(BLOCK);
  readonly #args: InterpolateArgs;
  readonly #cell: LoadedCell;

  constructor(args: InterpolateArgs) {
    this.#args = args;
    this.#cell = new LoadedCell(args.arrays);
  }

  fill(first: number, count: number): void {
    const { arrays: { cellTypes, offsets, connectivity }, cells, pcoords } = this.#args;
    const starts = this.#starts, types = this.#types;
    for (let i = 0; i < count; i++) {
      const cell = cells[first + i];
      types[i] = cell < 0 ? CellType.empty : cellTypes[cell];
      starts[i] = cell < 0 ? 0 : offsets[cell];
    }
    for (let i = 0, at = 0; i < count; this.ends[i++] = at) {
      const query = first + i, type = types[i], { points, weights } = this;
      if (type === CellType.empty) continue;
      const r = pcoords[3 * query], s = pcoords[3 * query + 1], t = pcoords[3 * query + 2];
      if (type === CellType.tetra) {
        weights[at] = 1 - r - s - t;
        weights[at + 1] = r;
        weights[at + 2] = s;
        weights[at + 3] = t;
        for (let k = 0; k < 4; k++) points[at++] = connectivity[starts[i] + k];
      } else if (type === CellType.hexahedron) {
        const a = (1 - r) * (1 - s), b = r * (1 - s), c = r * s, d = (1 - r) * s, low = 1 - t;
        weights[at] = a * low;
        weights[at + 1] = b * low;
        weights[at + 2] = c * low;
        weights[at + 3] = d * low;
        weights[at + 4] = a * t;
        weights[at + 5] = b * t;
        weights[at + 6] = c * t;
        weights[at + 7] = d * t;
        for (let k = 0; k < 8; k++) points[at++] = connectivity[starts[i] + k];
      } else if (type === CellType.quadraticTetra) {
        const u = 1 - r - s - t;
        weights[at] = u * (2 * u - 1);
        weights[at + 1] = r * (2 * r - 1);
        weights[at + 2] = s * (2 * s - 1);
        weights[at + 3] = t * (2 * t - 1);
        weights[at + 4] = 4 * u * r;
        weights[at + 5] = 4 * r * s;
        weights[at + 6] = 4 * s * u;
        weights[at + 7] = 4 * u * t;
        weights[at + 8] = 4 * r * t;
        weights[at + 9] = 4 * s * t;
        for (let k = 0; k < 10; k++) points[at++] = connectivity[starts[i] + k];
      } else at = this.#append(query, at);
    }
  }

  #append(query: number, at: number): number {
    const { cells, pcoords } = this.#args, cell = this.#cell, t = pcoords[3 * query + 2];
    cell.load(cells[query]);
    const piece = cell.pieceAt(t), centre = cell.centreOf(piece);
    cell.selectIds(piece);
    const r = pcoords[3 * query], s = pcoords[3 * query + 1];
    cell.shapeFunctions(r, s, cell.withinPiece(t));
    const { nodeCount } = cell.element, length = (centre?.length ?? nodeCount) * BLOCK;
    if (length > this.points.length) {
      const { points, weights } = this;
      (this.points = new Int32Array(length)).set(points);
      (this.weights = new Float64Array(length)).set(weights);
    }
    if (centre) return this.#appendAround(centre, piece, at);
    for (let k = 0; k < nodeCount; k++, at++) {
      this.points[at] = cell.pointIds[k];
      this.weights[at] = cell.weights[k];
    }
    return at;
  }

  /** Every node of a polyhedron has a share in the weight of its centre. */
  #appendAround(centre: Float64Array, piece: number, at: number): number {
    const cell = this.#cell, { offsets, connectivity } = cell.arrays;
    for (let node = 0; node < centre.length; node++) {
      this.points[at + node] = connectivity[offsets[cell.id] + node];
      this.weights[at + node] = centre[node] * cell.weights[0];
    }
    for (let k = 1; k < 4; k++) this.weights[at + cell.nodeIndex(piece, k)] += cell.weights[k];
    return at + centre.length;
  }
}

function applyStencils(
  stencils: Stencils,
  field: Interpolated,
  first: number,
  count: number,
): void {
  const { ends, points, weights } = stencils, { values, components, out } = field;
  for (let i = 0, begin = 0; i < count; begin = ends[i++]) {
    const end = ends[i];
    for (let k = 0; k < components; k++) {
      let sum = end > begin ? 0 : NaN;
      for (let at = begin; at < end; at++) {
        // A node without weight has no say, even if its value is NaN.
        if (weights[at] !== 0) sum += weights[at] * values[points[at] * components + k];
      }
      out[(first + i) * components + k] = sum;
    }
  }
}

function pickHeaviest(stencils: Stencils, out: Int32Array, first: number, count: number): void {
  const { ends, points, weights } = stencils;
  for (let i = 0, begin = 0; i < count; begin = ends[i++]) {
    let best = begin;
    for (let at = begin + 1; at < ends[i]; at++) {
      const isLowerTie = weights[at] === weights[best] && points[at] < points[best];
      if (weights[at] > weights[best] || isLowerTie) best = at;
    }
    out[first + i] = ends[i] > begin ? points[best] : -1;
  }
}

export const interpolate = defineKernel<InterpolateArgs>(import.meta.url, "interpolate", (args) => {
  const stencils = new Stencils(args);
  return (begin, end) => {
    for (let first = begin; first < end; first += BLOCK) {
      stopIfCancelled();
      const count = Math.min(BLOCK, end - first);
      stencils.fill(first, count);
      for (const field of args.fields) applyStencils(stencils, field, first, count);
      if (args.heaviestPoints) pickHeaviest(stencils, args.heaviestPoints, first, count);
    }
  };
});
