/** The 14 neighbours of a point of a triangulated grid. A set of them is a mask of 14 bits. */
import { chainsOf } from "../triangulation/grid_numbering.ts";
import type { GridShape, Heights } from "./heights.ts";

/** Neighbours 0 to 6 lie ahead by the corners 1 to 7 of a box; 7 to 13 lie as far behind. */
export const AHEAD = 7;
export const NEIGHBORS = 2 * AHEAD;
export const EVERY_NEIGHBOR = (1 << NEIGHBORS) - 1;

/** For each set of axes: the corners, as bits from corner 1 on, that keep to those axes. */
export const CORNERS_WITHIN = Uint8Array.from(
  { length: 8 },
  (_, axes) => [1, 2, 3, 4, 5, 6, 7].reduce((set, k) => set | +!(k & ~axes) << k - 1, 0),
);

/** Which neighbour of the corner `centre` another corner of the same simplex is. */
export function neighborAt(centre: number, corner: number): number {
  return (corner ^ centre) - 1 + (corner < centre ? AHEAD : 0);
}

/** The simplices of the link that have `size` neighbours: for each chain, at each of its corners. */
export function linkSimplices(size: number): number[][] {
  return chainsOf(3, size).flatMap((chain) =>
    chain.map((centre) =>
      chain.filter((corner) => corner !== centre).map((corner) => neighborAt(centre, corner))
    )
  );
}

export class GridStencil {
  /** What to add to a vertex to get each neighbour. */
  readonly steps: Int32Array;
  readonly #nx: number;
  readonly #ny: number;
  readonly #nz: number;
  readonly #isReversed: boolean;

  constructor({ sizes: [nx, ny, nz], isReversed }: GridShape) {
    const x = isReversed ? -1 : 1, y = nx, z = nx * ny;
    const ahead = [x, y, x + y, z, x + z, y + z, x + y + z];
    this.steps = Int32Array.from([...ahead, ...ahead.map((step) => -step)]);
    this.#nx = nx;
    this.#ny = ny;
    this.#nz = nz;
    this.#isReversed = isReversed;
  }

  /** The neighbours that lie within the grid. */
  present(vertex: number): number {
    const nx = this.#nx, ny = this.#ny, row = vertex / nx | 0, k = row / ny | 0, j = row - k * ny;
    const i = this.#isReversed ? nx - 1 - (vertex - row * nx) : vertex - row * nx;
    const ahead = CORNERS_WITHIN[+(i + 1 < nx) | +(j + 1 < ny) << 1 | +(k + 1 < this.#nz) << 2];
    return ahead | CORNERS_WITHIN[+(i > 0) | +(j > 0) << 1 | +(k > 0) << 2] << AHEAD;
  }

  /** Those of the `present` neighbours that come before the vertex. */
  lower(heights: Heights, vertex: number, present: number): number {
    const { steps } = this, height = heights[vertex];
    let lower = 0;
    for (let n = 0; n < NEIGHBORS; n++) {
      if (!(present >> n & 1)) continue;
      const step = steps[n], other = heights[vertex + step];
      lower |= (step < 0 ? +(other <= height) : +(other < height)) << n;
    }
    return lower;
  }
}
