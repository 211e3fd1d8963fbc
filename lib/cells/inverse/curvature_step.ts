import { cross, dot, norm, tripleAt } from "../../geometry/vectors.ts";
import type { LoadedCell } from "../loaded_cell.ts";
import type { Flat } from "../reference/domain.ts";

/** The parametric step over which tangents are differenced. */
const NUDGE = 1e-6;

const tangents = new Float64Array(6), nudged = new Float64Array(6);
const beside = new Float64Array(3), hessian = new Float64Array(4), slope = new Float64Array(2);

/**
 * Newton's step towards the closest point of a curved edge or face, in multiples of the flat's
 * directions. Gauss-Newton leaves out the curvature, and so crawls or overshoots once the target is
 * about a radius of curvature away. `step` stays as it is where the distance is not convex.
 */
export function curvatureStep(
  cell: LoadedCell,
  flat: Flat,
  pcoords: Float64Array,
  residual: Float64Array,
  step: Float64Array,
): void {
  const { dimension, directions } = flat;
  cell.tangentsAlong(flat, pcoords, tangents);
  hessian[1] = hessian[2] = slope[1] = 0;
  hessian[3] = 1;
  for (let i = 0; i < dimension; i++) {
    for (let k = 0; k < 3; k++) beside[k] = pcoords[k] + NUDGE * directions[3 * i + k];
    cell.tangentsAlong(flat, beside, nudged);
    slope[i] = 0;
    for (let k = 0; k < 3; k++) slope[i] += residual[k] * tangents[3 * i + k];
    for (let j = 0; j < dimension; j++) {
      let sum = 0;
      for (let k = 0, at = 3 * j; k < 3; k++, at++) {
        sum += tangents[3 * i + k] * tangents[at] -
          residual[k] * (nudged[at] - tangents[at]) / NUDGE;
      }
      hessian[2 * i + j] = sum;
    }
  }
  const determinant = hessian[0] * hessian[3] - hessian[1] * hessian[2];
  if (!(hessian[0] > 0 && determinant > 0)) return;
  step[0] = (hessian[3] * slope[0] - hessian[1] * slope[1]) / determinant;
  step[1] = (hessian[0] * slope[1] - hessian[2] * slope[0]) / determinant;
}

/** The greatest curvature of a bilinear face at its centre, or up to twice that; 0 if it is flat. */
export function warpOf(cell: LoadedCell, flat: Flat): number {
  for (let k = 0; k < 3; k++) beside[k] = flat.centre[k] + flat.directions[3 + k] / 2;
  cell.tangentsAlong(flat, flat.centre, tangents);
  cell.tangentsAlong(flat, beside, nudged);
  const a = tripleAt(tangents, 0), b = tripleAt(tangents, 1), normal = cross(a, b);
  return 4 * Math.abs(dot(tripleAt(nudged, 0), normal)) * norm(a) * norm(b) / norm(normal) ** 3 ||
    0;
}
