/**
 * Counts, at each vertex, the connected pieces of its lower and upper link: the parts of the link
 * whose vertices all come before it, or all after it, in the order of value and then id.
 */
import type { Lists, Tuples } from "../../algorithms/lists.ts";
import { ComponentCounter } from "../../algorithms/union_find.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";
import { chainsOf } from "../triangulation/grid_numbering.ts";

/** A field as the kernels take it. Narrow types stay narrow, since volumes can be large. */
export type Heights = ArrayLike<number>;

// On the boundary of a solid the link is a disc. These bits tell which parts reach its rim.
export const LOWER_RIM = 1;
export const UPPER_RIM = 2;

/** The vertices that are not regular, ascending; vertices of no cell are left out. */
export interface LinkCounts {
  readonly vertices: number[];
  readonly lower: number[];
  readonly upper: number[];
  /** `LOWER_RIM` or `UPPER_RIM` if that part holds the whole rim, and so rings the other; else 0. */
  readonly rims: number[];
}

interface StarArgs {
  readonly heights: Heights;
  readonly cells: Tuples;
  readonly stars: Lists;
  /** [vertex][lower, upper, rim] */
  readonly counts: Int32Array;
}

export function countInStars(input: Omit<StarArgs, "counts">, options: ThreadOptions): LinkCounts {
  const count = input.heights.length;
  const result: LinkCounts = { vertices: [], lower: [], upper: [], rims: [] };
  Scratch.use((scratch) => {
    const counts = scratch.take(Int32Array, 3 * count);
    runParallel(countStarLinks, { ...input, counts }, { ...options, count, chunkSize: 1 << 12 });
    for (let vertex = 0; vertex < count; vertex++) {
      const lower = counts[3 * vertex],
        upper = counts[3 * vertex + 1],
        rim = counts[3 * vertex + 2];
      if (lower !== upper || lower > 1 || rim !== 0) record(result, vertex, lower, upper, rim);
    }
  });
  return result;
}

function record(
  result: LinkCounts,
  vertex: number,
  lower: number,
  upper: number,
  rim: number,
): void {
  result.vertices.push(vertex);
  result.lower.push(lower);
  result.upper.push(upper);
  result.rims.push(rim);
}

export const countStarLinks = defineKernel(import.meta.url, "countStarLinks", (args: StarArgs) => {
  const below = new ComponentCounter(args.heights.length),
    above = new ComponentCounter(args.heights.length);
  const fanEnds = new Int32Array(args.cells.width === 4 ? args.heights.length : 0);
  return (begin, end) => {
    const { heights, cells: { width, values: corners }, stars, counts } = args;
    for (let vertex = begin; vertex < end; vertex++) {
      const height = heights[vertex];
      // Touching the star's cells first lets their cache misses overlap.
      for (let i = stars.offsets[vertex]; i < stars.offsets[vertex + 1]; i++) {
        counts[3 * vertex] = corners[stars.values[i] * width];
      }
      below.reset();
      above.reset();
      for (let i = stars.offsets[vertex]; i < stars.offsets[vertex + 1]; i++) {
        let lower = -1, upper = -1;
        for (let k = stars.values[i] * width, stop = k + width; k < stop; k++) {
          const other = corners[k];
          if (other === vertex) continue;
          if (heights[other] < height || (heights[other] === height && other < vertex)) {
            below.add(other, lower);
            lower = other;
          } else {
            above.add(other, upper);
            upper = other;
          }
        }
      }
      const triangles = stars.offsets[vertex + 1] - stars.offsets[vertex];
      const isSphere = triangles === 2 * (below.size + above.size) - 4;
      counts[3 * vertex] = below.count;
      counts[3 * vertex + 1] = above.count;
      counts[3 * vertex + 2] = width === 4 && !isSphere ? rimOf(args, vertex, fanEnds) : 0;
    }
  };
});

/**
 * The part of the link that holds its whole rim, or 0. The triangles at a vertex of the link form a
 * fan, whose other corners cancel in pairs unless it is open. `fanEnds` is all zeros between calls.
 */
function rimOf({ heights, cells, stars }: StarArgs, vertex: number, fanEnds: Int32Array): number {
  const corners = cells.values, first = stars.offsets[vertex], last = stars.offsets[vertex + 1];
  for (let i = first; i < last; i++) {
    const at = 4 * stars.values[i];
    const triangle = corners[at] ^ corners[at + 1] ^ corners[at + 2] ^ corners[at + 3] ^ vertex;
    for (let k = at; k < at + 4; k++) fanEnds[corners[k]] ^= triangle ^ corners[k];
  }
  fanEnds[vertex] = 0;
  let rim = 0;
  for (let i = first; i < last; i++) {
    for (let k = 4 * stars.values[i], stop = k + 4; k < stop; k++) {
      const other = corners[k];
      if (fanEnds[other] === 0) continue;
      fanEnds[other] = 0;
      rim |= (heights[other] - heights[vertex] || other - vertex) < 0 ? LOWER_RIM : UPPER_RIM;
    }
  }
  return rim === (LOWER_RIM | UPPER_RIM) ? 0 : rim;
}

