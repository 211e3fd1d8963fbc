/**
 * Lists the edges or triangles of a complex. Each is a base (a vertex or an edge) plus one higher
 * vertex, its apex. Grouping the faces of all cells by base gives every simplex once, in
 * lexicographic order, with no hashing and no global sort.
 */
import { checkEntries, sortRange, subsets, type Tuples } from "../../algorithms/lists.ts";
import { countsToOffsets } from "../../algorithms/prefix_sums.ts";
import {
  bucketRange,
  copyCursors,
  findGroupEnds,
  type Partition,
  partitionChunk,
  planPartition,
} from "../../algorithms/radix_partition.ts";
import { CHUNK } from "../../algorithms/sort_keys.ts";
import { Growable } from "../../core/growable.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";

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
  readonly cells: Tuples;
  /** The bases of each cell, in the lexicographic order of its corners. */
  readonly cellBases: Tuples;
  readonly vertexCount: number;
}

interface SkeletonArgs extends Bases {
  /** Its keys are the bases of the faces of all cells, and its entries their apexes. */
  readonly partition: Partition;
  readonly firstOnBase: Int32Array;
  /** Each bucket packs its apexes where it starts; the pages it does not reach cost nothing. */
  readonly found: Int32Array;
}

/** The skeleton, and its simplices in each cell in the lexicographic order of the cell's corners. */
export function buildSkeleton(
  input: Bases,
  { threads }: ThreadOptions,
): { skeleton: Skeleton; cellFaces: Tuples } {
  const { bases, cells } = input, width = bases.width + 1, perCell = facesOfCell(input).length;
  // The base of each face gives way to its id.
  const keys = allocate(Int32Array, checkEntries(cells.count * perCell, "faces of cells"));
  const overFaces = { count: keys.length, chunkSize: CHUNK, threads };
  runParallel(findBases, { ...input, keys }, overFaces);
  return Scratch.use((scratch) => {
    const [bucketed, found] = [0, 1].map(() => scratch.take(Int32Array, keys.length));
    const partition = planPartition({ keys, bucketed }, bases.count, { scratch, threads });
    const overBases = { count: bases.count, chunkSize: 1 << partition.buckets.shift, threads };
    const firstOnBase = allocate(Int32Array, bases.count + 1);
    const args = { ...input, partition, firstOnBase, found };
    runParallel(partitionApexes, args, overFaces);
    runParallel(numberApexes, args, overBases);
    const count = countsToOffsets(firstOnBase);
    const values = allocate(Int32Array, checkEntries(count * width, "corners of simplices"));
    const apexes = allocate(Int32Array, count);
    runParallel(writeSimplices, { ...args, values, apexes }, overBases);
    runParallel(collectIds, args, overFaces);
    return {
      skeleton: { width, count, values, firstOnBase, apexes },
      cellFaces: { width: perCell, count: cells.count, values: keys },
    };
  });
}

function facesOfCell({ cells, bases }: Bases, size = bases.width + 1): number[][] {
  return subsets([...Array(cells.width).keys()], size);
}

/** Ids rise in lexicographic order, so a face's base is the lowest of the bases that it has. */
export const findBases = defineKernel(
  import.meta.url,
  "findBases",
  (args: Bases & { keys: Int32Array }) => {
    const { width } = args.bases, bases = facesOfCell(args, width).map(String);
    const table = toTriples(
      facesOfCell(args).map((face) => subsets(face, width).map((base) => bases.indexOf(`${base}`))),
    );
    return (begin, end) =>
      pickLeast(args.cellBases, table, 0, begin, args.keys.subarray(begin, end));
  },
);

export const partitionApexes = defineKernel(
  import.meta.url,
  "partitionApexes",
  (args: SkeletonArgs) => {
    const { cells, partition } = args, table = toTriples(facesOfCell(args));
    const apexes = new Int32Array(Math.min(CHUNK, partition.keys.length));
    return (begin, end) => {
      pickLeast(cells, table, -1, begin, apexes.subarray(0, end - begin));
      partitionChunk(partition, begin, end, apexes);
    };
  },
);

function toTriples(rows: number[][]): Int32Array {
  return Int32Array.from(rows.flatMap(([a, b, c = b]) => [a, b, c]));
}

