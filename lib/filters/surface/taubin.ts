/**
 * Taubin's smoothing (1995): a step towards the mean of each point's neighbours, then a slightly
 * longer one away from it. Ripples die out, and the shape under them keeps its size.
 */
import type { Lists } from "../../algorithms/lists.ts";
import { allocate, sharedCopy } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";
import { CHUNK, type HalfEdges, isManifold } from "./half_edges.ts";

interface StepArgs {
  readonly rings: Lists;
  readonly from: Float64Array;
  readonly to: Float64Array;
  readonly factor: number;
}

/** Frequencies of the Laplacian run from 0 to 2. Those up to this one pass. */
const PASS_BAND = 0.04;
const INWARDS = 0.6;
const OUTWARDS = 1 / (PASS_BAND - 1 / INWARDS);

/** The smoothed positions. Points of no face, on a border or on a non-manifold edge stay. */
export function smoothPositions(
  edges: HalfEdges,
  iterations: number,
  threads?: number,
): Float64Array {
  const { positions } = edges.arrays, rings = ringsOf(edges);
  const even = sharedCopy(positions), odd = allocate(Float64Array, positions.length);
  const schedule = { count: positions.length / 3, chunkSize: 2 * CHUNK, threads };
  for (let i = 0; i < iterations; i++) {
    runParallel(relaxPoints, { rings, from: even, to: odd, factor: INWARDS }, schedule);
    runParallel(relaxPoints, { rings, from: odd, to: even, factor: OUTWARDS }, schedule);
  }
  return even;
}

/** The neighbours of each point that may move, each once. */
function ringsOf({ arrays: { connectivity }, next, previous, mates, stars }: HalfEdges): Lists {
  const offsets = allocate(Int32Array, stars.offsets.length);
  const values = allocate(Int32Array, 2 * connectivity.length);
  for (let point = 0, end = 0; point + 1 < offsets.length; point++) {
    for (let i = stars.offsets[point]; i < stars.offsets[point + 1]; i++) {
      const out = stars.values[i], back = previous[out];
      if (back < 0) continue;
      if (
        (mates[out] >= 0 && !isManifold(mates, out)) ||
        (mates[back] >= 0 && !isManifold(mates, back))
      ) {
        end = offsets[point];
        break;
      }
      if (mates[out] > out) values[end++] = connectivity[next[out]];
      if (mates[back] > back) values[end++] = connectivity[back];
    }
    offsets[point + 1] = end;
  }
  return { offsets, values };
}

export const relaxPoints = defineKernel(import.meta.url, "relaxPoints", (args: StepArgs) => {
  return (begin, end) => relax(args, begin, end);
});

function relax({ rings, from, to, factor }: StepArgs, begin: number, end: number): void {
  const { offsets, values } = rings;
  for (let point = begin; point < end; point++) {
    const first = offsets[point], last = offsets[point + 1];
    const x = from[3 * point], y = from[3 * point + 1], z = from[3 * point + 2];
    // Differences, summed, lose nothing far from the origin.
    let dx = 0, dy = 0, dz = 0;
    for (let i = first; i < last; i++) {
      const at = 3 * values[i];
      dx += from[at] - x;
      dy += from[at + 1] - y;
      dz += from[at + 2] - z;
    }
    const weight = factor / (last - first || 1);
    to[3 * point] = x + weight * dx;
    to[3 * point + 1] = y + weight * dy;
    to[3 * point + 2] = z + weight * dz;
  }
}
