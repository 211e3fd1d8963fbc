import { orient3d } from "robust-predicates";
import { ROUNDING, WELL_CONDITIONED } from "../../../wasm/box_tree_memory.ts";
import { crossExactly } from "./exact_crossing.ts";
import type { Facet } from "./facet.ts";

/**
 * Meets a triangle, edges and corners included. Every decision is an exact sign, which the cell on
 * the other side of an edge sees reversed, so nothing slips between them. A segment in the plane of
 * the triangle does not cross it.
 */
export function intersectTriangle(facet: Facet): void {
  const { xyz, weights, pointIds, segment: { from, to } } = facet;
  const sideA = sideOfEdge(xyz, 3, 6, from, to), sideB = sideOfEdge(xyz, 6, 0, from, to);
  if (sideA * sideB < 0) return;
  const sideC = sideOfEdge(xyz, 0, 3, from, to);
  if (sideA * sideC < 0 || sideB * sideC < 0) return;
  const start = sideOfPlane(xyz, from), end = sideOfPlane(xyz, to);
  if (start === end) return;

  const [t, slack] = solve(facet);
  const a = sideA && Math.max(0, weights[0]), b = sideB && Math.max(0, weights[1]);
  const c = sideC && Math.max(0, weights[2]), sum = a + b + c;
  weights[0] = a / sum;
  weights[1] = b / sum;
  weights[2] = c / sum;
  const isInside = sideA * sideB * sideC !== 0;
  const within = start === 0 ? 0 : end === 0 ? 1 : Math.max(0, Math.min(1, t));
  const { triangle } = facet.report(within, slack, isInside)!;
  if (!isInside) return;
  for (let k = 0; k < 3; k++) triangle[k] = pointIds[k];
  triangle.sort();
}

function sideOfEdge(
  v: Float64Array,
  i: number,
  j: number,
  p: Float64Array,
  q: Float64Array,
): number {
  // deno-fmt-ignore
  return Math.sign(orient3d(
    v[i], v[i + 1], v[i + 2], v[j], v[j + 1], v[j + 2], q[0], q[1], q[2], p[0], p[1], p[2],
  ));
}

function sideOfPlane(v: Float64Array, p: Float64Array): number {
  // deno-fmt-ignore
  return Math.sign(orient3d(
    p[0], p[1], p[2], v[3], v[4], v[5], v[6], v[7], v[8], v[0], v[1], v[2],
  ));
}

/** Sets the weights of the crossing and returns its parameter, to the last bit as the kernel does. */
function solve({ xyz, weights, segment }: Facet): [t: number, slack: number] {
  const { from, to, direction: d } = segment, { abs } = Math;
  const sx = from[0] - xyz[0], sy = from[1] - xyz[1], sz = from[2] - xyz[2];
  const ex = xyz[3] - xyz[0], ey = xyz[4] - xyz[1], ez = xyz[5] - xyz[2];
  const fx = xyz[6] - xyz[0], fy = xyz[7] - xyz[1], fz = xyz[8] - xyz[2];
  const nx = ey * fz - ez * fy, ny = ez * fx - ex * fz, nz = ex * fy - ey * fx;
  const det = -(d[0] * nx + d[1] * ny + d[2] * nz);
  const size = abs(ex) + abs(ey) + abs(ez) + abs(fx) + abs(fy) + abs(fz);
  const length = abs(d[0]) + abs(d[1]) + abs(d[2]), range = abs(sx) + abs(sy) + abs(sz);
  if (!(abs(det) >= WELL_CONDITIONED * ROUNDING * length * (range + size) * size)) {
    const t = crossExactly(xyz, from, to, weights);
    return [t, ROUNDING * t];
  }
  const mx = sy * d[2] - sz * d[1], my = sz * d[0] - sx * d[2], mz = sx * d[1] - sy * d[0];
  weights[1] = (fx * mx + fy * my + fz * mz) / det;
  weights[2] = -(ex * mx + ey * my + ez * mz) / det;
  weights[0] = 1 - weights[1] - weights[2];
  const t = (sx * nx + sy * ny + sz * nz) / det;
  return [t, ROUNDING * size * size * (range + abs(t) * length) / abs(det)];
}
