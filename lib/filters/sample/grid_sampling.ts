/** Samples a regular grid by index arithmetic. */
import { magnitudeOf, roundingDistance } from "../../cells/tolerance.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { gridBounds, type GridGeometry } from "../../data/grid/grid_geometry.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import type { Interpolated } from "./interpolate.ts";

interface SampleArgs {
  readonly geometry: GridGeometry;
  readonly ghosts?: Uint8Array;
  readonly xyz: Float64Array;
  readonly tolerance: number;
  readonly fields: readonly Interpolated[];
  /** Per point: the cell that holds it, the lowest of several, or -1. */
  readonly cells: Int32Array;
  /** Per point: the nearest point of that cell, or -1. */
  readonly nearestPoints: Int32Array;
}

/** The inverse of a 3 by 3 matrix, row by row. */
function invert(matrix: readonly number[]): number[] {
  const at = (row: number, column: number): number => matrix[3 * (row % 3) + column % 3];
  const cofactor = (row: number, column: number): number =>
    at(row + 1, column + 1) * at(row + 2, column + 2) -
    at(row + 1, column + 2) * at(row + 2, column + 1);
  const determinant = [0, 1, 2].reduce((sum, k) => sum + at(0, k) * cofactor(0, k), 0);
  const inverse = matrix.map((_, i) => cofactor(i % 3, Math.floor(i / 3)) / determinant);
  if (inverse.every(Number.isFinite)) return inverse;
  throw new InvalidMeshError(`A grid needs independent axes to be probed, found ${matrix}`);
}

/** The place of one point after another in a grid. */
class GridStencil {
  cell = 0;
  nearestPoint = 0;
  /** The nodes that have any weight, so that a NaN at another does not spread. */
  nodeCount = 0;
  readonly nodes = new Int32Array(8);
  readonly weights = new Float64Array(8);
  readonly #inverse: number[];
  readonly #reach: number;
  readonly #rounding: number;
  readonly #ghosts?: Uint8Array;
  /** The point in steps along each axis, and the indices of its cell. */
  readonly #steps = new Float64Array(3);
  readonly #indices = new Int32Array(3);

  constructor(readonly geometry: GridGeometry, tolerance: number, ghosts?: Uint8Array) {
    const { dimensions, spacing, direction } = geometry;
    const size = Math.max(
      ...spacing.map((step, axis) => dimensions[axis] > 1 ? Math.abs(step) : 0),
    );
    this.#inverse = invert(direction);
    this.#rounding = roundingDistance(size, 4 * magnitudeOf(gridBounds(geometry)));
    this.#reach = tolerance * size + this.#rounding;
    this.#ghosts = ghosts;
  }

