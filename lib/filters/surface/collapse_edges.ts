/**
 * Decimation in rounds. All threads choose each point's collapse; then the cheapest are made, as
 * far as they do not touch each other, so that what was checked of each still holds.
 */
import { invert } from "../../algorithms/invert_lists.ts";
import { countsToOffsets } from "../../algorithms/prefix_sums.ts";
import { allocate, sharedCopy } from "../../core/shared_memory.ts";
import { boundsOfPoints, longestSide } from "../../geometry/bounds.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";
import { chooseCollapses, type Collapses } from "./choose_collapses.ts";
import { CHUNK } from "./half_edges.ts";
import { mergeQuadric, QUADRIC } from "./quadrics.ts";
import type { Triangles } from "./surface_of.ts";

interface Goal extends ThreadOptions {
  /** How many triangles may be left. */
  readonly count: number;
  /** The points that must stay. */
  readonly isLocked: Uint8Array;
}

/** The share of the possible collapses that one round considers. */
const ROUND_SHARE = 0.4;
/** Costs are ordered by the exponent and the first five bits of their single precision. */
const COST_SHIFT = 18;

/** The triangles that are left, on the same points. More than the goal if no collapse is harmless. */
export function collapseEdges(
  positions: Float64Array,
  triangles: Triangles,
  { count: goal, isLocked, threads }: Goal,
): Triangles {
  const count = positions.length / 3;
  let corners = sharedCopy(triangles.corners), cells = sharedCopy(triangles.cells);
  const points = {
    xyz: toUnitSize(positions),
    quadrics: allocate(Float64Array, QUADRIC * count),
    isLocked,
    isTouched: allocate(Uint8Array, count),
    targets: allocate(Int32Array, count).fill(-1),
    costs: allocate(Float32Array, count),
  };
  for (let isFirstRound = true; cells.length > goal; isFirstRound = false) {
    const stars = invert({ width: 1, count: corners.length, values: corners }, count, { threads });
    const round = { ...points, corners, stars, isFirstRound };
    runParallel(chooseCollapses, round, { count, chunkSize: CHUNK, threads });
    const order = byCost(round), excess = cells.length - goal;
    if (order.length === 0) break;
    const considered = Math.ceil(Math.min(ROUND_SHARE * order.length, excess / 2));
    collapse(round, order.subarray(0, considered), excess);
    const left = dropCollapsed(corners, cells);
    corners = corners.subarray(0, 3 * left);
    cells = cells.subarray(0, left);
  }
  return { corners: sharedCopy(corners), cells: sharedCopy(cells) };
}

/** By a power of two, which rounds nothing. */
function toUnitSize(positions: Float64Array): Float64Array {
  const size = longestSide(boundsOfPoints(positions)), xyz = sharedCopy(positions);
  const scale = size > 0 && size < Infinity ? 2 ** -Math.round(Math.log2(size)) : 1;
  for (let i = 0; i < xyz.length; i++) xyz[i] *= scale;
  return xyz;
}

/** The points that can collapse, cheapest first. */
function byCost({ targets, costs }: Collapses): Int32Array {
  const bits = new Int32Array(costs.buffer), starts = new Int32Array(1 << 31 - COST_SHIFT);
  for (let point = 0; point < targets.length; point++) {
    if (targets[point] >= 0) starts[bits[point] >> COST_SHIFT]++;
  }
  const order = new Int32Array(countsToOffsets(starts));
  for (let point = 0; point < targets.length; point++) {
    if (targets[point] >= 0) order[starts[bits[point] >> COST_SHIFT]++] = point;
  }
  return order;
}

function collapse(round: Collapses, order: Int32Array, excess: number): void {
  const { corners, stars: { offsets, values }, targets, isTouched, quadrics, xyz } = round;
  isTouched.fill(0);
  for (let k = 0; k < order.length && excess > 0; k++) {
    const point = order[k], target = targets[point];
    if (isTouched[point] || isTouched[target]) continue;
    for (let i = offsets[point]; i < offsets[point + 1]; i++) {
      const first = values[i] - values[i] % 3;
      for (let at = first; at < first + 3; at++) {
        isTouched[corners[at]] = 1;
        excess -= +(corners[at] === target);
      }
      corners[values[i]] = target;
    }
    mergeQuadric(quadrics, xyz, point, target);
  }
}

/** Moves the triangles with three different corners to the front, and counts them. */
function dropCollapsed(corners: Int32Array, cells: Int32Array): number {
  let left = 0;
  for (let triangle = 0; triangle < cells.length; triangle++) {
    const a = corners[3 * triangle], b = corners[3 * triangle + 1], c = corners[3 * triangle + 2];
    if (a === b || b === c || c === a) continue;
    corners[3 * left] = a;
    corners[3 * left + 1] = b;
    corners[3 * left + 2] = c;
    cells[left++] = cells[triangle];
  }
  return left;
}
