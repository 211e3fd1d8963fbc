/**
 * Finds the sides that only one cell has. Each chunk of cells sorts its sides' keys into buckets by
 * their hash; each bucket then fits the cache, and is matched in a small table.
 */
import { hashQuad } from "../../../algorithms/hash.ts";
import { checkEntries } from "../../../algorithms/lists.ts";
import { countsToOffsets } from "../../../algorithms/prefix_sums.ts";
import { TupleTable } from "../../../algorithms/tuple_table.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { Growable } from "../../../core/growable.ts";
import { Scratch } from "../../../core/scratch.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../../parallel/run.ts";
import { CORNER_TABLES, KEY, NONE, OtherKeys, writeTableKeys } from "./boundary_keys.ts";
import { sidesOf } from "./boundary_sides.ts";

/** Sides by their cell and their place among its sides, in the order of both. */
export interface SideList {
  readonly cells: number[];
  readonly sides: number[];
}

interface MatchArgs {
  readonly arrays: CellArrays;
  readonly cells: Int32Array;
  /** The sides of all cells are numbered through: each cell's first slot, and the end. */
  readonly firstSlots: Int32Array;
  /** The keys of the cells without a corner table, and where each chunk's begin. */
  readonly otherKeys: Int32Array;
  readonly otherStarts: Int32Array;
  readonly bucketCount: number;
  /** [chunk][bucket]: where its records begin, and the end of the chunk's last. */
  readonly starts: Int32Array;
  /** A key, then its slot. */
  readonly records: Int32Array;
  readonly isOuter: Uint8Array;
}

const RECORD = KEY + 1;
const CHUNK = 1 << 12;
const SIDES_PER_BUCKET = 1 << 14;

/** The sides of `cells` that no other of them has. `operation` is named in errors. */
export function findOuterSides(
  arrays: CellArrays,
  cells: Int32Array,
  { operation, threads }: { operation: string } & ThreadOptions,
): SideList {
  return Scratch.use((scratch) => {
    const firstSlots = scratch.take(Int32Array, cells.length + 1);
    const otherStarts = scratch.take(Int32Array, Math.ceil(cells.length / CHUNK));
    const otherKeys = numberSides(arrays, cells, { firstSlots, otherStarts, operation });
    const slots = firstSlots[cells.length];
    const bucketCount = 1 << 32 - Math.clz32(slots / SIDES_PER_BUCKET);
    const args = {
      arrays,
      cells: scratch.share(cells),
      firstSlots,
      otherKeys: scratch.share(otherKeys),
      otherStarts,
      bucketCount,
      starts: scratch.take(Int32Array, otherStarts.length * (bucketCount + 1)),
      records: scratch.take(Int32Array, slots * RECORD),
      isOuter: scratch.take(Uint8Array, slots).fill(0),
    };
    runParallel(partitionSides, args, { count: cells.length, chunkSize: CHUNK, threads });
    runParallel(matchSides, args, { count: bucketCount, chunkSize: 4, threads });
    return listSides(args);
  });
}

/** Fills `firstSlots` and `otherStarts`, and returns the `otherKeys`. */
function numberSides(
  arrays: CellArrays,
  cells: Int32Array,
  out: Pick<MatchArgs, "firstSlots" | "otherStarts"> & { operation: string },
): Int32Array {
  const { firstSlots, otherStarts, operation } = out, others = new OtherKeys();
  let words = 0;
  for (let i = 0; i < cells.length; i++) {
    if (i % CHUNK === 0) otherStarts[i / CHUNK] = others.keys.length;
    firstSlots[i] = (words + others.keys.length) / KEY;
    const table = CORNER_TABLES[arrays.cellTypes[cells[i]]];
    if (table) words += table.length;
    else others.add(sidesOf(arrays, cells[i], operation));
  }
  firstSlots[cells.length] = (words + others.keys.length) / KEY;
  checkEntries((words + others.keys.length) / KEY * RECORD, "words in the sides of cells");
  return others.keys.view();
}

