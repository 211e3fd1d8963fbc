import { allocate } from "../../core/shared_memory.ts";
import { KERNEL_BASE64 } from "../../wasm/box_tree_bytes.ts";
import {
  HEADER_BYTES,
  ROW_BYTES,
  ROW_COUNT,
  ROWS,
  WORKSPACE_BYTES,
} from "../../wasm/box_tree_memory.ts";
import { type BoxTree, weighTree } from "./tree.ts";

/** The functions of `assembly/kernel`, where they are described. */
export interface TreeKernel {
  attach(workspace: number, records: number, corners: number, points: number, nodes: number): void;
  grow(slot: number, level: number, leafSize: number, maxDepth: number): void;
  fit(slot: number): void;
  castRays(count: number): void;
  countCrossings(count: number): void;
  visitAlong(row: number): void;
  findClosest(count: number): void;
}

/** What the kernel calls back; see `assembly/kernel/host.ts`. */
export type Host = {
  meet(cell: number): number;
  measure(cell: number, row: number, reach: number): number;
};

/** The doubles in a row, and where the spare row begins. */
export const ROW = ROW_BYTES / 8;
export const SPARE = ROW_COUNT * ROW;

/** Building calls nothing back. */
const NO_HOST: Host = { meet: () => 1, measure: () => Infinity };

let compiled: WebAssembly.Module | undefined;

/** A counter from which each thread of one job draws the number of its workspace. */
export function newSeats(): Int32Array {
  return allocate(Int32Array, 1);
}

/** An instance of the kernel for this thread, and the rows of its workspace. */
export function openKernel(
  tree: BoxTree,
  seats: Int32Array,
  host: Host = NO_HOST,
): { kernel: TreeKernel; rows: Float64Array } {
  compiled ??= new WebAssembly.Module(
    Uint8Array.from(atob(KERNEL_BASE64), (char) => char.charCodeAt(0)),
  );
  const { memory, records, corners, positions, nodes } = tree;
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory }, host });
  const kernel = exports as WebAssembly.Exports & TreeKernel;
  const workspace = HEADER_BYTES + Atomics.add(seats, 0, 1) * WORKSPACE_BYTES;
  kernel.attach(workspace, records, corners, positions, nodes);
  weighTree(tree);
  return { kernel, rows: new Float64Array(memory.buffer, workspace + ROWS, SPARE + ROW) };
}
