/** Measures the straight cell on a shape's corners. */
import { appendNormal, spanOf } from "../../../cells/basis/tangent_frame.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import type { Shape } from "./cell_shape.ts";

export class ShapeMeter {
  /** The least and greatest Jacobian of the unit edges at a corner; 1 in the ideal cell. */
  lowest = 0.5;
  highest = 0.5;
  /** A solid's is negative if it is inside out. */
  size = 0.5;
  /** The perimeter, or the area of the faces. */
  outline = 0.5;
  shortestEdge = 0.5;
  longestEdge = 0.5;
  /** Of the angles between the edges of faces: 1 - cos, or 3 + cos past a straight angle. */
  sharpest = 0.5;
  bluntest = 0.5;
  /** The unit normal of the last face. */
  readonly normal: Float64Array = new Float64Array(3);
  readonly #arrays: CellArrays;
  readonly #frame = new Float64Array(9);
  #first = 0;

  constructor(arrays: CellArrays) {
    this.#arrays = arrays;
  }

  measure(cell: number, { faces, corners, idealJacobian }: Shape, dimension: number): void {
    this.#first = this.#arrays.offsets[cell];
    this.lowest = this.shortestEdge = this.sharpest = Infinity;
    this.highest = this.longestEdge = this.bluntest = -Infinity;
    this.size = this.outline = 0;
    for (const face of faces) {
      this.#addArea(face, dimension);
      this.#addAngles(face, dimension);
    }
    for (let at = 0; at < corners.length; at += 4) {
      let lengths = 1;
      for (let k = 0; k < 3; k++) lengths *= this.#edge(corners[at], corners[at + 1 + k], 3 * k);
      this.#addJacobian(spanOf(this.#frame, 3) / lengths);
    }
    this.lowest /= idealJacobian;
    this.highest /= idealJacobian;
  }

  /** As if the cell's nodes ran the other way. */
  turnOver(): void {
    [this.lowest, this.highest] = [-this.highest, -this.lowest];
    this.size = -this.size;
  }

  #addArea(face: readonly number[], dimension: number): void {
    const frame = this.#frame, { normal } = this;
    let x = 0, y = 0, z = 0;
    for (let k = 2; k < face.length; k++) {
      this.#edge(face[0], face[k - 1], 0);
      this.#edge(face[0], face[k], 3);
      appendNormal(frame);
      x += frame[6] / 2;
      y += frame[7] / 2;
      z += frame[8] / 2;
    }
    const area = Math.sqrt(x * x + y * y + z * z);
    normal[0] = x / area;
    normal[1] = y / area;
    normal[2] = z / area;
    if (dimension === 2) return void (this.size = area);
    this.outline += area;
    for (const node of face) {
      this.#edge(0, node, 0);
      this.size += (frame[0] * x + frame[1] * y + frame[2] * z) / (3 * face.length);
    }
  }

  #addAngles(face: readonly number[], dimension: number): void {
    const frame = this.#frame, { normal } = this;
    for (let k = 0, previous = face[face.length - 1]; k < face.length; previous = face[k++]) {
      const length = this.#edge(face[k], face[(k + 1) % face.length], 0);
      const lengths = length * this.#edge(face[k], previous, 3);
      this.shortestEdge = Math.min(this.shortestEdge, length);
      this.longestEdge = Math.max(this.longestEdge, length);
      for (let axis = 0; axis < 3; axis++) frame[6 + axis] = normal[axis];
      const sin = spanOf(frame, 3) / lengths;
      const cos = (frame[0] * frame[3] + frame[1] * frame[4] + frame[2] * frame[5]) / lengths;
      const angle = (sin < 0 ? 3 + cos : 1 - cos) || 0;
      this.sharpest = Math.min(this.sharpest, angle);
      this.bluntest = Math.max(this.bluntest, angle);
      if (dimension === 3) continue;
      this.outline += length;
      this.#addJacobian(sin);
    }
  }

  /** An edge without length makes it NaN, which counts as 0. */
  #addJacobian(jacobian: number): void {
    this.lowest = Math.min(this.lowest, jacobian || 0);
    this.highest = Math.max(this.highest, jacobian || 0);
  }

  /** Writes the vector between two nodes into the frame, and returns its length. */
  #edge(from: number, to: number, at: number): number {
    const { positions, connectivity } = this.#arrays, frame = this.#frame;
    const a = 3 * connectivity[this.#first + from], b = 3 * connectivity[this.#first + to];
    const x = frame[at] = positions[b] - positions[a];
    const y = frame[at + 1] = positions[b + 1] - positions[a + 1];
    const z = frame[at + 2] = positions[b + 2] - positions[a + 2];
    return Math.sqrt(x * x + y * y + z * z);
  }
}

/** `sharpest` or `bluntest` in degrees. */
export function degreesOf(angle: number): number {
  const degrees = Math.acos(Math.max(-1, Math.min(1, Math.abs(2 - angle) - 1))) * 180 / Math.PI;
  return angle > 2 ? 360 - degrees : degrees;
}
