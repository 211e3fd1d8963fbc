/** Looks up the ids of the edges and triangles of simplices in a skeleton. */
import { allocate } from "../core/shared_memory.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";
import { checkEntries, subsets, type Tuples } from "./lists.ts";
import type { Skeleton } from "./skeleton.ts";

interface FaceArgs {
  readonly simplices: Tuples;
  readonly skeleton: Skeleton;
  readonly values: Int32Array;
}

const CHUNK = 1 << 13;
const BLOCK = 256;
/** Takes what is read only to bring it into the cache, so that the reads are not dropped. */
const warmed = new Int32Array(BLOCK);

/** The edges of each simplex, by pairs of corners: 01 02 03 12 13 23. */
export function edgesOf(simplices: Tuples, edges: Skeleton, { threads }: ThreadOptions): Tuples {
  const { count } = simplices, width = simplices.width * (simplices.width - 1) / 2;
  const values = allocate(Int32Array, checkEntries(count * width, "edges of cells"));
  const args = { simplices, skeleton: edges, values };
  runParallel(findEdges, args, { count, chunkSize: CHUNK, threads });
  return { width, count, values };
}

/** The triangles of each tetrahedron, by triples of corners: 012 013 023 123. */
export function trianglesOf(
  simplices: Tuples,
  triangles: Skeleton,
  { edges, threads }: ThreadOptions & { edges: Tuples },
): Tuples {
  const { count, width } = simplices;
  const values = allocate(Int32Array, count * width);
  const args = { simplices, skeleton: triangles, edges, values };
  runParallel(findTriangles, args, { count, chunkSize: CHUNK, threads });
  return { width, count, values };
}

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

export const findEdges = defineKernel(import.meta.url, "findEdges", (args: FaceArgs) => {
  const perSimplex = args.simplices.width * (args.simplices.width - 1) >> 1;
  const apexes = new Int32Array(CHUNK * perSimplex);
  return (begin, end) => {
    const { simplices: { width, values: corners }, skeleton } = args;
    const bases = args.values.subarray(begin * perSimplex, end * perSimplex);
    for (let first = begin * width, to = 0; to < bases.length; first += width) {
      for (let i = first, last = first + width; i < last; i++) {
        for (let k = i + 1; k < last; k++, to++) {
          const a = corners[i], b = corners[k], drop = (b - a) & ((b - a) >> 31);
          bases[to] = a + drop;
          apexes[to] = b - drop;
        }
      }
    }
    searchAll(skeleton, bases, apexes);
  };
});

/** As `edgesOf`, but two of a skeleton's three edges start at the vertex in hand and need no search. */
export function edgesOfSkeleton(
  triangles: Skeleton,
  edges: Skeleton,
  { threads }: ThreadOptions,
): Tuples {
  const values = allocate(Int32Array, triangles.values.length);
  const schedule = { count: edges.firstOnBase.length - 1, chunkSize: CHUNK / 16, threads };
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

/** For each triangle of a tetrahedron and each of its corners: that corner, and the edge facing it. */
function cornersAndEdges(): Int32Array {
  const corners = [0, 1, 2, 3], edges = subsets(corners, 2).map(String);
  return Int32Array.from(
    subsets(corners, 3).flatMap((triangle) =>
      triangle.flatMap((apex) => [apex, edges.indexOf(String(triangle.filter((k) => k !== apex)))])
    ),
  );
}

export const findTriangles = defineKernel(
  import.meta.url,
  "findTriangles",
  (args: FaceArgs & { edges: Tuples }) => {
    const table = cornersAndEdges();
    const apexes = new Int32Array(CHUNK * args.simplices.width);
    return (begin, end) => {
      const { simplices: { width, values: corners }, skeleton, edges, values } = args;
      const start = begin * width, stop = end * width;
      for (let simplex = begin, to = start; simplex < end; simplex++) {
        for (let row = 0, first = simplex * width; row < table.length; row += 6, to++) {
          const a = corners[first + table[row]], b = corners[first + table[row + 2]];
          const c = corners[first + table[row + 4]];
          const top = row + 2 * (+(b > a) & +(b > c)) + 4 * (+(c > a) & +(c > b));
          apexes[to - start] = corners[first + table[top]];
          values[to] = edges.values[simplex * edges.width + table[top + 1]];
        }
      }
      searchAll(skeleton, values.subarray(start, stop), apexes);
    };
  },
);

/** Replaces bases by simplices. A first loop over each block lets its cache misses overlap. */
function searchAll(skeleton: Skeleton, bases: Int32Array, apexes: Int32Array): void {
  for (let begin = 0; begin < bases.length; begin += BLOCK) {
    const end = Math.min(bases.length, begin + BLOCK);
    for (let i = begin; i < end; i++) warmed[i - begin] = skeleton.firstOnBase[bases[i]];
    for (let i = 0; i < end - begin; i++) warmed[i] = skeleton.apexes[warmed[i]];
    for (let i = begin; i < end; i++) bases[i] = search(skeleton, bases[i], apexes[i]);
  }
}
