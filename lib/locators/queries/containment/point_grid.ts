import { countsToOffsets } from "../../../algorithms/prefix_sums.ts";
import type { Packet } from "./packet.ts";

/** If a point shares its bin with more than this many on average, the grid is no help. */
const MOST_BIN_MATES = 32;

/** Some of a packet's points in a uniform grid, to list those in a box without looking at the rest. */
export class PointGrid {
  /** The box of the points. */
  readonly bounds: Float64Array = new Float64Array(6);
  readonly #packet: Packet;
  /** The points and their positions bin by bin, x fastest, so a row of bins is one run. */
  readonly #points: Int32Array;
  readonly #xyz: Float64Array;
  readonly #starts: Int32Array;
  readonly #binOf: Int32Array;
  readonly #sizes = new Int32Array(3);
  /** The low corner, then the bins per unit of length: [2][axis]. */
  readonly #frame = new Float64Array(6);

  constructor(packet: Packet) {
    const capacity = packet.cells.length;
    this.#packet = packet;
    this.#points = new Int32Array(capacity);
    this.#xyz = new Float64Array(3 * capacity);
    this.#starts = new Int32Array(2 * capacity + 2);
    this.#binOf = new Int32Array(capacity);
  }

  /** Bins the points `list[begin..end]`, which are finite. False if they are too clustered. */
  fill(list: Int32Array, begin: number, end: number): boolean {
    const { xyz } = this.#packet, count = end - begin, binOf = this.#binOf;
    const bins = this.#fit(list, begin, end), starts = this.#starts.subarray(1, bins + 1).fill(0);
    const [columns, rows] = this.#sizes;
    let pairs = 0;
    for (let i = 0; i < count; i++) {
      const at = 3 * list[begin + i];
      const row = this.#step(1, xyz[at + 1]) + rows * this.#step(2, xyz[at + 2]);
      pairs += starts[binOf[i] = this.#step(0, xyz[at]) + columns * row]++;
    }
    if (2 * pairs > MOST_BIN_MATES * count) return false;
    // Filling moves each start to the end of its bin, which is where the next bin starts.
    countsToOffsets(starts);
    const points = this.#points, sorted = this.#xyz;
    for (let i = 0; i < count; i++) {
      const slot = starts[binOf[i]]++, at = 3 * (points[slot] = list[begin + i]);
      sorted[3 * slot] = xyz[at];
      sorted[3 * slot + 1] = xyz[at + 1];
      sorted[3 * slot + 2] = xyz[at + 2];
    }
    return true;
  }

  /** Makes the points in `box` the packet's near points. */
  select(box: Float64Array): void {
    const { near, nearXyz } = this.#packet;
    const points = this.#points;
    const xyz = this.#xyz;
    const starts = this.#starts;
    const x0 = box[0], x1 = box[1], y0 = box[2], y1 = box[3], z0 = box[4], z1 = box[5];
    const columns = this.#sizes[0], rows = this.#sizes[1];
    const i0 = this.#step(0, x0);
    const i1 = this.#step(0, x1) + 1;
    const j0 = this.#step(1, y0);
    const j1 = this.#step(1, y1);
    let count = 0;
    for (let k = this.#step(2, z0), k1 = this.#step(2, z1); k <= k1; k++) {
      for (let j = j0; j <= j1; j++) {
        const row = columns * (j + rows * k);
        for (let slot = starts[row + i0], end = starts[row + i1]; slot < end; slot++) {
          const x = xyz[3 * slot], y = xyz[3 * slot + 1], z = xyz[3 * slot + 2];
          near[count] = slot;
          count += +(x >= x0) & +(x <= x1) & +(y >= y0) & +(y <= y1) & +(z >= z0) & +(z <= z1);
        }
      }
    }
    for (let i = 0; i < count; i++) {
      const at = 3 * near[i];
      near[i] = points[near[i]];
      nearXyz[3 * i] = xyz[at];
      nearXyz[3 * i + 1] = xyz[at + 1];
      nearXyz[3 * i + 2] = xyz[at + 2];
    }
    this.#packet.nearCount = count;
  }

  #step(axis: number, value: number): number {
    const steps = (value - this.#frame[axis]) * this.#frame[3 + axis], last = this.#sizes[axis] - 1;
    return steps > 0 ? (steps < last ? steps | 0 : last) : 0;
  }

  /** Lays one to two bins per point over the points' box, finest along the rows. */
  #fit(list: Int32Array, begin: number, end: number): number {
    const bounds = this.bounds, sizes = this.#sizes.fill(1);
    measure(this.#packet.xyz, list, begin, end, bounds);
    for (let axis = 0; axis < 3; axis++) this.#frame[axis] = bounds[2 * axis];
    const extents = [0, 1, 2].map((axis) => bounds[2 * axis + 1] - bounds[2 * axis]);
    let bins = 1;
    for (; bins < end - begin; bins *= 2) {
      const widths = [4 * extents[0] / sizes[0], extents[1] / sizes[1], extents[2] / sizes[2]];
      sizes[widths.indexOf(Math.max(...widths))] *= 2;
    }
    extents.forEach((extent, axis) => this.#frame[3 + axis] = sizes[axis] / extent);
    return bins;
  }
}

function measure(
  xyz: Float64Array,
  list: Int32Array,
  begin: number,
  end: number,
  box: Float64Array,
): void {
  for (let k = 0; k < 6; k++) box[k] = xyz[3 * list[begin] + (k >> 1)];
  for (let i = begin; i < end; i++) {
    for (let axis = 0, at = 3 * list[i]; axis < 3; axis++) {
      const value = xyz[at + axis];
      if (value < box[2 * axis]) box[2 * axis] = value;
      if (value > box[2 * axis + 1]) box[2 * axis + 1] = value;
    }
  }
}
