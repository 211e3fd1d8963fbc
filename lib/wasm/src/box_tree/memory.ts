// Addresses in a tree's memory, and the traversal stack.
import {
  CHILD,
  CORNER_BYTES,
  COUNT,
  FRAME,
  LIST_LENGTH,
  LISTS,
  NODE_BYTES,
  RECORD_BYTES,
  ROOT_BOX,
  STACK_BYTES,
} from "../../box_tree_memory.ts";

// Each thread has an instance of its own, and so its own copy of these addresses.
export let workspace: usize = 0;
export let records: usize = 0;
export let corners: usize = 0;
export let positions: usize = 0;
export let nodes: usize = 0;

export function attach(
  workspaceStart: usize,
  recordsStart: usize,
  cornersStart: usize,
  positionsStart: usize,
  nodesStart: usize,
): void {
  workspace = workspaceStart;
  records = recordsStart;
  corners = cornersStart;
  positions = positionsStart;
  nodes = nodesStart;
}

export function nodeAt(node: i32): usize {
  return nodes + <usize> node * NODE_BYTES;
}

export function recordAt(index: i32): usize {
  return records + <usize> index * RECORD_BYTES;
}

export function cornersAt(index: i32): usize {
  return corners + <usize> index * CORNER_BYTES;
}

export function pointAt(id: i32): usize {
  return positions + <usize> id * 24;
}

export function childOf(slot: usize): i32 {
  return load<i32>(slot, CHILD);
}

export function countOf(slot: usize): i32 {
  return load<i32>(slot, COUNT);
}

/** The `index`th double from an address. */
export function get(at: usize, index: i32): f64 {
  return load<f64>(at + 8 * index);
}

export function put(at: usize, index: i32, value: f64): void {
  store<f64>(at + 8 * index, value);
}

export function frameScale(): f64 {
  return get(FRAME, 3);
}

export function toFrame(axis: i32, value: f64): f64 {
  return (value - get(FRAME, axis)) * frameScale();
}

export function rootBound(index: i32): f64 {
  return get(ROOT_BOX, index);
}

/** Half a record, without its integer lane: as a float that would be subnormal, and slow. */
export function cornerAt(at: usize): v128 {
  return v128.and(v128.load(at), i32x4(-1, -1, -1, 0));
}

/** Which record of a leaf is the `i`th in one of its six lists. */
export function recordInList(first: i32, i: i32, list: i32): i32 {
  return first + (i & -LIST_LENGTH) + (load<i32>(recordAt(first + i), LISTS) >> 5 * list & 31);
}

/**
 * Pushes the children of a node that `wanted` marks, the nearest on top, and returns the new top.
 * A sorting network orders them without a branch: non-negative floats sort as integers, and the
 * lane rides in the two lowest bits.
 */
export function pushChildren(top: usize, node: usize, nearness: v128, wanted: v128): usize {
  let keys = v128.or(v128.and(nearness, i32x4.splat(0x7ffffffc)), i32x4(0, 1, 2, 3));
  keys = v128.or(keys, v128.not(wanted));
  let other = v128.shuffle<i32>(keys, keys, 1, 0, 3, 2);
  keys = v128.shuffle<i32>(i32x4.max_s(keys, other), i32x4.min_s(keys, other), 0, 5, 2, 7);
  other = v128.shuffle<i32>(keys, keys, 2, 3, 0, 1);
  keys = v128.shuffle<i32>(i32x4.max_s(keys, other), i32x4.min_s(keys, other), 0, 1, 6, 7);
  other = v128.shuffle<i32>(keys, keys, 0, 2, 1, 3);
  keys = v128.shuffle<i32>(i32x4.max_s(keys, other), i32x4.min_s(keys, other), 0, 1, 6, 7);
  const lanes = i32x4.shl(v128.and(keys, i32x4.splat(3)), 2);
  v128.store(top, v128.and(keys, i32x4.splat(-4)));
  v128.store(top, i32x4.add(i32x4.splat(<i32> node), lanes), STACK_BYTES);
  return top + 4 * popcnt(i32x4.bitmask(wanted));
}

/** Pushes a slot that is as near as can be, and returns the new top. */
export function pushSlot(top: usize, slot: usize): usize {
  store<f32>(top, 0);
  store<usize>(top, slot, STACK_BYTES);
  return top + 4;
}
