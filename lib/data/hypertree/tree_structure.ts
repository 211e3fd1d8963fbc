/**
 * Which vertices of one tree have children. Siblings are consecutive, so the children of the node
 * that was made `n`th start at vertex `1 + n * childCount`.
 */
import { bitAt, rank, type RankedBits } from "../../algorithms/bit_vector.ts";
import { checkCellCount, checkDepth } from "./limits.ts";

export interface TreeStructure {
  readonly nodeCount: number;
  readonly levelCount: number;
  readonly byteLength: number;
  /** How many nodes were made before this vertex became one; -1 for a leaf. */
  nodeOf(vertex: number): number;
  levelOf(vertex: number): number;
}

/** A tree numbered breadth first, which makes `nodeOf` a rank in its descriptor. */
export class FrozenStructure implements TreeStructure {
  /** `bits` may stop after the last node. */
  constructor(readonly bits: RankedBits, readonly levelSizes: readonly number[]) {}

  get nodeCount(): number {
    return this.bits.ones;
  }

  get levelCount(): number {
    return this.levelSizes.length;
  }

  get byteLength(): number {
    return this.bits.words.byteLength + this.bits.ranks.byteLength + 4 * this.levelCount;
  }

  nodeOf(vertex: number): number {
    const { bits } = this;
    return vertex >>> 5 < bits.words.length && bitAt(bits.words, vertex) ? rank(bits, vertex) : -1;
  }

  levelOf(vertex: number): number {
    let level = 0;
    while ((vertex -= this.levelSizes[level]) >= 0) level++;
    return level;
  }
}

/** Three bytes per vertex and one per node, with an eighth to spare, stay under four per vertex. */
const SPARE = 1 / 8;
const MOST_IN_THREE_BYTES = 2 ** 24 - 1;

/** A tree numbered in the order of its subdivisions. */
export class GrowingStructure implements TreeStructure {
  nodeCount = 0;
  levelCount = 1;
  /** Set once two trees use it; whichever writes takes a copy. */
  isShared = false;
  // `nodeOf + 1` of each vertex up to the last node, split at bit 16.
  #low = new Uint16Array(0);
  #high: Uint8Array | Uint16Array = new Uint8Array(0);
  /** The level of each node's children. */
  #levels = new Uint8Array(0);

  constructor(readonly childCount: number) {}

  /** The same tree with the same vertex numbers. */
  static copyOf(source: TreeStructure, childCount: number): GrowingStructure {
    const copy = new GrowingStructure(childCount);
    if (source instanceof GrowingStructure) {
      copy.#low = source.#low.slice();
      copy.#high = source.#high.slice();
      copy.#levels = source.#levels.slice();
      copy.nodeCount = source.nodeCount;
      copy.levelCount = source.levelCount;
    } else {
      for (let vertex = 0; copy.nodeCount < source.nodeCount; vertex++) {
        if (source.nodeOf(vertex) >= 0) copy.subdivide(vertex);
      }
    }
    return copy;
  }

  get byteLength(): number {
    return this.#low.byteLength + this.#high.byteLength + this.#levels.byteLength;
  }

  nodeOf(vertex: number): number {
    return vertex < this.#low.length ? (this.#high[vertex] << 16 | this.#low[vertex]) - 1 : -1;
  }

  levelOf(vertex: number): number {
    return vertex === 0 ? 0 : this.#levels[(vertex - 1) / this.childCount | 0];
  }

  subdivide(leaf: number): void {
    const level = this.levelOf(leaf) + 1, count = this.nodeCount + 1;
    checkDepth(level, "subdivide");
    checkCellCount(1 + count * this.childCount, "subdivide");
    if (leaf >= this.#low.length) {
      // In this order, so that an interrupt never leaves `#high` the shorter.
      if (leaf >= this.#high.length) this.#high = grown(this.#high, leaf + 1);
      this.#low = grown(this.#low, this.#high.length, 0);
    }
    if (count > this.#levels.length) this.#levels = grown(this.#levels, count);
    if (count === MOST_IN_THREE_BYTES + 1) this.#high = new Uint16Array(this.#high);
    this.#low[leaf] = count;
    this.#high[leaf] = count >>> 16;
    this.#levels[this.nodeCount++] = level;
    if (level === this.levelCount) this.levelCount++;
  }
}

function grown<T extends Uint8Array | Uint16Array>(array: T, needed: number, spare = SPARE): T {
  const larger = new (array.constructor as new (length: number) => T)(
    Math.floor(needed * (1 + spare)),
  );
  larger.set(array);
  return larger;
}
