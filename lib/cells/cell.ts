import { checkNumbers } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import type { Bounds, Vec3 } from "../geometry/bounds.ts";
import type { CellArrays } from "./cell_arrays.ts";
import { cellBounds } from "./cell_bounds.ts";
import { CELL_DIMENSIONS } from "./cell_types.ts";
import type { Evaluator } from "./element.ts";
import { InverseMap } from "./inverse_map.ts";
import { LoadedCell } from "./loaded_cell.ts";
import { DEFAULT_TOLERANCE } from "./tolerance.ts";

/** Where a point lies with respect to one cell. */
export interface CellLocation {
  /** Whether the point is in the cell, to 1e-8 of the cell's size. */
  inside: boolean;
  /** The parametric coordinates of `closestPoint`. */
  pcoords: Vec3;
  /** The shape functions at `pcoords`, one per node. */
  weights: Float64Array;
  /** The point of the cell nearest to the given one. */
  closestPoint: Vec3;
  /** The squared distance to `closestPoint`. */
  distanceSquared: number;
  /** False if the iteration gave up; the answer is then the best point that it saw. */
  converged: boolean;
}

/**
 * One cell of a mesh, from `mesh.cell(id)`. Node order and parametric coordinates are VTK's, except
 * that polygons, strips, poly-lines and poly-vertices are chains of simplices: their third
 * parametric coordinate numbers the simplex, and the first two lie within it.
 */
export class Cell {
  /** The cell's row in its mesh. */
  readonly id: number;
  readonly #arrays: CellArrays;
  #loaded?: LoadedCell;

  /** @ignore Use `mesh.cell(id)`. */
  constructor(arrays: CellArrays, id: number) {
    this.#arrays = arrays;
    this.id = id;
  }

  /** The VTK code. */
  get type(): number {
    return this.#arrays.cellTypes[this.id];
  }

  /** 0 for points, 1 for curves, 2 for surfaces and 3 for solids. */
  get dimension(): number {
    return CELL_DIMENSIONS[this.type];
  }

  /** The point id of each node: a view of the mesh's connectivity. */
  get pointIds(): Int32Array {
    const { offsets, connectivity } = this.#arrays;
    return connectivity.subarray(offsets[this.id], offsets[this.id + 1]);
  }

  /** A box that encloses the cell. */
  get bounds(): Bounds {
    const box = new Float64Array(6);
    cellBounds(this.#arrays, this.id, box);
    return [...box] as Bounds;
  }

  /** The weight of each node at a parametric point. */
  shapeFunctions(pcoords: ArrayLike<number>): Float64Array {
    return this.#evaluate(this.#load().element.shapeFunctions, 1, pcoords);
  }

  /** The derivatives by r of all weights, then by s, then by t, as far as the dimension goes. */
  shapeDerivatives(pcoords: ArrayLike<number>): Float64Array {
    return this.#evaluate(this.#load().element.shapeDerivatives, this.dimension, pcoords);
  }

  /** The position of a parametric point. */
  toWorld(pcoords: ArrayLike<number>): Vec3 {
    const cell = this.#load(), rst = this.#complete(pcoords), offset = new Float64Array(3);
    cell.select(cell.pieceAt(rst[2]));
    cell.map(rst, offset);
    return [0, 1, 2].map((axis) => cell.origin[axis] + offset[axis]) as Vec3;
  }

  /** Inverts `toWorld`; for a point outside, it finds the closest point of the cell. */
  locate(point: ArrayLike<number>): CellLocation {
    const [x, y, z] = Array.from(checkNumbers("point", point, 3));
    if (!Number.isFinite(x + y + z)) {
      throw new MeshframeError(`point must be finite, found (${x}, ${y}, ${z})`);
    }
    const cell = this.#load(), inverse = new InverseMap(cell);
    let distance = Infinity, pcoords: Vec3 = [0, 0, 0], converged = false;
    for (let piece = 0; piece < cell.pieceCount && distance > cell.rounding; piece++) {
      cell.select(piece);
      const found = inverse.solve(x, y, z, distance);
      if (found >= distance) continue;
      [distance, converged] = [found, inverse.converged];
      pcoords = [inverse.pcoords[0], inverse.pcoords[1], inverse.pcoords[2] + piece];
    }
    return {
      inside: distance <= DEFAULT_TOLERANCE * cell.size + cell.rounding,
      pcoords,
      weights: this.shapeFunctions(pcoords),
      closestPoint: distance === 0 ? [x, y, z] : this.toWorld(pcoords),
      distanceSquared: distance * distance,
      converged,
    };
  }

  #load(): LoadedCell {
    if (this.#loaded) return this.#loaded;
    const cell = new LoadedCell(this.#arrays);
    cell.load(this.id);
    cell.measure();
    return this.#loaded = cell;
  }

  /** Coordinates past the cell's dimension may be left out. */
  #complete(pcoords: ArrayLike<number>): Vec3 {
    const length = Math.min(3, Math.max(this.dimension, pcoords?.length ?? 3));
    const [r = 0, s = 0, t = 0] = Array.from(checkNumbers("pcoords", pcoords, length));
    return [r, s, t];
  }

  #evaluate(evaluator: Evaluator, rows: number, pcoords: ArrayLike<number>): Float64Array {
    const cell = this.#load(), [r, s, t] = this.#complete(pcoords), piece = cell.pieceAt(t);
    const pieceNodes = cell.element.nodeCount, nodes = this.pointIds.length;
    const values = new Float64Array(rows * nodes);
    evaluator(r, s, t, cell.weights);
    for (let row = 0; row < rows; row++) {
      for (let node = 0; node < pieceNodes; node++) {
        values[row * nodes + cell.nodeIndex(piece, node)] += cell.weights[row * pieceNodes + node];
      }
    }
    return values;
  }
}
