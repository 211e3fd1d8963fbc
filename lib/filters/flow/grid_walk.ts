/** A walk in a regular grid, which needs no cells. */
import { parametricGradients } from "../../cells/basis/jacobian.ts";
import { DEFAULT_TOLERANCE, magnitudeOf, roundingDistance } from "../../cells/tolerance.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { gridBounds, type GridGeometry, placeGridPoint } from "../../data/grid/grid_geometry.ts";
import { BOXES_PER_STEP, INSIDE, SURFACE_REACH, type Walk, WALL } from "./walk.ts";

export class GridWalk implements Walk {
  readonly width: number;
  readonly rounding: number;
  reached = 0.5;
  readonly #grid: GridGeometry;
  /** The last index along each axis. */
  readonly #last: Int32Array;
  /** [axis][xyz]: a step along the axis, and the gradient of its index; zero if it is flat. */
  readonly #steps = new Float64Array(9);
  readonly #gradients = new Float64Array(9);
  readonly #origin: Float64Array;
  readonly #isFlat: boolean;
  readonly #size: number;
  readonly #slack: number;
  /** Indices with their fractions: here, and at the anchor. */
  readonly #index = new Float64Array(3);
  readonly #anchor = new Float64Array(3);
  readonly #rates = new Float64Array(3);

  constructor(grid: GridGeometry) {
    const { dimensions, spacing, direction } = grid;
    const axes = [0, 1, 2].filter((axis) => dimensions[axis] > 1);
    const steps = axes.map((axis) => [0, 3, 6].map((row) => direction[row + axis] * spacing[axis]));
    const gradients = parametricGradients(Float64Array.from(steps.flat())) ??
      new Float64Array(9).fill(NaN);
    axes.forEach((axis, i) => {
      this.#steps.set(steps[i], 3 * axis);
      this.#gradients.set(gradients.subarray(3 * i, 3 * i + 3), 3 * axis);
    });
    const lengths = steps.map((step) => Math.hypot(...step));
    this.#grid = grid;
    this.#last = Int32Array.from(dimensions, (size) => size - 1);
    this.#origin = Float64Array.from(grid.origin);
    this.#isFlat = axes.length < 3;
    this.#size = Math.max(...lengths);
    this.width = Math.min(...lengths);
    this.rounding = roundingDistance(this.#size, magnitudeOf(gridBounds(grid)));
    this.#slack = DEFAULT_TOLERANCE + this.rounding / this.width;
  }

  get cell(): number {
    const last = this.#last;
    return this.#box(0) + (last[0] || 1) * (this.#box(1) + (last[1] || 1) * this.#box(2));
  }

  start(point: Float64Array): boolean {
    if (this.moveTo(point) !== INSIDE) return false;
    const onGrid = new Float64Array(3);
    this.placeStop(onGrid);
    return Math.hypot(...onGrid.map((x, k) => x - point[k])) <= SURFACE_REACH * this.#size;
  }

  moveTo(point: Float64Array): number {
    const index = this.#index, anchor = this.#anchor, last = this.#last, slack = this.#slack;
    for (let k = 0; k < 3; k++) index[k] = point[k] - this.#origin[k];
    this.#toIndices(index, index);
    let reached = 1;
    for (let axis = 0; axis < 3; axis++) {
      if (index[axis] >= -slack && index[axis] <= last[axis] + slack) continue;
      const wall = index[axis] < 0 ? 0 : last[axis];
      reached = Math.min(reached, (wall - anchor[axis]) / (index[axis] - anchor[axis]));
    }
    if (reached === 1) return INSIDE;
    this.reached = reached = Math.max(0, reached);
    for (let axis = 0; axis < 3; axis++) {
      const stop = anchor[axis] + reached * (index[axis] - anchor[axis]);
      index[axis] = stop < slack ? 0 : stop > last[axis] - slack ? last[axis] : stop;
    }
    return WALL;
  }

  anchor(point: Float64Array): void {
    let isOff = this.#isFlat;
    for (let axis = 0; axis < 3; axis++) {
      const inside = Math.max(0, Math.min(this.#last[axis], this.#index[axis]));
      isOff ||= inside !== this.#index[axis];
      this.#anchor[axis] = this.#index[axis] = inside;
    }
    if (isOff) this.placeStop(point);
  }

  placeStop(point: Float64Array): void {
    placeGridPoint(this.#grid, this.#index[0], this.#index[1], this.#index[2], point);
  }

  // A move here depends on no earlier one, and a grid has no creases.
  retreat(): void {}
  crossCrease(): void {}
  holdIfReturning(): void {}

  interpolate(values: NumberArray, components: number, out: Float64Array, at: number): void {
    const last = this.#last, index = this.#index, row = last[0] + 1, layer = row * (last[1] + 1);
    const i = this.#box(0), j = this.#box(1), k = this.#box(2);
    const r = index[0] - i, s = index[1] - j, t = index[2] - k;
    const dx = last[0] && components, dy = last[1] && components * row;
    const dz = last[2] && components * layer, first = components * (i + row * j + layer * k);
    for (let c = 0; c < components; c++) {
      const a = first + c, b = a + dz;
      const below = (1 - s) * (values[a] + r * (values[a + dx] - values[a])) +
        s * (values[a + dy] + r * (values[a + dy + dx] - values[a + dy]));
      const above = (1 - s) * (values[b] + r * (values[b + dx] - values[b])) +
        s * (values[b + dy] + r * (values[b + dy + dx] - values[b + dy]));
      out[at + c] = below + t * (above - below);
    }
  }

  makeTangent(vector: Float64Array): void {
    if (!this.#isFlat) return;
    const rates = this.#rates, steps = this.#steps;
    this.#toIndices(vector, rates);
    for (let k = 0; k < 3; k++) {
      vector[k] = rates[0] * steps[k] + rates[1] * steps[3 + k] + rates[2] * steps[6 + k];
    }
  }

  longestStep(velocity: Float64Array): number {
    const rates = this.#rates;
    this.#toIndices(velocity, rates);
    return BOXES_PER_STEP / Math.max(Math.abs(rates[0]), Math.abs(rates[1]), Math.abs(rates[2]));
  }

  #box(axis: number): number {
    return Math.max(0, Math.min(this.#last[axis] - 1, this.#index[axis] | 0));
  }

  #toIndices(vector: Float64Array, out: Float64Array): void {
    const g = this.#gradients, x = vector[0], y = vector[1], z = vector[2];
    out[0] = g[0] * x + g[1] * y + g[2] * z;
    out[1] = g[3] * x + g[4] * y + g[5] * z;
    out[2] = g[6] * x + g[7] * y + g[8] * z;
  }
}