/**
 * For the faces from number `first` on: the least of the three entries of their cell that their row
 * of `table` names, or the greatest if `flip` is -1.
 */
function pickLeast(
  { width, values }: Tuples,
  table: Int32Array,
  flip: number,
  first: number,
  out: Int32Array,
): void {
  const step = table.length / 3 | 0, count = out.length | 0;
  for (let start = 0; start < step; start++) {
    const row = 3 * ((first + start) % step), zero = ((first + start) / step | 0) * width;
    const u = table[row], v = table[row + 1], w = table[row + 2];
    for (let i = start, at = zero | 0; i < count; i = i + step | 0, at = at + width | 0) {
      const a = values[at + u | 0] ^ flip, b = values[at + v | 0] ^ flip;
      const c = values[at + w | 0] ^ flip, less = a + (b - a & b - a >> 31) | 0;
      out[i] = less + (c - less & c - less >> 31) ^ flip;
    }
  }
}

/** Finds the distinct apexes of each base, and replaces each entry by its place in `found`. */
export const numberApexes = defineKernel(import.meta.url, "numberApexes", (args: SkeletonArgs) => {
  const { partition, found, firstOnBase } = args, spare = new Growable(Int32Array);
  const placeOf = new Int32Array(args.vertexCount).fill(-1);
  const bounds = new Int32Array((1 << partition.buckets.shift) + 1);
  return (begin, end) => {
    const [first, last] = bucketRange(partition, begin),
      localKeys = partition.localKeys.subarray(first, last);
    const bucketed = partition.bucketed.subarray(first, last), order = spare.reserve(last - first);
    findGroupEnds(localKeys, 0, bounds.fill(0).subarray(1, end - begin + 1));
    orderByLocalKey(localKeys, bounds, order);
    for (let base = begin, from = 0, to = first; base < end; base++) {
      const stop = bounds[base - begin];
      to += firstOnBase[base] = numberGroup(bucketed, order, from, stop, placeOf, found, to);
      from = stop;
    }
  };
});

/** Moves each of `starts` to the end of its group. */
function orderByLocalKey(localKeys: Uint16Array, starts: Int32Array, order: Int32Array): void {
  for (let i = 0, count = localKeys.length | 0; i < count; i++) order[starts[localKeys[i]]++] = i;
}

/** Does that for the entries `order[begin..end]`, from `found[start]` on, and counts the apexes. */
function numberGroup(
  bucketed: Int32Array,
  order: Int32Array,
  begin: number,
  end: number,
  placeOf: Int32Array,
  found: Int32Array,
  start: number,
): number {
  let to = start;
  for (let i = begin; i < end; i++) {
    const apex = found[to] = bucketed[order[i]];
    // A thread meets bases in ascending order, so a lower place was left by an earlier one.
    to += placeOf[apex] - start >>> 31;
    placeOf[apex] = start;
  }
  sortRange(found, start, to);
  for (let place = start; place < to; place++) placeOf[found[place]] = place;
  for (let i = begin; i < end; i++) bucketed[order[i]] = placeOf[bucketed[order[i]]];
  return to - start;
}

export const writeSimplices = defineKernel(
  import.meta.url,
  "writeSimplices",
  (args: SkeletonArgs & Pick<Skeleton, "values" | "apexes">) => (begin, end) => {
    const { bases: { width, values: bases }, found, apexes, firstOnBase, values } = args;
    const first = firstOnBase[begin], [start] = bucketRange(args.partition, begin);
    apexes.set(found.subarray(start, start + firstOnBase[end] - first), first);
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

/** Goes through the partition once more, and takes each face's id from where its apex went. */
export const collectIds = defineKernel(import.meta.url, "collectIds", (args: SkeletonArgs) => {
  const { partition: { keys, bucketed, buckets }, firstOnBase } = args, { shift, starts } = buckets;
  const placeToId = Int32Array.from(starts, (start, at) => firstOnBase[at * 2 ** shift] - start);
  return (begin, end) => {
    const cursors = copyCursors(buckets, begin);
    for (let i = begin; i < end; i++) {
      const bucket = keys[i] >> shift;
      keys[i] = bucketed[cursors[bucket]++] + placeToId[bucket];
    }
  };
});
