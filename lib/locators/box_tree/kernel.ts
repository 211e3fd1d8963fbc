/** Opens the WebAssembly kernel that builds and searches box trees. */
import { allocate } from "../../core/shared_memory.ts";
import { KERNEL_BASE64 } from "../../wasm/box_tree_bytes.ts";
import {
  HEADER_BYTES,
  ROW_BYTES,
  ROW_COUNT,
  ROWS,
  WORKSPACE_BYTES,
} from "../../wasm/box_tree_memory.ts";
import { defineWasmModule } from "../../wasm/loader.ts";
import { type BoxTree, isOwnTree, weighTree } from "./tree.ts";

/** The functions of `wasm/src/box_tree`, where they are described. */
export interface TreeKernel {
  attach(workspace: number, records: number, corners: number, points: number, nodes: number): void;
  grow(slot: number, level: number, leafSize: number, maxDepth: number): void;
  fit(slot: number): void;
  castRays(count: number): void;
  countCrossings(count: number): void;
  visitAlong(row: number): void;
  findClosest(count: number): void;
}

/** What the kernel calls back; see `wasm/src/box_tree/host.ts`. */
export type Host = {
  intersect(cell: number): number;
  measure(cell: number, row: number, reach: number): number;
};

/** The doubles in a row, and where the spare row begins. */
export const ROW = ROW_BYTES / 8;
export const SPARE = ROW_COUNT * ROW;

/** Building calls nothing back. */
const NO_HOST: Host = { intersect: () => 1, measure: () => Infinity };

const instantiate = defineWasmModule<TreeKernel>(KERNEL_BASE64);

/** A counter from which each worker of one job draws the number of its workspace. */
export function newWorkspaceCounter(): Int32Array {
  return allocate(Int32Array, 1);
}

/** Per tree: which of its two sets of workspaces is in use, and whether a job is under way. */
const jobs = new WeakMap<BoxTree, { set: number; isRunning: boolean }>();

/** Runs a job on a finished tree. After an interrupt it leaves the last job's workspaces alone. */
export function withWorkspaces(tree: BoxTree, run: (nextWorkspace: Int32Array) => void): void {
  const last = jobs.get(tree),
    job = { set: last ? last.set ^ +last.isRunning : 0, isRunning: true };
  jobs.set(tree, job);
  run(newWorkspaceCounter().fill(job.set * tree.workspaces));
  job.isRunning = false;
}

/** An instance of the kernel for this thread, and the rows of its workspace. */
export function openKernel(
  tree: BoxTree,
  nextWorkspace: Int32Array,
  host: Host = NO_HOST,
): { kernel: TreeKernel; rows: Float64Array } {
  const { memory, records, corners, positions, nodes } = tree;
  const kernel = instantiate(memory, host);
  // The workers of an interrupted job go on for a moment, so they never get the caller's workspace.
  const number = isOwnTree(tree) ? 0 : 1 + Atomics.add(nextWorkspace, 0, 1);
  const workspace = HEADER_BYTES + number * WORKSPACE_BYTES;
  kernel.attach(workspace, records, corners, positions, nodes);
  weighTree(tree);
  return { kernel, rows: new Float64Array(memory.buffer, workspace + ROWS, SPARE + ROW) };
}
