/** The matrices of `transform`, as lists of rows. */
import { checkFinite, describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import type { Vec3 } from "../../geometry/bounds.ts";
import { invertMatrix } from "../../geometry/matrices.ts";
import { checkPoint, cross, dot, mix } from "../../geometry/vectors.ts";

/** An affine map, as a matrix or as steps that are taken in the order scale, rotate, translate. */
export interface Placement {
  /** 4 by 4, 3 by 4 or 3 by 3, row by row, flat or nested. The last column translates. */
  matrix?: ArrayLike<number> | readonly ArrayLike<number>[];
  /** One factor, or one per axis, about the origin. A negative one mirrors. */
  scale?: number | ArrayLike<number>;
  /** In degrees: about x, then y, then z; or about one axis through the origin. */
  rotate?: ArrayLike<number> | { axis: ArrayLike<number>; angle: number };
  /** What is added to every point. */
  translate?: ArrayLike<number>;
}

/** The map of x to `linear` x + `shift`. */
export interface Affine {
  readonly linear: readonly Vec3[];
  readonly shift: Vec3;
}

const AXES: Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
/** Where each of xx yy zz xy yz xz is among nine components, and which of them each of those is. */
const OF_NINE = [0, 4, 8, 1, 5, 2], OF_SIX = [0, 3, 5, 3, 1, 4, 5, 4, 2];
/** Each halves a stretch that is far from 1. */
const POLAR_STEPS = 100;

export function affineOf({ matrix, scale, rotate, translate }: Placement): Affine {
  if (matrix !== undefined) {
    if ((scale ?? rotate ?? translate) === undefined) return readMatrix(matrix);
    throw new MeshframeError("Expected either matrix, or scale, rotate and translate; found both");
  }
  scale ??= 1;
  const factors = checkPoint("scale", typeof scale === "number" ? [scale, scale, scale] : scale);
  const linear = rotationOf(rotate ?? [0, 0, 0]).map((row) => row.map((x, k) => x * factors[k]));
  return { linear: linear as Vec3[], shift: checkPoint("translate", translate ?? [0, 0, 0]) };
}

/** 1, 0 or -1: the sign of the determinant. */
export function handedness(linear: readonly Vec3[]): number {
  const [a, b, c] = linear.map((row) => scaled(row, 1 / (Math.hypot(...row) || 1)));
  return Math.sign(dot(a, cross(b, c)));
}

/** What the rotation or reflection in a map does to a vector, or to a tensor of 6 or 9 components. */
export function turningMatrix(linear: readonly Vec3[], components: number): number[][] {
  const turn = orthogonalPart(linear);
  if (components === 3) return turn;
  const full = turn.flatMap((a) => turn.map((b) => a.flatMap((x) => b.map((y) => x * y))));
  if (components === 9) return full;
  return OF_NINE.map((row) =>
    OF_NINE.map((_, six) => full[row].reduce((sum, x, k) => OF_SIX[k] === six ? sum + x : sum, 0))
  );
}

/** Of the polar decomposition, by averaging a matrix with its inverse transpose. */
function orthogonalPart(linear: readonly Vec3[]): number[][] {
  if (handedness(linear) === 0) {
    throw new MeshframeError("turnFields needs a map that flattens nothing, found a singular one");
  }
  let turn: number[][] = [...linear];
  for (let step = 0; step < POLAR_STEPS; step++) {
    const inverse = invertMatrix(turn);
    turn = turn.map((row, i) => row.map((x, k) => (x + inverse[k][i]) / 2));
  }
  return turn;
}

function readMatrix(matrix: NonNullable<Placement["matrix"]>): Affine {
  const entries = Array.from(matrix as ArrayLike<ArrayLike<number> | number> ?? [])
    .flatMap((row) => typeof row === "object" && row ? Array.from(row) : row)
    .map((entry, k) => checkFinite(`matrix[${k}]`, entry));
  if (![9, 12, 16].includes(entries.length)) {
    throw new MeshframeError(`matrix must have 9, 12 or 16 numbers, found ${describe(matrix)}`);
  }
  if (entries.slice(12).some((entry, k) => Math.abs(entry - +(k === 3)) > 1e-12)) {
    throw new MeshframeError(
      `matrix is read row by row and must end in 0, 0, 0, 1, found ${entries.slice(12).join(", ")}`,
    );
  }
  const width = entries.length === 9 ? 3 : 4;
  const rows = AXES.map((_, i) => entries.slice(width * i, width * (i + 1)));
  return {
    linear: rows.map((row) => row.slice(0, 3) as Vec3),
    shift: rows.map((row) => row[3] ?? 0) as Vec3,
  };
}

function rotationOf(rotate: NonNullable<Placement["rotate"]>): Vec3[] {
  if (typeof rotate !== "object" || !("axis" in rotate)) {
    return checkPoint("rotate", rotate)
      .reduce((done, angle, k) => aboutAxis(AXES[k], angle).map((row) => mix(done, row)), AXES);
  }
  const axis = checkPoint("rotate.axis", rotate.axis), length = Math.hypot(...axis);
  if (length === 0) throw new MeshframeError("rotate.axis must have a direction, found (0, 0, 0)");
  return aboutAxis(scaled(axis, 1 / length), checkFinite("rotate.angle", rotate.angle));
}

/** Quarter turns are exact, so that turned copies of a part meet. */
function aboutAxis(axis: Vec3, degrees: number): Vec3[] {
  const radians = degrees % 360 * Math.PI / 180;
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)]
    .map((value) => degrees % 90 === 0 ? Math.round(value) : value);
  return AXES.map((row, i) => mix([row, cross(row, axis), axis], [cos, sin, (1 - cos) * axis[i]]));
}

function scaled([x, y, z]: Vec3, factor: number): Vec3 {
  return [x * factor, y * factor, z * factor];
}
