/** Looks up the edges of a skeleton's triangles. */
import type { Tuples } from "../../algorithms/lists.ts";
import { allocate } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";
import type { Skeleton } from "./skeleton.ts";

const CHUNK_VERTICES = 1 << 9;
const BLOCK = 256;
/** Takes what is read only to bring it into the cache, so that the reads are not dropped. */
const warmed = new Int32Array(BLOCK);

/** Two of a triangle's three edges start at its lowest vertex, and need no search. */
export function edgesOfSkeleton(
  triangles: Skeleton,
  edges: Skeleton,
  { threads }: ThreadOptions,
): Tuples {
  const values = allocate(Int32Array, triangles.values.length);
  const schedule = { count: edges.firstOnBase.length - 1, chunkSize: CHUNK_VERTICES, threads };
  runParallel(findSkeletonEdges, { triangles, edges, values }, schedule);
  return { width: 3, count: triangles.count, values };
}

export const findSkeletonEdges = defineKernel(
  import.meta.url,
  "findSkeletonEdges",
  (args: { triangles: Skeleton; edges: Skeleton; values: Int32Array }) => {
    const edgeTo = new Int32Array(args.edges.firstOnBase.length);
    return (begin, end) => {
      const { triangles: { firstOnBase, values: corners }, edges, values } = args;
      for (let vertex = begin; vertex < end; vertex++) {
        const first = edges.firstOnBase[vertex], last = edges.firstOnBase[vertex + 1];
        for (let edge = first; edge < last; edge++) {
          const other = edges.apexes[edge];
          edgeTo[other] = edge;
          warmed[edge & BLOCK - 1] =
            edges.apexes[Math.min(edges.firstOnBase[other], edges.count - 1)];
        }
        for (let at = 3 * firstOnBase[first], stop = 3 * firstOnBase[last]; at < stop; at += 3) {
          values[at] = edgeTo[corners[at + 1]];
          values[at + 1] = edgeTo[corners[at + 2]];
          values[at + 2] = search(edges, corners[at + 1], corners[at + 2]);
        }
      }
    };
  },
);

/** Bisects, without a branch, the simplices on one base for the one with this apex. */
function search({ apexes, firstOnBase }: Skeleton, base: number, apex: number): number {
  let found = firstOnBase[base];
  for (let size = firstOnBase[base + 1] - found; size > 1;) {
    const half = size >> 1;
    found += half & ~((apex - apexes[found + half]) >> 31);
    size -= half;
  }
  return found;
}
