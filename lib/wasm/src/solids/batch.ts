// Reads the cells and points of a batch, and writes its hits.
import {
  COLUMN,
  HIT_BYTES,
  HITS,
  MOST_STORAGE_ERROR,
  NODES,
  POINT_IDS,
  POINTS,
} from "../../solids_memory.ts";

let tolerance: f64 = 0;
let storageError: f64 = 0;
export let hitCount: i32 = 0;

export function startBatch(ofSize: f64, ofMagnitude: f64): void {
  tolerance = ofSize;
  storageError = ofMagnitude;
  hitCount = 0;
}

export function nodeCountOf(cell: usize): i32 {
  return load<i32>(cell, 4);
}

export function firstRowOf(cell: usize): i32 {
  return load<i32>(cell, 8);
}

export function endRowOf(cell: usize): i32 {
  return load<i32>(cell, 12);
}

export function node(cell: usize, index: i32, axis: i32): f64 {
  return load<f64>(cell + <usize> (24 * index + 8 * axis), NODES);
}

export function point(row: i32, axis: i32): f64 {
  return load<f64>(<usize> (8 * row + axis * COLUMN), POINTS);
}

/** One coordinate of two points, relative to `origin`. */
export function twoPoints(row: i32, axis: i32, origin: f64): v128 {
  return f64x2.sub(v128.load(<usize> (8 * row + axis * COLUMN), POINTS), f64x2.splat(origin));
}

/** a x + b y + c z in both lanes. */
export function combine(a: f64, b: f64, c: f64, x: v128, y: v128, z: v128): v128 {
  return f64x2.add(
    f64x2.add(f64x2.mul(f64x2.splat(a), x), f64x2.mul(f64x2.splat(b), y)),
    f64x2.mul(f64x2.splat(c), z),
  );
}

/** At least `roundingDistance` of lib/cells/tolerance.ts, for a cell no larger than `size`. */
export function roundingOf(cell: usize, size: f64): f64 {
  return f64.EPSILON * (20 * size + 4 * offsetOf(cell));
}

/** At least how far beyond rounding a cell no larger than `size` reaches. */
export function allowanceOf(cell: usize, size: f64): f64 {
  return tolerance * size + min(storageError * (offsetOf(cell) + size), MOST_STORAGE_ERROR * size);
}

function offsetOf(cell: usize): f64 {
  return abs(node(cell, 0, 0)) + abs(node(cell, 0, 1)) + abs(node(cell, 0, 2));
}

export function addHit(cell: usize, row: i32, r: f64, s: f64, t: f64): void {
  const hit = <usize> (HITS + HIT_BYTES * hitCount++);
  store<i32>(hit, load<i32>(cell));
  store<i32>(hit, load<i32>(<usize> (4 * row), POINT_IDS), 4);
  store<f64>(hit, r, 8);
  store<f64>(hit, s, 16);
  store<f64>(hit, t, 24);
}

/** Leaves every point that the box of a sliver reaches to the general inverse map. */
export function addUndecided(cell: usize, size: f64): void {
  const reach = allowanceOf(cell, size) + roundingOf(cell, size);
  for (let row = firstRowOf(cell); row < endRowOf(cell); row++) {
    let isNear = true;
    for (let axis = 0; axis < 3 && isNear; axis++) {
      let low = Infinity, high = -Infinity;
      for (let i = 0; i < nodeCountOf(cell); i++) {
        low = min(low, node(cell, i, axis));
        high = max(high, node(cell, i, axis));
      }
      isNear = point(row, axis) >= low - reach && point(row, axis) <= high + reach;
    }
    if (isNear) addHit(cell, row, NaN, 0, 0);
  }
}
