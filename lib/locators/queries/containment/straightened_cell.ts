import { NewtonForm } from "../../../cells/basis/newton_form.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import type { Element } from "../../../cells/reference/element.ts";

/**
 * A solid seen in the frame of its corners' tangents at the centre. There its map is the identity
 * plus a deviation, which is small however the cell is stretched or turned.
 *
 * The four "gauges" of a point are r, s, t and the sum of those that belong to the simplex; the
 * domain is where all four lie between 0 and 1.
 */
export class StraightenedCell {
  readonly element: Element;
  /** Whether s, and t, are part of the sum: 0 or 1. */
  readonly sumsS: number;
  readonly sumsT: number;
  /** The position of the first node. */
  readonly origin: Float64Array = new Float64Array(3);
  /** Takes a position relative to `origin` to the frame: [rst][xyz and a constant]. */
  readonly frame: Float64Array = new Float64Array(12);
  /** The deviation. Its terms are the values at the lattice points until `prepare` is called. */
  readonly deviation: NewtonForm;
  /** The least and greatest of each gauge over the cell's image. */
  readonly ranges: Float64Array = new Float64Array(8);
  /** No partial derivative of the deviation is greater than this. */
  bend = 0.5;
  /**
   * Between any two points of the domain, the deviation of each gauge changes by at most this
   * matrix times the absolute change of the map: [gauge][rst]. NaN if the cell is too bent to say.
   */
  readonly errorGain: Float64Array = new Float64Array(12);
  /** No side of the cell's box is longer than `size`; no coordinate changes faster than `slope`. */
  size = 0.5;
  slope = 0.5;
  readonly #nodes: Float64Array;
  readonly #lattice: Float64Array;
  readonly #controls: Float64Array;
  /** The linear shape functions at the centre, then their derivatives: [4][corner]. */
  readonly #atCentre: Float64Array;
  /** What they make of the corners: [4][xyz]. */
  readonly #linear = new Float64Array(12);
  /** Bounds on the derivatives of the deviation: [gauge][rst]. */
  readonly #slopes = new Float64Array(12);
  /** Per axis: the places of lattice points that follow each other along it, in pairs. */
  readonly #neighbours: Int32Array[];

  constructor(element: Element) {
    const { space, domain, linear, cornerCount } = this.element = element;
    const [r, s, t] = domain.flats[0].centre;
    this.sumsS = +(domain.simplexAxes > 1);
    this.sumsT = +(domain.simplexAxes > 2);
    this.deviation = new NewtonForm(space);
    this.#nodes = new Float64Array(3 * element.nodeCount);
    this.#lattice = Float64Array.from(space.points.flatMap((point) => space.pcoordsOf(point)));
    this.#controls = new Float64Array(3 * space.size);
    this.#atCentre = new Float64Array(4 * cornerCount);
    linear.shapeFunctions(r, s, t, this.#atCentre);
    linear.shapeDerivatives(r, s, t, this.#atCentre.subarray(cornerCount));
    this.#neighbours = [0, 1, 2].map((axis) =>
      Int32Array.from(space.neighbours(axis).flat(), (point) => 3 * point)
    );
  }

  /** Sets all but `bend` and `errorGain`. */
  load({ positions, offsets, connectivity }: CellArrays, cell: number): void {
    const { origin, frame, element, deviation: { terms } } = this, nodes = this.#nodes;
    const start = offsets[cell], first = 3 * connectivity[start];
    const ox = origin[0] = positions[first], oy = origin[1] = positions[first + 1];
    const oz = origin[2] = positions[first + 2];
    for (let to = 0, node = start; to < nodes.length; to += 3, node++) {
      const at = 3 * connectivity[node];
      nodes[to] = positions[at] - ox;
      nodes[to + 1] = positions[at + 1] - oy;
      nodes[to + 2] = positions[at + 2] - oz;
    }
    this.#setFrame();
    element.toSpace(nodes, terms);
    const lattice = this.#lattice, controls = this.#controls;
    for (let at = 0; at < terms.length; at += 3) {
      const x = terms[at], y = terms[at + 1], z = terms[at + 2];
      for (let k = 0, row = 0; k < 3; k++, row += 4) {
        controls[at + k] = terms[at + k] = frame[row] * x + frame[row + 1] * y +
          frame[row + 2] * z + frame[row + 3] - lattice[at + k];
      }
    }
    element.space.toControlPoints(controls);
    this.#setRanges();
  }

  /** Sets `bend` and `errorGain` from the differences of the control points, and readies `deviation`. */
  prepare(): void {
    const { sumsS, sumsT, element: { space } } = this, controls = this.#controls;
    const slopes = this.#slopes;
    this.bend = 0;
    for (let axis = 0; axis < 3; axis++) {
      const pairs = this.#neighbours[axis], order = space.degrees[axis];
      let a = 0, b = 0, c = 0, d = 0;
      for (let i = 0; i < pairs.length; i += 2) {
        const to = pairs[i], from = pairs[i + 1], r = controls[to] - controls[from];
        const s = controls[to + 1] - controls[from + 1], t = controls[to + 2] - controls[from + 2];
        a = greater(a, Math.abs(r));
        b = greater(b, Math.abs(s));
        c = greater(c, Math.abs(t));
        d = greater(d, Math.abs(r + sumsS * s + sumsT * t));
      }
      slopes[axis] = order * a;
      slopes[3 + axis] = order * b;
      slopes[6 + axis] = order * c;
      slopes[9 + axis] = order * d;
      this.bend += order * (a + b + c);
    }
    this.#setErrorGain();
    this.deviation.takeDifferences();
  }

  /**
   * With K the slopes, a move m in the domain changes the map by at least (I - K) |m|. If the leading
   * minors of I - K are positive, so is its inverse, and the deviation changes by at most
   * K (I - K)⁻¹ times what the map does.
   */
  #setErrorGain(): void {
    const { errorGain } = this, k = this.#slopes;
    const a = 1 - k[0], b = k[1], c = k[2], d = k[3], e = 1 - k[4], f = k[5];
    const g = k[6], h = k[7], i = 1 - k[8], minor = a * e - b * d;
    const first = e * i - f * h, second = d * i + f * g, third = d * h + e * g;
    const determinant = a * first - b * second - c * third;
    const scale = a > 0 && minor > 0 && determinant > 0 ? 1 / determinant : NaN;
    for (let at = 0; at < 12; at += 3) {
      const x = k[at] * scale, y = k[at + 1] * scale, z = k[at + 2] * scale;
      errorGain[at] = x * first + y * second + z * third;
      errorGain[at + 1] = x * (b * i + c * h) + y * (a * i - c * g) + z * (a * h + b * g);
      errorGain[at + 2] = x * (b * f + c * e) + y * (a * f + c * d) + z * minor;
    }
  }

