// Rejects the points that are clearly outside a hexahedron.
import { COLUMN, SLIVER } from "../../solids_memory.ts";
import {
  addUndecided,
  allowanceOf,
  combine,
  endRowOf,
  firstRowOf,
  node,
  roundingOf,
  twoPoints,
} from "./batch.ts";
import {
  DISTORTION,
  OWNER,
  SURELY_IN,
  SURELY_OUT,
  TARGET,
  termsOf,
  U,
  UV,
  UVW,
  UW,
  V,
  VW,
  W,
} from "./workspace.ts";

/** Bounds on the sum of the curved terms along an axis. */
const CANNOT_FOLD = 1.0 / 3;
const BADLY_TWISTED = 0.8;
/** Between those, the least Jacobian at a corner that is trusted grows at this rate. */
const CORNER_MARGIN = 0.6;

/**
 * Adds the points that may be in a hexahedron to the `count` candidates, and returns their new
 * number. It works in the frame of the tangents at the centre, where any reasonable cell is nearly
 * the cube [-1, 1]³, so that a box test is tight however the cell is stretched or turned.
 */
export function pickCandidates(cell: usize, index: i32, count: i32): i32 {
  const terms = termsOf(index);
  expand(cell, terms);
  const ax = load<f64>(terms, U), ay = load<f64>(terms, U + 8), az = load<f64>(terms, U + 16);
  const bx = load<f64>(terms, V), by = load<f64>(terms, V + 8), bz = load<f64>(terms, V + 16);
  const cx = load<f64>(terms, W), cy = load<f64>(terms, W + 8), cz = load<f64>(terms, W + 16);
  const nx = by * cz - bz * cy, ny = bz * cx - bx * cz, nz = bx * cy - by * cx;
  const scale = 1 / (ax * nx + ay * ny + az * nz);
  const ux = nx * scale;
  const uy = ny * scale;
  const uz = nz * scale;
  const vx = (cy * az - cz * ay) * scale;
  const vy = (cz * ax - cx * az) * scale;
  const vz = (cx * ay - cy * ax) * scale;
  const wx = (ay * bz - az * by) * scale;
  const wy = (az * bx - ax * bz) * scale;
  const wz = (ax * by - ay * bx) * scale;

  // Take the curved terms into the centre's frame; they bound how far the cell leaves the cube.
  let squares = 0.0, uLimit = 1.0, vLimit = 1.0, wLimit = 1.0;
  for (let term = U; term <= UVW; term += U) {
    const at = terms + <usize> term, x = load<f64>(at), y = load<f64>(at, 8), z = load<f64>(at, 16);
    squares += x * x + y * y + z * z;
    if (term < UV || term == W) continue;
    const u = ux * x + uy * y + uz * z, v = vx * x + vy * y + vz * z, w = wx * x + wy * y + wz * z;
    store<f64>(at, u);
    store<f64>(at, v, 8);
    store<f64>(at, w, 16);
    uLimit += abs(u);
    vLimit += abs(v);
    wLimit += abs(w);
  }
  const size = 4 * sqrt(squares), slope = squares * abs(scale);
  if (!(slope * size * SLIVER < 1)) {
    addUndecided(cell, size);
    return count;
  }
  const rounding = roundingOf(cell, size), reach = (allowanceOf(cell, size) + rounding) * slope;
  // In a nearly folded or badly twisted cell, Newton's method can settle outside for a point within.
  const bend = max(uLimit, max(vLimit, wLimit)) - 1;
  const isSuspect = bend > BADLY_TWISTED ||
    (bend > CANNOT_FOLD && hasFlatCorner(cell, scale, CORNER_MARGIN * (bend - CANNOT_FOLD)));
  // A concave cell also has roots for points in its notch.
  const isConcave = isSuspect && hasFlatCorner(cell, scale, 0);
  store<f64>(terms, isConcave ? 0 : 1 - DISTORTION * rounding * slope - 1e-12, SURELY_IN);
  store<f64>(terms, isSuspect ? Infinity : 1 + DISTORTION * reach, SURELY_OUT);

  for (let row = firstRowOf(cell), end = endRowOf(cell); row < end; row += 2) {
    const x = f64x2.sub(twoPoints(row, 0, node(cell, 0, 0)), v128.load64_splat(terms));
    const y = f64x2.sub(twoPoints(row, 1, node(cell, 0, 1)), v128.load64_splat(terms, 8));
    const z = f64x2.sub(twoPoints(row, 2, node(cell, 0, 2)), v128.load64_splat(terms, 16));
    const u = combine(ux, uy, uz, x, y, z);
    const v = combine(vx, vy, vz, x, y, z);
    const w = combine(wx, wy, wz, x, y, z);
    const lanes = i64x2.bitmask(
      v128.and(
        within(u, uLimit + reach),
        v128.and(within(v, vLimit + reach), within(w, wLimit + reach)),
      ),
    );
    // Both are written, and kept by counting them: which is a candidate cannot be predicted.
    write(
      count,
      index,
      row,
      f64x2.extract_lane(u, 0),
      f64x2.extract_lane(v, 0),
      f64x2.extract_lane(w, 0),
    );
    count += lanes & 1;
    write(
      count,
      index,
      row + 1,
      f64x2.extract_lane(u, 1),
      f64x2.extract_lane(v, 1),
      f64x2.extract_lane(w, 1),
    );
    count += (lanes >> 1) & <i32> (row + 1 < end);
  }
  return count;
}

