/** The surface of a solid as triangles over its nodes, and a point from which to fill it. */
import { groupBy } from "../../core/arrays.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { maximin } from "../../geometry/maximin.ts";
import type { CellArrays } from "../cell_arrays.ts";
import type { Face } from "./face_triangles.ts";
import { FLAT_SHARE, sixVolume } from "./split_templates.ts";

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
  // Merged points leave edges without length and faces without area, which have no direction.
  const proper = faces.map((face) => face.filter((node, k) => node !== face.at(k - 1)))
    .filter((face) => face.length > 2);
  windAlike(proper, ids.length);
  return proper;
}

// Files often store a face once for both of its cells, so it runs backwards in one of them.
function windAlike(faces: number[][], nodeCount: number): void {
  const edgesOf = (face: Face): number[][] => face.map((a, k) => [a, face[(k + 1) % face.length]]);
  const keyOf = ([a, b]: number[]): number => Math.min(a, b) * nodeCount + Math.max(a, b);
  const users = groupBy(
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

/** Positive if the triangles face outwards. */
export function enclosedVolume(shell: number[][], ids: Int32Array, xyz: Float64Array): number {
  return shell.reduce((sum, [a, b, c]) => sum + sixVolume(xyz, ids[0], ids[a], ids[b], ids[c]), 0) /
    6;
}

/**
 * Weights of the nodes whose blend sees every triangle of an outward shell from within: their mean
 * if that will do. Undefined if the solid is not star-shaped.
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
  const lowestUnder = (weights: Float64Array): number => {
    let lowest = Infinity;
    for (let at = 0; at < heights.length; at += count) {
      let level = 0;
      for (let node = 0; node < count; node++) level += heights[at + node] * weights[node];
      lowest = Math.min(lowest, level);
    }
    return lowest;
  };
  const mean = meanOf(ids), atMean = lowestUnder(mean);
  if (atMean > FLAT_SHARE) return mean;
  const best = maximin(heights, count), atBest = lowestUnder(best);
  if (!(atBest > FLAT_SHARE)) return undefined;
  // The best blend may use the nodes of one face alone, which on a curved cell is no inner point.
  const share = atBest / (atBest - atMean) / 4;
  return best.map((weight, node) => weight + Math.min(share, 0.5) * (mean[node] - weight));
}

/**
 * Cones from the mean of the nodes over an outward shell, each turned positive, and the share of
 * the volume in those that had to be turned. The index past the last node stands for the mean.
 */
export function conesFromMean(
  shell: number[][],
  ids: Int32Array,
  xyz: Float64Array,
): { corners: number[]; centre: Float64Array; overlap: number } {
  const centre = meanOf(ids);
  let total = 0, turned = 0;
  const corners = shell.flatMap(([a, b, c]) => {
    const volume = centre.reduce(
      (sum, weight, node) => sum + weight * sixVolume(xyz, ids[node], ids[a], ids[b], ids[c]),
      0,
    );
    total += volume;
    turned -= Math.min(0, volume);
    return volume < 0 ? [ids.length, a, c, b] : [ids.length, a, b, c];
  });
  return { corners, centre, overlap: total > 0 ? turned / total : Infinity };
}

/** Equal weights for the distinct points. */
function meanOf(ids: Int32Array): Float64Array {
  const distinct = new Set(ids).size;
  return Float64Array.from(ids, (id, node) => +(ids.indexOf(id) === node) / distinct);
}
