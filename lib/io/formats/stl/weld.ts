import { Growable } from "../../../core/growable.ts";
import { allocate } from "../../../core/shared_memory.ts";

const corner = new Float64Array(3);
const cornerWords = new Int32Array(corner.buffer);

function hashOf(x: number, y: number, z: number): number {
  // Adding zero makes -0 and 0 the same bits.
  corner[0] = x + 0;
  corner[1] = y + 0;
  corner[2] = z + 0;
  let hash = 0;
  for (let word = 0; word < 6; word++) {
    hash = Math.imul(hash ^ cornerWords[word], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** Numbers points in the order they first come, giving equal ones the same id. */
export class Welder {
  /** [point][xyz] */
  readonly positions: Growable<Float64Array>;
  /** An open hash table of 1 + id, at most half full. */
  #slots: Int32Array;

  constructor(expectedPoints: number) {
    this.positions = new Growable<Float64Array>(Float64Array);
    this.positions.values = allocate(Float64Array, 3 * expectedPoints);
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * expectedPoints + 16)));
  }

  /** The id of the point `xyz[at..at + 3]`. */
  idOf(xyz: Float64Array, at: number): number {
    const x = xyz[at], y = xyz[at + 1], z = xyz[at + 2];
    const { positions } = this, slots = this.#slots, mask = slots.length - 1;
    const known = positions.values;
    let slot = hashOf(x, y, z) & mask;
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
    const slots = this.#slots = new Int32Array(2 * this.#slots.length), mask = slots.length - 1;
    const { values, length } = this.positions;
    for (let at = 0; at < length; at += 3) {
      let slot = hashOf(values[at], values[at + 1], values[at + 2]) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = at / 3 + 1;
    }
  }
}
