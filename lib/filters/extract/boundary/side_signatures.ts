/**
 * Names each side by the set of its points: their lowest id, and 64 bits of the sum of their hashes.
 * A sum needs no sorting, and serves faces of any size.
 */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { ELEMENT_LOOPS, sidesOf } from "./boundary_sides.ts";

/** The words of a signature: the lowest id, or `NO_SIDE`, then the two halves of the hash. */
export const SIGNATURE = 3;
/** A side that has collapsed. */
export const NO_SIDE = -1;

/** A cell with more sides is not searched for pairs of them that have collapsed onto each other. */
const MOST_COMPARED = 32;
/** Rows of a corner table are filled up with these two nodes, which have no hash and high ids. */
const PADDING = [8, 9];

/** Per type: its `ELEMENT_LOOPS` as [side][4], and its number of corners. */
const CORNER_TABLES = ELEMENT_LOOPS.map((loops) =>
  loops && Uint8Array.from(loops.flatMap((loop) => [...loop, ...PADDING].slice(0, 4)))
);
const CORNER_COUNTS = Uint8Array.from(ELEMENT_LOOPS, (loops) => new Set(loops?.flat()).size);

export function firstHash(id: number): number {
  const product = Math.imul(id + 1, 0x9e3779b1);
  const mixed = Math.imul(product ^ product >>> 15, 0x85ebca77);
  return mixed ^ mixed >>> 13;
}

/** The other half, from the first. */
export function secondHash(first: number): number {
  const product = Math.imul(first, 0xc2b2ae3d);
  return product ^ product >>> 16;
}

function lower(a: number, b: number): number {
  return a + ((b - a) & ((b - a) >> 31)) | 0;
}

/** Works out the signatures of one cell after another. */
export class SideSigner {
  /** [side][SIGNATURE], in the order of `sidesOf`. Read it after `sign`, since it may have grown. */
  signatures: Int32Array = new Int32Array(SIGNATURE * MOST_COMPARED);
  readonly #arrays: CellArrays;
  readonly #operation: string;
  /** [node][id, first hash, second hash, unused] */
  readonly #corners = new Int32Array(4 * 10);
  #hasCollapsed = false;

  /** `operation` is named if a cell has no known sides. */
  constructor(arrays: CellArrays, operation: string) {
    this.#arrays = arrays;
    this.#operation = operation;
    for (const node of PADDING) this.#corners[4 * node] = 0x7fffffff - (node & 1);
  }

  /** Returns the number of sides. */
  sign(cell: number): number {
    const type = this.#arrays.cellTypes[cell], table = CORNER_TABLES[type];
    if (table && this.#signByTable(cell, table, CORNER_COUNTS[type])) return table.length >> 2;
    this.#hasCollapsed = false;
    const isListed = type === CellType.polyhedron && this.#arrays.polyhedronFaces;
    const count = isListed ? this.#signFaces(cell) : this.#signLoops(cell);
    if (this.#hasCollapsed && count <= MOST_COMPARED) this.#dropTwins(count);
    return count;
  }

  /** Fails if a side has a point twice. */
  #signByTable(cell: number, table: Uint8Array, cornerCount: number): boolean {
    const { offsets, connectivity } = this.#arrays, corners = this.#corners, out = this.signatures;
    for (let node = 0, base = offsets[cell]; node < cornerCount; node++) {
      const id = connectivity[base + node], hash = firstHash(id);
      corners[4 * node] = id;
      corners[4 * node + 1] = hash;
      corners[4 * node + 2] = secondHash(hash);
    }
    for (let k = 0, to = 0, size = table.length | 0; k < size; k += 4, to += SIGNATURE) {
      const p = table[k] << 2, q = table[k + 1] << 2, r = table[k + 2] << 2, s = table[k + 3] << 2;
      const a = corners[p], b = corners[q], c = corners[r], d = corners[s];
      if (a === b || a === c || a === d || b === c || b === d || c === d) return false;
      out[to] = lower(lower(a, b), lower(c, d));
      out[to + 1] = corners[p + 1] + corners[q + 1] + corners[r + 1] + corners[s + 1];
      out[to + 2] = corners[p + 2] + corners[q + 2] + corners[r + 2] + corners[s + 2];
    }
    return true;
  }

  #signFaces(cell: number): number {
    const { cellOffsets, faceOffsets, nodes } = this.#arrays.polyhedronFaces!;
    const first = cellOffsets[cell], count = cellOffsets[cell + 1] - first;
    this.#makeRoom(count);
    for (let side = 0; side < count; side++) {
      this.#signRing(side, nodes, faceOffsets[first + side], faceOffsets[first + side + 1]);
    }
    return count;
  }

  #signLoops(cell: number): number {
    const { ids, base, loops } = sidesOf(this.#arrays, cell, this.#operation);
    this.#makeRoom(loops.length);
    loops.forEach((loop, side) => {
      const ring = new Int32Array(loop.length);
      for (let k = 0; k < ring.length; k++) ring[k] = ids[base + loop[k]];
      this.#signRing(side, ring, 0, ring.length);
    });
    return loops.length;
  }

  #makeRoom(sides: number): void {
    if (SIGNATURE * sides <= this.signatures.length) return;
    this.signatures = new Int32Array(2 * SIGNATURE * sides);
  }

  #signRing(side: number, ids: Int32Array, begin: number, end: number): void {
    let lowest = ids[begin], first = 0, second = 0, distinct = 0;
    for (let at = begin; at < end; at++) {
      const id = ids[at];
      let earlier = begin;
      while (ids[earlier] !== id) earlier++;
      if (earlier < at) continue;
      const hash = firstHash(id);
      lowest = lower(lowest, id);
      first = first + hash | 0;
      second = second + secondHash(hash) | 0;
      distinct++;
    }
    if (distinct < end - begin) {
      this.#hasCollapsed = true;
      const isFolded = end - begin === 4 &&
        (ids[begin] === ids[begin + 2] || ids[begin + 1] === ids[begin + 3]);
      if (isFolded || distinct < 3) lowest = NO_SIDE;
    }
    const out = this.signatures, to = SIGNATURE * side;
    out[to] = lowest;
    out[to + 1] = first;
    out[to + 2] = second;
  }

  /** A cell squashed flat has the same side twice, and hides nothing of its neighbours. */
  #dropTwins(count: number): void {
    const words = this.signatures;
    for (let a = 0, end = SIGNATURE * count; a < end; a += SIGNATURE) {
      for (let b = a + SIGNATURE; b < end; b += SIGNATURE) {
        if (
          (words[a] ^ words[b] | words[a + 1] ^ words[b + 1] | words[a + 2] ^ words[b + 2]) === 0
        ) {
          words[a] = words[b] = NO_SIDE;
        }
      }
    }
  }
}
