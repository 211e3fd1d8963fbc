/** Finds the leaf at a point. */
import { bitAt, lastAtMost, rank } from "../../algorithms/bit_vector.ts";
import { magnitudeOf, roundingDistance } from "../../cells/tolerance.ts";
import { firstChildOf, type Forest, isMasked } from "../../data/hypertree/forest.ts";
import { edgeAt, rootGridBounds } from "../../data/hypertree/root_grid.ts";
import { defineKernel } from "../../parallel/kernel.ts";

interface LocateArgs {
  readonly forest: Forest;
  readonly xyz: Float64Array;
  readonly tolerance: number;
  /** Per point: the unmasked leaf that holds it, the lowest of several, or -1. */
  readonly cells: Int32Array;
}

/** What `descend` answers for a point too near a face to be sure of. */
const UNSURE = -2;

export const locateLeaves = defineKernel<LocateArgs>(import.meta.url, "locateLeaves", (args) => {
  const { xyz, cells } = args, finder = new LeafFinder(args.forest, args.tolerance);
  return (begin, end) => {
    for (let point = begin; point < end; point++) {
      const cell = finder.descend(xyz, 3 * point);
      cells[point] = cell === UNSURE ? finder.search(xyz, 3 * point) : cell;
    }
  };
});

class LeafFinder {
  /** How far rounding can move a point against a face. */
  readonly #rounding: number;
  /** How far from the largest possible leaf a point is still found. */
  readonly #reach: number;
  readonly #bounds: Float64Array;
  /** Per axis: roots per unit of length. */
  readonly #densities: Float64Array;
  // The state of a search.
  readonly #point = new Float64Array(3);
  readonly #root = new Int32Array(3);
  #tree = 0;
  #best = -1;
  #bestDistance = Infinity;

