import type { Flat } from "./domain.ts";
import type { LoadedCell } from "./loaded_cell.ts";
import { Patch } from "./patch.ts";

/** What a search for the closest point does with the starts that it is given. */
export interface Descent {
  /** Parts of the cell that are farther from the target than this are of no interest. */
  limit(flat: Flat): number;
  /** Looks for the closest point of the flat near `start`. */
  descendFrom(flat: Flat, start: Float64Array): void;
}

/** How often each axis is halved at order 2, and once more each time the order doubles. */
const HALVINGS = 3;

/**
 * Starting points for the inverse map of a curved cell, where one start can lead to a false root
 * beyond the cell or to a point that is only locally the closest. It halves a flat into parts so
 * small that they are nearly straight, and drops those whose control points are too far away.
 */
export class Starts {
  readonly #cell: LoadedCell;
  readonly #descent: Descent;
  readonly #patch = new Patch();
  readonly #chords = new Float64Array(9);
  readonly #start = new Float64Array(3);

  /** The control points of the last interior, as it is searched for one target after another. */
  readonly #interior = new Patch();
  #interiorOf = -1;

  constructor(cell: LoadedCell, descent: Descent) {
    this.#cell = cell;
    this.#descent = descent;
  }

  /** Descends from every part of the flat that may be near `target`, relative to the origin. */
  search(flat: Flat, target: Float64Array): void {
    const cell = this.#cell, { degrees, domain } = cell.element;
    const order = Math.max(2, degrees[0], degrees[1], degrees[2]);
    if (flat === domain.flats[0]) {
      if (this.#interiorOf !== cell.id) this.#interior.load(cell, flat);
      this.#interiorOf = cell.id;
      this.#patch.copy(this.#interior);
    } else this.#patch.load(cell, flat);
    this.#patch.translate(-target[0], -target[1], -target[2]);
    this.#visit(this.#patch, flat.dimension * (HALVINGS + Math.floor(Math.log2(order / 2))));
  }

  #visit(patch: Patch, halvings: number): void {
    const { flat } = patch, limit = this.#descent.limit(flat);
    if (limit < 0 || this.#isBeyond(patch, limit)) return;
    if (halvings === 0) {
      patch.centre(this.#start);
      return this.#descent.descendFrom(flat, this.#start);
    }
    // The half on the target's side goes first, so that its answer rules out the other.
    const axis = halvings % flat.dimension, chords = this.#chords;
    patch.project(chords[3 * axis], chords[3 * axis + 1], chords[3 * axis + 2]);
    const nearer = +(patch.least + patch.most < 0);
    for (let i = 0; i < 2; i++) {
      const half = patch.half(axis, nearer ^ i);
      if (half) this.#visit(half, halvings - 1);
    }
  }

  /** Looks towards the middle of the patch, and along the normal of each pair of its chords. */
  #isBeyond(patch: Patch, limit: number): boolean {
    const { net, length, flat: { dimension } } = patch, chords = this.#chords;
    let x = 0, y = 0, z = 0;
    for (let at = 0; at < length; at += 3) x += net[at], y += net[at + 1], z += net[at + 2];
    if (patch.gapAlong(x, y, z) > limit) return true;
    patch.chords(chords);
    for (let a = 0; a < 3 * dimension; a += 3) {
      for (let b = a + 3; b < 3 * dimension; b += 3) {
        x = chords[a + 1] * chords[b + 2] - chords[a + 2] * chords[b + 1];
        y = chords[a + 2] * chords[b] - chords[a] * chords[b + 2];
        z = chords[a] * chords[b + 1] - chords[a + 1] * chords[b];
        if (patch.gapAlong(x, y, z) > limit) return true;
      }
    }
    return false;
  }
}
