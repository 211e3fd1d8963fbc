import type { CellArrays } from "../../cells/cell_arrays.ts";
import { magnitudeOf, roundingDistance, storageError } from "../../cells/tolerance.ts";
import type { Regions } from "../../geometry/bin_points.ts";
import { longestSide } from "../../geometry/bounds.ts";
import { MOST_STORAGE_ERROR } from "../../wasm/solids_memory.ts";
import type { CellTree } from "./tree.ts";

/** For each leaf, a box in world coordinates of all that its cells can reach at a tolerance. */
export class LeafBoxes implements Regions {
  readonly count: number;
  /** How far rounding can move a plane or a side of a box. */
  readonly rounding: number;
  /** How far storage can have moved a point. */
  readonly storageError: number;
  /** The length of one unit of the tree's frame. */
  readonly unit: number;
  readonly #tree: CellTree;
  readonly #tolerance: number;
  readonly #box = new Float64Array(6);

  constructor(arrays: CellArrays, tree: CellTree, tolerance: number) {
    this.count = tree.leafStarts.length - 1;
    this.rounding = 2 * roundingDistance(longestSide(tree.bounds), magnitudeOf(tree.bounds));
    this.storageError = storageError(arrays, tolerance) * magnitudeOf(tree.bounds);
    this.unit = 1 / tree.frame[3];
    this.#tree = tree;
    this.#tolerance = tolerance;
  }

  /** Valid until the next call. */
  boxAt(leaf: number): Float64Array {
    const { leafBoxes: boxes, frame } = this.#tree, { unit } = this, box = this.#box, at = 6 * leaf;
    const sides = boxes[at + 1] - boxes[at] + boxes[at + 3] - boxes[at + 2] + boxes[at + 5] -
      boxes[at + 4];
    const error = Math.min(this.storageError, MOST_STORAGE_ERROR * sides * unit);
    const reach = this.#tolerance * sides * unit + this.rounding + error;
    for (let axis = 0; axis < 3; axis++) {
      box[2 * axis] = boxes[at + 2 * axis] * unit + frame[axis] - reach;
      box[2 * axis + 1] = boxes[at + 2 * axis + 1] * unit + frame[axis] + reach;
    }
    return box;
  }
}
