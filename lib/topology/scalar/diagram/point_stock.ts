/**
 * Points of the plane that are taken out one by one, each near a given place. They form a k-d tree
 * whose node for a range is the point in its middle, and whose axes alternate.
 */
export class PointStock {
  /** Per node: whether its own point is there, and how many of its range are. */
  readonly #isThere: Uint8Array;
  readonly #counts: Int32Array;

  /** `points` are [point][x, y], in the order that `PointStock.of` gives them. */
  constructor(readonly points: Float64Array) {
    this.#isThere = new Uint8Array(points.length / 2);
    this.#counts = new Int32Array(points.length / 2);
  }

  /** An empty stock for these points, which it numbers anew. */
  static of(xy: Float64Array): PointStock {
    const order = new Int32Array(xy.length / 2).map((_, point) => point);
    const arrange = (range: Int32Array, axis: number): void => {
      if (range.length < 2) return;
      range.sort((a, b) => xy[2 * a + axis] - xy[2 * b + axis]);
      arrange(range.subarray(0, range.length >> 1), 1 - axis);
      arrange(range.subarray((range.length >> 1) + 1), 1 - axis);
    };
    arrange(order, 0);
    return new PointStock(xy.map((_, at) => xy[2 * order[at >> 1] + (at & 1)]));
  }

  refill(isThere: (point: number) => boolean): void {
    const count = (begin: number, end: number): number => {
      if (begin === end) return 0;
      const node = begin + end >> 1, own = this.#isThere[node] = +isThere(node);
      return this.#counts[node] = own + count(begin, node) + count(node + 1, end);
    };
    count(0, this.#counts.length);
  }

  put(point: number): void {
    this.#isThere[point] = 1;
    for (let begin = 0, end = this.#counts.length, node = -1; node !== point;) {
      node = begin + end >> 1;
      this.#counts[node]++;
      if (point < node) end = node;
      else begin = node + 1;
    }
  }

  /** Removes and returns some point within `radius` on both axes, or returns -1. */
  take(x: number, y: number, radius: number): number {
    return this.#take(0, this.#counts.length, 0, x, y, radius);
  }

  /** `along` is the coordinate on this node's axis. */
  #take(
    begin: number,
    end: number,
    axis: number,
    along: number,
    across: number,
    radius: number,
  ): number {
    const node = begin + end >> 1;
    if (begin === end || this.#counts[node] === 0) return -1;
    const gap = along - this.points[2 * node + axis],
      next = 1 - axis,
      reaches = Math.abs(gap) <= radius;
    // The near side comes first, since close partners leave the most room for others.
    let found = gap < 0
      ? this.#take(begin, node, next, across, along, radius)
      : this.#take(node + 1, end, next, across, along, radius);
    if (found < 0 && reaches) {
      if (this.#isThere[node] && Math.abs(across - this.points[2 * node + next]) <= radius) {
        this.#isThere[found = node] = 0;
      } else {
        found = gap < 0
          ? this.#take(node + 1, end, next, across, along, radius)
          : this.#take(begin, node, next, across, along, radius);
      }
    }
    if (found >= 0) this.#counts[node]--;
    return found;
  }
}
