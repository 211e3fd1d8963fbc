/**
 * Numbers the simplices of a grid whose boxes are all cut along their main diagonal (Kuhn's
 * triangulation). A corner of a box is a set of axes, written as bits. A simplex is its lowest point,
 * the anchor, and a chain of ever larger corners:
 *
 *     2---3
 *     | / |     edges 01 02 03; triangles 013 023
 *     0---1
 *
 * Ids run through the anchors, and through the chains that fit at each. That is the lexicographic
 * order of the vertices, as in a stored triangulation.
 */

/** The chains of `steps` steps through the corners of a box, in lexicographic order. */
export function chainsOf(dimension: number, steps: number): number[][] {
  if (steps === 0) return [[0]];
  const corners = Array.from({ length: 1 << dimension }, (_, corner) => corner);
  return chainsOf(dimension, steps - 1).flatMap((chain) => {
    const last = chain.at(-1)!;
    return corners.filter((next) => next > last && (next & last) === last)
      .map((next) => [...chain, next]);
  });
}

/** The ids of the simplices of one dimension. Each is an anchor and a chain of corners from there. */
export interface Numbering {
  readonly chains: number[][];
  readonly count: number;
  /** Where `locate` found its simplex. */
  readonly i: number;
  readonly j: number;
  readonly k: number;
  readonly chain: number;
  /** The id of a chain at an anchor, or -1 if it leaves the grid. */
  idOf(i: number, j: number, k: number, chain: number): number;
  locate(id: number): void;
}

export class GridNumbering implements Numbering {
  readonly chains: number[][];
  readonly count: number;
  i = 0;
  j = 0;
  k = 0;
  chain = 0;
  /** The last index on each axis. */
  readonly #last: number[];
  /** By the axes on which an anchor is not last: the chains that fit, and each chain's rank. */
  readonly #fitting: number[][];
  readonly #ranks: number[][];
  /** The simplices in a row of anchors, by the room on the other two axes; and in a layer. */
  readonly #perRow: number[];
  readonly #perLayer: number;

  /** `sizes` are the points per axis, flat axes last. */
  constructor(sizes: readonly number[], steps: number) {
    const chains = this.chains = chainsOf(sizes.filter((size) => size > 1).length, steps);
    const [lastI, lastJ, lastK] = this.#last = sizes.map((size) => size - 1);
    const fitting = this.#fitting = Array.from(
      { length: 8 },
      (_, room) => [...chains.keys()].filter((chain) => (chains[chain][steps] & ~room) === 0),
    );
    this.#ranks = fitting.map((list) => chains.map((_, chain) => list.indexOf(chain)));
    const perRow = this.#perRow = [0, 2, 4, 6]
      .map((room) => lastI * fitting[room + 1].length + fitting[room].length);
    this.#perLayer = lastJ * perRow[3] + perRow[2];
    this.count = lastK * this.#perLayer + lastJ * perRow[1] + perRow[0];
  }

  idOf(i: number, j: number, k: number, chain: number): number {
    const last = this.#last;
    if ((i | j | k | (last[0] - i) | (last[1] - j) | (last[2] - k)) < 0) return -1;
    const room = +(i < last[0]) | +(j < last[1]) << 1 | +(k < last[2]) << 2;
    const rank = this.#ranks[room][chain];
    if (rank < 0) return -1;
    return k * this.#perLayer + j * this.#perRow[room >> 1 | 1] +
      i * this.#fitting[room | 1].length + rank;
  }

  locate(id: number): void {
    const last = this.#last;
    // The last layer, row and anchor hold no more than the others, so plain division finds them.
    this.k = last[2] && Math.floor(id / this.#perLayer);
    id -= this.k * this.#perLayer;
    let room = +(this.k < last[2]) << 2;
    const perRow = this.#perRow[room >> 1 | 1];
    this.j = last[1] && Math.floor(id / perRow);
    id -= this.j * perRow;
    room |= +(this.j < last[1]) << 1;
    const perAnchor = this.#fitting[room | 1].length;
    this.i = Math.floor(id / perAnchor);
    room |= +(this.i < last[0]);
    this.chain = this.#fitting[room][id - this.i * perAnchor];
  }
}
