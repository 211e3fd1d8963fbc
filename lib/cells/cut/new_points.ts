/**
 * The points that a cut adds are named by the ends of their edge, never by their position: ids
 * a < b for a crossing, or one id twice for that point itself. The centre of a cell can be an end
 * too; its id is the number of points plus the cell's.
 */
import type { TupleTable } from "../../algorithms/tuple_table.ts";
import type { Scratch } from "../../core/scratch.ts";
import type { PointRecipe } from "../../geometry/point_recipe.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CellSplitter } from "../split/cell_splitter.ts";
import type { Places } from "../split/quad_diagonal.ts";
import { type Level, MISSING, ON, ROUNDING, type SidedLevel } from "./level_sides.ts";

/** Moving a crossing by more than this share of its edge is no longer a matter of rounding. */
const LARGEST_SNAP = 1e-5;
/** Heights below this share of the field's range may be rounding alone. */
const NOISE_SHARE = 64 * ROUNDING;
/** A centre this near the level, as a share of its cell's range, is on it. */
const CENTRE_ROUNDING = 1e-8;

/** The value less the level's at a blend of points. */
export function centreHeight(
  { values, value, sides }: SidedLevel,
  ids: Int32Array,
  weights: Float64Array,
): number {
  let height = 0, range = 0;
  for (let node = 0; node < weights.length; node++) {
    const own = sides[ids[node]] === ON ? 0 : values[ids[node]] - value;
    height += weights[node] * own;
    range += weights[node] * Math.abs(own);
  }
  return Math.abs(height) > CENTRE_ROUNDING * range ? height : 0;
}

/** The points that would coincide with one of their crossings after rounding. */
export function touchedPoints(
  positions: Float64Array,
  level: Level,
  { keys, count }: TupleTable,
): Set<number> {
  const touched = new Set<number>();
  for (let edge = 0; edge < count; edge++) {
    const a = keys[2 * edge], b = keys[2 * edge + 1];
    if (a === b || 3 * b >= positions.length) continue;
    const share = shareOf(level, a, b), gap = 0.5 - Math.abs(share - 0.5);
    if (gap < LARGEST_SNAP && gap <= resolution(positions, a, b)) touched.add(share < 0.5 ? a : b);
  }
  return touched;
}

/**
 * Puts the touched points ON the level, as they would otherwise make cells without volume. If there
 * are any, it returns true and the cut must be made again.
 */
export function snapToLevel(
  positions: Float64Array,
  level: SidedLevel,
  edges: TupleTable,
): boolean {
  const touched = touchedPoints(positions, level, edges), snapped = new Set(touched);
  const noise = noiseOf(level);
  // Beside a huge value a crossing is near its point although the point is far from the level.
  for (let edge = 0; edge < edges.count; edge++) {
    const a = edges.keys[2 * edge], b = edges.keys[2 * edge + 1];
    if (touched.has(a) === touched.has(b) || 3 * b >= positions.length) continue;
    const [near, far] = touched.has(a) ? [a, b] : [b, a];
    if (Math.abs(level.values[near] - level.value) <= noise) continue;
    if (shareOf(level, near, far) > LARGEST_SNAP) snapped.delete(near);
  }
  for (const id of snapped) level.sides[id] = ON;
  return snapped.size > 0;
}

/**
 * What rounding leaves of a height that should be 0, as in the sine of a multiple of pi. It goes by
 * the side on which the field reaches less far, since huge values that mark gaps lie on just one.
 */
function noiseOf({ values, value, sides }: SidedLevel): number {
  let low = value, high = value;
  for (let id = 0; id < values.length; id++) {
    if (sides[id] === MISSING) continue;
    if (values[id] < low) low = values[id];
    if (values[id] > high) high = values[id];
  }
  return NOISE_SHARE * Math.min(value - low, high - value);
}

/** How far along the way from a to b the level is met. */
export function shareOf({ values, value }: Level, a: number, b: number): number {
  const start = values[a] - value;
  return start / (start - (values[b] - value));
}

/** The share of an edge that rounding its coordinates can hide. */
function resolution(positions: Float64Array, a: number, b: number): number {
  let length = 0, magnitude = 0;
  for (let axis = 0; axis < 3; axis++) {
    const from = positions[3 * a + axis], to = positions[3 * b + axis];
    length = Math.max(length, Math.abs(to - from));
    magnitude = Math.max(magnitude, Math.abs(from), Math.abs(to));
  }
  return 4 * ROUNDING * magnitude / length;
}

/** One blend for each edge. Without a level, the edges are all centres. */
export function blendsOfEdges(
  arrays: CellArrays & Places,
  level: SidedLevel | undefined,
  { keys, count }: TupleTable,
  scratch: Scratch,
): Omit<PointRecipe, "copies"> {
  const pointCount = arrays.positions.length / 3;
  const offsets = scratch.take(Int32Array, count + 1).fill(0, 0, 1);
  const nodesAround = (centre: number): Int32Array =>
    arrays.connectivity.subarray(
      arrays.offsets[centre - pointCount],
      arrays.offsets[centre - pointCount + 1],
    );
  for (let edge = 0; edge < count; edge++) {
    const a = keys[2 * edge], b = keys[2 * edge + 1];
    offsets[edge + 1] = offsets[edge] + +(a !== b) + (b < pointCount ? 1 : nodesAround(b).length);
  }
  const ids = scratch.take(Int32Array, offsets[count]);
  const weights = scratch.take(Float64Array, offsets[count]);
  const splitter = new CellSplitter(arrays);
  for (let edge = 0, lastCentre = -1; edge < count; edge++) {
    const a = keys[2 * edge], b = keys[2 * edge + 1], at = offsets[edge] + +(a !== b);
    let share = 1;
    if (b < pointCount) {
      if (a !== b) share = shareOf(level!, a, b);
      ids[at] = b;
      weights[at] = share;
    } else {
      if (b !== lastCentre) splitter.split((lastCentre = b) - pointCount);
      const centre = splitter.centre!, start = a === b ? 0 : level!.values[a] - level!.value;
      if (a !== b) share = start / (start - centreHeight(level!, nodesAround(b), centre));
      ids.set(nodesAround(b), at);
      for (let node = 0; node < centre.length; node++) weights[at + node] = share * centre[node];
    }
    if (a !== b) {
      ids[at - 1] = a;
      weights[at - 1] = 1 - share;
    }
  }
  return { offsets, ids, weights };
}
