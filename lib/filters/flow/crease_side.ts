import type { CellMap } from "./cell_map.ts";
import { deepen } from "./facets.ts";

/** One of the two faces at a sharp edge of a surface. */
export class CreaseSide {
  /** -1 if there is none. */
  cell = -1;
  piece = 0;
  facet = 0;
  /** The unit vector that is square to the edge and points into the face. */
  readonly inwards: Float64Array = new Float64Array(3);

  /** Becomes a facet of the face that `map` holds. */
  set({ cell, piece, gradients, element }: CellMap, facet: number): void {
    const { inwards } = this;
    this.cell = cell;
    this.piece = piece;
    this.facet = facet;
    deepen(element.domain, inwards.fill(0), facet, 1);
    const r = inwards[0], s = inwards[1];
    for (let k = 0; k < 3; k++) inwards[k] = r * gradients[k] + s * gradients[3 + k];
    const length = Math.sqrt(dot(inwards, inwards));
    for (let k = 0; k < 3; k++) inwards[k] /= length;
  }

  isIn({ cell, piece }: CellMap): boolean {
    return cell === this.cell && piece === this.piece;
  }
}

export function dot(a: Float64Array, b: Float64Array): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** Takes from `vector` its part along a unit vector. */
export function reject(vector: Float64Array, unit: Float64Array): void {
  const along = dot(vector, unit);
  for (let k = 0; k < 3; k++) vector[k] -= along * unit[k];
}
