/** The record of how a surface was made into spheres, and the decoding that undoes it. */
import { FormatError } from "../../core/errors.ts";
import { next } from "../woods/half_edges.ts";
import type { Words } from "./bit_string.ts";
import { rebuild } from "./rebuild.ts";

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

/** Rebuilds the spheres of words with the right counts, reopens their holes and glues their seams. */
export function decodeSurface(words: Words, surgery: Surgery): Connectivity {
  const { caps, lids, seams, unusedPoints } = surgery, vertexCount = words.red.length / 2;
  const { triangles, capped } = rebuild(words, caps);
  const fillings = Int32Array.from([...capped, ...lids.map((lid) => 3 * lid)]).sort();
  const count = vertexCount - caps.length;
  if (seams.length === 0) {
    return { triangles: leaveOut(triangles, fillings), pointCount: count + unusedPoints };
  }
  const ids = glueSeams(surgery, findRims(triangles, fillings, count));
  let pointCount = 0;
  for (let vertex = 0; vertex < count; vertex++) {
    ids[vertex] = ids[vertex] === vertex ? pointCount++ : ids[ids[vertex]];
  }
  const glued = renumber(leaveOut(triangles, fillings), ids);
  return { triangles: glued, pointCount: pointCount + unusedPoints };
}

/** Removes the triangles that begin at the ascending `starts`, in place. */
function leaveOut(triangles: Int32Array, starts: Int32Array): Int32Array {
  let end = starts[0] ?? triangles.length;
  for (let i = 0; i < starts.length; i++) {
    const from = starts[i] + 3, to = i + 1 < starts.length ? starts[i + 1] : triangles.length;
    if (from >= to) continue;
    triangles.copyWithin(end, from, to);
    end += to - from;
  }
  return triangles.subarray(0, end);
}

function renumber(triangles: Int32Array, ids: Int32Array): Int32Array {
  for (let i = 0, { length } = triangles; i < length; i += 3) {
    const a = ids[triangles[i]], b = ids[triangles[i + 1]], c = ids[triangles[i + 2]];
    if (a === b || b === c || c === a) throw collapsed(a, b, c);
    triangles[i] = a;
    triangles[i + 1] = b;
    triangles[i + 2] = c;
  }
  return triangles;
}

function collapsed(...corners: number[]): FormatError {
  const found = corners.join(", ");
  return new FormatError(`Seams: expected three vertices in a triangle, found ${found}`);
}

/** Each vertex's neighbours along the boundary, or -1. */
interface Rims {
  readonly after: Int32Array;
  readonly before: Int32Array;
}

function findRims(triangles: Int32Array, fillings: Int32Array, vertexCount: number): Rims {
  const after = new Int32Array(vertexCount).fill(-1), before = after.slice();
  for (const first of fillings) {
    for (let edge = first; edge < first + 3; edge++) {
      const to = triangles[edge], from = triangles[next(edge)];
      if ((from | to) >= 0) before[after[from] = to] = from;
    }
  }
  return { after, before };
}

/** For each vertex, a lower one that it merges with, or itself. */
function glueSeams({ seams, caps }: Surgery, { after, before }: Rims): Int32Array {
  const ids = new Int32Array(after.length);
  for (let vertex = 0; vertex < ids.length; vertex++) ids[vertex] = vertex;
  for (let i = 0; i < seams.length; i += 3) {
    let one = withoutCaps(seams[i], caps), other = withoutCaps(seams[i + 1], caps);
    for (let step = 0; step <= seams[i + 2]; step++) {
      if (!(after[one] >= 0 && before[other] >= 0)) {
        throw new FormatError(
          `Seam ${i / 3}: expected two boundary vertices, found others ${step} edges on from ` +
            `${seams[i]} and ${seams[i + 1]}`,
        );
      }
      const a = lowest(ids, one), b = lowest(ids, other);
      ids[Math.max(a, b)] = Math.min(a, b);
      one = after[one];
      other = before[other];
    }
  }
  return ids;
}

function lowest(ids: Int32Array, vertex: number): number {
  while (ids[vertex] !== vertex) vertex = ids[vertex] = ids[ids[vertex]];
  return vertex;
}

/** The id of a vertex of the words once the caps are gone; -1 for a cap. */
function withoutCaps(vertex: number, caps: readonly number[]): number {
  let low = 0;
  for (let high = caps.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (caps[middle] < vertex) low = middle + 1;
    else high = middle;
  }
  return caps[low] === vertex ? -1 : vertex - low;
}
