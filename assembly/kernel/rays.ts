import {
  ANSWER,
  CELL,
  FROM,
  HIGH,
  LIST_LENGTH,
  MISS,
  RADIUS,
  ROUNDING,
  ROW_BYTES,
  ROWS,
  SPARE_ROW,
  STACK_BYTES,
  TO,
  UNDECIDED,
  VALUE,
} from "../../lib/locators/box_tree/layout.ts";
import { meet } from "./host.ts";
import {
  childOf,
  cornerAt,
  cornersAt,
  countOf,
  frameScale,
  get,
  listed,
  nodeAt,
  pushChildren,
  pushRoot,
  put,
  recordAt,
  rootBound,
  toFrame,
  workspace,
} from "./memory.ts";
import { crossTriangle, MISSES, placeOnTriangle, slack, UNSURE } from "./triangle.ts";

const FIRST = 0, PARITY = 1, VISIT = 2;
/** 2^-19: boxes grow by more than single precision can lose on a ray that starts at the root. */
const PADDING = 1.9073486328125e-6;
/** Stands in for a direction's zero, whose reciprocal would make NaNs. */
const LEAST_SLOPE: f32 = 1e-18;

/** The slack of the best hit so far. */
let bestSlack: f64 = 0;

/** Answers the first `count` rows with their first hits, or `UNDECIDED`. */
export function castRays(count: i32): void {
  for (let i = 0; i < count; i++) trace(workspace + ROWS + i * ROW_BYTES, FIRST);
}

/** Gives each row the number of triangles that it crosses as its value, or `UNDECIDED`. */
export function countCrossings(count: i32): void {
  for (let i = 0; i < count; i++) trace(workspace + ROWS + i * ROW_BYTES, PARITY);
}

/** Hands JavaScript the cells that a row's segment may come within its radius of, near to far. */
export function visitAlong(row: i32): void {
  trace(workspace + ROWS + row * ROW_BYTES, VISIT);
}

function trace(row: usize, mode: i32): void {
  put(row, ANSWER, MISS), put(row, VALUE, mode == PARITY ? 0 : Infinity);
  bestSlack = 0;
  const scale = frameScale();
  const px = toFrame(0, get(row, FROM)), dx = (get(row, TO) - get(row, FROM)) * scale;
  const py = toFrame(1, get(row, FROM + 1)), dy = (get(row, TO + 1) - get(row, FROM + 1)) * scale;
  const pz = toFrame(2, get(row, FROM + 2)), dz = (get(row, TO + 2) - get(row, FROM + 2)) * scale;
  const range = abs(px) + abs(py) + abs(pz), radius = get(row, RADIUS) * scale;
  if (!(range + abs(dx) + abs(dy) + abs(dz) < Infinity)) return;
  const pad = PADDING * (1 + radius) + radius + ROUNDING * range;

  // Single precision takes over where the segment enters the root's slab on its main axis.
  let axis = 0, start = px, along = dx;
  if (abs(dy) > abs(along)) axis = 1, start = py, along = dy;
  if (abs(dz) > abs(along)) axis = 2, start = pz, along = dz;
  if (along == 0) along = 1;
  const isBackward = <i32> (along < 0), speed = abs(along);
  const entry = rootBound(2 * axis + isBackward) - copysign(pad, along);
  const skipped = max(0, (entry - start) / along);
  if (!(skipped <= 1)) return;
  const origin = vectorOf(px + skipped * dx, py + skipped * dy, pz + skipped * dz);
  const direction = vectorOf(dx / speed, dy / speed, dz / speed);
  const slopes = f32x4.pmax(f32x4.abs(direction), f32x4.splat(LEAST_SLOPE));
  const signs = f32x4.lt(direction, f32x4.splat(0));
  const signBits = v128.and(signs, i32x4.splat(1 << 31));
  const inverse = v128.or(f32x4.div(f32x4.splat(1), slopes), signBits);
  const lead = v128.or(vectorOf(pad, pad, pad), signBits);
  const nearOrigin = f32x4.add(origin, lead), farOrigin = f32x4.sub(origin, lead);
  const backward = i32x4.bitmask(signs), list = axis + 3 * isBackward;
  const x = <usize> (backward & 1) << 4, y = <usize> (backward & 2) << 3;
  const z = <usize> (backward & 4) << 2;

  let limit = <f32> ((1 - skipped) * speed);
  for (let top = pushRoot(); top > workspace;) {
    top -= 4;
    if (load<f32>(top) > limit) continue;
    const slot = load<usize>(top, STACK_BYTES), child = childOf(slot);
    if (child >= 0) {
      const node = nodeAt(child);
      const ix = spread(inverse, 0), iy = spread(inverse, 1), iz = spread(inverse, 2);
      const nearX = f32x4.mul(f32x4.sub(v128.load(node + x), spread(nearOrigin, 0)), ix);
      const nearY = f32x4.mul(f32x4.sub(v128.load(node + y, 32), spread(nearOrigin, 1)), iy);
      const nearZ = f32x4.mul(f32x4.sub(v128.load(node + z, 64), spread(nearOrigin, 2)), iz);
      const farX = f32x4.mul(f32x4.sub(v128.load(node - x + 16), spread(farOrigin, 0)), ix);
      const farY = f32x4.mul(f32x4.sub(v128.load(node - y + 48), spread(farOrigin, 1)), iy);
      const farZ = f32x4.mul(f32x4.sub(v128.load(node - z + 80), spread(farOrigin, 2)), iz);
      const near = f32x4.pmax(f32x4.pmax(nearX, nearY), f32x4.pmax(f32x4.splat(0), nearZ));
      const far = f32x4.pmin(f32x4.pmin(farX, farY), f32x4.pmin(f32x4.splat(limit), farZ));
      top = pushChildren(top, node, near, f32x4.le(near, far));
      continue;
    }
    for (let i = 0, count = countOf(slot); i < count; i++) {
      const index = listed(~child, i, list), record = recordAt(index);
      const low = cornerAt(record), high = cornerAt(record + HIGH);
      const near = f32x4.mul(f32x4.sub(v128.bitselect(high, low, signs), nearOrigin), inverse);
      const far = f32x4.mul(f32x4.sub(v128.bitselect(low, high, signs), farOrigin), inverse);
      // The rest of the list begins later still along the main axis.
      if (i32x4.bitmask(f32x4.gt(near, f32x4.splat(limit))) >> axis & 1) {
        i |= LIST_LENGTH - 1;
        continue;
      }
      if (!overlaps(near, f32x4.replace_lane(far, 3, limit))) continue;
      const bound = testCell(row, index, mode);
      if (bound < 0) return;
      if (bound < 1) limit = <f32> ((bound - skipped) * speed + pad);
    }
  }
}

