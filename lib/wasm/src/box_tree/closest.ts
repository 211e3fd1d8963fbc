// The search for the closest point.
import {
  ANSWER,
  CELL,
  FROM,
  HIGH,
  MISS,
  POSITION,
  RADIUS,
  ROUNDING,
  ROW_BYTES,
  ROWS,
  SPARE_ROW,
  STACK_BYTES,
  VALUE,
} from "../../box_tree_memory.ts";
import { measure } from "./host.ts";
import {
  childOf,
  cornerAt,
  cornersAt,
  countOf,
  frameScale,
  get,
  nodeAt,
  nodes,
  pushChildren,
  pushSlot,
  put,
  recordAt,
  rootBound,
  toFrame,
  workspace,
} from "./memory.ts";
import { measureTriangle, placeOnTriangle, slack } from "./triangle.ts";

/** 2^-21: more than single precision loses on a gap within the root's box. */
const PADDING: f32 = 4.76837158203125e-7;
const MARGIN = 1.000002;
/** Keeps products finite in single precision. */
const FARTHEST = 1e30;
const LARGEST_LIMIT = 1e38;

/** How far rounding may have moved the best distance so far. */
let bestSlack: f64 = 0;

/** Answers the first `count` rows with the closest point within their radius. */
export function findClosest(count: i32): void {
  for (let i = 0; i < count; i++) search(i);
}

/**
 * The query is split into its nearest point in the root's box and an overhang h. A box that is g
 * from that point on each axis is |h|² + Σ g (g + 2h) away, squared; the sum alone is compared, so
 * single precision still tells boxes apart for a query that is far outside.
 */
function search(number: i32): void {
  const row = workspace + ROWS + number * ROW_BYTES;
  put(row, ANSWER, MISS);
  put(row, VALUE, get(row, RADIUS));
  bestSlack = 0;
  const qx = toFrame(0, get(row, FROM)), x = max(rootBound(0), min(rootBound(1), qx));
  const qy = toFrame(1, get(row, FROM + 1)), y = max(rootBound(2), min(rootBound(3), qy));
  const qz = toFrame(2, get(row, FROM + 2)), z = max(rootBound(4), min(rootBound(5), qz));
  const overhang = (qx - x) * (qx - x) + (qy - y) * (qy - y) + (qz - z) * (qz - z);
  if (!(overhang < Infinity)) return;
  const point = f32x4(<f32> x, <f32> y, <f32> z, 0);
  const twice = f32x4(doubled(qx - x), doubled(qy - y), doubled(qz - z), 0);
  const xs = f32x4.splat(<f32> x), ys = f32x4.splat(<f32> y), zs = f32x4.splat(<f32> z);
  const twiceX = f32x4.splat(doubled(qx - x)), twiceY = f32x4.splat(doubled(qy - y));
  const twiceZ = f32x4.splat(doubled(qz - z));

  let limit = limitOf(row, overhang);
  for (let top = pushSlot(workspace, nodes); top > workspace;) {
    top -= 4;
    if (load<f32>(top) > limit) continue;
    const slot = load<usize>(top, STACK_BYTES), child = childOf(slot);
    if (child >= 0) {
      const node = nodeAt(child);
      const alongX = excess(v128.load(node), v128.load(node, 16), xs, twiceX);
      const alongY = excess(v128.load(node, 32), v128.load(node, 48), ys, twiceY);
      const alongZ = excess(v128.load(node, 64), v128.load(node, 80), zs, twiceZ);
      const sums = f32x4.add(f32x4.add(alongX, alongY), alongZ);
      top = pushChildren(top, node, sums, f32x4.le(sums, f32x4.splat(limit)));
      continue;
    }
    // The cell with the nearest box goes first; what it finds often rules out the others.
    const first = ~child, end = first + countOf(slot);
    let nearest: u64 = u64.MAX_VALUE;
    for (let index = first; index < end; index++) {
      const bits = reinterpret<u32>(inline.always(excessOfRecord(index, point, twice)));
      nearest = min(nearest, <u64> bits << 32 | <u64> index);
    }
    if (!(reinterpret<f32>(<u32> (nearest >> 32)) <= limit)) continue;
    if (offer(row, number, <i32> nearest)) limit = limitOf(row, overhang);
    for (let index = first; index < end; index++) {
      if (index == <i32> nearest || excessOfRecord(index, point, twice) > limit) continue;
      if (offer(row, number, index)) limit = limitOf(row, overhang);
    }
  }
}

function excessOfRecord(index: i32, point: v128, twice: v128): f32 {
  const record = recordAt(index);
  let sums = excess(cornerAt(record), cornerAt(record + HIGH), point, twice);
  sums = f32x4.add(sums, v128.shuffle<f32>(sums, sums, 2, 3, 0, 1));
  return f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1);
}

/** Keeps a cell if it is closer than the best so far, or as close and of a lower id. */
function offer(row: usize, number: i32, index: i32): bool {
  const ids = cornersAt(index), cell = load<i32>(recordAt(index), CELL);
  const spare = workspace + SPARE_ROW, isTriangle = load<i32>(ids) >= 0;
  const best = get(row, VALUE), bestCell = get(row, ANSWER);
  const distance = isTriangle
    ? measureTriangle(row, ids, spare)
    : measure(cell, number, best + bestSlack);
  if (!(distance < Infinity)) return false;
  const own = (isTriangle ? slack : get(spare, VALUE)) + ROUNDING * distance;
  const isTie = abs(distance - best) <= own + bestSlack;
  if (isTie ? bestCell != MISS && <f64> cell > bestCell : distance > best) return false;
  put(row, ANSWER, cell);
  put(row, VALUE, distance);
  bestSlack = own;
  if (isTriangle) placeOnTriangle(row, ids, spare);
  else for (let k = POSITION; k < POSITION + 6; k++) put(row, k, get(spare, k));
  return true;
}

function excess(low: v128, high: v128, point: v128, twice: v128): v128 {
  const outside = f32x4.pmax(f32x4.sub(low, point), f32x4.sub(point, high));
  const gap = f32x4.pmax(f32x4.splat(0), f32x4.sub(outside, f32x4.splat(PADDING)));
  return f32x4.mul(gap, f32x4.add(gap, twice));
}

function limitOf(row: usize, overhang: f64): f32 {
  const reach = (get(row, VALUE) * (1 + ROUNDING) + 2 * bestSlack) * frameScale();
  return <f32> min(LARGEST_LIMIT, (reach * reach - overhang) * MARGIN);
}

function doubled(overhang: f64): f32 {
  return <f32> min(FARTHEST, 2 * abs(overhang));
}
