import { magnitudeOf, roundingDistance } from "../../../cells/tolerance.ts";
import type { Facet } from "./facet.ts";
import { dot, unit } from "./hits.ts";

const start = new Float64Array(3), edge = new Float64Array(3);

/** Meets a straight edge or a vertex where the segment is closest, if that is within its radius. */
export function intersectEdge(facet: Facet): void {
  const { xyz, weights, cornerCount, segment: { from, direction, length, radius } } = facet;
  for (let k = 0; k < 3; k++) {
    start[k] = xyz[k] - from[k];
    edge[k] = xyz[3 * (cornerCount - 1) + k] - xyz[k];
  }
  const squared = length * length, edgeSquared = dot(edge, edge);
  const level = ratio(dot(start, direction), squared), rise = ratio(dot(edge, direction), squared);
  // Seen along the segment, the closest point of the edge is the foot of a perpendicular.
  let towards = 0, across = 0;
  for (let k = 0; k < 3; k++) {
    const sideways = edge[k] - rise * direction[k];
    towards -= (start[k] - level * direction[k]) * sideways;
    across += sideways * sideways;
  }
  const isParallel = across <= 1e-28 * edgeSquared;
  let along = isParallel ? +(rise < 0) : unit(towards / across), t = level + along * rise;
  if (t < 0 || t > 1) {
    t = unit(t);
    along = unit(ratio(t * dot(direction, edge) - dot(start, edge), edgeSquared));
    t = unit(level + along * rise);
  }
  let gap = 0;
  for (let k = 0; k < 3; k++) gap += (start[k] + along * edge[k] - t * direction[k]) ** 2;
  const range = Math.sqrt(dot(start, start)) + Math.sqrt(edgeSquared);
  const rounding = roundingDistance(range, magnitudeOf(facet.cell.box));
  if (!(Math.sqrt(gap) <= radius + rounding)) return;
  weights[1] = along;
  weights[0] = 1 - along;
  const steepness = isParallel ? 1 : Math.sqrt(edgeSquared / across);
  facet.report(t, ratio(rounding * steepness, length), false);
}

function ratio(part: number, whole: number): number {
  return whole > 0 ? part / whole : 0;
}
