import { FormatError } from "../core/errors.ts";
import { next } from "./half_edges.ts";

/** What turns the spheres that two words describe back into the mesh, in the words' numbering. */
export interface Surgery {
  /** The vertices that were added to close holes, ascending. */
  readonly caps: readonly number[];
  /** The triangles that were added to close holes of three edges, ascending. */
  readonly lids: readonly number[];
  /** Triples: two vertices to merge, and along how many boundary edges to go on merging. */
  readonly seams: readonly number[];
  /** How many points no triangle uses. */
  readonly unusedPoints: number;
}

export const NO_SURGERY: Surgery = { caps: [], lids: [], seams: [], unusedPoints: 0 };

/** Triangles, and how many points their mesh has. */
export interface Connectivity {
  readonly triangles: Int32Array;
  readonly pointCount: number;
}

/** Reopens the holes and glues the seams of `triangles`, in place. */
export function undoSurgery(
  triangles: Int32Array,
  vertexCount: number,
  { caps, lids, seams, unusedPoints }: Surgery,
): Connectivity {
  if (caps.length + lids.length + seams.length === 0) {
    return { triangles, pointCount: vertexCount + unusedPoints };
  }
  // For each vertex, a lower one that it merges with, or itself; -1 for a cap.
  const ids = new Int32Array(vertexCount);
  for (let vertex = 0; vertex < vertexCount; vertex++) ids[vertex] = vertex;
  for (const cap of caps) ids[cap] = -1;
  if (seams.length > 0) glueSeams(seams, findRims(triangles, ids, lids), ids);
  let count = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    if (ids[vertex] >= 0) ids[vertex] = ids[vertex] === vertex ? count++ : ids[ids[vertex]];
  }
  let end = 0, start = 0;
  for (const stop of [...lids, triangles.length / 3]) {
    end = renumber(triangles, ids, 3 * start, 3 * stop, end);
    start = stop + 1;
  }
  return { triangles: triangles.subarray(0, end), pointCount: count + unusedPoints };
}

/** Moves the triangles from `start` to `stop` that touch no cap down to `end`, in their new ids. */
function renumber(
  triangles: Int32Array,
  ids: Int32Array,
  start: number,
  stop: number,
  end: number,
): number {
  for (let i = start; i < stop; i += 3) {
    const a = ids[triangles[i]], b = ids[triangles[i + 1]], c = ids[triangles[i + 2]];
    if ((a | b | c) < 0) continue;
    if (a === b || b === c || c === a) {
      throw new FormatError(`Seams: expected three vertices in a triangle, found ${a}, ${b}, ${c}`);
    }
    triangles[end++] = a;
    triangles[end++] = b;
    triangles[end++] = c;
  }
  return end;
}

/** Each vertex's neighbours along the boundary, or -1. */
interface Rims {
  readonly after: Int32Array;
  readonly before: Int32Array;
}

function findRims(triangles: Int32Array, ids: Int32Array, lids: readonly number[]): Rims {
  const after = new Int32Array(ids.length).fill(-1), before = after.slice();
  for (const first of [...lids.map((lid) => 3 * lid), ...capTriangles(triangles, ids)]) {
    for (let edge = first; edge < first + 3; edge++) {
      const to = triangles[edge], from = triangles[next(edge)];
      if (ids[from] >= 0 && ids[to] >= 0) before[after[from] = to] = from;
    }
  }
  return { after, before };
}

function capTriangles(triangles: Int32Array, ids: Int32Array): number[] {
  const starts: number[] = [];
  for (let i = 0; i < triangles.length; i += 3) {
    if ((ids[triangles[i]] | ids[triangles[i + 1]] | ids[triangles[i + 2]]) < 0) starts.push(i);
  }
  return starts;
}

function glueSeams(seams: readonly number[], { after, before }: Rims, ids: Int32Array): void {
  const lowest = (vertex: number): number => {
    while (ids[vertex] !== vertex) vertex = ids[vertex] = ids[ids[vertex]];
    return vertex;
  };
  for (let i = 0; i < seams.length; i += 3) {
    let one = seams[i], other = seams[i + 1];
    for (let step = 0; step <= seams[i + 2]; step++) {
      if (!(after[one] >= 0 && before[other] >= 0)) {
        throw new FormatError(
          `Seam ${i / 3}: expected two boundary vertices, found ${one} and ${other}`,
        );
      }
      const a = lowest(one), b = lowest(other);
      ids[Math.max(a, b)] = Math.min(a, b);
      one = after[one];
      other = before[other];
    }
  }
}
