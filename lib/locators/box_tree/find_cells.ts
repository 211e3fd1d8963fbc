import type { CellArrays } from "../../cells/cell_arrays.ts";
import { magnitudeOf, roundingDistance, storageError } from "../../cells/tolerance.ts";
import type { Scratch } from "../../core/scratch.ts";
import { binPoints } from "../../geometry/bin_points.ts";
import { longestSide } from "../../geometry/bounds.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";
import type { Located } from "../cell_tree/find_cells.ts";
import { CellTester } from "../queries/containment/cell_tester.ts";
import { Packet } from "../queries/containment/packet.ts";
import { type BoxTree, TreeView } from "./tree.ts";

/** What a search for containing cells needs to know. */
export interface BoxSearch {
  readonly arrays: CellArrays;
  readonly tree: BoxTree;
  readonly tolerance: number;
}

const PACKET_SIZE = 4096;

/** Locates points that are on shared memory. */
export function locateInBoxes(
  search: BoxSearch,
  xyz: Float64Array,
  scratch: Scratch,
  threads?: number,
): Located {
  const count = xyz.length / 3, cells = scratch.take(Int32Array, count);
  const view = new TreeView(search.tree);
  const { xyz: pcoords, slots } = binPoints(xyz, view.worldBox(view.root, []), {
    scratch,
    threads,
  });
  runParallel(findInBoxes, { search, cells, pcoords }, { count, chunkSize: PACKET_SIZE, threads });
  return { cells, pcoords, slots };
}

/** Takes a packet of points down a box tree together; each box passes on those within it. */
export class BoxPacketSearch {
  readonly packet: Packet;
  readonly #view: TreeView;
  readonly #tester: CellTester;
  readonly #tolerance: number;
  readonly #rounding: number;
  readonly #box = new Float64Array(6);
  /** The points that have come as far as each level. */
  readonly #lists: Int32Array[];

  constructor({ arrays, tree, tolerance }: BoxSearch, capacity: number) {
    this.packet = new Packet(capacity);
    this.#view = new TreeView(tree);
    this.#tester = new CellTester(arrays, this.packet, tolerance);
    this.#tolerance = tolerance;
    const box = this.#view.worldBox(this.#view.root, this.#box);
    this.#rounding = 2 * roundingDistance(longestSide(box), magnitudeOf(box)) +
      storageError(arrays, tolerance) * magnitudeOf(box);
    this.#lists = [Int32Array.from({ length: capacity }, (_, point) => point)];
  }

  /** Locates the first `count` points of the packet. */
  run(count: number): void {
    for (let point = 0; point < count; point++) this.packet.forget(point);
    this.#visit(this.#view.root, 0, count);
    this.#tester.finish();
  }

  #visit(slot: number, level: number, count: number): void {
    const view = this.#view, { packet } = this, { xyz, near, nearXyz } = packet;
    if (view.count(slot) === 0) return;
    const isLeaf = view.isLeaf(slot), list = this.#lists[level];
    const kept = isLeaf ? near : this.#lists[level + 1] ??= new Int32Array(list.length);
    const box = view.worldBox(slot, this.#box);
    const reach = this.#tolerance * longestSide(box) + this.#rounding;
    const x0 = box[0] - reach, y0 = box[2] - reach, z0 = box[4] - reach;
    const x1 = box[1] + reach, y1 = box[3] + reach, z1 = box[5] + reach;
    let within = 0;
    for (let i = 0; i < count; i++) {
      const at = 3 * (kept[within] = list[i]), x = xyz[at], y = xyz[at + 1], z = xyz[at + 2];
      within += +(x >= x0) & +(x <= x1) & +(y >= y0) & +(y <= y1) & +(z >= z0) & +(z <= z1);
    }
    if (within === 0) return;
    if (!isLeaf) {
      for (let lane = 0; lane < 4; lane++) this.#visit(view.child(slot, lane), level + 1, within);
      return;
    }
    for (let i = 0; i < within; i++) {
      for (let axis = 0; axis < 3; axis++) nearXyz[3 * i + axis] = xyz[3 * near[i] + axis];
    }
    packet.nearCount = within;
    this.#tester.nextLeaf();
    for (let i = 0; i < view.count(slot); i++) this.#tester.test(view.cell(view.record(slot, i)));
  }
}

/** `pcoords` holds each point's position until the point is located. */
export const findInBoxes = defineKernel(
  import.meta.url,
  "findInBoxes",
  ({ search, cells, pcoords }: { search: BoxSearch; cells: Int32Array; pcoords: Float64Array }) => {
    const walker = new BoxPacketSearch(search, Math.min(PACKET_SIZE, cells.length));
    return (begin, end) => {
      const { packet } = walker, count = end - begin;
      packet.xyz.set(pcoords.subarray(3 * begin, 3 * end));
      walker.run(count);
      cells.set(packet.cells.subarray(0, count), begin);
      pcoords.set(packet.pcoords.subarray(0, 3 * count), 3 * begin);
    };
  },
);
