/**
 * Lists the edges or triangles of a complex. Each is a base (a vertex or an edge) plus one higher
 * vertex, its apex, and the apexes of a base are in its star. Going through the bases in order gives
 * every simplex once, in lexicographic order, with no hashing and no global sort.
 */
import { countsToOffsets } from "../core/arrays.ts";
import { Scratch } from "../core/scratch.ts";
import { allocate } from "../core/shared_memory.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";
import { checkEntries, type Lists, sortRange, type Tuples } from "./lists.ts";

/** Simplices by their ascending vertices, in lexicographic order. */
export interface Skeleton extends Tuples {
  /** The first simplex on each base, and the end. */
  readonly firstOnBase: Int32Array;
  /** The last vertex of each simplex once more, packed so that searches touch less memory. */
  readonly apexes: Int32Array;
}

/** What a skeleton grows from. */
export interface Bases {
  readonly bases: Tuples;
  readonly stars: Lists;
  readonly cells: Tuples;
  readonly vertexCount: number;
}

interface SkeletonArgs extends Bases {
  readonly firstOnBase: Int32Array;
  /** Each chunk packs its apexes from `roomOf` on; the pages it does not reach cost nothing. */
  readonly found: Int32Array;
}

const CHUNK = 1 << 13;
/** How many cells of the stars are fetched in one go, so that their cache misses overlap. */
const BLOCK = 512;

export function buildSkeleton(input: Bases, { threads }: ThreadOptions): Skeleton {
  const { bases } = input, width = bases.width + 1;
  const schedule = { count: bases.count, chunkSize: CHUNK, threads };
  const firstOnBase = allocate(Int32Array, bases.count + 1);
  return Scratch.use((scratch) => {
    const room = checkEntries(roomOf(input, bases.count) + 1, "faces of cells");
    const args = { ...input, firstOnBase, found: scratch.take(Int32Array, room) };
    runParallel(findApexes, args, schedule);
    const count = countsToOffsets(firstOnBase);
    const values = allocate(Int32Array, checkEntries(count * width, "corners of simplices"));
    const apexes = allocate(Int32Array, count);
    runParallel(writeSimplices, { ...args, values, apexes }, schedule);
    return { width, count, values, firstOnBase, apexes };
  });
}

// One spare entry per chunk takes the write that is made before it is known to count.
function roomOf({ bases, stars, cells }: Bases, base: number): number {
  return stars.offsets[base] * (cells.width - bases.width) + Math.ceil(base / CHUNK);
}

export const findApexes = defineKernel(import.meta.url, "findApexes", (args: SkeletonArgs) => {
  const seenAt = new Int32Array(args.vertexCount).fill(-1);
  const block = new Int32Array(BLOCK * args.cells.width);
  return (begin, end) => collectApexes(args, seenAt, block, begin, end);
});

function collectApexes(
  args: SkeletonArgs,
  seenAt: Int32Array,
  block: Int32Array,
  begin: number,
  end: number,
): void {
  const { bases, stars: { offsets }, cells: { width }, found, firstOnBase } = args;
  let to = roomOf(args, begin) | 0, entry = offsets[begin], fetched = entry, at = 0;
  for (let base = begin; base < end; base++) {
    const top = bases.values[(base + 1) * bases.width - 1], first = to, last = offsets[base + 1];
    while (entry < last) {
      if (entry === fetched) {
        fetched = Math.min(entry + BLOCK, offsets[end]);
        fetchCells(args, entry, fetched, block);
        at = 0;
      }
      const taken = Math.min(last, fetched) - entry;
      for (const stop = at + taken * width; at < stop; at++) {
        const vertex = block[at];
        found[to] = vertex;
        to += +(vertex > top) & +(seenAt[vertex] !== base);
        seenAt[vertex] = base;
      }
      entry += taken;
    }
    sortRange(found, first, to);
    firstOnBase[base] = to - first;
  }
}

function fetchCells({ stars, cells }: Bases, begin: number, end: number, block: Int32Array): void {
  const { width, values } = cells, ids = stars.values;
  for (let entry = begin, to = 0; entry < end; entry++, to += width) {
    block[to] = values[ids[entry] * width];
  }
  for (let entry = begin, to = 0; entry < end; entry++, to += width) {
    for (let k = 1, from = ids[entry] * width; k < width; k++) block[to + k] = values[from + k];
  }
}

export const writeSimplices = defineKernel(
  import.meta.url,
  "writeSimplices",
  (args: SkeletonArgs & Pick<Skeleton, "values" | "apexes">) => (begin, end) => {
    const { bases: { width, values: bases }, found, apexes, firstOnBase, values } = args;
    const first = firstOnBase[begin], room = roomOf(args, begin);
    apexes.set(found.subarray(room, room + firstOnBase[end] - first), first);
    for (let base = begin, id = first, to = first * (width + 1); base < end; base++) {
      const low = bases[base * width], high = bases[(base + 1) * width - 1];
      for (const stop = firstOnBase[base + 1]; id < stop; id++, to += width + 1) {
        values[to] = low;
        values[to + width - 1] = high;
        values[to + width] = apexes[id];
      }
    }
  },
);
