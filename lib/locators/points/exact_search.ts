import { hashPoint } from "../../algorithms/hash.ts";
import { PointTable } from "../../algorithms/point_table.ts";
import type { Neighbors } from "./neighbors.ts";
import type { PointStore } from "./store.ts";

/**
 * Finds exactly equal points in a hash table. That takes one cache miss however the points lie,
 * where a spatial search takes several, and lets the spatial index catch up later and in bulk.
 */
export class ExactSearch {
  readonly #store: PointStore;
  /** Of equal points it holds the lowest id. */
  #table = new PointTable();
  #hashedRows = 0;
  /** Still set if an interrupt has left the table half changed. */
  #isChanging = false;

  constructor(store: PointStore) {
    this.#store = store;
  }

  get byteLength(): number {
    return this.#table.byteLength;
  }

  /** Answers a query for one point at distance 0. */
  search(found: Neighbors): void {
    if (this.#hashedRows < this.#store.count) this.#catchUp();
    const { x, y, z } = found, table = this.#table;
    const row = table.rowIn(table.slotOf(this.#store.xyz, hashPoint(x, y, z), x, y, z));
    found.size = +(row >= 0);
    if (row >= 0) {
      found.ids[0] = this.#store.ids[row];
      found.squares[0] = 0;
    }
  }

  #catchUp(): void {
    const { xyz, ids, count } = this.#store;
    if (this.#isChanging) {
      this.#table = new PointTable();
      this.#hashedRows = 0;
    }
    this.#isChanging = true;
    const table = this.#table;
    table.reserve(count);
    for (let row = this.#hashedRows; row < count; row++) {
      const x = xyz[3 * row], y = xyz[3 * row + 1], z = xyz[3 * row + 2], hash = hashPoint(x, y, z);
      const slot = table.slotOf(xyz, hash, x, y, z), equal = table.rowIn(slot);
      if (equal < 0 || ids[row] < ids[equal]) table.put(slot, hash, row);
    }
    this.#hashedRows = count;
    this.#isChanging = false;
  }
}
