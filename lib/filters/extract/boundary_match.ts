/**
 * Finds the sides that only one cell has. Each chunk of cells sorts its sides' keys into buckets by
 * their hash; each bucket then fits the cache, and is matched in a small table.
 */
import { checkEntries } from "../../algorithms/lists.ts";
import { countsToOffsets } from "../../algorithms/prefix_sums.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { Scratch } from "../../core/scratch.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";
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
  /** A key, then its slot, or -1 once a twin is found. */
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
    runParallel(dealSides, args, { count: cells.length, chunkSize: CHUNK, threads });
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

function hashOf(keys: Int32Array, at: number): number {
  const sum = Math.imul(keys[at], 0x9e3779b1) + Math.imul(keys[at + 1], 0x85ebca77) +
      Math.imul(keys[at + 2], 0xc2b2ae3d) + Math.imul(keys[at + 3], 0x27d4eb2f) | 0;
  const mixed = Math.imul(sum ^ sum >>> 15, 0x2c1b3c6d);
  return mixed ^ mixed >>> 16;
}

export const dealSides = defineKernel(import.meta.url, "dealSides", (args: MatchArgs) => {
  let keys = new Int32Array(0), buckets = new Int32Array(0);
  return (begin, end) => {
    const count = args.firstSlots[end] - args.firstSlots[begin];
    if (count > buckets.length) {
      keys = new Int32Array(KEY * count);
      buckets = new Int32Array(count);
    }
    writeChunkKeys(args, begin, end, keys);
    dealChunk(args, begin, keys, buckets.subarray(0, count));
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

function dealChunk(args: MatchArgs, begin: number, keys: Int32Array, buckets: Int32Array): void {
  const { bucketCount, starts, records } = args, zero = args.firstSlots[begin];
  const cursors = new Int32Array(bucketCount + 1), mask = bucketCount - 1;
  for (let side = 0; side < buckets.length; side++) {
    cursors[buckets[side] = hashOf(keys, KEY * side) >>> 17 & mask]++;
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
  const { starts, bucketCount, records } = args;
  let own = new Int32Array(0), table = new Int32Array(0);
  return (begin, end) => {
    for (let bucket = begin; bucket < end; bucket++) {
      let count = 0;
      for (let at = bucket; at < starts.length; at += bucketCount + 1) {
        count += starts[at + 1] - starts[at];
      }
      if (2 * count >= table.length) {
        table = new Int32Array(4 << 32 - Math.clz32(count));
        own = new Int32Array(RECORD * table.length / 2);
      }
      for (let at = bucket, to = 0; at < starts.length; at += bucketCount + 1) {
        for (let i = RECORD * starts[at], stop = RECORD * starts[at + 1]; i < stop; i++) {
          own[to++] = records[i];
        }
      }
      matchBucket(own.subarray(0, RECORD * count), table.fill(-1), args.isOuter);
    }
  };
});

function matchBucket(records: Int32Array, table: Int32Array, isOuter: Uint8Array): void {
  const mask = table.length - 1, end = records.length;
  for (let at = 0; at < end; at += RECORD) {
    let place = hashOf(records, at) & mask, other = table[place];
    while (
      other >= 0 &&
      (records[other] ^ records[at] | records[other + 1] ^ records[at + 1] |
          records[other + 2] ^ records[at + 2] | records[other + 3] ^ records[at + 3]) !== 0
    ) other = table[place = place + 1 & mask];
    if (other < 0) table[place] = at;
    else records[other + KEY] = records[at + KEY] = -1;
  }
  for (let at = 0; at < end; at += RECORD) {
    if (records[at + KEY] >= 0 && records[at] !== NONE) isOuter[records[at + KEY]] = 1;
  }
}
