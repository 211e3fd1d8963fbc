/** Hash tables keyed by exact coordinates. */
import { Growable } from "../core/growable.ts";
import { allocate } from "../core/shared_memory.ts";
import { hashPoint } from "./hash.ts";

const LEAST_BITS = 4;

/** Finds the row of a point in an array of coordinates that the caller keeps. */
export class PointTable {
  /** [slot][hash, row + 1], at most half full. */
  #entries = new Int32Array(2 << LEAST_BITS);
  /** A point's home is the top bits of its hash, so that growing reads and writes in order. */
  #shift = 32 - LEAST_BITS;

  get byteLength(): number {
    return this.#entries.byteLength;
  }

  /** Makes room for `count` points in all. Slots found before are no longer valid. */
  reserve(count: number): void {
    if (4 * count > this.#entries.length) this.#grow(count);
  }

  /** The slot that holds a point, or the free one where it belongs. `hash` is its `hashPoint`. */
  slotOf(xyz: Float64Array, hash: number, x: number, y: number, z: number): number {
    const entries = this.#entries;
    for (let at = hash >>> this.#shift << 1;; at = (at + 2) & (entries.length - 1)) {
      const from = 3 * (entries[at + 1] - 1);
      if (from < 0) return at;
      if (entries[at] === hash && xyz[from] === x && xyz[from + 1] === y && xyz[from + 2] === z) {
        return at;
      }
    }
  }

  /** The row in a slot, or -1 if it is free. */
  rowIn(slot: number): number {
    return this.#entries[slot + 1] - 1;
  }

  put(slot: number, hash: number, row: number): void {
    this.#entries[slot] = hash;
    this.#entries[slot + 1] = row + 1;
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

/** Numbers points in the order in which they first come, giving equal ones the same id. */
export class PointWelder {
  /** [point][xyz] */
  readonly positions: Growable<Float64Array> = new Growable<Float64Array>(Float64Array);
  readonly #table = new PointTable();
  #count = 0;

  /** Up to `expected` points, `positions` stays on shared memory. */
  constructor(expected = 0) {
    this.positions.values = allocate(Float64Array, 3 * expected);
    this.#table.reserve(expected);
  }

  idOf(x: number, y: number, z: number): number {
    const { positions } = this, table = this.#table, hash = hashPoint(x, y, z);
    const slot = table.slotOf(positions.values, hash, x, y, z), known = table.rowIn(slot);
    if (known >= 0) return known;
    positions.push(x);
    positions.push(y);
    positions.push(z);
    table.put(slot, hash, this.#count);
    table.reserve(++this.#count);
    return this.#count - 1;
  }
}
