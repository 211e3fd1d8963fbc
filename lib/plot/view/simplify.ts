/** Makes a dense layer small enough to send, by merging the points in each box of a grid. */
import { TupleTable } from "../../algorithms/tuple_table.ts";
import { Growable } from "../../core/growable.ts";
import type { Primitives } from "./primitives.ts";

/** A cube that holds everything: its lowest corner and its side. */
export interface Cube {
  low: number[];
  side: number;
}

const FINEST_GRID = 4096;
/** The share of the limit to aim for: merged points are irregular, and pack half as well. */
const AIM = 0.5;
const MOST_REFINEMENTS = 3;
const EXPECTED_TRIPLES = 1 << 15;

/**
 * At most `limit` primitives that lie within a box's diagonal of the given ones. They have no edges
 * or dots on their corners, which would no longer be the mesh's own.
 */
export function simplify(dense: Primitives, cube: Cube, limit: number): Primitives {
  const area = areaOf(dense, cube), wanted = AIM * limit;
  // A surface meets about 1.5 boxes for each box's face of its area, and has two triangles in each.
  let guess = area > 0 ? Math.sqrt(wanted / (3 * area)) : Math.cbrt(wanted);
  let dimension = area > 0 ? 2 : 3, last: { boxes: number; count: number } | undefined;
  for (let refinements = 0;;) {
    const boxes = Math.max(1, Math.min(FINEST_GRID, Math.floor(guess)));
    const coarse = cluster(dense, cube, boxes), count = coarse.marks.length;
    const isFineEnough = count > wanted / 2 || boxes === FINEST_GRID;
    if (count <= limit && (isFineEnough || refinements++ === MOST_REFINEMENTS)) return coarse;
    // How the count has grown with the grid tells curves from surfaces and clouds.
    const slope = last && Math.log(count / last.count) / Math.log(boxes / last.boxes);
    if (slope) dimension = Math.max(1, Math.min(3, slope));
    last = { boxes, count };
    guess = boxes * (wanted / count) ** (1 / dimension);
  }
}

/** In faces of the cube. */
function areaOf({ positions, corners }: Primitives, { side }: Cube): number {
  let area = 0;
  for (let at = 0; at < corners.length; at += 3) {
    let uu = 0, vv = 0, uv = 0;
    for (let k = 0; k < 3; k++) {
      const origin = positions[3 * corners[at] + k];
      const u = (positions[3 * corners[at + 1] + k] - origin) / side;
      const v = (positions[3 * corners[at + 2] + k] - origin) / side;
      uu += u * u;
      vv += v * v;
      uv += u * v;
    }
    area += Math.sqrt(Math.abs(uu * vv - uv * uv)) / 2;
  }
  return area;
}

function cluster(dense: Primitives, cube: Cube, boxes: number): Primitives {
  const { clusterOf, positions, means } = mergePoints(dense, cube, boxes);
  const seen = new TupleTable(3, EXPECTED_TRIPLES), key = new Int32Array(3);
  const values = new Growable(Float64Array);
  const corners = new Growable(Int32Array), isCovered = new Uint8Array(positions.length / 3);
  const from = dense.corners, perPrimitive = dense.isBlended ? undefined : dense.values;
  const add = (a: number, b: number, c: number, source: number): void => {
    const known = seen.count;
    // The least, the sum and the greatest name three corners in any order.
    key[0] = Math.min(a, b, c);
    key[1] = a + b + c;
    key[2] = Math.max(a, b, c);
    if (seen.intern(key) < known) return;
    corners.push(a);
    corners.push(b);
    corners.push(c);
    isCovered[a] = isCovered[b] = isCovered[c] = 1;
    if (perPrimitive) values.push(perPrimitive[source]);
  };
  for (let at = 0; at < from.length; at += 3) {
    const a = clusterOf[from[at]], b = clusterOf[from[at + 1]], c = clusterOf[from[at + 2]];
    if (a !== b && (from[at + 1] === from[at + 2] || (b !== c && c !== a))) add(a, b, c, at / 3);
  }
  // What has collapsed with nothing left in its place becomes a dot, so that small parts still show.
  for (let at = 0; at < from.length; at++) {
    const a = clusterOf[from[at]];
    if (!isCovered[a]) add(a, a, a, Math.floor(at / 3));
  }
  return {
    positions,
    corners: corners.view(),
    marks: new Uint8Array(seen.count),
    values: perPrimitive ? values.view() : means,
    isBlended: dense.isBlended,
  };
}

/** The mean position and value of the used points in each box. */
function mergePoints(
  { positions, corners, values, isBlended }: Primitives,
  { low, side }: Cube,
  boxes: number,
): { clusterOf: Int32Array; positions: Float64Array; means?: Float64Array } {
  const clusterOf = new Int32Array(positions.length / 3).fill(-1);
  const grid = new TupleTable(3, EXPECTED_TRIPLES), box = new Int32Array(3);
  // Truncating keeps a point that was rounded to just below the cube in its first box.
  const boxOf = (point: number, k: number): number =>
    Math.min(boxes - 1, Math.trunc((positions[3 * point + k] - low[k]) / side * boxes));
  for (let at = 0; at < corners.length; at++) clusterOf[corners[at]] = 0;
  for (let point = 0; point < clusterOf.length; point++) {
    if (clusterOf[point] < 0) continue;
    for (let k = 0; k < 3; k++) box[k] = boxOf(point, k);
    clusterOf[point] = grid.intern(box);
  }
  const meanOf = (source: Float64Array, stride: number): Float64Array => {
    const sums = new Float64Array(stride * grid.count), counts = new Int32Array(grid.count);
    for (let point = 0; point < clusterOf.length; point++) {
      const to = clusterOf[point];
      if (to < 0 || Number.isNaN(source[stride * point])) continue;
      counts[to]++;
      for (let k = 0; k < stride; k++) sums[stride * to + k] += source[stride * point + k];
    }
    return sums.map((sum, i) => sum / counts[Math.floor(i / stride)]);
  };
  const means = isBlended ? meanOf(values!, 1) : undefined;
  return { clusterOf, positions: meanOf(positions, 3), means };
}
