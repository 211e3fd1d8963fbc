import { boundsOfPoints } from "../../../geometry/bounds.ts";

/** Points in order along their longest axis, so that each piece of a long chain sees only a few. */
export class SortedPoints {
  readonly axis: number;
  /** The numbers of the points, by rising coordinate. */
  readonly order: Int32Array;
  readonly #values: Float64Array;

  constructor(xyz: Float64Array, count: number) {
    const box = boundsOfPoints(xyz, 0, count);
    const sides = [0, 2, 4].map((low) => box[low + 1] - box[low]);
    const axis = this.axis = sides.indexOf(Math.max(...sides));
    this.order = Int32Array.from({ length: count }, (_, point) => point)
      .sort((a, b) => xyz[3 * a + axis] - xyz[3 * b + axis]);
    this.#values = Float64Array.from(this.order, (point) => xyz[3 * point + axis]);
  }

  countBelow(limit: number): number {
    return this.#count(limit, false);
  }

  countUpTo(limit: number): number {
    return this.#count(limit, true);
  }

  #count(limit: number, isIncluded: boolean): number {
    let low = 0, high = this.#values.length;
    while (low < high) {
      const middle = low + high >> 1, value = this.#values[middle];
      if (value < limit || (isIncluded && value === limit)) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
