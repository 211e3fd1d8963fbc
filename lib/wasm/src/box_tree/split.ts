// Builds a tree from the top down, by the surface area heuristic.
import {
  CHILD,
  COUNT,
  HIGH,
  NODE_CAPACITY,
  NODE_COUNT,
  RECORD_BYTES,
} from "../../box_tree_memory.ts";
import { childOf, cornerAt, countOf, nodeAt, recordAt } from "./memory.ts";

const SAMPLE_SIZE = 48;
/** From here down nodes are cut in half wherever their cells lie, which bounds the depth. */
const LAST_PLANE_LEVEL = 52;

/** Splits a leaf, and its children in turn, until none is too large or too deep. */
export function grow(slot: usize, level: i32, leafSize: i32, maxDepth: i32): void {
  if (countOf(slot) <= leafSize || level >= maxDepth || !split(slot, level)) return;
  const node = nodeAt(childOf(slot));
  for (let lane = 0; lane < 12; lane += 4) grow(node + lane, level + 1, leafSize, maxDepth);
}

/**
 * Splits a leaf at a plane into the cells below it, across it and above it. Where most would lie
 * across, they go to either side by their centres. False if there is no room for another node.
 */
function split(slot: usize, level: i32): bool {
  const number = atomic.add<i32>(NODE_COUNT, 1);
  if (number >= load<i32>(NODE_CAPACITY)) return false;
  const first = ~childOf(slot), count = countOf(slot), end = first + count;
  const stride = (count - 1) / SAMPLE_SIZE + 1;
  const planes = meanCentre(first, end, stride);
  let axis = 0, plane: f32 = 0, least: f32 = Infinity;
  for (let k = 0; k < 3; k++) {
    const candidate = laneOf(planes, k), cost = costOfPlane(first, end, stride, k, candidate);
    if (cost < least) {
      least = cost;
      axis = k;
      plane = candidate;
    }
  }
  let across = first, above = first;
  if (least < Infinity) {
    across = partition(first, end, HIGH + 4 * axis, HIGH + 4 * axis, plane);
    above = partition(across, end, 4 * axis, 4 * axis, plane);
  } else {
    axis = widestAxis(first, end, stride);
    across = above = partition(first, end, 4 * axis, HIGH + 4 * axis, laneOf(planes, axis));
  }
  const largest = max(across - first, max(above - across, end - above));
  if (largest == count || level >= LAST_PLANE_LEVEL) across = above = first + count / 2;

  const node = nodeAt(number);
  for (let at = 0; at < 96; at += 32) {
    v128.store(node + at, f32x4.splat(Infinity));
    v128.store(node + at, f32x4.splat(-Infinity), 16);
  }
  v128.store(node, i32x4(~first, ~across, ~above, ~end), CHILD);
  v128.store(node, i32x4(across - first, above - across, end - above, 0), COUNT);
  store<i32>(slot, number, CHILD);
  return true;
}

/** Moves to the front the records in which the mean of two bounds is below `plane`; no branches. */
function partition(first: i32, end: i32, one: usize, other: usize, plane: f32): i32 {
  const last = recordAt(end), twice = plane + plane;
  let front = recordAt(first);
  for (let at = front; at < last; at += RECORD_BYTES) {
    const isBelow = load<f32>(at + one) + load<f32>(at + other) < twice;
    const low = v128.load(at), high = v128.load(at, HIGH);
    v128.store(at, v128.load(front));
    v128.store(at, v128.load(front, HIGH), HIGH);
    v128.store(front, low);
    v128.store(front, high, HIGH);
    front += <usize> isBelow * RECORD_BYTES;
  }
  return first + <i32> ((front - recordAt(first)) / RECORD_BYTES);
}

function meanCentre(first: i32, end: i32, stride: i32): v128 {
  let sum = f32x4.splat(0), terms: f32 = 0;
  for (let i = first; i < end; i += stride, terms += 2) {
    sum = f32x4.add(sum, f32x4.add(cornerAt(recordAt(i)), cornerAt(recordAt(i) + HIGH)));
  }
  return f32x4.div(sum, f32x4.splat(terms));
}

/** The axis along which the centres of the sample are farthest apart. */
function widestAxis(first: i32, end: i32, stride: i32): i32 {
  let low = f32x4.splat(Infinity), high = f32x4.splat(-Infinity);
  for (let i = first; i < end; i += stride) {
    const centre = f32x4.add(cornerAt(recordAt(i)), cornerAt(recordAt(i) + HIGH));
    low = f32x4.pmin(low, centre);
    high = f32x4.pmax(high, centre);
  }
  const sides = f32x4.sub(high, low), axis = <i32> (laneOf(sides, 1) > laneOf(sides, 0));
  return laneOf(sides, 2) > laneOf(sides, axis) ? 2 : axis;
}

/**
 * The sum over the three children of surface times cells, which is what a random ray can expect to
 * pay. Infinite if the plane does not part the sample.
 */
function costOfPlane(first: i32, end: i32, stride: i32, axis: i32, plane: f32): f32 {
  const planes = f32x4.splat(plane), far = f32x4.splat(Infinity);
  // One lane for each child. Upper bounds are negated, so that all six shrink by the minimum.
  let x0 = far, y0 = far, z0 = far, x1 = far, y1 = far, z1 = far, counts = i32x4.splat(0);
  let total = 0;
  for (let i = first; i < end; i += stride, total++) {
    const at = recordAt(i);
    const side = i32x4.add(
      f32x4.lt(v128.load32_splat(at + 4 * axis), planes),
      f32x4.lt(v128.load32_splat(at + 4 * axis, HIGH), planes),
    );
    const own = i32x4.eq(side, i32x4(-2, -1, 0, 1)), barrier = v128.andnot(far, own);
    counts = i32x4.sub(counts, own);
    x0 = f32x4.pmin(x0, f32x4.add(barrier, v128.load32_splat(at)));
    y0 = f32x4.pmin(y0, f32x4.add(barrier, v128.load32_splat(at, 4)));
    z0 = f32x4.pmin(z0, f32x4.add(barrier, v128.load32_splat(at, 8)));
    x1 = f32x4.pmin(x1, f32x4.sub(barrier, v128.load32_splat(at, HIGH)));
    y1 = f32x4.pmin(y1, f32x4.sub(barrier, v128.load32_splat(at, HIGH + 4)));
    z1 = f32x4.pmin(z1, f32x4.sub(barrier, v128.load32_splat(at, HIGH + 8)));
  }
  if (2 * i32x4.extract_lane(counts, 1) > total) return Infinity;
  if (i32x4.extract_lane(counts, 0) == total || i32x4.extract_lane(counts, 2) == total) {
    return Infinity;
  }
  const x = f32x4.add(x0, x1), y = f32x4.add(y0, y1), z = f32x4.add(z0, z1);
  const areas = f32x4.add(f32x4.mul(x, f32x4.add(y, z)), f32x4.mul(y, z));
  const isUsed = i32x4.gt_s(counts, i32x4.splat(0));
  const costs = v128.and(f32x4.mul(areas, f32x4.convert_i32x4_s(counts)), isUsed);
  return f32x4.extract_lane(costs, 0) + f32x4.extract_lane(costs, 1) + f32x4.extract_lane(costs, 2);
}

function laneOf(vector: v128, lane: i32): f32 {
  const x = f32x4.extract_lane(vector, 0), y = f32x4.extract_lane(vector, 1);
  return select(x, select(y, f32x4.extract_lane(vector, 2), lane == 1), lane == 0);
}