  #setFrame(): void {
    const { frame, element: { cornerCount, domain } } = this, { centre } = domain.flats[0];
    const nodes = this.#nodes, weights = this.#atCentre, m = this.#linear;
    for (let row = 0, at = 0; row < 12; row += 3) {
      let x = 0, y = 0, z = 0;
      for (let from = 0; from < 3 * cornerCount; from += 3, at++) {
        x += weights[at] * nodes[from];
        y += weights[at] * nodes[from + 1];
        z += weights[at] * nodes[from + 2];
      }
      m[row] = x;
      m[row + 1] = y;
      m[row + 2] = z;
    }
    let steepest = 0;
    for (let k = 0; k < 3; k++) {
      const a = 3 + 3 * ((k + 1) % 3), b = 3 + 3 * ((k + 2) % 3), own = 3 + 3 * k;
      let x = m[a + 1] * m[b + 2] - m[a + 2] * m[b + 1], y = m[a + 2] * m[b] - m[a] * m[b + 2];
      let z = m[a] * m[b + 1] - m[a + 1] * m[b];
      const scale = 1 / (x * m[own] + y * m[own + 1] + z * m[own + 2]);
      frame[4 * k] = x *= scale;
      frame[4 * k + 1] = y *= scale;
      frame[4 * k + 2] = z *= scale;
      frame[4 * k + 3] = centre[k] - (x * m[0] + y * m[1] + z * m[2]);
      steepest = greater(steepest, x * x + y * y + z * z);
    }
    this.slope = Math.sqrt(steepest);
  }

  #setRanges(): void {
    const { ranges, sumsS, sumsT } = this, controls = this.#controls, lattice = this.#lattice;
    let r0 = 1, r1 = 0, s0 = 1, s1 = 0, t0 = 1, t1 = 0, sum0 = 1, sum1 = 0;
    for (let at = 0; at < controls.length; at += 3) {
      const r = controls[at] + lattice[at], s = controls[at + 1] + lattice[at + 1];
      const t = controls[at + 2] + lattice[at + 2], sum = r + sumsS * s + sumsT * t;
      r0 = lesser(r0, r);
      r1 = greater(r1, r);
      s0 = lesser(s0, s);
      s1 = greater(s1, s);
      t0 = lesser(t0, t);
      t1 = greater(t1, t);
      sum0 = lesser(sum0, sum);
      sum1 = greater(sum1, sum);
    }
    ranges[0] = r0;
    ranges[1] = r1;
    ranges[2] = s0;
    ranges[3] = s1;
    ranges[4] = t0;
    ranges[5] = t1;
    ranges[6] = sum0;
    ranges[7] = sum1;
    const m = this.#linear;
    let size = 0;
    for (let k = 0, at = 3; k < 6; k += 2, at += 3) {
      const length = Math.sqrt(m[at] * m[at] + m[at + 1] * m[at + 1] + m[at + 2] * m[at + 2]);
      size += length * (ranges[k + 1] - ranges[k]);
    }
    this.size = size;
  }
}

/** The maximum, to within rounding, without a branch. */
export function greater(a: number, b: number): number {
  return (a + b + Math.abs(a - b)) / 2;
}

/** The minimum, likewise. */
export function lesser(a: number, b: number): number {
  return (a + b - Math.abs(a - b)) / 2;
}
