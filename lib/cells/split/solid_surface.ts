/** The surface of a solid as triangles over its nodes, and a point from which to fill it. */
import { groupBy } from "../../core/arrays.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { maximin } from "../../geometry/maximin.ts";
import { cross, dot, minus, mix, norm, tripleAt } from "../../geometry/vectors.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CellType } from "../cell_types.ts";
import { hullFaces } from "./convex_hull.ts";
import { type Face, triangulateFace } from "./face_triangles.ts";
import { FLAT_SHARE, type Places } from "./quad_diagonal.ts";
import { sixVolume } from "./split_templates.ts";

/** The search for a centre blends no more nodes than this, so that its time stays linear. */
const MOST_BLENDED = 64;

/** The faces of a prism over a polygon: the bottom ring of nodes, then the top ring. */
export function prismFaces(sides: number): Face[] {
  const ring = [...Array(sides).keys()];
  const walls = ring.map((i) => [i, (i + 1) % sides, (i + 1) % sides + sides, i + sides]);
  return [ring.toReversed(), ring.map((i) => i + sides), ...walls];
}

/**
 * The faces of a solid that is known by them, outwards, as indices into its nodes. Undefined for a
 * polyhedron that has too few, or one on a point that is not its own.
 */
export function facesOfSolid(arrays: CellArrays, cell: number): Face[] | undefined {
  const { positions, cellTypes, offsets, connectivity } = arrays;
  const ids = connectivity.subarray(offsets[cell], offsets[cell + 1]);
  if (cellTypes[cell] === CellType.convexPointSet) return hullFaces(ids, positions);
  const faces = cellTypes[cell] === CellType.polyhedron
    ? storedFaces(arrays, cell, ids)
    : prismFaces(ids.length / 2);
  if (!faces) return undefined;
  const lobes = windAlike(faces.map((face) => [...face]), ids.length);
  const shells = lobes.map((lobe) =>
    lobe.flatMap((face) => face.slice(2).map((node, k) => [face[0], face[k + 1], node]))
  );
  return lobes.flatMap((lobe, k) => {
    const isCavity = shells.filter((other, i) =>
          i !== k && surrounds(other, shells[k], ids, positions)
        ).length % 2 === 1;
    return enclosedVolume(shells[k], ids, positions) < 0 === isCavity
      ? lobe
      : lobe.map((face) => face.reverse());
  });
}

/** As `facesOfSolid`, for a caller that cannot do without. */
export function polyhedronFaces(arrays: CellArrays, cell: number): Face[] {
  const faces = facesOfSolid(arrays, cell);
  if (faces) return faces;
  throw new InvalidMeshError(`Polyhedron ${cell} needs 4 or more faces, all on its own points`);
}

/** As `facesOfSolid`, as rings of point ids; none if it has no answer. */
export function outwardFaces(arrays: CellArrays, cell: number): Int32Array[] {
  const { offsets, connectivity } = arrays;
  return (facesOfSolid(arrays, cell) ?? []).map((face) =>
    Int32Array.from(face, (node) => connectivity[offsets[cell] + node])
  );
}

/** The triangles of faces, without those that repeated points have collapsed. */
export function triangulateFaces(
  faces: readonly Face[],
  ids: Int32Array,
  places: Places,
): number[][] {
  return faces.flatMap((face) => triangulateFace(face, ids, places))
    .filter(([a, b, c]) => ids[a] !== ids[b] && ids[b] !== ids[c] && ids[c] !== ids[a]);
}

function storedFaces(
  { polyhedronFaces }: CellArrays,
  cell: number,
  ids: Int32Array,
): Face[] | undefined {
  if (!polyhedronFaces) return undefined;
  const { cellOffsets, faceOffsets, nodes } = polyhedronFaces;
  const nodeOf = new Map(Array.from(ids, (id, node) => [id, node])), faces: number[][] = [];
  for (let face = cellOffsets[cell]; face < cellOffsets[cell + 1]; face++) {
    const ring = nodes.subarray(faceOffsets[face], faceOffsets[face + 1]);
    faces.push(Array.from(ring, (id) => nodeOf.get(id) ?? -1));
  }
  if (faces.length < 4 || faces.some((face) => face.includes(-1))) return undefined;
  // Merged points leave edges without length and faces without area, which have no direction.
  return faces.map((face) => face.filter((node, k) => node !== face.at(k - 1))).filter((face) =>
    face.length > 2
  );
}

/**
 * Files often store a face once for both of its cells, so it runs backwards in one of them. Returns
 * the lobes within which the faces now agree. An edge of more than two faces is a pinch between lobes.
 */
