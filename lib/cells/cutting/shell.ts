/** The surface of a solid as triangles over its nodes, and a point from which to fill it. */
import { InvalidMeshError } from "../../core/errors.ts";
import { triangulatePolygon } from "../../geometry/triangulate_polygon.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { FLAT_SHARE, sixVolume } from "./templates.ts";

type Face = readonly number[];

/** How long to search for a centre. */
const STEPS_PER_NODE = 16;

/** The faces of a prism over a polygon: the bottom ring of nodes, then the top ring. */
export function prismFaces(sides: number): Face[] {
  const ring = [...Array(sides).keys()];
  const walls = ring.map((i) => [i, (i + 1) % sides, (i + 1) % sides + sides, i + sides]);
  return [ring.toReversed(), ring.map((i) => i + sides), ...walls];
}

/** The faces of a polyhedron as indices into its nodes, all wound the same way. */
export function polyhedronFaces(arrays: CellArrays, cell: number): Face[] {
  const ids = arrays.connectivity.subarray(arrays.offsets[cell], arrays.offsets[cell + 1]);
  const nodeOf = new Map(Array.from(ids, (id, node) => [id, node])), faces: number[][] = [];
  if (arrays.polyhedronFaces) {
    const { cellOffsets, faceOffsets, nodes } = arrays.polyhedronFaces;
    for (let face = cellOffsets[cell]; face < cellOffsets[cell + 1]; face++) {
      const ring = nodes.subarray(faceOffsets[face], faceOffsets[face + 1]);
      faces.push(Array.from(ring, (id) => nodeOf.get(id) ?? -1));
    }
  }
  if (faces.length < 4 || faces.some((face) => face.includes(-1))) {
    throw new InvalidMeshError(
      `Polyhedron ${cell} needs 4 or more faces on its own points, found ${faces.length} faces`,
    );
  }
  windAlike(faces, ids.length);
  return faces;
}

// Files often store a face once for both of its cells, so it runs backwards in one of them.
function windAlike(faces: number[][], nodeCount: number): void {
  const edgesOf = (face: Face): number[][] => face.map((a, k) => [a, face[(k + 1) % face.length]]);
  const keyOf = ([a, b]: number[]): number => Math.min(a, b) * nodeCount + Math.max(a, b);
  const users = Map.groupBy(
    faces.flatMap((face) => edgesOf(face).map((edge) => ({ face, edge }))),
    ({ edge }) => keyOf(edge),
  );
  const reached = new Set<number[]>();
  for (const seed of faces) {
    const pending = reached.has(seed) ? [] : [seed];
    reached.add(seed);
    for (const face of pending) {
      for (const edge of edgesOf(face)) {
        for (const other of users.get(keyOf(edge))!) {
          if (reached.has(other.face)) continue;
          if (other.edge[0] === edge[0]) other.face.reverse();
          reached.add(other.face);
          pending.push(other.face);
        }
      }
    }
  }
}

/**
 * Cuts a face into triangles of its own winding: a fan from the lowest id if that is sound, else
 * by ears. It works from the lowest id towards the lower neighbour, as the cell beyond will.
 */
export function triangulateFace(face: Face, ids: Int32Array, positions: Float64Array): number[][] {
  const distinct = face.filter((node, k) => ids[node] !== ids[face.at(k - 1)!]);
  if (distinct.length <= 3) return distinct.length === 3 ? [distinct] : [];
  const first = distinct.reduce((best, node, k) => ids[node] < ids[distinct[best]] ? k : best, 0);
  const onward = [...distinct.slice(first + 1), ...distinct.slice(0, first)];
  const isBackwards = ids[onward.at(-1)!] < ids[onward[0]];
  const ring = [distinct[first], ...(isBackwards ? onward.reverse() : onward)];
  const ringIds = Int32Array.from(ring, (node) => ids[node]);
  const corners = isFanSound(ringIds, positions)
    ? ring.slice(2).flatMap((_, k) => [0, k + 1, k + 2])
    : soundEars(ringIds, positions);
  return ring.slice(2).map((_, k) => {
    const triangle = corners.slice(3 * k, 3 * k + 3).map((corner) => ring[corner]);
    return isBackwards ? triangle.reverse() : triangle;
  });
}

/** Twice the vector area of a triangle. */
export function normalOf(xyz: Float64Array, a: number, b: number, c: number): number[] {
  const along = (to: number, axis: number): number =>
    xyz[3 * to + axis % 3] - xyz[3 * a + axis % 3];
  return [0, 1, 2].map((k) =>
    along(b, k + 1) * along(c, k + 2) - along(b, k + 2) * along(c, k + 1)
  );
}

