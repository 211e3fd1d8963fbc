/**
 * The bottleneck distance of finite pairs. Two diagrams match within a distance if the points of each
 * that are further than that from the diagonal can be given partners in the other (the theorem of
 * Mendelsohn and Dulmage). So each side is bisected on its own, and the diagonal needs no points.
 */
import { sequence } from "../../../core/shared_memory.ts";
import { nextDouble, sortByHeight } from "../heights.ts";
import { PointStock } from "./point_stock.ts";

/** Each diagram is [pair][birth, death]. Gives `least` if the distance is no more, which saves time. */
export function finiteBottleneck(a: Float64Array, b: Float64Array, least: number): number {
  return new Matching(b, a).leastRadius(new Matching(a, b).leastRadius(least));
}

class Matching {
  readonly #points: Float64Array;
  /** The partners that have no owner, and the others that the present search has not met. */
  readonly #free: PointStock;
  readonly #unseen: PointStock;
  /** The point that has each partner, or -1. */
  readonly #owners: Int32Array;

  constructor(points: Float64Array, partners: Float64Array) {
    // The most persistent points have the fewest partners, so they choose first, and fail soonest.
    const starts = sequence(points.length / 2, 2);
    const order = sortByHeight(starts, (at) => points[at] - points[at + 1], { threads: 1 });
    this.#points = points.map((_, at) => points[order[at >> 1] + (at & 1)]);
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

  /** Keeps what it can of the last whole matching, and augments it point by point. */
  #match(radius: number): boolean {
    const owners = this.#owners, hasPartner = new Uint8Array(this.#points.length / 2);
    const before = owners.slice();
    owners.forEach((point, partner) => {
      if (point < 0) return;
      if (this.#toDiagonal(point) > radius && this.#toPartner(point, partner) <= radius) {
        hasPartner[point] = 1;
      } else owners[partner] = -1;
    });
    this.#free.refill((partner) => owners[partner] < 0);
    this.#unseen.refill((partner) => owners[partner] >= 0);
    const isMatched = hasPartner.every((has, point) =>
      has || this.#toDiagonal(point) <= radius || this.#augment(point, radius)
    );
    if (!isMatched) owners.set(before);
    return isMatched;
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
    for (const partner of seen) this.#unseen.put(partner);
    this.#unseen.put(free);
    for (; last >= 0; last = from[last]) {
      owners[free] = pointAt(last);
      free = seen[last];
    }
    owners[free] = start;
    return true;
  }
}
