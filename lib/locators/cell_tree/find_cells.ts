import type { Scratch } from "../../core/scratch.ts";
import { binPoints } from "../../geometry/bin_points.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";
import { MOST_PAIRS } from "../../wasm/solids_memory.ts";
import { LeafBoxes } from "./leaf_boxes.ts";
import { PacketSearch, type Search } from "./packet_search.ts";

/** Where points lie, in an order that suits the search. */
export interface Located {
  /** -1 for a miss. */
  readonly cells: Int32Array;
  /** [point][rst]; NaN for a miss. */
  readonly pcoords: Float64Array;
  /** The row of each of the given points; -1 for some misses. */
  readonly slots: Int32Array;
}

interface FindArgs extends Search {
  readonly packetSize: number;
  readonly cells: Int32Array;
  /** It holds each point's position until the point is located. */
  readonly pcoords: Float64Array;
}

/** Larger packets set each cell up less often; beyond this they outgrow the second-level cache. */
const LARGEST_PACKET = MOST_PAIRS;
const SMALLEST_PACKET = 2048;

/** Locates points that are on shared memory. */
export function locatePoints(
  search: Search,
  xyz: Float64Array,
  scratch: Scratch,
  threads?: number,
): Located {
  const regions = new LeafBoxes(search.arrays, search.tree, search.tolerance);
  const { xyz: pcoords, slots } = binPoints(xyz, search.tree.bounds, { scratch, regions, threads });
  const count = pcoords.length / 3, cells = scratch.take(Int32Array, count);
  const chunkSize = Math.max(SMALLEST_PACKET, Math.min(LARGEST_PACKET, count >> 6));
  const args = { ...search, packetSize: Math.min(count, chunkSize), cells, pcoords };
  runParallel(findCells, args, { count, chunkSize, threads });
  return { cells, pcoords, slots };
}

export const findCells = defineKernel(import.meta.url, "findCells", (args: FindArgs) => {
  const search = new PacketSearch(args, args.packetSize);
  return (begin, end) => {
    const { packet } = search, count = end - begin;
    packet.xyz.set(args.pcoords.subarray(3 * begin, 3 * end));
    search.run(count);
    args.cells.set(packet.cells.subarray(0, count), begin);
    args.pcoords.set(packet.pcoords.subarray(0, 3 * count), 3 * begin);
  };
});