  /** False if the point is outside. */
  moveTo(xyz: Float64Array, at: number): boolean {
    const { dimensions, origin, spacing } = this.geometry, inverse = this.#inverse;
    const x = xyz[at] - origin[0], y = xyz[at + 1] - origin[1], z = xyz[at + 2] - origin[2];
    const steps = this.#steps, indices = this.#indices;
    let offPlane = 0, beyond = 0;
    for (let axis = 0; axis < 3; axis++) {
      const along = inverse[3 * axis] * x + inverse[3 * axis + 1] * y + inverse[3 * axis + 2] * z;
      const last = dimensions[axis] - 1;
      if (last === 0) {
        offPlane += along * along;
        continue;
      }
      const inside = Math.min(last, Math.max(0, steps[axis] = along / spacing[axis]));
      indices[axis] = Math.max(0, Math.ceil(inside) - 1);
      beyond += ((steps[axis] - inside) * spacing[axis]) ** 2;
    }
    if (!(Math.sqrt(offPlane + beyond) <= this.#reach)) return false;
    const isGhost = this.#ghosts && this.#isGhost(indices[0], indices[1], indices[2]);
    if (isGhost && !this.#leaveGhost(offPlane)) return false;
    this.#weigh();
    return true;
  }

  #weigh(): void {
    const { dimensions } = this.geometry;
    this.cell = this.nearestPoint = this.nodes[0] = 0;
    this.nodeCount = this.weights[0] = 1;
    for (let axis = 0, pointStride = 1, cellStride = 1; axis < 3; axis++) {
      const last = dimensions[axis] - 1, index = this.#indices[axis];
      if (last === 0) continue;
      const share = Math.min(1, Math.max(0, this.#steps[axis] - index));
      this.cell += index * cellStride;
      this.nearestPoint += (index + +(share > 0.5)) * pointStride;
      this.#spread(index * pointStride, pointStride, share);
      pointStride *= last + 1;
      cellStride *= last;
    }
  }

  #isGhost(i: number, j: number, k: number): boolean {
    const { dimensions } = this.geometry,
      wide = dimensions[0] - 1 || 1,
      deep = dimensions[1] - 1 || 1;
    return this.#ghosts![i + wide * (j + deep * k)] !== 0;
  }

  /** Moves to the nearest cell within reach that is no ghost, if there is one. */
  #leaveGhost(offPlane: number): boolean {
    const indices = this.#indices, firstI = this.#bound(0, -1), lastI = this.#bound(0, 1);
    let best = Infinity;
    for (let k = this.#bound(2, -1), lastK = this.#bound(2, 1); k <= lastK; k++) {
      for (let j = this.#bound(1, -1), lastJ = this.#bound(1, 1); j <= lastJ; j++) {
        const across = offPlane + this.#squaredGap(1, j) + this.#squaredGap(2, k);
        for (let i = firstI; i <= lastI; i++) {
          const gap = Math.max(this.#rounding, Math.sqrt(across + this.#squaredGap(0, i)));
          if (gap >= best || gap > this.#reach || this.#isGhost(i, j, k)) continue;
          best = gap;
          indices[0] = i;
          indices[1] = j;
          indices[2] = k;
        }
      }
    }
    return best < Infinity;
  }

  /** The index of the last cell that may be within reach along an axis, on the side -1 or 1. */
  #bound(axis: number, side: number): number {
    const { dimensions, spacing } = this.geometry;
    if (dimensions[axis] === 1) return 0;
    const end = this.#steps[axis] + side * this.#reach / Math.abs(spacing[axis]);
    const index = side < 0 ? Math.ceil(end) - 1 : Math.floor(end);
    return Math.max(0, Math.min(dimensions[axis] - 2, index));
  }

  #squaredGap(axis: number, index: number): number {
    const past = this.#steps[axis] - index;
    return (Math.max(0, -past, past - 1) * this.geometry.spacing[axis]) ** 2;
  }

  #spread(offset: number, stride: number, share: number): void {
    const { nodes, weights, nodeCount } = this;
    if (share === 1) offset += stride;
    for (let k = 0; k < nodeCount; k++) nodes[k] += offset;
    if (share === 0 || share === 1) return;
    for (let k = 0; k < nodeCount; k++) {
      nodes[nodeCount + k] = nodes[k] + stride;
      weights[nodeCount + k] = weights[k] * share;
      weights[k] *= 1 - share;
    }
    this.nodeCount *= 2;
  }
}

export const sampleGrid = defineKernel<SampleArgs>(import.meta.url, "sampleGrid", (args) => {
  const { xyz, fields, cells, nearestPoints } = args;
  const place = new GridStencil(args.geometry, args.tolerance, args.ghosts),
    { nodes, weights } = place;
  return (begin, end) => {
    for (let point = begin; point < end; point++) {
      const isFound = place.moveTo(xyz, 3 * point), nodeCount = isFound ? place.nodeCount : 0;
      cells[point] = isFound ? place.cell : -1;
      nearestPoints[point] = isFound ? place.nearestPoint : -1;
      for (const { values, components, out } of fields) {
        for (let c = 0; c < components; c++) {
          let value = isFound ? 0 : NaN;
          for (let k = 0; k < nodeCount; k++) {
            value += weights[k] * values[nodes[k] * components + c];
          }
          out[point * components + c] = value;
        }
      }
    }
  };
});
