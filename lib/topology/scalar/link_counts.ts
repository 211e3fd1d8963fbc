/**
 * Counts, at each vertex, the connected pieces of its lower and upper link: the parts of the link
 * whose vertices all come before it, or all after it, in the order of value and then id.
 */
import { ComponentCounter } from "../../algorithms/union_find.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";
import {
  AHEAD,
  CORNERS_WITHIN,
  EVERY_NEIGHBOR,
  GridStencil,
  linkSimplices,
} from "./grid_stencil.ts";
import type { GridField, MeshField } from "./heights.ts";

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

interface StarArgs extends MeshField {
  /** [vertex][lower, upper, rim] */
  readonly counts: Int32Array;
}

export function countLinks(field: GridField | MeshField, { threads }: ThreadOptions): LinkCounts {
  return "grid" in field ? countInGrid(field, { threads }) : countInStars(field, { threads });
}

function countInStars(input: MeshField, options: ThreadOptions): LinkCounts {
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

interface GridArgs extends GridField {
  /** A byte per vertex: lower + 8 upper + 64 rim. No link has more than 6 pieces. */
  readonly counts: Uint8Array;
}

const REGULAR = 1 + 8;
let piecesOfSets: Uint8Array | undefined;

function countInGrid({ heights, grid }: GridField, options: ThreadOptions): LinkCounts {
  const count = heights.length, counts = allocate(Uint8Array, count);
  runParallel(countGridLinks, { heights, grid, counts }, {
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
  for (const [a, b] of linkSimplices(2)) {
    joined[a] |= 1 << b;
    joined[b] |= 1 << a;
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

/** The neighbours that share a wall of the grid with a point that has `inner` corners both ways. */
function neighborsOnWalls(inner: number): number {
  let corners = 0;
  for (let axis = 1; axis < 8; axis <<= 1) {
    if (!(inner >> axis - 1 & 1)) corners |= CORNERS_WITHIN[7 & ~axis];
  }
  return corners | corners << AHEAD;
}

export const countGridLinks = defineKernel(import.meta.url, "countGridLinks", (args: GridArgs) => {
  const pieces = piecesOfSets ??= tabulatePieces(), stencil = new GridStencil(args.grid);
  const isSolid = args.grid.sizes[2] > 1;
  return (begin, end) => {
    const { heights, counts } = args;
    for (let vertex = begin; vertex < end; vertex++) {
      const present = stencil.present(vertex), lower = stencil.lower(heights, vertex, present);
      const upper = present & ~lower;
      let rim = 0;
      if (present !== EVERY_NEIGHBOR && isSolid) {
        const onWalls = neighborsOnWalls(present & present >> AHEAD);
        if ((upper & onWalls) === 0) rim = LOWER_RIM;
        if ((lower & onWalls) === 0) rim = UPPER_RIM;
      }
      counts[vertex] = pieces[lower] + 8 * pieces[upper] + 64 * rim;
    }
  };
});
