// Parametric coordinates in hexahedra, by Newton's method.
import { CELL_BYTES, CELLS, COLUMN } from "../../solids_memory.ts";
import { addHit } from "./batch.ts";
import {
  BEYOND,
  DETERMINANT,
  DISTORTION,
  MOVED,
  OWNER,
  ROOT,
  SURELY_IN,
  SURELY_OUT,
  TARGET,
  termsOf,
  UV,
  UVW,
  UW,
  VW,
} from "./workspace.ts";

const MOST_STEPS = 12;
/** Newton's error after a step is about the square of the step, so this one is the last. */
const LAST_STEP = 1e-7;
/** An iterate that has settled within the cube, and is still pushed out of it, will stay out. */
const SETTLED = 0.1;
const CLEARLY_OUT = 1e-3;

/**
 * Inverts the maps of all candidates. Each round takes one Newton step for all that are left, two at
 * a time, so no step waits for the one before. The iterates stay in the cube, away from the folds
 * and false solutions beyond it.
 */
export function invertCandidates(count: i32): void {
  for (let step = 1; count > 0; step++) {
    // The last pair may be half empty; any cell's terms will do for it.
    store<i32>(<usize> (8 * count), 0, OWNER);
    const end = <usize> (8 * count);
    if (step == 1) { for (let at: usize = 0; at < end; at += 16) start(at); }
    for (let at: usize = 0; at < end; at += 16) newtonStep(at);
    count = 0;
    for (let at: usize = 0; at < end; at += 8) {
      if (!finish(at, step == MOST_STEPS)) moveCandidate(at, <usize> (8 * count++));
    }
  }
}

/** The target less the curved terms there: far cheaper than a Newton step, and as good this early. */
function start(at: usize): void {
  const a = termsOf(load<i32>(at, OWNER)), b = termsOf(load<i32>(at, OWNER + 8));
  const u = clamp(column(at, TARGET, 0));
  const v = clamp(column(at, TARGET, 1));
  const w = clamp(column(at, TARGET, 2));
  const uv = f64x2.mul(u, v), uw = f64x2.mul(u, w), vw = f64x2.mul(v, w), uvw = f64x2.mul(uv, w);
  for (let k = 0; k < 3; k++) {
    const curved = dot(term(a, b, UV, k), term(a, b, UW, k), term(a, b, VW, k), uv, uw, vw);
    const root = f64x2.sub(column(at, TARGET, k), plusProduct(curved, term(a, b, UVW, k), uvw));
    v128.store(at + <usize> (k * COLUMN), root, ROOT);
  }
}

