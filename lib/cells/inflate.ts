/** Moves the sides of a straight cell outwards. */
import type { Vec3 } from "../geometry/bounds.ts";
import { invertMatrix } from "../geometry/matrices.ts";
import { cross, dot, minus, mix, norm, tripleAt } from "../geometry/vectors.ts";
import type { CellArrays } from "./cell_arrays.ts";
import { edgesOf, facesOf } from "./cell_sides.ts";
import { CELL_DIMENSIONS, CellType } from "./cell_types.ts";

/** Keeps a node still in the directions that its sides leave free. */
const DAMPING = 1e-9;
/** Each round takes away what the damping held back in the one before. */
const ROUNDS = 3;
const ZERO: Vec3 = [0, 0, 0];

/** An end, edge or face, with its outward normal: of length 1, or 0 if it has collapsed. */
interface Wall {
  readonly ids: readonly number[];
  readonly normal: Vec3;
}

/** The positions of the nodes, [node][xyz], once every side has moved out by `distance`. */
export function inflate(arrays: CellArrays, cell: number, distance: number): Float64Array {
  const { positions, offsets, connectivity } = arrays;
  const ids = [...connectivity.subarray(offsets[cell], offsets[cell + 1])];
  const walls = wallsOf(arrays, cell, ids);
  return Float64Array.from(ids.flatMap((id) => {
    const normals = walls.filter((wall) => wall.ids.includes(id)).map((wall) => wall.normal);
    return mix([tripleAt(positions, id), stepAlong(normals)], [1, distance]);
  }));
}

function wallsOf(arrays: CellArrays, cell: number, ids: number[]): Wall[] {
  const type = arrays.cellTypes[cell], dimension = CELL_DIMENSIONS[type];
  if (dimension === 0 || ids.length < 2) return [];
  const at = (id: number): Vec3 =>
    minus(tripleAt(arrays.positions, id), tripleAt(arrays.positions, ids[0]));
  const areaOf = (loop: readonly number[]): Vec3 =>
    mix(loop.map((id, k) => cross(at(id), at(loop[(k + 1) % loop.length]))), loop.map(() => 0.5));
  if (dimension === 1) {
    return [ids, ids.toReversed()]
      .map(([end, next]) => ({ ids: [end], normal: unit(minus(at(end), at(next))) }));
  }
  if (dimension === 2) {
    const loop = type === CellType.pixel
      ? [ids[0], ids[1], ids[3], ids[2]]
      : edgesOf(arrays, cell).map(({ pointIds }) => pointIds[0]);
    const area = areaOf(loop);
    return loop.map((from, k) => {
      const to = loop[(k + 1) % loop.length];
      return { ids: [from, to], normal: unit(cross(minus(at(to), at(from)), area)) };
    });
  }
  const faces = facesOf(arrays, cell).map(({ pointIds }) => [...pointIds]);
  const volume = faces.reduce((sum, face) => sum + dot(areaOf(face), at(face[0])), 0);
  return faces.map((face) => ({
    ids: face,
    normal: unit(areaOf(volume < 0 ? face.toReversed() : face)),
  }));
}

function unit(vector: Vec3): Vec3 {
  return norm(vector) > 0 ? mix([vector], [1 / norm(vector)]) : ZERO;
}

/** The shortest step that goes 1 along each normal, or comes closest to that. */
function stepAlong(normals: readonly Vec3[]): Vec3 {
  const inverse = invertMatrix(
    normals.map((a, i) => normals.map((b, j) => dot(a, b) + (i === j ? DAMPING : 0))),
  );
  let step = ZERO;
  for (let round = 0; round < ROUNDS; round++) {
    const gaps = normals.map((normal) => 1 - dot(normal, step));
    const shares = inverse.map((row) => gaps.reduce((sum, gap, k) => sum + row[k] * gap, 0));
    step = mix([step, ...normals], [1, ...shares]);
  }
  return step;
}
