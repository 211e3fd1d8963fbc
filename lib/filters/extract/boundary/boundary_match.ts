/**
 * Finds the sides that only one cell has. Each side's hash is XORed into a slot of its lowest point,
 * where pairs cancel. Only the sides at the few points with something left are then counted.
 */
import { TupleTable } from "../../../algorithms/tuple_table.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { Growable } from "../../../core/growable.ts";
import { Scratch } from "../../../core/scratch.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { collectLists, listAt, type ListPool, storeList } from "../../../parallel/list_pool.ts";
import { runParallel, threadCount, type ThreadOptions } from "../../../parallel/run.ts";
import { NO_SIDE, SideSigner, SIGNATURE } from "./side_signatures.ts";
import { tallyHexahedron, tallySide } from "./side_tally.ts";

/** Sides by their cell and their place among its sides, in the order of both. */
export interface SideList {
  readonly cells: number[];
  readonly sides: number[];
}

interface SideArgs {
  readonly arrays: CellArrays;
  readonly cells: Int32Array;
  readonly operation: string;
}

interface CancelArgs extends SideArgs {
  /** One per thread, so that none waits for another: [point][half of the hash]. */
  readonly tallies: Int32Array[];
  /** How many of them threads have taken. */
  readonly taken: Int32Array;
}

interface SuspectArgs extends SideArgs {
  /** Per point: whether a side is left over there. */
  readonly isOdd: Uint8Array;
  /** Per chunk: its records. */
  readonly pool: ListPool<Int32Array>;
}

/** A record is a signature, a zero, the cell and the side. */
const CELL = 4, SIDE = 5, RECORD = 6;
const CHUNK = 1 << 13;
const BUCKETS = 4;
/** Each costs 8 bytes per point. */
const MOST_TALLIES = 8;

/** The sides of `cells` that no other of them has. `operation` is named in errors. */
export function findOuterSides(
  arrays: CellArrays,
  cells: Int32Array,
  { operation, threads }: { operation: string } & ThreadOptions,
): SideList {
  return Scratch.use((scratch) => {
    const args = { arrays, cells: scratch.share(cells), operation }, count = cells.length;
    const isOdd = findOddPoints(args, scratch, threads);
    const size = { lists: Math.ceil(count / CHUNK), guess: 2 * RECORD * count, scratch };
    const pool = collectLists(Int32Array, { ...size, width: RECORD }, (pool) => {
      runParallel(listSuspects, { ...args, isOdd, pool }, { count, chunkSize: CHUNK, threads });
    });
    const isFew = pool.items.length < RECORD * CHUNK;
    runParallel(strikeTwins, pool.items, {
      count: BUCKETS,
      chunkSize: 1,
      threads: isFew ? 1 : threads,
    });
    return listSingles(pool);
  });
}

function findOddPoints(args: SideArgs, scratch: Scratch, threads?: number): Uint8Array {
  const count = args.cells.length, pointCount = args.arrays.positions.length / 3;
  const most = Math.max(1, Math.min(threadCount(threads), MOST_TALLIES, Math.ceil(count / CHUNK)));
  const tallies = Array.from({ length: most }, () => scratch.take(Int32Array, 2 * pointCount));
  const taken = allocate(Int32Array, 1), isOdd = scratch.take(Uint8Array, pointCount);
  runParallel(cancelSides, { ...args, tallies, taken }, { count, chunkSize: CHUNK, threads: most });
  runParallel(sumTallies, { tallies: tallies.slice(0, taken[0]), isOdd }, {
    count: taken[0] > 0 ? pointCount : 0,
    chunkSize: 1 << 16,
    threads,
  });
  return isOdd;
}

export const cancelSides = defineKernel(import.meta.url, "cancelSides", (args: CancelArgs) => {
  const signer = new SideSigner(args.arrays, args.operation);
  let tally: Int32Array | undefined;
  return (begin, end) => {
    tally ??= args.tallies[Atomics.add(args.taken, 0, 1)].fill(0);
    cancelChunk(args.arrays, signer, args.cells.subarray(begin, end), tally);
  };
});

