// One ray's steps each wait for the last, and often for memory. So many rays are in flight, and
// each kind of step is taken for all of them in a short loop, where the waits overlap.
import {
  ANSWER,
  CELL,
  LIST_LENGTH,
  MISS,
  QUEUE_BYTES,
  QUEUES,
  RADIUS,
  RAY_BYTES,
  RAYS_IN_FLIGHT,
  ROW_BYTES,
  ROWS,
  SPARE_ROW,
  STACK_BYTES,
  UNDECIDED,
  VALUE,
} from "../../box_tree_memory.ts";
import { intersect } from "./host.ts";
import {
  childOf,
  cornersAt,
  countOf,
  get,
  nodeAt,
  nodes,
  pointAt,
  pushChildren,
  put,
  recordAt,
  recordInList,
  workspace,
} from "./memory.ts";
import { END, Ray } from "./ray.ts";
import { crossTriangle, MISSES, placeOnTriangle, slack, UNSURE } from "./triangle.ts";

const FIRST = 0, PARITY = 1, VISIT = 2;

let mode = FIRST;
/** The rows that are still to start. */
let nextRow: usize = 0, endRow: usize = 0;
/** The ends of the queues of rays whose next slot is an inner node, and a leaf. */
let innerEnd: usize = 0, leafEnd: usize = 0;

/** Answers the first `count` rows with their first hits, or `UNDECIDED`. */
export function castRays(count: i32): void {
  trace(0, count, FIRST);
}

/** Gives each row the number of triangles that it crosses as its value, or `UNDECIDED`. */
export function countCrossings(count: i32): void {
  trace(0, count, PARITY);
}

/** Hands JavaScript the cells that a row's segment may come within its radius of, near to far. */
export function visitAlong(row: i32): void {
  trace(row, 1, VISIT);
}

function trace(first: i32, count: i32, goal: i32): void {
  const inner = workspace + QUEUES, leaves = inner + QUEUE_BYTES;
  mode = goal;
  innerEnd = inner;
  leafEnd = leaves;
  nextRow = workspace + ROWS + first * ROW_BYTES;
  endRow = nextRow + count * ROW_BYTES;
  for (let i = 0; i < RAYS_IN_FLIGHT && nextRow < endRow; i++) {
    launch(changetype<Ray>(workspace + i * RAY_BYTES + 2 * STACK_BYTES));
  }
  while (innerEnd > inner || leafEnd > leaves) {
    while ((innerEnd - inner) * 2 > leafEnd - leaves) stepNodes(inner);
    prefetchLeaves(leaves);
    stepLeaves(leaves);
  }
}

/** Sets a ray on the next row that reaches the tree, if there is one. */
function launch(ray: Ray): void {
  while (nextRow < endRow) {
    const row = nextRow;
    nextRow += ROW_BYTES;
    put(row, ANSWER, MISS);
    put(row, VALUE, mode == PARITY ? 0 : Infinity);
    if (ray.start(row)) return enqueue(ray);
  }
}

/** Writes a ray to both queues and keeps it in one, which takes no branch. */
function enqueue(ray: Ray): void {
  const child = childOf(ray.peek()), toLeaves = <usize> (child >>> 31) << 2;
  ray.node = nodeAt(child);
  store<Ray>(innerEnd, ray);
  store<Ray>(leafEnd, ray);
  innerEnd += 4 - toLeaves;
  leafEnd += toLeaves;
}

/** Replaces the inner node on top of each queued ray's stack by the children that the ray meets. */
function stepNodes(queue: usize): void {
  const end = innerEnd;
  let touched = 0;
  for (let at = queue; at < end; at += 4) {
    const node = load<Ray>(at).node;
    touched ^= load<i32>(node) ^ load<i32>(node, 64);
  }
  keepLoads(touched);
  for (let at = queue; at < end; at += 4) {
    const ray = load<Ray>(at), node = ray.node;
    const x = ray.x, y = ray.y, z = ray.z;
    const nearX = slabDistances(node + x, ray, 0, 0),
      farX = slabDistances(node + 16 - x, ray, 16, 0);
    const nearY = slabDistances(node + 32 + y, ray, 0, 4),
      farY = slabDistances(node + 48 - y, ray, 16, 4);
    const nearZ = slabDistances(node + 64 + z, ray, 0, 8),
      farZ = slabDistances(node + 80 - z, ray, 16, 8);
    const near = f32x4.pmax(f32x4.pmax(nearX, nearY), f32x4.pmax(f32x4.splat(0), nearZ));
    const far = f32x4.pmin(f32x4.pmin(farX, farY), f32x4.pmin(f32x4.splat(ray.limit), farZ));
    ray.top = pushChildren(ray.top - 4, node, near, f32x4.le(near, far));
  }
  innerEnd = queue;
  for (let at = queue; at < end; at += 4) enqueue(load<Ray>(at));
}

