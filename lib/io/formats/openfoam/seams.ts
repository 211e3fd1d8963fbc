/** Numbers the points of the pieces of a decomposed case, so that those on a seam become one. */
import { PointWelder } from "../../../algorithms/point_table.ts";
import { findRoot, unite } from "../../../algorithms/union_find.ts";
import { sequence } from "../../../core/shared_memory.ts";
import { joinArrays } from "../../../data/mesh/append_meshes.ts";
import type { IdLists } from "../mesh_parts.ts";
import type { PieceTopology } from "./piece.ts";

/** How far apart two copies of a point may be, as a share of their face's shortest edge. */
const SEAM_TOLERANCE = 0.25;

/** The ids that the pieces state, end to end, if all do and no id is left out. */
export function statedIds(lists: readonly (Int32Array | undefined)[]): Int32Array | undefined {
  if (!lists.every((list) => list !== undefined)) return undefined;
  const ids = joinArrays(Int32Array, lists), isUsed = new Uint8Array(ids.length + 1);
  for (const id of ids) {
    if (id < 0 || id >= ids.length) return undefined;
    isUsed[id] = 1;
  }
  return isUsed.indexOf(0) > isUsed.lastIndexOf(1) ? ids : undefined;
}

/** The id in the whole mesh of each of the pieces' points, whose `positions` lie end to end. */
export function numberPoints(
  pieces: readonly PieceTopology[],
  positions: Float64Array,
): Int32Array {
  const stated = statedIds(pieces.map(({ pointIds }) => pointIds));
  if (stated) return stated;
  const parents = sequence(positions.length / 3), firstPoints = [0];
  pieces.forEach(({ pointCount }, k) => firstPoints.push(firstPoints[k] + pointCount));
  const places = new Map(pieces.map(({ piece }, k) => [piece.processor, k]));
  const seamOf = (k: number, other: number): IdLists | undefined => {
    const seam = pieces[k].seams.get(pieces[other].piece.processor);
    return seam && { ...seam, connectivity: seam.connectivity.map((id) => id + firstPoints[k]) };
  };
  pieces.forEach(({ seams }, k) => {
    for (const processor of seams.keys()) {
      const other = places.get(processor)!, far = seamOf(other, k);
      if (other > k && far) sew(seamOf(k, other)!, far, positions, parents);
    }
  });
  const ids = new Int32Array(parents.length);
  for (let point = 0, count = 0; point < ids.length; point++) {
    const root = findRoot(parents, point);
    ids[point] = root === point ? count++ : ids[root];
  }
  return ids;
}

/**
 * Both sides list the same faces in the same order. Pairing points within a face keeps the two sides
 * of a baffle apart. Where the faces do not pair up, equal points are joined.
 */
function sew(near: IdLists, far: IdLists, positions: Float64Array, parents: Int32Array): void {
  const distance = (a: number, b: number): number =>
    Math.hypot(
      positions[3 * a] - positions[3 * b],
      positions[3 * a + 1] - positions[3 * b + 1],
      positions[3 * a + 2] - positions[3 * b + 2],
    );
  const { offsets, connectivity: own } = near, partners = new Int32Array(own.length);
  let isPaired = offsets.every((offset, face) => offset === far.offsets[face]);
  for (let face = 0; isPaired && face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    let shortest = distance(own[start], own[end - 1]);
    for (let i = start + 1; i < end; i++) {
      shortest = Math.min(shortest, distance(own[i - 1], own[i]));
    }
    // The far side runs the other way round, from the same first point.
    for (let i = start; i < end; i++) {
      partners[i] = far.connectivity[i === start ? i : end - (i - start)];
      isPaired &&= distance(own[i], partners[i]) <= SEAM_TOLERANCE * shortest;
    }
  }
  if (isPaired) return own.forEach((point, i) => unite(parents, point, partners[i]));
  const welder = new PointWelder(), firsts: number[] = [];
  for (const point of [...own, ...far.connectivity]) {
    unite(parents, point, firsts[welder.idAt(positions, 3 * point)] ??= point);
  }
}