function cancelChunk(
  { cellTypes, offsets, connectivity }: CellArrays,
  signer: SideSigner,
  cells: Int32Array,
  tally: Int32Array,
): void {
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i], isHexahedron = cellTypes[cell] === CellType.hexahedron;
    if (isHexahedron && tallyHexahedron(tally, connectivity, offsets[cell])) continue;
    const stop = SIGNATURE * signer.sign(cell), { signatures } = signer;
    for (let at = 0; at < stop; at += SIGNATURE) {
      if (signatures[at] === NO_SIDE) continue;
      tallySide(tally, signatures[at], signatures[at + 1], signatures[at + 2]);
    }
  }
}

export const sumTallies = defineKernel(
  import.meta.url,
  "sumTallies",
  ({ tallies: [sum, ...others], isOdd }: { tallies: Int32Array[]; isOdd: Uint8Array }) =>
  (begin, end) => {
    for (const other of others) for (let at = 2 * begin; at < 2 * end; at++) sum[at] ^= other[at];
    for (let point = begin; point < end; point++) {
      isOdd[point] = +((sum[2 * point] | sum[2 * point + 1]) !== 0);
    }
  },
);

export const listSuspects = defineKernel(import.meta.url, "listSuspects", (args: SuspectArgs) => {
  const signer = new SideSigner(args.arrays, args.operation), records = new Growable(Int32Array);
  return (begin, end) => {
    const { arrays, cells, isOdd } = args;
    records.length = 0;
    for (let i = begin; i < end; i++) {
      if (hasOddPoint(arrays, cells[i], isOdd)) addSuspects(signer, cells[i], isOdd, records);
    }
    storeList(args.pool, begin / CHUNK, records.view());
  };
});

function hasOddPoint(arrays: CellArrays, cell: number, isOdd: Uint8Array): boolean {
  const { cellTypes, offsets, connectivity, polyhedronFaces: faces } = arrays;
  if (!faces || cellTypes[cell] !== CellType.polyhedron) {
    return isAnyOdd(connectivity, offsets[cell], offsets[cell + 1], isOdd);
  }
  const { cellOffsets, faceOffsets, nodes } = faces;
  return isAnyOdd(nodes, faceOffsets[cellOffsets[cell]], faceOffsets[cellOffsets[cell + 1]], isOdd);
}

function isAnyOdd(ids: Int32Array, begin: number, end: number, isOdd: Uint8Array): boolean {
  let any = 0;
  for (let at = begin; at < end; at++) any |= isOdd[ids[at]];
  return any !== 0;
}

function addSuspects(
  signer: SideSigner,
  cell: number,
  isOdd: Uint8Array,
  records: Growable<Int32Array>,
): void {
  const count = signer.sign(cell), { signatures } = signer, out = records.reserve(RECORD * count);
  for (let side = 0, at = 0; side < count; side++, at += SIGNATURE) {
    if (signatures[at] === NO_SIDE || !isOdd[signatures[at]]) continue;
    const to = records.length;
    for (let k = 0; k < SIGNATURE; k++) out[to + k] = signatures[at + k];
    out[to + CELL] = cell;
    out[to + SIDE] = side;
    records.length += RECORD;
  }
}

/** Sets the cell of each record that has a twin to -1. The items are buckets of lowest points. */
export const strikeTwins = defineKernel(import.meta.url, "strikeTwins", (records: Int32Array) => {
  const table = new TupleTable(4, 1 << 12), firsts = new Growable(Int32Array, 1 << 12);
  return (bucket) => {
    table.clear();
    firsts.length = 0;
    for (let at = 0; at < records.length; at += RECORD) {
      if ((records[at] >> 4 & BUCKETS - 1) !== bucket) continue;
      const number = table.internQuad(records, at);
      if (number === firsts.length) firsts.push(at);
      else records[at + CELL] = records[firsts.values[number] + CELL] = -1;
    }
  };
});

function listSingles(pool: ListPool<Int32Array>): SideList {
  const list: SideList = { cells: [], sides: [] };
  for (let chunk = 0; chunk < pool.lengths.length; chunk++) {
    const records = listAt(pool, chunk);
    for (let at = 0; at < records.length; at += RECORD) {
      if (records[at + CELL] < 0) continue;
      list.cells.push(records[at + CELL]);
      list.sides.push(records[at + SIDE]);
    }
  }
  return list;
}
