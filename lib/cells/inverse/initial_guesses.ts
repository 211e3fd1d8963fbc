import { Patch } from "../basis/bezier_patch.ts";
import { appendNormal } from "../basis/tangent_frame.ts";
import type { LoadedCell } from "../loaded_cell.ts";
import type { Flat } from "../reference/domain.ts";
import { isNearFold } from "./near_fold.ts";

/** What a search for the closest point does with the starts that it is given. */
export interface Descent {
  /** Parts of the cell that are farther from the target than this are of no interest. */
  limit(): number;
  /** A part that is nearer than this may hold a point that the descents so far have missed. */
  doubt(): number;
  /** Looks for the closest point of the flat near `start`. */
  descendFrom(flat: Flat, start: Float64Array): void;
}

/** How often each axis is halved at order 2, and once more each time the order doubles. */
const HALVINGS = 3;
/** Further rounds of halving end here, where a part is affine to within rounding. */
const MOST_ROUNDS = 24;
/** Only where a cell has collapsed are more parts than this in doubt at once. */
const MOST_IN_DOUBT = 128;

/**
 * Starting points for the inverse map of a bent cell, where one start can lead to a false root
 * beyond the cell or to a point that is only locally the closest. It halves a flat into small parts
 * and drops those whose control points are too far away. Near a fold false roots lie close to
 * true ones, so there parts are halved round after round, until they are clear of it or ruled out.
 */
export class InitialGuesses {
  readonly #cell: LoadedCell;
  readonly #descent: Descent;
  readonly #patch = new Patch();
  readonly #chords = new Float64Array(9);
  readonly #start = new Float64Array(3);
  /** How many halvings lead to the parts of the first round, and to those of this one. */
  #firstDepth = 0;
  #lastDepth = 0;
  #inDoubt = 0;

  /** The control points of the last interior, as it is searched for one target after another. */
  readonly #interior = new Patch();
  #interiorOf = -1;
  /** Whether that is of a linear solid which is clear of folds, and so needs no other start. */
  #isPlain = false;

  constructor(cell: LoadedCell, descent: Descent) {
    this.#cell = cell;
    this.#descent = descent;
  }

  /**
   * Descends from every part of the flat that may be near `target`, relative to the origin. The
   * caller has descended from the centre of the cell.
   */
  search(flat: Flat, target: Float64Array): void {
    const cell = this.#cell, { degrees, domain, isCurved } = cell.element, { dimension } = flat;
    const order = Math.max(2, degrees[0], degrees[1], degrees[2]);
    const isLinearSolid = dimension === 3 && !isCurved;
    if (flat === domain.flats[0]) {
      if (this.#interiorOf !== cell.id || cell.isComposite) {
        this.#interior.load(cell, flat);
        this.#interiorOf = cell.id;
        this.#isPlain = isLinearSolid && !isNearFold(this.#interior);
      }
      if (this.#isPlain) return;
      this.#patch.copy(this.#interior);
    } else this.#patch.load(cell, flat);
    this.#patch.translate(-target[0], -target[1], -target[2]);
    this.#firstDepth = dimension *
      (isLinearSolid ? 1 : HALVINGS + Math.floor(Math.log2(order / 2)));
    for (let round = 0; round <= MOST_ROUNDS; round++) {
      this.#lastDepth = this.#firstDepth + round * dimension;
      this.#inDoubt = 0;
      this.#visit(this.#patch, 0);
      if (this.#inDoubt === 0 || this.#inDoubt > MOST_IN_DOUBT) return;
    }
  }

  #visit(patch: Patch, depth: number): void {
    const { flat } = patch, limit = this.#descent.limit();
    if (limit < 0 || this.#isBeyond(patch, limit)) return;
    if (depth === this.#lastDepth) {
      patch.centre(this.#start);
      this.#descent.descendFrom(flat, this.#start);
      if (this.#isInDoubt(patch)) this.#inDoubt++;
      return;
    }
    // A part that an earlier round has settled needs no second look.
    if (depth >= this.#firstDepth && depth % flat.dimension === 0 && !this.#isInDoubt(patch)) {
      return;
    }
    // The half on the target's side goes first, so that its answer rules out the other.
    const axis = (this.#lastDepth - depth) % flat.dimension, chords = this.#chords;
    patch.project(chords[3 * axis], chords[3 * axis + 1], chords[3 * axis + 2]);
    const nearer = +(patch.least + patch.most < 0);
    for (let i = 0; i < 2; i++) {
      const half = patch.half(axis, nearer ^ i);
      if (half) this.#visit(half, depth + 1);
    }
  }

  #isInDoubt(patch: Patch): boolean {
    if (patch.flat !== this.#cell.element.domain.flats[0] || this.#descent.limit() < 0) {
      return false;
    }
    return isNearFold(patch) && !this.#isBeyond(patch, this.#descent.doubt());
  }

  /** Looks towards the middle of the patch, and along the normal of each pair of its chords. */
  #isBeyond(patch: Patch, limit: number): boolean {
    const { net, length, flat: { dimension } } = patch, chords = this.#chords;
    let x = 0, y = 0, z = 0;
    for (let at = 0; at < length; at += 3) {
      x += net[at];
      y += net[at + 1];
      z += net[at + 2];
    }
    if (patch.gapAlong(x, y, z) > limit) return true;
    patch.chords(chords);
    // With its normal as a third chord, a surface is also seen across its edges.
    if (dimension === 2) appendNormal(chords);
    for (let a = 0; a < 6 && dimension > 1; a += 3) {
      for (let b = a + 3; b < 9; b += 3) {
        x = chords[a + 1] * chords[b + 2] - chords[a + 2] * chords[b + 1];
        y = chords[a + 2] * chords[b] - chords[a] * chords[b + 2];
        z = chords[a] * chords[b + 1] - chords[a + 1] * chords[b];
        if (patch.gapAlong(x, y, z) > limit) return true;
      }
    }
    return false;
  }
}
