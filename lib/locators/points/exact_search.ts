import type { Neighbors } from "./neighbors.ts";
import type { PointStore } from "./store.ts";

const LEAST_BITS = 4;
const coordinates = new Float64Array(3), words = new Int32Array(coordinates.buffer);

/** Adding zero turns -0 into 0, so that equal points have equal bits. */
function hashOf(x: number, y: number, z: number): number {
  coordinates[0] = x + 0;
  coordinates[1] = y + 0;
  coordinates[2] = z + 0;
  let hash = 0;
  for (let i = 0; i < 6; i++) {
    hash = Math.imul(hash ^ words[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash, 0x85ebca6b);
}

/**
 * Finds exactly equal points in a hash table. That takes one cache miss however the points lie,
 * where a spatial search takes several, and lets the spatial index catch up later and in bulk.
 */
export class ExactSearch {
  readonly #store: PointStore;
  /** [entry][hash, row + 1], at most half full. Of equal points it holds the lowest id. */
  #entries = new Int32Array(2 << LEAST_BITS);
  /** An entry's home is the top bits of its hash, so that growing reads and writes in order. */
  #shift = 32 - LEAST_BITS;
  #hashedRows = 0;

  constructor(store: PointStore) {
    this.#store = store;
  }

  get byteLength(): number {
    return this.#entries.byteLength;
  }

  /** Answers a query for one point at distance 0. */
  search(found: Neighbors): void {
    if (this.#hashedRows < this.#store.count) this.#catchUp();
    const { x, y, z } = found, row = this.#entries[this.#probe(hashOf(x, y, z), x, y, z) + 1] - 1;
    found.size = +(row >= 0);
    if (row >= 0) {
      found.ids[0] = this.#store.ids[row];
      found.squares[0] = 0;
    }
  }

  #catchUp(): void {
    const { xyz, ids, count } = this.#store;
    if (4 * count > this.#entries.length) this.#grow(count);
    const entries = this.#entries;
    for (let row = this.#hashedRows; row < count; row++) {
      const x = xyz[3 * row], y = xyz[3 * row + 1], z = xyz[3 * row + 2];
      const hash = hashOf(x, y, z), at = this.#probe(hash, x, y, z), equal = entries[at + 1] - 1;
      if (equal < 0 || ids[row] < ids[equal]) {
        entries[at] = hash;
        entries[at + 1] = row + 1;
      }
    }
    this.#hashedRows = count;
  }

  /** Where the entry of a point is, or the free one where it belongs. */
  #probe(hash: number, x: number, y: number, z: number): number {
    const entries = this.#entries, { xyz } = this.#store;
    for (let at = hash >>> this.#shift << 1;; at = (at + 2) & (entries.length - 1)) {
      const from = 3 * (entries[at + 1] - 1);
      if (from < 0) return at;
      if (entries[at] === hash && xyz[from] === x && xyz[from + 1] === y && xyz[from + 2] === z) {
        return at;
      }
    }
  }

  #grow(count: number): void {
    const old = this.#entries, shift = this.#shift = Math.clz32(2 * count - 1);
    const entries = this.#entries = new Int32Array(2 ** (33 - shift));
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = old[from] >>> shift << 1;
      while (entries[at + 1] !== 0) at = (at + 2) & (entries.length - 1);
      entries[at] = old[from];
      entries[at + 1] = old[from + 1];
    }
  }
}