/** Returns the parameter past which no cell matters any more; negative ends the search. */
function testCell(row: usize, index: i32, mode: i32): f64 {
  const ids = cornersAt(index), cell = load<i32>(recordAt(index), CELL);
  const spare = workspace + SPARE_ROW;
  const isPlain = load<i32>(ids) >= 0 && (mode != VISIT || get(row, RADIUS) == 0);
  const outcome = isPlain ? crossTriangle(row, ids, spare) : UNSURE;
  if (outcome == MISSES) return 1;
  if (mode == VISIT) return meet(cell);
  const t = get(spare, VALUE), best = get(row, VALUE);
  if (outcome == UNSURE || (mode == FIRST && abs(t - best) <= slack + bestSlack)) {
    put(row, ANSWER, UNDECIDED);
    return -1;
  }
  if (mode == PARITY) put(row, VALUE, best + 1);
  if (mode == PARITY || t > best) return 1;
  put(row, ANSWER, cell), put(row, VALUE, t);
  placeOnTriangle(row, ids, spare);
  bestSlack = slack;
  return t + slack;
}

/** Whether the greatest lane of `near` is at most the least of `far`. */
function overlaps(near: v128, far: v128): bool {
  near = f32x4.pmax(near, v128.shuffle<f32>(near, near, 2, 3, 0, 1));
  near = f32x4.pmax(near, v128.shuffle<f32>(near, near, 1, 0, 3, 2));
  return i32x4.bitmask(f32x4.gt(near, far)) == 0;
}

function spread(vector: v128, lane: i32): v128 {
  if (lane == 0) return v128.shuffle<f32>(vector, vector, 0, 0, 0, 0);
  if (lane == 1) return v128.shuffle<f32>(vector, vector, 1, 1, 1, 1);
  return v128.shuffle<f32>(vector, vector, 2, 2, 2, 2);
}

function vectorOf(x: f64, y: f64, z: f64): v128 {
  return f32x4(<f32> x, <f32> y, <f32> z, 0);
}
