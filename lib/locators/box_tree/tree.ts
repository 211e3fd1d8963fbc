/** The memory of a box tree, and named access to it. */
import { LimitError } from "../../core/errors.ts";
import { weigh } from "../../core/shared_memory.ts";
import { threadCount } from "../../parallel/run.ts";
import {
  CELL,
  CHILD,
  CORNER_BYTES,
  COUNT,
  FRAME,
  HEADER_BYTES,
  NODE_BYTES,
  NODE_CAPACITY,
  NODE_COUNT,
  RECORD_BYTES,
  ROOT_BOX,
  WORKSPACE_BYTES,
} from "../../wasm/box_tree_memory.ts";
import { createMemory, PAGE_BYTES } from "../../wasm/loader.ts";
import { toWorld } from "../cell_tree/tree.ts";

/**
 * The form in which every cell locator is searched: a tree whose nodes hold the tight boxes of up
 * to four children, and whose leaves hold each cell once. See `wasm/box_tree_memory.ts`.
 */
export interface BoxTree {
  readonly memory: WebAssembly.Memory;
  readonly cellCount: number;
  /** How many threads can run the kernel at once; see `withWorkspaces`. */
  readonly workspaces: number;
  /** Where each part begins, in bytes. */
  readonly records: number;
  readonly corners: number;
  readonly positions: number;
  readonly nodes: number;
}

const MOST_BYTES = 2 ** 32 - PAGE_BYTES;
/** Workspaces that no thread touches take no memory. */
const FEWEST_WORKSPACES = 8;
/** Each memory reserves gigabytes of addresses, so even a small one should be collected soon. */
const LEAST_WEIGHT = 1 << 17;

const weighed = new WeakSet<WebAssembly.Memory>(), allocated = new WeakSet<WebAssembly.Memory>();

/** Room for a tree of up to `mostNodes` nodes, of which only the root's holder is in use. */
export function allocateTree(cellCount: number, pointCount: number, mostNodes: number): BoxTree {
  const aligned = (bytes: number): number => Math.ceil(bytes / NODE_BYTES) * NODE_BYTES;
  const workspaces = Math.max(FEWEST_WORKSPACES, threadCount());
  const records = aligned(HEADER_BYTES + (2 * workspaces + 1) * WORKSPACE_BYTES);
  const corners = records + cellCount * RECORD_BYTES;
  const positions = aligned(corners + cellCount * CORNER_BYTES);
  const nodes = aligned(positions + 24 * pointCount);
  const capacity = Math.min(mostNodes + 1, Math.floor((MOST_BYTES - nodes) / NODE_BYTES));
  if (capacity < 1) throw tooLarge(cellCount);
  const pages = Math.ceil((nodes + capacity * NODE_BYTES) / PAGE_BYTES);
  const memory = createMemory(pages, { purpose: "a locator", shared: true });
  const words = new Int32Array(memory.buffer);
  words[NODE_COUNT / 4] = 1;
  words[NODE_CAPACITY / 4] = capacity;
  const tree = { memory, cellCount, workspaces, records, corners, positions, nodes };
  weighTree(tree);
  allocated.add(memory);
  return tree;
}

/** Whether this thread built the tree, and so is the one that starts jobs on it. */
export function isOwnTree({ memory }: BoxTree): boolean {
  return allocated.has(memory);
}

/** The `threads` option, lowered to what the tree has room for. */
export function threadsOn(tree: BoxTree, threads?: number): number {
  return Math.min(tree.workspaces, threadCount(threads));
}

/** Tells this thread's garbage collector what the tree holds. */
export function weighTree({ memory, nodes, records }: BoxTree): void {
  if (!weighed.has(memory)) weigh(memory, Math.max(LEAST_WEIGHT, nodes - records));
  weighed.add(memory);
}

export function tooLarge(cellCount: number): LimitError {
  return new LimitError(`A locator's tree must fit in 4 GiB; that of ${cellCount} cells does not`);
}

/** Named access to a tree's memory. Slots and records are given by their byte addresses. */
export class TreeView {
  readonly tree: BoxTree;
  readonly words: Int32Array;
  readonly floats: Float32Array;
  /** [origin x, y, z, scale] */
  readonly frame: Float64Array;
  /** The box of all cells, in the frame. */
  readonly rootBox: Float64Array;
  readonly root: number;

  constructor(tree: BoxTree) {
    const { buffer } = tree.memory;
    this.tree = tree;
    this.words = new Int32Array(buffer);
    this.floats = new Float32Array(buffer);
    this.frame = new Float64Array(buffer, FRAME, 4);
    this.rootBox = new Float64Array(buffer, ROOT_BOX, 6);
    this.root = tree.nodes;
  }

  get byteLength(): number {
    const { nodes, records } = this.tree;
    return nodes - records + this.words[NODE_COUNT / 4] * NODE_BYTES;
  }

  /** The number of cells in or below a slot. */
  count(slot: number): number {
    return this.words[(slot + COUNT) >>> 2];
  }

  isLeaf(slot: number): boolean {
    return this.words[(slot + CHILD) >>> 2] < 0;
  }

  /** The slot of one of the four children of an inner slot. */
  child(slot: number, lane: number): number {
    return this.tree.nodes + this.words[(slot + CHILD) >>> 2] * NODE_BYTES + 4 * lane;
  }

  /** The `i`th record of a leaf. */
  record(slot: number, i: number): number {
    return this.tree.records + (~this.words[(slot + CHILD) >>> 2] + i) * RECORD_BYTES;
  }

  cell(record: number): number {
    return this.words[(record + CELL) >>> 2];
  }

  /** One of the six bounds of a slot, in the frame. */
  bound(slot: number, k: number): number {
    return this.floats[(slot >>> 2) + 4 * k];
  }

  /** Writes the box of a slot in world coordinates. */
  worldBox<Box extends Float64Array | number[]>(slot: number, out: Box): Box {
    for (let k = 0; k < 6; k++) out[k] = toWorld(this.frame, k >> 1, this.bound(slot, k));
    return out;
  }

  /** Gives a slot its contents, and an empty box for the kernel to fit. */
  setSlot(slot: number, child: number, count: number): void {
    for (let k = 0; k < 6; k++) this.floats[(slot >>> 2) + 4 * k] = k & 1 ? -Infinity : Infinity;
    this.words[(slot + CHILD) >>> 2] = child;
    this.words[(slot + COUNT) >>> 2] = count;
  }
}
