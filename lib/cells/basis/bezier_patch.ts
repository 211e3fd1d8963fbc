import type { LoadedCell } from "../loaded_cell.ts";
import { CUBE, type Flat } from "../reference/domain.ts";
import { PolynomialSpace } from "./polynomial_space.ts";

const spaces = new Map<number, PolynomialSpace>();

function tensorSpace(p: number, q: number, r: number): PolynomialSpace {
  const key = (p * 32 + q) * 32 + r;
  if (!spaces.has(key)) spaces.set(key, new PolynomialSpace(CUBE, [p, q, r]));
  return spaces.get(key)!;
}

/**
 * A box of parameters on a corner, edge, face or interior of a cell, with the Bézier control points
 * of the map there. They enclose the image of the box and close in on it as the box is halved, so
 * a search can discard boxes without missing anything. A simplex is taken as part of a cube; that
 * of a rational cell, whose divisor may vanish beyond it, as a cube that has collapsed.
 */
export class Patch {
  flat: Flat = CUBE.flats[0];
  /** The control points, the first axis running fastest: [point][xyz]. */
  net: Float64Array = new Float64Array(24);
  /** How much of `net` is in use. */
  length = 0;
  /** The box, in multiples of the flat's directions from its origin. */
  readonly low: Float64Array = new Float64Array(3);
  readonly high: Float64Array = new Float64Array(3);
  /** Set by `project`. */
  least = 0.5;
  most = 0.5;
  #degrees: readonly number[] = [0, 0, 0];
  /** For a rational cell: the weight of each control point, once for each of its coordinates. */
  #weights = new Float64Array(0);
  #isRational = false;
  #child?: Patch;
  readonly #pcoords = new Float64Array(3);
  readonly #mapped = new Float64Array(3);

  /** Covers a whole flat of the selected piece. Positions are relative to the cell's origin. */
  load(cell: LoadedCell, flat: Flat): void {
    const { degrees } = cell.element.space, pcoords = this.#pcoords, mapped = this.#mapped;
    const p = orderAlong(flat, 0, degrees), q = orderAlong(flat, 1, degrees);
    const r = orderAlong(flat, 2, degrees), space = tensorSpace(p, q, r);
    this.#resize(flat, space.degrees, 3 * space.size, cell.isRational);
    for (let axis = 0; axis < 3; axis++) {
      this.low[axis] = 0;
      this.high[axis] = 1;
    }
    for (let k = 0, at = 0; k <= r; k++) {
      for (let j = 0; j <= q; j++) {
        for (let i = 0; i <= p; i++, at += 3) {
          this.#place(i / p, j / q, k / r, pcoords);
          cell.map(pcoords, mapped);
          this.net[at] = mapped[0];
          this.net[at + 1] = mapped[1];
          this.net[at + 2] = mapped[2];
          if (!cell.isRational) continue;
          this.#weights.fill(cell.shapeFunctions(pcoords[0], pcoords[1], pcoords[2]), at, at + 3);
        }
      }
    }
    if (!cell.isRational) return space.toControlPoints(this.net);
    this.#toHomogeneous();
    space.toControlPoints(this.net);
    space.toControlPoints(this.#weights);
    this.#fromHomogeneous();
  }

  copy(other: Patch): void {
    this.#resize(other.flat, other.#degrees, other.length, other.#isRational);
    const { net, length } = this, source = other.net;
    for (let k = 0; k < 3; k++) {
      this.low[k] = other.low[k];
      this.high[k] = other.high[k];
    }
    for (let at = 0; at < length; at++) net[at] = source[at];
    if (this.#isRational) this.#weights.set(other.#weights.subarray(0, length));
  }

  /**
   * The lower (0) or upper (1) half along an axis, by de Casteljau's steps; undefined if that is
   * outside the flat. Both halves use the same object.
   */
  half(axis: number, side: number): Patch | undefined {
    const child = this.#child ??= new Patch(), { low, high } = child;
    child.copy(this);
    (side === 0 ? high : low)[axis] = (low[axis] + high[axis]) / 2;
    if (this.#isRational) {
      child.#toHomogeneous();
      child.#halve(child.net, axis, side);
      child.#halve(child.#weights, axis, side);
      child.#fromHomogeneous();
      return child;
    }
    let sum = 0;
    for (let k = 0; k < this.flat.simplexAxes; k++) sum += low[k];
    if (sum >= 1) return undefined;
    child.#halve(child.net, axis, side);
    return child;
  }

  #halve(net: Float64Array, axis: number, side: number): void {
    const { length } = this, order = this.#degrees[axis], stride = this.stride(axis);
    const step = side === 0 ? -stride : stride;
    for (let block = 0; block < length; block += stride * (order + 1)) {
      for (let line = block; line < block + stride; line++) {
        const first = side === 0 ? line + order * stride : line;
        for (let count = order; count > 0; count--) {
          for (let i = 0, at = first; i < count; i++, at += step) {
            net[at] = (net[at] + net[at + step]) / 2;
          }
        }
      }
    }
  }

  #toHomogeneous(): void {
    for (let at = 0; at < this.length; at++) this.net[at] *= this.#weights[at];
  }