function windAlike(faces: number[][], nodeCount: number): number[][][] {
  const edgesOf = (face: Face): number[][] => face.map((a, k) => [a, face[(k + 1) % face.length]]);
  const keyOf = ([a, b]: number[]): number => Math.min(a, b) * nodeCount + Math.max(a, b);
  const users = groupBy(
    faces.flatMap((face) => edgesOf(face).map((edge) => ({ face, edge }))),
    ({ edge }) => keyOf(edge),
  );
  const reached = new Set<number[]>(), lobes: number[][][] = [];
  for (const seed of faces) {
    if (reached.has(seed)) continue;
    const lobe = [seed];
    reached.add(seed);
    for (const face of lobe) {
      for (const edge of edgesOf(face)) {
        const pair = users.get(keyOf(edge))!;
        for (const other of pair.length === 2 ? pair : []) {
          if (reached.has(other.face)) continue;
          if (other.edge[0] === edge[0]) other.face.reverse();
          reached.add(other.face);
          lobe.push(other.face);
        }
      }
    }
    lobes.push(lobe);
  }
  return lobes;
}

/** Whether one shell lies within another, by the solid angle of that from the middle of a triangle. */
function surrounds(
  outer: number[][],
  inner: number[][],
  ids: Int32Array,
  xyz: Float64Array,
): boolean {
  const eye = mix(inner[0].map((node) => tripleAt(xyz, ids[node])), [1 / 3, 1 / 3, 1 / 3]);
  const halfAngle = outer.reduce((sum, triangle) => {
    const [a, b, c] = triangle.map((node) => minus(tripleAt(xyz, ids[node]), eye));
    const run = norm(a) * norm(b) * norm(c) + dot(a, b) * norm(c) + dot(b, c) * norm(a) +
      dot(c, a) * norm(b);
    return sum + Math.atan2(dot(a, cross(b, c)), run);
  }, 0);
  return Math.abs(halfAngle) > 1.5 * Math.PI;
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
  const count = Math.min(ids.length, MOST_BLENDED),
    heights = new Float64Array(shell.length * count);
  const nodes = Array.from({ length: count }, (_, k) => Math.floor(k * ids.length / count));
  const tips = Int32Array.from(nodes, (node) => ids[node]);
  const spread = (weights: Float64Array): Float64Array => {
    const all = new Float64Array(ids.length);
    nodes.forEach((node, k) => all[node] = weights[k]);
    return all;
  };
  const middle = meanOf(ids);
  if (count < ids.length && conesOver(shell, middle, ids, xyz).every((volume) => volume > 0)) {
    return middle;
  }
  shell.forEach(([a, b, c], k) => {
    const row = heights.subarray(k * count, (k + 1) * count);
    let span = 0;
    for (let node = 0; node < count; node++) {
      span = Math.max(
        span,
        Math.abs(row[node] = sixVolume(xyz, tips[node], ids[a], ids[b], ids[c])),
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
  const mean = meanOf(tips), atMean = lowestUnder(mean);
  if (atMean > FLAT_SHARE) return spread(mean);
  const best = maximin(heights, count), atBest = lowestUnder(best);
  if (!(atBest > FLAT_SHARE)) return undefined;
  // The best blend may use the nodes of one face alone, which on a curved cell is no inner point.
  const share = atBest / (atBest - atMean) / 4;
  return spread(best.map((weight, node) => weight + Math.min(share, 0.5) * (mean[node] - weight)));
}

/**
 * Cones from the mean of the nodes over an outward shell, six times their volumes, and the share of
 * the whole that is inside out. The index past the last node stands for the mean.
 */
export function conesFromMean(
  shell: number[][],
  ids: Int32Array,
  xyz: Float64Array,
): { corners: number[]; centre: Float64Array; volumes: number[]; overlap: number } {
  const centre = meanOf(ids), volumes = conesOver(shell, centre, ids, xyz);
  const total = volumes.reduce((sum, volume) => sum + volume, 0);
  const inverted = volumes.reduce((sum, volume) => sum - Math.min(0, volume), 0);
  const corners = shell.flatMap((triangle) => [ids.length, ...triangle]);
  return { corners, centre, volumes, overlap: total > 0 ? inverted / total : Infinity };
}

/** Six times the volume of the cone from a blend of the nodes over each triangle. */
function conesOver(
  shell: number[][],
  weights: Float64Array,
  ids: Int32Array,
  xyz: Float64Array,
): number[] {
  const points = Array.from(ids, (id) => minus(tripleAt(xyz, id), tripleAt(xyz, ids[0])));
  const local = Float64Array.from([...points, mix(points, weights)].flat());
  return shell.map(([a, b, c]) => sixVolume(local, ids.length, a, b, c));
}

/** Equal weights for the distinct points. */
function meanOf(ids: Int32Array): Float64Array {
  const distinct = new Set(ids), share = 1 / distinct.size;
  return Float64Array.from(ids, (id) => share * +distinct.delete(id));
}
