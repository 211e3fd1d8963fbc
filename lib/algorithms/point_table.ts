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

const point = new Float64Array(3);

/** Numbers points in the order in which they first come, giving equal ones the same id. */
export class PointWelder {
  /** [point][xyz] */
  readonly positions: Growable<Float64Array> = new Growable<Float64Array>(Float64Array);
  /** 1 + id, at most half full. Without hashes, twice as much of it stays in the cache. */
  #slots: Int32Array;

  /** Up to `expected` points, `positions` stays on shared memory. */
  constructor(expected = 0) {
    this.positions.values = allocate(Float64Array, 3 * expected);
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * expected + 16)));
  }

  idOf(x: number, y: number, z: number): number {
    point[0] = x;
    point[1] = y;
    point[2] = z;
    return this.idAt(point, 0);
  }

  /** The id of the point from `xyz[at]`. Coordinates passed one by one would be boxed. */
  idAt(xyz: Float64Array, at: number): number {
    const x = xyz[at], y = xyz[at + 1], z = xyz[at + 2];
    const { positions } = this, slots = this.#slots, mask = slots.length - 1;
    const known = positions.values;
    let slot = hashPoint(x, y, z) & mask;
    for (let id; (id = slots[slot] - 1) >= 0; slot = (slot + 1) & mask) {
      if (known[3 * id] === x && known[3 * id + 1] === y && known[3 * id + 2] === z) return id;
    }
    const id = positions.length / 3;
    positions.push(x);
    positions.push(y);
    positions.push(z);
    slots[slot] = id + 1;
    if (2 * id > mask) this.#grow();
    return id;
  }

  #grow(): void {
    const slots = this.#slots = new Int32Array(4 * this.#slots.length), mask = slots.length - 1;
    const { values, length } = this.positions;
    for (let at = 0; at < length; at += 3) {
      let slot = hashPoint(values[at], values[at + 1], values[at + 2]) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = at / 3 + 1;
    }
  }
}
