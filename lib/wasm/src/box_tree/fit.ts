// Fits the boxes of a tree round its cells.
import { HIGH, LIST_LENGTH, LISTS } from "../../box_tree_memory.ts";
import { childOf, cornerAt, countOf, nodeAt, recordAt, workspace } from "./memory.ts";

/** Shrinks the boxes of a slot and of all below it round their cells, and orders the leaves. */
export function fit(slot: usize): void {
  const child = childOf(slot), count = countOf(slot);
  const isFitted = load<f32>(slot) <= load<f32>(slot, 16);
  if (count == 0 || isFitted) return;
  if (child < 0) {
    fitLeaf(slot, ~child, count);
    return;
  }
  const node = nodeAt(child);
  for (let lane = 0; lane < 16; lane += 4) fit(node + lane);
  for (let at = 0; at < 96; at += 32) {
    let low = v128.load(node + at), high = v128.load(node + at, 16);
    low = f32x4.pmin(low, v128.shuffle<f32>(low, low, 2, 3, 0, 1));
    high = f32x4.pmax(high, v128.shuffle<f32>(high, high, 2, 3, 0, 1));
    low = f32x4.pmin(low, v128.shuffle<f32>(low, low, 1, 0, 3, 2));
    high = f32x4.pmax(high, v128.shuffle<f32>(high, high, 1, 0, 3, 2));
    v128.store32_lane(slot + at, low, 0);
    v128.store32_lane(slot + at, high, 0, 16);
  }
}

function fitLeaf(slot: usize, first: i32, count: i32): void {
  let low = f32x4.splat(Infinity), high = f32x4.splat(-Infinity);
  for (let i = first; i < first + count; i++) {
    low = f32x4.pmin(low, cornerAt(recordAt(i)));
    high = f32x4.pmax(high, cornerAt(recordAt(i) + HIGH));
  }
  v128.store32_lane(slot, low, 0);
  v128.store32_lane(slot, high, 0, 16);
  v128.store32_lane(slot, low, 1, 32);
  v128.store32_lane(slot, high, 1, 48);
  v128.store32_lane(slot, low, 2, 64);
  v128.store32_lane(slot, high, 2, 80);
  for (let run = 0; run < count; run += LIST_LENGTH) {
    orderRun(first + run, min(LIST_LENGTH, count - run));
  }
}

/** A record's place in a list is the number of records before it; a vector counts for three. */
function orderRun(first: i32, count: i32): void {
  for (let i = 0; i < count; i++) store<i32>(workspace + 4 * i, 0);
  for (let i = 0; i < count; i++) {
    const low = cornerAt(recordAt(first + i)), high = cornerAt(recordAt(first + i) + HIGH);
    let forward = i32x4.splat(0), backward = forward;
    for (let j = 0; j < count; j++) {
      const otherLow = cornerAt(recordAt(first + j));
      const otherHigh = cornerAt(recordAt(first + j) + HIGH);
      const winsTies = i32x4.splat(j - i >> 31);
      const lowTie = v128.and(f32x4.eq(otherLow, low), winsTies);
      const highTie = v128.and(f32x4.eq(otherHigh, high), winsTies);
      forward = i32x4.sub(forward, v128.or(f32x4.lt(otherLow, low), lowTie));
      backward = i32x4.sub(backward, v128.or(f32x4.gt(otherHigh, high), highTie));
    }
    addToList(i32x4.extract_lane(forward, 0), i);
    addToList(i32x4.extract_lane(forward, 1), i << 5);
    addToList(i32x4.extract_lane(forward, 2), i << 10);
    addToList(i32x4.extract_lane(backward, 0), i << 15);
    addToList(i32x4.extract_lane(backward, 1), i << 20);
    addToList(i32x4.extract_lane(backward, 2), i << 25);
  }
  for (let i = 0; i < count; i++) {
    store<i32>(recordAt(first + i), load<i32>(workspace + 4 * i), LISTS);
  }
}

function addToList(place: i32, bits: i32): void {
  store<i32>(workspace + 4 * place, load<i32>(workspace + 4 * place) | bits);
}