function listSides({ cells, firstSlots, isOuter }: MatchArgs): SideList {
  const list: SideList = { cells: [], sides: [] };
  for (let slot = -1, i = 0; (slot = isOuter.indexOf(1, slot + 1)) >= 0;) {
    while (firstSlots[i + 1] <= slot) i++;
    list.cells.push(cells[i]);
    list.sides.push(slot - firstSlots[i]);
  }
  return list;
}

export const partitionSides = defineKernel(import.meta.url, "partitionSides", (args: MatchArgs) => {
  let keys = new Int32Array(0), buckets = new Int32Array(0);
  return (begin, end) => {
    const count = args.firstSlots[end] - args.firstSlots[begin];
    if (count > buckets.length) {
      keys = new Int32Array(KEY * count);
      buckets = new Int32Array(count);
    }
    writeChunkKeys(args, begin, end, keys);
    partitionChunk(args, begin, keys, buckets.subarray(0, count));
  };
});

function writeChunkKeys(args: MatchArgs, begin: number, end: number, keys: Int32Array): void {
  const { arrays, cells, firstSlots, otherKeys, otherStarts } = args, zero = firstSlots[begin];
  for (let i = begin, from = otherStarts[begin / CHUNK]; i < end; i++) {
    const first = KEY * (firstSlots[i] - zero), last = KEY * (firstSlots[i + 1] - zero);
    if (CORNER_TABLES[arrays.cellTypes[cells[i]]]) writeTableKeys(arrays, cells[i], keys, first);
    else for (let to = first; to < last; to++) keys[to] = otherKeys[from++];
  }
}

function partitionChunk(
  args: MatchArgs,
  begin: number,
  keys: Int32Array,
  buckets: Int32Array,
): void {
  const { bucketCount, starts, records } = args, zero = args.firstSlots[begin];
  const cursors = new Int32Array(bucketCount + 1), mask = bucketCount - 1;
  for (let side = 0; side < buckets.length; side++) {
    cursors[buckets[side] = hashQuad(keys, KEY * side) >>> 17 & mask]++;
  }
  countsToOffsets(cursors);
  for (let bucket = 0; bucket <= bucketCount; bucket++) cursors[bucket] += zero;
  starts.set(cursors, begin / CHUNK * (bucketCount + 1));
  for (let side = 0, from = 0; side < buckets.length; side++, from += KEY) {
    const to = RECORD * cursors[buckets[side]]++;
    records[to] = keys[from];
    records[to + 1] = keys[from + 1];
    records[to + 2] = keys[from + 2];
    records[to + 3] = keys[from + 3];
    records[to + KEY] = zero + side;
  }
}

export const matchSides = defineKernel(import.meta.url, "matchSides", (args: MatchArgs) => {
  const { starts, bucketCount, records, isOuter } = args;
  const table = new TupleTable(KEY, 2 * SIDES_PER_BUCKET), slots = new Growable(Int32Array);
  return (begin, end) => {
    for (let bucket = begin; bucket < end; bucket++) {
      table.clear();
      slots.length = 0;
      for (let at = bucket; at < starts.length; at += bucketCount + 1) {
        matchRecords(records.subarray(RECORD * starts[at], RECORD * starts[at + 1]), table, slots);
      }
      for (let side = 0, { values } = slots; side < slots.length; side++) {
        if (values[side] >= 0 && table.keys[KEY * side] !== NONE) isOuter[values[side]] = 1;
      }
    }
  };
});

/** `slots` has an entry per distinct side: its slot, or -1 once a twin is found. */
function matchRecords(records: Int32Array, table: TupleTable, slots: Growable<Int32Array>): void {
  const values = slots.reserve(records.length / RECORD);
  for (let at = 0; at < records.length; at += RECORD) {
    const known = table.count, side = table.internQuad(records, at);
    values[side] = side === known ? records[at + KEY] : -1;
  }
  slots.length = table.count;
}
