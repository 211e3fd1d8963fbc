import type { Scratch } from "../../core/scratch.ts";
import { next, type Surface } from "./half_edges.ts";

/** A closed surface. What was added comes after the original ids and triangles. */
export interface ClosedSurface extends Surface {
  /** The first half-edge of the first triangle that fills a whole hole, if there is one. */
  readonly outerFace?: number;
}

/** Fills each hole of three edges with a lid, and each longer one with a fan about a new vertex. */
export function closeHoles(surface: Surface, scratch: Scratch): ClosedSurface {
  if (surface.boundaryEdgeCount === 0) return surface;
  const capacity = surface.triangles.length + 3 * surface.boundaryEdgeCount;
  const triangles = scratch.take(Int32Array, capacity), twins = scratch.take(Int32Array, capacity);
  triangles.set(surface.triangles);
  twins.set(surface.twins);
  const pair = (a: number, b: number): void => void (twins[twins[a] = b] = a);

  let end = surface.triangles.length, capCount = 0, outerFace: number | undefined;
  for (let edge = 0; (edge = surface.twins.indexOf(-1, edge)) >= 0; edge++) {
    if (twins[edge] >= 0) continue;
    const rim = rimFrom(edge, surface.twins), start = end;
    if (rim.length === 3) {
      outerFace ??= start;
      for (const side of rim.reverse()) {
        triangles[end] = triangles[next(side)];
        pair(side, end++);
      }
      continue;
    }
    for (const side of rim) {
      triangles[end] = triangles[next(side)];
      triangles[end + 1] = triangles[side];
      triangles[end + 2] = surface.idCount + capCount;
      pair(side, end);
      pair(end + 1, end === start ? start + 3 * rim.length - 1 : end - 1);
      end += 3;
    }
    capCount++;
  }
  return {
    triangles: triangles.subarray(0, end),
    twins: twins.subarray(0, end),
    idCount: surface.idCount + capCount,
    vertexCount: surface.vertexCount + capCount,
    boundaryEdgeCount: 0,
    outerFace,
  };
}

/** The boundary half-edges round one hole, in their own direction. */
function rimFrom(first: number, twins: Int32Array): number[] {
  const rim: number[] = [];
  let edge = first;
  do {
    rim.push(edge);
    edge = next(edge);
    while (twins[edge] >= 0) edge = next(twins[edge]);
  } while (edge !== first);
  return rim;
}
