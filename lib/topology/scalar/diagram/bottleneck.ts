/**
 * The bottleneck distance of finite pairs. Two diagrams match within a distance if the points of each
 * that are further than that from the diagonal can be given partners in the other (the theorem of
 * Mendelsohn and Dulmage). So each side is bisected on its own, and the diagonal needs no points.
 */
import { nextDouble } from "../heights.ts";
import { PointStock } from "./point_stock.ts";

/** Each diagram is [pair][birth, death]. */
export function finiteBottleneck(a: Float64Array, b: Float64Array): number {
  return new Matching(b, a).leastRadius(new Matching(a, b).leastRadius(0));
}

class Matching {
  readonly #points: Float64Array;
  /** The partners that have no owner, and those that the present phase has not looked at. */
  readonly #free: PointStock;
  readonly #unseen: PointStock;
  /** The point that has each partner, or -1. */
  readonly #owners: Int32Array;

  constructor(points: Float64Array, partners: Float64Array) {
    this.#points = points;
    this.#free = PointStock.of(partners);
    this.#unseen = new PointStock(this.#free.points);
    this.#owners = new Int32Array(partners.length / 2).fill(-1);
  }

  /** The least radius, from `low` on, within which every point has a partner or the diagonal. */
  leastRadius(low: number): number {
    let high = this.#cost();
    if (high <= low || this.#match(low)) return low;
    // From here on `low` fails and `high` is the cost of a matching, which is often the best.
    for (let step = 1;; step++) {
      const below = nextDouble(high, -1), middle = step % 4 === 0 ? below : low / 2 + high / 2;
      if (below <= low) return high;
      const radius = middle > low && middle < high ? middle : below;
      if (this.#match(radius)) high = this.#cost();
      else low = radius;
    }
  }

  #toDiagonal(point: number): number {
    return Math.abs(this.#points[2 * point + 1] / 2 - this.#points[2 * point] / 2);
  }

  #toPartner(point: number, partner: number): number {
    const own = this.#points, other = this.#free.points;
    return Math.max(
      Math.abs(own[2 * point] - other[2 * partner]),
      Math.abs(own[2 * point + 1] - other[2 * partner + 1]),
    );
  }

  #cost(): number {
    const costs = new Float64Array(this.#points.length / 2).map((_, point) =>
      this.#toDiagonal(point)
    );
    this.#owners.forEach((point, partner) => {
      if (point >= 0) costs[point] = Math.min(costs[point], this.#toPartner(point, partner));
    });
    return costs.reduce((most, cost) => Math.max(most, cost), 0);
  }

  /** Keeps what it can of the last matching, and augments it in phases, as Pothen and Fan do. */
  #match(radius: number): boolean {
    const owners = this.#owners, hasPartner = new Uint8Array(this.#points.length / 2);
    owners.forEach((point, partner) => {
      if (point < 0) return;
      if (this.#toDiagonal(point) > radius && this.#toPartner(point, partner) <= radius) {
        hasPartner[point] = 1;
      } else owners[partner] = -1;
    });
    let waiting: number[] = [];
    hasPartner.forEach((has, point) => {
      if (!has && this.#toDiagonal(point) > radius) waiting.push(point);
    });
    this.#free.refill((partner) => owners[partner] < 0);
    while (waiting.length > 0) {
      this.#unseen.refill((partner) => owners[partner] >= 0);
      // Only the first search of a phase sees every path, and its failure is final.
      if (!this.#augment(waiting.pop()!, radius)) return false;
      waiting = waiting.filter((point) => !this.#augment(point, radius));
    }
    return true;
  }

  /** Searches breadth first for a free partner, and passes partners back along the way to it. */
  #augment(start: number, radius: number): boolean {
    const points = this.#points, owners = this.#owners, seen: number[] = [], from: number[] = [];
    const pointAt = (step: number): number => step < 0 ? start : owners[seen[step]];
    const take = (stock: PointStock, step: number): number =>
      stock.take(points[2 * pointAt(step)], points[2 * pointAt(step) + 1], radius);
    let last = -1, free = take(this.#free, last);
    for (let step = -1; free < 0;) {
      if (step === seen.length) return false;
      const partner = take(this.#unseen, step);
      if (partner < 0) step++;
      else {
        from.push(step);
        last = seen.push(partner) - 1;
        free = take(this.#free, last);
      }
    }
    for (; last >= 0; last = from[last]) {
      owners[free] = pointAt(last);
      free = seen[last];
    }
    owners[free] = start;
    return true;
  }
}
