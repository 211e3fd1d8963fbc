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
const BLOCK = 256;
const warmed = new Int32Array(BLOCK);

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

// The hot loops are small functions over plain arrays, which V8 has optimised within the first run.
export const findApexes = defineKernel(import.meta.url, "findApexes", (args: SkeletonArgs) => {
  const seenAt = new Int32Array(args.vertexCount).fill(-1);
  return (begin, end) => {
    const { bases, stars: { offsets, values: star }, cells, found, firstOnBase } = args;
    const room = roomOf(args, begin) | 0;
    for (let base = begin, to = room, warm = offsets[begin]; base < end; base++) {
      const first = offsets[base], last = offsets[base + 1];
      if (warm < last) warm = warmCells(cells, star, warm, Math.min(last + BLOCK, star.length));
      const top = bases.values[(base + 1) * bases.width - 1];
      const stop = takeApexes(cells, star, first, last, top, base, seenAt, found, to);
      firstOnBase[base] = stop - to;
      to = stop;
    }
    sortRuns(found, room, firstOnBase.subarray(begin, end));
  };
});

/** Brings the cells `star[begin..end]` into the cache, and returns `end`. */
function warmCells(
  { width, values }: Tuples,
  star: Int32Array,
  begin: number,
  end: number,
): number {
  for (let i = begin; i < end; i++) warmed[i & BLOCK - 1] = values[star[i] * width];
  return end;
}

/** Appends to `found` the vertices above `top` in the cells `star[begin..end]`, once each. */
function takeApexes(
  { width, values }: Tuples,
  star: Int32Array,
  begin: number,
  end: number,
  top: number,
  base: number,
  seenAt: Int32Array,
  found: Int32Array,
  to: number,
): number {
  for (let i = begin; i < end; i++) {
    for (let k = star[i] * width, stop = k + width; k < stop; k++) {
      const vertex = values[k];
      found[to] = vertex;
      // A thread meets bases in ascending order, so a vertex is new if it was last seen at an earlier one.
      to += ((top - vertex) & (seenAt[vertex] - base)) >>> 31;
      seenAt[vertex] = base;
    }
  }
  return to;
}

function sortRuns(values: Int32Array, begin: number, lengths: Int32Array): void {
  for (let run = 0; run < lengths.length; run++) sortRange(values, begin, begin += lengths[run]);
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