/** The share of a ring's area in each of its triangles; negative in those that are folded over. */
function areaShares(ring: Int32Array, corners: number[], xyz: Float64Array): number[] {
  const normals = Array.from(
    { length: corners.length / 3 },
    (_, k) =>
      normalOf(xyz, ring[corners[3 * k]], ring[corners[3 * k + 1]], ring[corners[3 * k + 2]]),
  );
  const [x, y, z] = normals.reduce((sum, normal) => sum.map((value, k) => value + normal[k]));
  return normals.map((n) => (n[0] * x + n[1] * y + n[2] * z) / (x * x + y * y + z * z));
}

function isFanSound(ring: Int32Array, xyz: Float64Array): boolean {
  const fan = [...ring.keys()].slice(2).flatMap((k) => [0, k - 1, k]);
  return areaShares(ring, fan, xyz).every((share) => share > FLAT_SHARE);
}

// A node in the middle of a straight side is a hair off it after rounding, and would pass for an
// ear. Such a sliver is merged with the triangle beyond its long side, and the two are cut anew.
function soundEars(ring: Int32Array, xyz: Float64Array): number[] {
  let corners = triangulatePolygon(xyz, ring, 0, ring.length);
  const flaws = (cut: number[]): number =>
    areaShares(ring, cut, xyz).filter((share) => !(share > FLAT_SHARE)).length;
  const next = (k: number): number => k - k % 3 + (k + 1) % 3;
  for (let left = flaws(corners), k = 0; left > 0 && k < corners.length; k++) {
    const twin = corners.findIndex((c, m) =>
      c === corners[next(k)] && corners[next(m)] === corners[k]
    );
    if (twin < 0) continue;
    const flipped = corners.with(k, corners[next(next(twin))]).with(twin, corners[next(next(k))]);
    const after = flaws(flipped);
    if (after < left) [corners, left, k] = [flipped, after, -1];
  }
  return corners;
}

/** Positive if the triangles face outwards. */
export function enclosedVolume(shell: number[][], ids: Int32Array, xyz: Float64Array): number {
  return shell.reduce((sum, [a, b, c]) => sum + sixVolume(xyz, ids[0], ids[a], ids[b], ids[c]), 0) /
    6;
}

/**
 * Weights of the nodes whose blend sees every triangle of an outward shell from within: their mean
 * if that will do. Undefined if none is found, as when the solid is not star-shaped.
 */
export function findCentre(
  shell: number[][],
  ids: Int32Array,
  xyz: Float64Array,
): Float64Array | undefined {
  // A cone's volume is linear in its tip, so cones from the nodes give those from any blend.
  const count = ids.length, heights = new Float64Array(shell.length * count);
  shell.forEach(([a, b, c], k) => {
    const row = heights.subarray(k * count, (k + 1) * count);
    let span = 0;
    for (let node = 0; node < count; node++) {
      span = Math.max(
        span,
        Math.abs(row[node] = sixVolume(xyz, ids[node], ids[a], ids[b], ids[c])),
      );
    }
    for (let node = 0; node < count; node++) row[node] /= span;
  });
  const distinct = new Set(ids).size,
    weights = new Float64Array(count),
    levels = new Float64Array(shell.length);
  ids.forEach((id, node) => weights[node] = +(ids.indexOf(id) === node) / distinct);
  for (let step = 0; step < STEPS_PER_NODE * count; step++) {
    let lowest = Infinity;
    for (let k = 0; k < levels.length; k++) {
      levels[k] = 0;
      for (let node = 0; node < count; node++) {
        levels[k] += heights[k * count + node] * weights[node];
      }
      lowest = Math.min(lowest, levels[k]);
    }
    if (lowest > FLAT_SHARE) return weights;
    // Frank-Wolfe on a soft minimum of the heights: lean towards the node that lifts the lowest.
    for (let k = 0; k < levels.length; k++) {
      levels[k] = Math.exp((lowest - levels[k]) * 8 * Math.sqrt(step + 1));
    }
    const best = bestColumn(heights, levels), share = 1 / (step + 8);
    if (best < 0) return undefined;
    for (let node = 0; node < count; node++) {
      weights[node] += share * (+(node === best) - weights[node]);
    }
  }
}

/** The column with the greatest weighted sum; -1 if none is positive, as then no blend can be. */
function bestColumn(matrix: Float64Array, rowWeights: Float64Array): number {
  const width = matrix.length / rowWeights.length;
  let best = -1, greatest = 0;
  for (let column = 0; column < width; column++) {
    let sum = 0;
    for (let row = 0; row < rowWeights.length; row++) {
      sum += rowWeights[row] * matrix[row * width + column];
    }
    if (sum > greatest) best = column, greatest = sum;
  }
  return best;
}