function newtonStep(at: usize): void {
  const a = termsOf(load<i32>(at, OWNER));
  const b = termsOf(load<i32>(at, OWNER + 8));
  const one = f64x2.splat(1);
  const u = clamp(column(at, ROOT, 0));
  const v = clamp(column(at, ROOT, 1));
  const w = clamp(column(at, ROOT, 2));
  // The coefficients e of uv and g of v at this w; the tangents p, q, r; the residual f.
  const ex = plusProduct(term(a, b, UV, 0), term(a, b, UVW, 0), w);
  const ey = plusProduct(term(a, b, UV, 1), term(a, b, UVW, 1), w);
  const ez = plusProduct(term(a, b, UV, 2), term(a, b, UVW, 2), w);
  const gx = f64x2.mul(term(a, b, VW, 0), w), gy = plusProduct(one, term(a, b, VW, 1), w);
  const gz = f64x2.mul(term(a, b, VW, 2), w), uv = f64x2.mul(u, v);
  const px = plusProduct(plusProduct(one, term(a, b, UW, 0), w), ex, v);
  const py = plusProduct(f64x2.mul(term(a, b, UW, 1), w), ey, v);
  const pz = plusProduct(f64x2.mul(term(a, b, UW, 2), w), ez, v);
  const qx = plusProduct(gx, ex, u), qy = plusProduct(gy, ey, u), qz = plusProduct(gz, ez, u);
  const rx = dot(term(a, b, UW, 0), term(a, b, VW, 0), term(a, b, UVW, 0), u, v, uv);
  const ry = dot(term(a, b, UW, 1), term(a, b, VW, 1), term(a, b, UVW, 1), u, v, uv);
  const rz = f64x2.add(
    one,
    dot(term(a, b, UW, 2), term(a, b, VW, 2), term(a, b, UVW, 2), u, v, uv),
  );
  const fx = f64x2.sub(column(at, TARGET, 0), plusProduct(f64x2.mul(px, u), gx, v));
  const fy = f64x2.sub(column(at, TARGET, 1), plusProduct(f64x2.mul(py, u), gy, v));
  const fz = f64x2.sub(column(at, TARGET, 2), plusProduct(plusProduct(w, pz, u), gz, v));

  // Cramer's rule, with n = q × r and m = p × f.
  const nx = minor(qy, qz, ry, rz), ny = minor(qz, qx, rz, rx), nz = minor(qx, qy, rx, ry);
  const mx = minor(py, pz, fy, fz), my = minor(pz, px, fz, fx), mz = minor(px, py, fx, fy);
  const determinant = dot(px, py, pz, nx, ny, nz), scale = f64x2.div(one, determinant);
  const nextU = plusProduct(u, dot(fx, fy, fz, nx, ny, nz), scale);
  const nextV = plusProduct(v, dot(rx, ry, rz, mx, my, mz), scale);
  const nextW = f64x2.sub(w, f64x2.mul(dot(qx, qy, qz, mx, my, mz), scale));
  v128.store(at, nextU, ROOT);
  v128.store(at, nextV, ROOT + COLUMN);
  v128.store(at, nextW, ROOT + 2 * COLUMN);
  v128.store(at, determinant, DETERMINANT);
  v128.store(
    at,
    f64x2.add(f64x2.add(gap(clamp(nextU), u), gap(clamp(nextV), v)), gap(clamp(nextW), w)),
    MOVED,
  );
  const extent = f64x2.pmax(f64x2.pmax(f64x2.abs(nextU), f64x2.abs(nextV)), f64x2.abs(nextW));
  v128.store(at, f64x2.sub(extent, one), BEYOND);
}

/** Reports a candidate, or drops it, if more steps would not change the verdict. */
function finish(at: usize, isLastStep: bool): bool {
  const moved = load<f64>(at, MOVED), beyond = load<f64>(at, BEYOND);
  const hasConverged = <i32> (moved < LAST_STEP) |
    (<i32> (moved < SETTLED) & <i32> (beyond > CLEARLY_OUT + 2 * moved));
  if (!(hasConverged | <i32> isLastStep)) return false;
  // Where the map is folded or nearly singular, a solution proves nothing.
  const isTrusted = hasConverged != 0 && load<f64>(at, DETERMINANT) * DISTORTION > 1;
  const index = load<i32>(at, OWNER), terms = termsOf(index);
  if (isTrusted && 1 + beyond > load<f64>(terms, SURELY_OUT)) return true;
  const isInside = isTrusted && 1 + beyond < load<f64>(terms, SURELY_IN);
  addHit(
    <usize> (CELLS + index * CELL_BYTES),
    load<i32>(at, OWNER + 4),
    isInside ? (load<f64>(at, ROOT) + 1) * 0.5 : NaN,
    (load<f64>(at, ROOT + COLUMN) + 1) * 0.5,
    (load<f64>(at, ROOT + 2 * COLUMN) + 1) * 0.5,
  );
  return true;
}

function moveCandidate(from: usize, to: usize): void {
  for (let at: usize = OWNER; at < <usize> MOVED; at += COLUMN) {
    store<u64>(at + to, load<u64>(at + from));
  }
}

function column(at: usize, first: i32, axis: i32): v128 {
  return v128.load(at + <usize> (first + axis * COLUMN));
}

/** One coefficient of two cells. */
function term(a: usize, b: usize, which: i32, axis: i32): v128 {
  const offset = <usize> (which + 8 * axis);
  return v128.load64_lane(b + offset, v128.load64_zero(a + offset), 1);
}

function clamp(values: v128): v128 {
  return f64x2.pmin(f64x2.pmax(values, f64x2.splat(-1)), f64x2.splat(1));
}

function gap(a: v128, b: v128): v128 {
  return f64x2.abs(f64x2.sub(a, b));
}

function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function minor(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.sub(f64x2.mul(a, d), f64x2.mul(b, c));
}

function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return plusProduct(plusProduct(f64x2.mul(ax, bx), ay, by), az, bz);
}
