/**
 * Half-edge `3t + k` runs from corner k of triangle t to the next corner, so `triangles[h]` is its
 * origin. Its twin runs the other way in the neighbouring triangle.
 */
import { countsToOffsets } from "../../algorithms/prefix_sums.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import type { Scratch } from "../../core/scratch.ts";

/** An oriented manifold triangle mesh. */
export interface Surface {
  readonly triangles: Int32Array;
  /** The twin of every half-edge; -1 on the boundary. */
  readonly twins: Int32Array;
  /** Vertex ids are below this. */
  readonly idCount: number;
  /** How many ids the triangles use. */
  readonly vertexCount: number;
  readonly boundaryEdgeCount: number;
}

export function next(edge: number): number {
  return edge + 1 - 3 * +(edge % 3 === 2);
}

export function previous(edge: number): number {
  return edge - 1 + 3 * +(edge % 3 === 0);
}

/** Pairs the half-edges in linear time, and refuses what is not an oriented manifold. */
export function toSurface(triangles: Int32Array, idCount: number, scratch: Scratch): Surface {
  const ends = scratch.take(Int32Array, idCount).fill(0);
  const corners = scratch.take(Int32Array, triangles.length);
  const twins = scratch.take(Int32Array, triangles.length);
  const slotTo = scratch.take(Int32Array, idCount).fill(-1);
  groupByVertex(triangles, ends, corners);
  // For each corner of one vertex: the half-edge in, then the slot of the next corner round.
  let turns = new Int32Array(16);
  let vertexCount = 0, boundaryEdgeCount = 0;
  for (let vertex = 0, start = 0; vertex < idCount; start = ends[vertex++]) {
    const count = ends[vertex] - start;
    if (count === 0) continue;
    if (count > turns.length) turns = new Int32Array(2 * count);
    vertexCount++;
    // An entry of `slotTo` below `start` was left by an earlier vertex.
    for (let i = 0; i < count; i++) {
      const corner = corners[start + i], first = 3 * (corner >>> 2), k = corner & 3;
      const target = triangles[first + ((0b001001 >> 2 * k) & 3)];
      if (slotTo[target] >= start) throw edgeError(triangles, vertex, target);
      slotTo[target] = start + i;
      corners[start + i] = first + k;
      turns[i] = first + ((0b010010 >> 2 * k) & 3);
    }
    let openEnds = 0;
    for (let i = 0; i < count; i++) {
      const arriving = turns[i], slot = slotTo[triangles[arriving]];
      turns[i] = slot - start;
      if (slot >= start) twins[arriving] = corners[slot];
      else {
        twins[arriving] = -1;
        openEnds++;
      }
    }
    boundaryEdgeCount += openEnds;
    if (!isOneFan(turns, count, openEnds)) {
      throw fanError(triangles, vertex, corners.subarray(start, start + count));
    }
  }
  return { triangles, twins, idCount, vertexCount, boundaryEdgeCount };
}

/** Lists the corners of each vertex, as 4t + k so that no division is needed to take them apart. */
function groupByVertex(triangles: Int32Array, ends: Int32Array, corners: Int32Array): void {
  for (let edge = 0; edge < triangles.length; edge += 3) {
    const a = triangles[edge], b = triangles[edge + 1], c = triangles[edge + 2];
    if (a === b || b === c || c === a) {
      throw new InvalidMeshError(
        `Triangle ${edge / 3} must have three different vertices, found ${a}, ${b}, ${c}`,
      );
    }
    ends[a]++;
    ends[b]++;
    ends[c]++;
  }
  countsToOffsets(ends);
  for (let edge = 0, corner = 0; edge < triangles.length; edge += 3, corner += 4) {
    corners[ends[triangles[edge]]++] = corner;
    corners[ends[triangles[edge + 1]]++] = corner + 1;
    corners[ends[triangles[edge + 2]]++] = corner + 2;
  }
}

/** Turning about a vertex must meet all its corners. A negative turn is the boundary. */
function isOneFan(turns: Int32Array, count: number, openEnds: number): boolean {
  let first = 0, met = 1;
  // A single open fan begins at the one corner that no turn leads to.
  for (let i = 0; openEnds === 1 && i < count; i++) first ^= i ^ Math.max(0, turns[i]);
  // An edge that arrives twice can lead into a cycle that misses the first corner.
  for (let i = turns[first]; i >= 0 && i !== first && met <= count; i = turns[i]) met++;
  return met === count;
}

/** Blames an edge that arrives twice if there is one, else the vertex. */
function fanError(triangles: Int32Array, vertex: number, corners: Int32Array): InvalidMeshError {
  const sources = corners.map((corner) => triangles[previous(corner)]).sort();
  const repeated = sources.find((source, i) => source === sources[i - 1]);
  return repeated !== undefined ? edgeError(triangles, repeated, vertex) : new InvalidMeshError(
    `Vertex ${vertex} is not manifold: its ${corners.length} triangles must form one fan, ` +
      "found several",
  );
}

function edgeError(triangles: Int32Array, from: number, to: number): InvalidMeshError {
  const users: number[] = [];
  for (let edge = 0; edge < triangles.length; edge++) {
    const a = triangles[edge], b = triangles[next(edge)];
    if ((a === from && b === to) || (a === to && b === from)) users.push(Math.floor(edge / 3));
  }
  const edge = `The edge from vertex ${from} to vertex ${to}`;
  return new InvalidMeshError(
    users.length > 2
      ? `${edge} is not manifold: it must lie in one or two triangles, found ${users.length} ` +
        `(${users.slice(0, 8).join(", ")}${users.length > 8 ? ", ..." : ""})`
      : `${edge} is inconsistently oriented: triangles ${users.join(" and ")} must run along it ` +
        `in opposite directions, found the same`,
  );
}