  #fromHomogeneous(): void {
    for (let at = 0; at < this.length; at++) this.net[at] /= this.#weights[at];
  }

  /** How far apart in `net` the neighbours along an axis are. */
  stride(axis: number): number {
    return axis === 0 ? 3 : this.stride(axis - 1) * (this.#degrees[axis - 1] + 1);
  }

  /** Writes the parametric coordinates of the middle of the box. */
  centre(out: Float64Array): void {
    const { low, high } = this;
    this.#place((low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2, out);
  }

  /** Writes the mean vector from one end of the net to the other along each axis: [axis][xyz]. */
  chords(out: Float64Array): void {
    const { net, length } = this;
    for (let axis = 0; axis < this.flat.dimension; axis++) {
      const stride = this.stride(axis), span = stride * this.#degrees[axis];
      let x = 0, y = 0, z = 0, lines = 0;
      for (let block = 0; block < length; block += span + stride) {
        for (let at = block; at < block + stride; at += 3, lines++) {
          x += net[at + span] - net[at];
          y += net[at + span + 1] - net[at + 1];
          z += net[at + span + 2] - net[at + 2];
        }
      }
      out[3 * axis] = x / lines;
      out[3 * axis + 1] = y / lines;
      out[3 * axis + 2] = z / lines;
    }
  }

  /** Sets `least` and `most` to the range of the net along a vector, taken at unit length. */
  project(x: number, y: number, z: number): void {
    const { net, length } = this, norm = Math.sqrt(x * x + y * y + z * z) || 1;
    let least = Infinity, most = -Infinity;
    for (let at = 0; at < length; at += 3) {
      const along = x * net[at] + y * net[at + 1] + z * net[at + 2];
      if (along < least) least = along;
      if (along > most) most = along;
    }
    this.least = least / norm;
    this.most = most / norm;
  }

  /** A lower bound on the distance from zero to the patch, as seen along a vector. */
  gapAlong(x: number, y: number, z: number): number {
    this.project(x, y, z);
    return Math.max(0, this.least, -this.most);
  }

  /** Moves the net by a vector. */
  translate(x: number, y: number, z: number): void {
    const { net, length } = this;
    for (let at = 0; at < length; at += 3) {
      net[at] += x;
      net[at + 1] += y;
      net[at + 2] += z;
    }
  }

  #resize(flat: Flat, degrees: readonly number[], length: number, isRational: boolean): void {
    this.flat = flat;
    this.#isRational = isRational;
    if (isRational && length > this.#weights.length) this.#weights = new Float64Array(length);
    this.#degrees = degrees;
    this.length = length;
    if (length > this.net.length) this.net = new Float64Array(length);
  }

  #place(a: number, b: number, c: number, out: Float64Array): void {
    const { origin, directions, dimension, simplexAxes } = this.flat;
    if (this.#isRational && simplexAxes > 1) {
      if (simplexAxes > 2) b *= 1 - c;
      a *= 1 - b - (simplexAxes > 2 ? c : 0);
    }
    for (let k = 0; k < 3; k++) {
      out[k] = origin[k] + (dimension > 0 ? a * directions[k] : 0) +
        (dimension > 1 ? b * directions[3 + k] : 0) + (dimension > 2 ? c * directions[6 + k] : 0);
    }
  }
}

/** The order of the map along one of a flat's directions; 0 if it has no such direction. */
function orderAlong(
  { dimension, directions }: Flat,
  i: number,
  degrees: readonly number[],
): number {
  if (i >= dimension) return 0;
  return degrees[directions[3 * i] !== 0 ? 0 : directions[3 * i + 1] !== 0 ? 1 : 2];
}