/** Whether some corner's Jacobian is under `share` of the centre's, whose inverse is `scale`. */
function hasFlatCorner(cell: usize, scale: f64, share: f64): bool {
  // An edge is twice as long as a tangent.
  const least = 8 * share;
  let isFlat = 0;
  for (let corner = 0; corner < 8; corner++) {
    const ax = edge(cell, corner, 1, 0);
    const ay = edge(cell, corner, 1, 1);
    const az = edge(cell, corner, 1, 2);
    const bx = edge(cell, corner, 2, 0);
    const by = edge(cell, corner, 2, 1);
    const bz = edge(cell, corner, 2, 2);
    const cx = edge(cell, corner, 4, 0);
    const cy = edge(cell, corner, 4, 1);
    const cz = edge(cell, corner, 4, 2);
    const determinant = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) +
      az * (bx * cy - by * cx);
    isFlat |= <i32> (determinant * scale < least);
  }
  return isFlat != 0;
}

/** One coordinate of the edge through a corner along the parametric axis with that bit. */
function edge(cell: usize, corner: i32, bit: i32, axis: i32): f64 {
  return node(cell, corner | bit, axis) - node(cell, corner & ~bit, axis);
}

function within(values: v128, limit: f64): v128 {
  return f64x2.le(f64x2.abs(values), f64x2.splat(limit));
}

function write(candidate: i32, index: i32, row: i32, u: f64, v: f64, w: f64): void {
  const at = <usize> (8 * candidate);
  store<i32>(at, index, OWNER);
  store<i32>(at, row, OWNER + 4);
  store<f64>(at, u, TARGET);
  store<f64>(at, v, TARGET + COLUMN);
  store<f64>(at, w, TARGET + 2 * COLUMN);
}

/** Turns the corners, in the order of their bits, into coefficients: a Walsh-Hadamard transform. */
function expand(cell: usize, terms: usize): void {
  for (let k = 0; k < 3; k++) {
    const zero = node(cell, 0, k), n1 = node(cell, 1, k) - zero;
    const n2 = node(cell, 2, k) - zero, n3 = node(cell, 3, k) - zero;
    const n4 = node(cell, 4, k) - zero, n5 = node(cell, 5, k) - zero;
    const n6 = node(cell, 6, k) - zero, n7 = node(cell, 7, k) - zero;
    const low = n3 + n2 + n1, lowU = n3 - n2 + n1, lowV = n3 + n2 - n1, lowUV = n3 - n2 - n1;
    const high = n7 + n6 + (n5 + n4), highU = n7 - n6 + (n5 - n4);
    const highV = n7 + n6 - (n5 + n4), highUV = n7 - n6 - (n5 - n4);
    const at = terms + <usize> (8 * k);
    store<f64>(at, (high + low) * 0.125);
    store<f64>(at, (high - low) * 0.125, W);
    store<f64>(at, (highU + lowU) * 0.125, U);
    store<f64>(at, (highU - lowU) * 0.125, UW);
    store<f64>(at, (highV + lowV) * 0.125, V);
    store<f64>(at, (highV - lowV) * 0.125, VW);
    store<f64>(at, (highUV + lowUV) * 0.125, UV);
    store<f64>(at, (highUV - lowUV) * 0.125, UVW);
  }
}
