/**
 * Numbers the simplices of a grid as TTK does. Its boxes are cut around the diagonal from corner 1 to
 * corner 6, and its pixels along that from 1 to 2:
 *
 *     2---3
 *     | \ |     edges 01 02 12; triangles 012 123
 *     0---1
 *
 * Ids run through families of parallel simplices, through the grid for each, and within the family.
 */
import type { Numbering } from "./grid_numbering.ts";

/** By dimension, the families. The digits of a simplex are its corners. */
const FAMILIES = [
  ["0"],
  ["01", "02", "04", "12", "06", "14", "16"],
  ["012 123", "014 145", "026 046", "136 146", "016 167", "126 156"],
  ["0126 1236 0146 1456 1567 1367"],
];

interface Family {
  readonly firstId: number;
  readonly firstChain: number;
  readonly members: number;
  /** At how many points of each axis the family fits. */
  readonly sizes: number[];
}

export class TtkNumbering implements Numbering {
  readonly chains: number[][] = [];
  readonly count: number = 0;
  i = 0;
  j = 0;
  k = 0;
  chain = 0;
  /** The family of each chain. */
  readonly #families: Family[] = [];

  constructor(sizes: readonly number[], dimension: number) {
    for (const names of FAMILIES[dimension]) {
      const members = names.split(" ").map((name) => Array.from(name, Number));
      const span = members[0].reduce((axes, corner) => axes | corner);
      const fitting = sizes.map((size, axis) => size - (span >> axis & 1));
      if (fitting.includes(0)) continue;
      const family = {
        firstId: this.count,
        firstChain: this.chains.length,
        members: members.length,
        sizes: fitting,
      };
      this.chains.push(...members);
      this.#families.push(...members.map(() => family));
      this.count += fitting.reduce((product, size) => product * size, members.length);
    }
  }

  idOf(i: number, j: number, k: number, chain: number): number {
    const { firstId, firstChain, members, sizes } = this.#families[chain];
    if ((i | j | k) < 0 || i >= sizes[0] || j >= sizes[1] || k >= sizes[2]) return -1;
    return firstId + members * (i + sizes[0] * (j + sizes[1] * k)) + chain - firstChain;
  }

  locate(id: number): void {
    let last = this.#families.length - 1;
    while (this.#families[last].firstId > id) last--;
    const { firstId, firstChain, members, sizes } = this.#families[last];
    const anchor = Math.floor((id - firstId) / members), row = Math.floor(anchor / sizes[0]);
    this.chain = firstChain + (id - firstId) % members;
    this.i = anchor % sizes[0];
    this.j = row % sizes[1];
    this.k = Math.floor(row / sizes[1]);
  }
}
