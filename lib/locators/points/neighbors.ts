/** Points stored side by side, each with its id. */
export interface Slots {
  /** [slot][xyz] */
  xyz: Float64Array;
  ids: Int32Array;
}

/** Above every id. */
export const NO_ID = 0x7fffffff;
/** Up to this many neighbours are kept in order; more are kept in a heap. */
const MOST_KEPT_SORTED = 32;
/** Adding this share of a double to it gives the next double. */
const NEXT_DOUBLE = 2 ** -53 + 2 ** -105;

/** The largest square whose root is at most `radius`, so a reported distance finds its point. */
export function squareLimit(radius: number): number {
  let square = radius * radius;
  for (let next; (next = square + square * NEXT_DOUBLE) > square && Math.sqrt(next) <= radius;) {
    square = next;
  }
  return square;
}

/**
 * One query and the best points offered to it so far, by squared distance and then by id. Searches
 * pass this around in place of coordinates, which V8 would box at every call.
 */
export class Neighbors {
  x = NaN;
  y = NaN;
  z = NaN;
  /** The most points to keep. */
  k = 1;
  /** The largest squared distance that counts. */
  limit = Infinity;
  /** A point must come before this squared distance and id to be kept. */
  worst = Infinity;
  worstId = NO_ID;
  size = 0;
  ids: Int32Array = new Int32Array(MOST_KEPT_SORTED + 1);
  squares: Float64Array = new Float64Array(MOST_KEPT_SORTED + 1);

  /** Takes the query from `xyz[at]` on, and tells whether it is finite. */
  moveTo(xyz: ArrayLike<number>, at: number): boolean {
    const x = this.x = xyz[at], y = this.y = xyz[at + 1], z = this.z = xyz[at + 2];
    return x * 0 + y * 0 + z * 0 === 0;
  }

  clear(): void {
    this.size = 0;
    this.worst = this.k === 0 ? -1 : this.limit;
    this.worstId = NO_ID;
  }

  /** Offers the points in slots `begin` to `end`. */
  scan(xyz: Float64Array, ids: Int32Array, begin: number, end: number): void {
    const { x, y, z } = this;
    let { worst } = this;
    for (let slot = begin, at = 3 * begin; slot < end; slot++, at += 3) {
      const dx = xyz[at] - x, dy = xyz[at + 1] - y, dz = xyz[at + 2] - z;
      const square = dx * dx + dy * dy + dz * dz;
      if (square > worst || square === worst && ids[slot] > this.worstId) continue;
      if (this.k <= MOST_KEPT_SORTED) this.#insertSorted(square, ids[slot]);
      else {
        this.squares[this.size] = square;
        this.ids[this.size] = ids[slot];
        this.#admitLast();
      }
      worst = this.worst;
    }
  }

  /** Adds the points that another search kept. Call `sort` afterwards. */
  append(other: Neighbors): void {
    for (let i = 0; i < other.size; i++) {
      this.squares[this.size] = other.squares[i];
      this.ids[this.size] = other.ids[i];
      if (++this.size === this.ids.length) this.#grow();
    }
  }

  /** Ends a search: puts the kept points in order. */
  finish(): void {
    if (this.k > MOST_KEPT_SORTED) this.sort();
  }

  sort(): void {
    this.#makeHeap();
    for (let last = this.size - 1; last > 0; last--) {
      const { ids, squares } = this, id = ids[0], square = squares[0];
      this.#sink(last, 0, last);
      ids[last] = id;
      squares[last] = square;
    }
  }

  distance(rank: number): number {
    const square = this.squares[rank];
    // The square only overflows where the points' own coordinates are lost in rounding.
    return square < Infinity ? Math.sqrt(square) : Math.hypot(this.x, this.y, this.z);
  }

  #insertSorted(square: number, id: number): void {
    const { ids, squares, k } = this;
    let at = this.size < k ? this.size++ : k - 1;
    for (; at > 0; at--) {
      const before = squares[at - 1];
      if (before < square || before === square && ids[at - 1] < id) break;
      squares[at] = before;
      ids[at] = ids[at - 1];
    }
    squares[at] = square;
    ids[at] = id;
    if (this.size === k) {
      this.worst = squares[k - 1];
      this.worstId = ids[k - 1];
    }
  }

  // The candidate lies just past the kept points, which become a heap once there are k of them.
  #admitLast(): void {
    if (this.size === this.k) this.#sink(this.size, 0, this.size);
    else {
      if (++this.size === this.ids.length) this.#grow();
      if (this.size < this.k) return;
      this.#makeHeap();
    }
    this.worst = this.squares[0];
    this.worstId = this.ids[0];
  }

  #makeHeap(): void {
    for (let at = (this.size >> 1) - 1; at >= 0; at--) this.#sink(at, at, this.size);
  }

  /** Puts entry `from` into the heap of `size` entries, at `hole` or below it. */
  #sink(from: number, hole: number, size: number): void {
    const { ids, squares } = this, id = ids[from], square = squares[from];
    for (let child; (child = 2 * hole + 1) < size; hole = child) {
      if (child + 1 < size) {
        const left = squares[child], right = squares[child + 1];
        child += +(right > left) | +(right === left) & +(ids[child + 1] > ids[child]);
      }
      if (squares[child] < square || squares[child] === square && ids[child] < id) break;
      squares[hole] = squares[child];
      ids[hole] = ids[child];
    }
    squares[hole] = square;
    ids[hole] = id;
  }

  #grow(): void {
    const { ids, squares } = this;
    (this.ids = new Int32Array(2 * ids.length)).set(ids);
    (this.squares = new Float64Array(2 * ids.length)).set(squares);
  }
}