interface GridArgs {
  readonly heights: Heights;
  /** The points per axis, flat axes last. */
  readonly sizes: number[];
  /** A byte per vertex: lower + 8 upper + 64 rim. No link has more than 6 pieces. */
  readonly counts: Uint8Array;
}

const REGULAR = 1 + 8;
/** Neighbours 0 to 6 of a grid point lie ahead by the corners 1 to 7; 7 to 13 lie as far behind. */
const AHEAD = 7;
const EVERY_NEIGHBOR = (1 << 2 * AHEAD) - 1;
let piecesOfSets: Uint8Array | undefined;

export function countInGrid(heights: Heights, sizes: number[], options: ThreadOptions): LinkCounts {
  const count = heights.length, counts = allocate(Uint8Array, count);
  runParallel(countGridLinks, { heights, sizes, counts }, {
    ...options,
    count,
    chunkSize: 1 << 16,
  });
  const result: LinkCounts = { vertices: [], lower: [], upper: [], rims: [] };
  for (let vertex = 0; vertex < count; vertex++) {
    const byte = counts[vertex];
    if (byte !== REGULAR) record(result, vertex, byte & 7, byte >> 3 & 7, byte >> 6);
  }
  return result;
}

/** For each set of neighbours, as bits: how many pieces of the link it spans. */
function tabulatePieces(): Uint8Array {
  const joined = new Int32Array(2 * AHEAD), pieces = new Uint8Array(EVERY_NEIGHBOR + 1);
  for (const triangle of chainsOf(3, 2)) {
    for (const centre of triangle) {
      const [a, b] = triangle.filter((corner) => corner !== centre)
        .map((corner) => (corner ^ centre) - 1 + (corner < centre ? AHEAD : 0));
      joined[a] |= 1 << b;
      joined[b] |= 1 << a;
    }
  }
  for (let set = 1; set <= EVERY_NEIGHBOR; set++) {
    let piece = set & -set;
    for (let before = 0; before !== piece;) {
      before = piece;
      for (let k = 0; k < joined.length; k++) if (piece >> k & 1) piece |= joined[k] & set;
    }
    pieces[set] = 1 + pieces[set & ~piece];
  }
  return pieces;
}

/** For each set of axes: the corners, as bits from corner 1 on, that keep to those axes. */
const CORNERS_WITHIN = Uint8Array.from(
  { length: 8 },
  (_, axes) => [1, 2, 3, 4, 5, 6, 7].reduce((set, k) => set | +!(k & ~axes) << k - 1, 0),
);

/** The neighbours that share a wall of the grid with a point that has `inner` corners both ways. */
function neighborsOnWalls(inner: number): number {
  let corners = 0;
  for (let axis = 1; axis < 8; axis <<= 1) {
    if (!(inner >> axis - 1 & 1)) corners |= CORNERS_WITHIN[7 & ~axis];
  }
  return corners | corners << AHEAD;
}

export const countGridLinks = defineKernel(import.meta.url, "countGridLinks", (args: GridArgs) => {
  const pieces = piecesOfSets ??= tabulatePieces(), [nx, ny, nz] = args.sizes;
  const steps = Int32Array.of(1, nx, nx + 1, nx * ny, nx * ny + 1, nx * ny + nx, nx * ny + nx + 1);
  return (begin, end) => {
    const { heights, counts } = args;
    let i = begin % nx, j = Math.floor(begin / nx) % ny, k = Math.floor(begin / nx / ny);
    for (let vertex = begin; vertex < end; vertex++) {
      const ahead = CORNERS_WITHIN[+(i + 1 < nx) | +(j + 1 < ny) << 1 | +(k + 1 < nz) << 2];
      const behind = CORNERS_WITHIN[+(i > 0) | +(j > 0) << 1 | +(k > 0) << 2];
      const height = heights[vertex];
      let lower = 0;
      for (let n = 0; n < AHEAD; n++) {
        if (ahead >> n & 1) lower |= +(heights[vertex + steps[n]] < height) << n;
        if (behind >> n & 1) lower |= +(heights[vertex - steps[n]] <= height) << n + AHEAD;
      }
      const present = ahead | behind << AHEAD, upper = present & ~lower;
      let rim = 0;
      if (present !== EVERY_NEIGHBOR && nz > 1) {
        const onWalls = neighborsOnWalls(ahead & behind);
        if ((upper & onWalls) === 0) rim = LOWER_RIM;
        if ((lower & onWalls) === 0) rim = UPPER_RIM;
      }
      counts[vertex] = pieces[lower] + 8 * pieces[upper] + 64 * rim;
      if (++i < nx) continue;
      i = 0;
      if (++j === ny) {
        j = 0;
        k++;
      }
    }
  };
});