/** How far a ray is from four planes. `origin` and `axis` are offsets into its vectors. */
function slabDistances(planes: usize, ray: Ray, origin: usize, axis: usize): v128 {
  const at = changetype<usize>(ray) + axis;
  const gaps = f32x4.sub(v128.load(planes), v128.load32_splat(at + origin));
  return f32x4.mul(gaps, v128.load32_splat(at, offsetof<Ray>("inverse")));
}

/** Finds each queued ray's candidates, and reads ahead in loops too short to stall. */
function prefetchLeaves(queue: usize): void {
  let touched = 0;
  for (let at = queue; at < leafEnd; at += 4) {
    const slot = load<Ray>(at).peek(), first = ~childOf(slot), count = countOf(slot);
    touched ^= load<i32>(recordAt(first)) ^ load<i32>(recordAt(first + count / 3)) ^
      load<i32>(recordAt(first + 2 * count / 3)) ^ load<i32>(recordAt(first + count) - 4) ^
      load<i32>(cornersAt(first));
  }
  for (let at = queue; at < leafEnd; at += 4) {
    const ray = load<Ray>(at);
    ray.candidates = candidatesOf(ray, ray.peek(), 0);
  }
  for (let at = queue; at < leafEnd; at += 4) {
    const ray = load<Ray>(at), wanted = i32(ray.candidates != 0);
    const ids = cornersAt(
      recordInList(~childOf(ray.peek()), ctz(ray.candidates) & 31, ray.list) * wanted,
    );
    const mask = -(wanted & i32(load<i32>(ids) >= 0));
    touched ^= load<i32>(pointAt(load<i32>(ids) & mask)) ^
      load<i32>(pointAt(load<i32>(ids, 4) & mask)) ^ load<i32>(pointAt(load<i32>(ids, 8) & mask));
  }
  keepLoads(touched);
}

/** WebAssembly has no prefetch, and the compiler drops loads whose result goes nowhere. */
function keepLoads(touched: i32): void {
  store<i32>(workspace + SPARE_ROW, touched);
}

/** A bit for each record of a leaf's list, from `run` on, whose box the ray meets. */
function candidatesOf(ray: Ray, slot: usize, run: i32): i32 {
  const first = ~childOf(slot), count = min(LIST_LENGTH, countOf(slot) - run);
  let candidates = 0;
  for (let i = 0; i < count; i++) {
    candidates |= i32(ray.intersectsBox(recordAt(recordInList(first, run + i, ray.list)))) << i;
  }
  return candidates;
}

function stepLeaves(queue: usize): void {
  const end = leafEnd;
  leafEnd = queue;
  for (let at = queue; at < end; at += 4) {
    const ray = load<Ray>(at), slot = ray.peek();
    ray.top -= 4;
    if (slot != nodes + END && testLeaf(ray, slot)) enqueue(ray);
    else launch(ray);
  }
}

/** Tests a leaf's candidates in the order of the ray's main direction. False ends the ray. */
function testLeaf(ray: Ray, slot: usize): bool {
  for (let run = 0, count = countOf(slot); run < count; run += LIST_LENGTH) {
    let left = run == 0 ? ray.candidates : candidatesOf(ray, slot, run);
    for (; left != 0; left &= left - 1) {
      const index = recordInList(~childOf(slot), run + ctz(left), ray.list);
      const isPast = f32x4.gt(ray.entries(recordAt(index)), f32x4.splat(ray.limit));
      // The rest of the list begins later still.
      if (i32x4.bitmask(isPast) >> ray.axis & 1) break;
      if (!testCell(ray, index)) return false;
    }
  }
  return true;
}

function testCell(ray: Ray, index: i32): bool {
  const ids = cornersAt(index), cell = load<i32>(recordAt(index), CELL);
  const row = ray.row, spare = workspace + SPARE_ROW;
  const isPlain = load<i32>(ids) >= 0 && (mode != VISIT || get(row, RADIUS) == 0);
  const outcome = isPlain ? crossTriangle(row, ids, spare) : UNSURE;
  if (outcome == MISSES) return true;
  if (mode == VISIT) {
    ray.clipAt(intersect(cell));
    return true;
  }
  const t = get(spare, VALUE), best = get(row, VALUE);
  if (outcome == UNSURE || (mode == FIRST && abs(t - best) <= slack + ray.slack)) {
    put(row, ANSWER, UNDECIDED);
    return false;
  }
  if (mode == PARITY) put(row, VALUE, best + 1);
  else if (t < best) {
    put(row, ANSWER, cell);
    put(row, VALUE, t);
    placeOnTriangle(row, ids, spare);
    ray.slack = slack;
    ray.clipAt(t + slack);
  }
  return true;
}