  constructor(readonly forest: Forest, readonly tolerance: number) {
    let largest = 0;
    for (const edges of forest.rootGrid.coordinates) {
      for (let i = 1; i < edges.length; i++) largest = Math.max(largest, edges[i] - edges[i - 1]);
    }
    this.#bounds = Float64Array.from(rootGridBounds(forest.rootGrid));
    this.#densities = Float64Array.from(
      forest.rootGrid.coordinates,
      (edges) => (edges.length - 1) / (edges.at(-1)! - edges[0]) || 0,
    );
    this.#rounding = roundingDistance(largest, magnitudeOf(this.#bounds));
    this.#reach = this.#rounding + tolerance * largest;
  }

  /** Reads the path from the digits of the point's place in its root, without any box. */
  descend(xyz: Float64Array, at: number): number {
    const x = xyz[at], y = xyz[at + 1], z = xyz[at + 2], box = this.#bounds;
    if (!(x >= box[0] && x <= box[1] && y >= box[2] && y <= box[3] && z >= box[4] && z <= box[5])) {
      return UNSURE;
    }
    const { rootGrid, refined, starts, trees } = this.forest, { words } = refined;
    const { coordinates, rootStrides, parts, childCount } = rootGrid;
    const xs = coordinates[0], ys = coordinates[1], zs = coordinates[2];
    const densities = this.#densities, i = guessRoot(xs, x, densities[0]);
    const j = guessRoot(ys, y, densities[1]), k = guessRoot(zs, z, densities[2]);
    const width = widthOf(xs, i), height = widthOf(ys, j), depth = widthOf(zs, k);
    let u = (x - xs[i]) / width, v = (y - ys[j]) / height, w = (z - zs[k]) / depth;
    if (u >= 1 || v >= 1 || w >= 1) return UNSURE;

    const tree = trees[i * rootStrides[0] + j * rootStrides[1] + k * rootStrides[2]] - 1;
    const nx = parts[0], ny = parts[1], nz = parts[2];
    let cell = tree < 0 ? -1 : starts[tree], level = 0;
    for (; cell >= 0 && bitAt(words, cell); level++) {
      const a = (u *= nx) | 0, b = (v *= ny) | 0, c = (w *= nz) | 0;
      u -= a;
      v -= b;
      w -= c;
      cell = tree + 1 + Math.imul(childCount, rank(refined, cell)) + a + nx * (b + ny * c) | 0;
    }

    const isHole = cell < 0 || isMasked(this.forest, cell);
    const margin = (isHole ? this.#reach : this.#rounding) * rootGrid.cellsAcross[level];
    const isNearFace = (nx > 1 && (0.5 - Math.abs(u - 0.5)) * width <= margin) ||
      (ny > 1 && (0.5 - Math.abs(v - 0.5)) * height <= margin) ||
      (nz > 1 && (0.5 - Math.abs(w - 0.5)) * depth <= margin);
    return isNearFace ? UNSURE : isHole ? -1 : cell;
  }

  /** Tries every leaf within the tolerance, for the nearest and then the lowest. */
  search(xyz: Float64Array, at: number): number {
    const { rootGrid: { coordinates: [xs, ys, zs], rootStrides }, trees, starts } = this.forest;
    const point = this.#point, root = this.#root, reach = this.#reach, box = this.#bounds;
    for (let axis = 0; axis < 3; axis++) {
      const x = point[axis] = xyz[at + axis];
      if (!(x >= box[2 * axis] - reach && x <= box[2 * axis + 1] + reach)) return -1;
    }
    this.#best = -1;
    this.#bestDistance = Infinity;
    for (let k = rootAt(zs, point[2] - reach); k <= rootAt(zs, point[2] + reach); k++) {
      for (let j = rootAt(ys, point[1] - reach); j <= rootAt(ys, point[1] + reach); j++) {
        for (let i = rootAt(xs, point[0] - reach); i <= rootAt(xs, point[0] + reach); i++) {
          root[0] = i;
          root[1] = j;
          root[2] = k;
          this.#tree = trees[i * rootStrides[0] + j * rootStrides[1] + k * rootStrides[2]] - 1;
          if (this.#tree >= 0) this.#visit(starts[this.#tree], 0, 0, 0, 0);
        }
      }
    }
    return this.#best;
  }

  #visit(cell: number, level: number, i: number, j: number, k: number): void {
    const { forest } = this, firstChild = firstChildOf(forest, this.#tree, cell);
    if (isMasked(forest, cell)) return;
    if (firstChild < 0) return this.#offer(cell, level, i, j, k);
    const { parts } = forest.rootGrid, nx = parts[0], ny = parts[1], nz = parts[2];
    for (let c = 0; c < nz; c++) {
      if (this.#gap(2, level + 1, k * nz + c) > this.#reach) continue;
      for (let b = 0; b < ny; b++) {
        if (this.#gap(1, level + 1, j * ny + b) > this.#reach) continue;
        for (let a = 0; a < nx; a++) {
          if (this.#gap(0, level + 1, i * nx + a) > this.#reach) continue;
          this.#visit(
            firstChild + a + nx * (b + ny * c),
            level + 1,
            i * nx + a,
            j * ny + b,
            k * nz + c,
          );
        }
      }
    }
  }

  #offer(leaf: number, level: number, i: number, j: number, k: number): void {
    const { coordinates, axes, cellsAcross } = this.forest.rootGrid;
    let size = 0;
    for (const axis of axes) size = Math.max(size, widthOf(coordinates[axis], this.#root[axis]));
    const dx = this.#gap(0, level, i), dy = this.#gap(1, level, j), dz = this.#gap(2, level, k);
    const distance = dx + dy + dz === 0 ? 0 : Math.hypot(dx, dy, dz);
    if (distance > this.#rounding + this.tolerance * size / cellsAcross[level]) return;
    if (distance < this.#bestDistance || (distance === this.#bestDistance && leaf < this.#best)) {
      this.#best = leaf;
      this.#bestDistance = distance;
    }
  }

  /** How far the point is, along one axis, from the cells with that index. */
  #gap(axis: number, level: number, index: number): number {
    const { rootGrid } = this.forest, root = this.#root[axis], x = this.#point[axis];
    const low = edgeAt(rootGrid, axis, root, level, index);
    return x < low ? low - x : Math.max(0, x - edgeAt(rootGrid, axis, root, level, index + 1));
  }
}

/** The root that holds `x`, or else the nearest. */
function rootAt(edges: Float64Array, x: number): number {
  const edge = lastAtMost(edges, x);
  return edge > 0 && edge === edges.length - 1 ? edge - 1 : edge;
}

/** `rootAt` for an `x` within the edges, without a search where they are evenly spaced. */
function guessRoot(edges: Float64Array, x: number, density: number): number {
  const root = (x - edges[0]) * density | 0;
  const isRight = root + 1 < edges.length && edges[root] <= x && x < edges[root + 1];
  return isRight ? root : rootAt(edges, x);
}

/** A flat axis gets a width that is safe to divide by. */
function widthOf(edges: Float64Array, root: number): number {
  return edges.length > 1 ? edges[root + 1] - edges[root] : 1;
}
