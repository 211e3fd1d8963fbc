/** Tells where the map of a cell is close to folding over, so that roots need care. */
import type { Patch } from "../basis/bezier_patch.ts";
import { appendNormal, spanOf } from "../basis/tangent_frame.ts";

/** A patch is clear of folds if its least Jacobian is over this share of its greatest. */
const EVEN = 0.5;
/** The same for volumes spanned by edges from different corners, which spread more widely. */
const EVEN_EDGES = 0.2;
/** A smaller Jacobian, as a share of the box on the tangents' lengths, is a rounded zero. */
const COLLAPSED = 1e-13;

/** Where the four edges along r, s and t begin in a net of eight points. */
const R_EDGES = [0, 6, 12, 18], S_EDGES = [0, 3, 12, 15], T_EDGES = [0, 3, 6, 9];

/** [parametric axis][xyz] */
const tangents = new Float64Array(9);

/**
 * Whether the map may fold in or near a patch, so that a point of it can have a second preimage
 * close by. It compares Jacobians, and so takes no notice of how thin the patch is.
 */
export function isNearFold(patch: Patch): boolean {
  const { dimension } = patch.flat;
  if (dimension === 3 && patch.length === 24) return hasUnevenEdges(patch.net);
  if (dimension === 2) setNormal(patch);
  let least = Infinity, most = -Infinity, box = 0;
  for (let corner = 0; corner < 1 << dimension; corner++) {
    let lengths = 1;
    for (let axis = 0; axis < dimension; axis++) lengths *= setTangent(patch, corner, axis);
    const span = spanOf(tangents, dimension === 1 ? 1 : 3);
    least = Math.min(least, span);
    most = Math.max(most, span);
    box = Math.max(box, lengths);
  }
  return isUneven(least, most, EVEN, box);
}

/**
 * A trilinear patch can twist between corners that agree. Its tangents are blends of its edges, so
 * it is one to one if every choice of an edge along each axis spans a volume of the same sign.
 */
function hasUnevenEdges(net: Float64Array): boolean {
  let least = Infinity, most = -Infinity, box = 0;
  for (const r of R_EDGES) {
    const along = setStep(net, r, 3, 0);
    for (const s of S_EDGES) {
      const across = along * setStep(net, s, 6, 1);
      for (const t of T_EDGES) {
        box = Math.max(box, across * setStep(net, t, 12, 2));
        const span = spanOf(tangents, 3);
        least = Math.min(least, span);
        most = Math.max(most, span);
      }
    }
  }
  return isUneven(least, most, EVEN_EDGES, box);
}

function isUneven(least: number, most: number, share: number, box: number): boolean {
  const greatest = Math.max(most, -least);
  return most - least > (1 - share) * greatest && greatest > COLLAPSED * box;
}

/** Takes the step of the net along an axis at the corner with those bits. Returns its 1-norm. */
function setTangent(patch: Patch, corner: number, axis: number): number {
  const stride = patch.stride(axis);
  let from = corner >> axis & 1 ? -stride : 0;
  for (let k = 0; k < 3; k++) if (corner >> k & 1) from += patch.stride(k + 1) - patch.stride(k);
  return setStep(patch.net, from, stride, axis);
}

function setStep(net: Float64Array, from: number, stride: number, axis: number): number {
  let length = 0;
  for (let k = 0; k < 3; k++) {
    length += Math.abs(tangents[3 * axis + k] = net[from + stride + k] - net[from + k]);
  }
  return length;
}

/** As a third tangent, the unit normal of its chords gives the Jacobian of a surface a sign. */
function setNormal(patch: Patch): void {
  patch.chords(tangents);
  appendNormal(tangents);
  const area = spanOf(tangents, 2);
  for (let k = 6; k < 9; k++) tangents[k] /= area;
}
