/** How the faces of a surface meet. A half-edge is named by the entry of `connectivity` it leaves. */
import { invert } from "../../algorithms/invert_lists.ts";
import type { Lists } from "../../algorithms/lists.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, isCurvedType } from "../../cells/cell_types.ts";
import { HIDDEN } from "../../cells/ghosts.ts";
import type { Element } from "../../cells/reference/element.ts";
import { elementOf } from "../../cells/reference/elements.ts";
import { allocate } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";

/** All but `stars` have one value per entry of `connectivity`. */
export interface HalfEdges {
  readonly arrays: CellArrays;
  /** The face of each entry; -1 in hidden cells and in those that are no faces. */
  readonly cells: Int32Array;
  /** The entries after and before it around the face; -1 for one that is not on a face's rim. */
  readonly next: Int32Array;
  readonly previous: Int32Array;
  /** The next of the half-edges between the same two points, in a cycle; -1 if it has no length. */
  readonly mates: Int32Array;
  /** The entries of each point, ascending. */
  readonly stars: Lists;
}

export const CHUNK = 1 << 13;

export function buildHalfEdges(arrays: CellArrays, threads?: number): HalfEdges {
  const { connectivity: values, positions, cellTypes } = arrays, count = values.length;
  const stars = invert({ width: 1, count, values }, positions.length / 3, { threads });
  const [cells, next, previous, mates] = [0, 1, 2, 3].map(() => allocate(Int32Array, count));
  const edges = { arrays, cells, next, previous, mates, stars };
  runParallel(linkRims, edges, { count: cellTypes.length, chunkSize: CHUNK, threads });
  runParallel(findMates, edges, { count, chunkSize: 4 * CHUNK, threads });
  return edges;
}

/** Whether exactly two faces share the half-edge. */
export function isManifold(mates: Int32Array, edge: number): boolean {
  const mate = mates[edge];
  return mate >= 0 && mate !== edge && mates[mate] === edge;
}

export const linkRims = defineKernel(import.meta.url, "linkRims", (edges: HalfEdges) => {
  const { arrays, cells, next, previous } = edges, { cellTypes, offsets, ghosts } = arrays;
  return (begin, end) => {
    for (const array of [cells, next, previous]) array.fill(-1, offsets[begin], offsets[end]);
    for (let cell = begin; cell < end; cell++) {
      if (CELL_DIMENSIONS[cellTypes[cell]] !== 2 || ghosts?.[cell] === HIDDEN) continue;
      const first = offsets[cell], size = offsets[cell + 1] - first;
      for (let k = 0; k < size; k++) cells[first + k] = cell;
      const rim = isCurvedType(cellTypes[cell]) ? rimOf(elementOf(arrays, cell)) : undefined;
      const length = rim ? rim.length : size;
      for (let k = 0, from = first + (rim ? rim[length - 1] : length - 1); k < length; k++) {
        const to = first + (rim ? rim[k] : k);
        next[from] = to;
        previous[to] = from;
        from = to;
      }
    }
  };
});

const rims = new Map<Element, number[]>();

/** The nodes on the edges of a curved face, in order around it. */
function rimOf(element: Element): number[] {
  if (!rims.has(element)) {
    const { cornerCount, edges } = element, rim: number[] = [];
    for (let from = 0; from < cornerCount; from++) {
      const to = (from + 1) % cornerCount;
      const edge = edges.find((nodes) => nodes.includes(from) && nodes.includes(to))!;
      rim.push(from, ...edge[0] === from ? edge.slice(2) : edge.slice(2).reverse());
    }
    rims.set(element, rim);
  }
  return rims.get(element)!;
}

export const findMates = defineKernel(import.meta.url, "findMates", (edges: HalfEdges) => {
  const { arrays: { connectivity }, next, previous, mates, stars: { offsets, values } } = edges;
  return (begin, end) => {
    for (let edge = begin; edge < end; edge++) {
      const from = connectivity[edge], to = next[edge] < 0 ? from : connectivity[next[edge]];
      mates[edge] = -1;
      if (from === to) continue;
      // Searching the smaller star keeps the apex of a large fan from costing its square.
      const isFromSmaller = offsets[from + 1] - offsets[from] <= offsets[to + 1] - offsets[to];
      const pivot = isFromSmaller ? from : to, other = isFromSmaller ? to : from;
      // As unsigned numbers, the distances ahead of this half-edge wrap round to those before it.
      let mate = edge;
      for (let i = offsets[pivot]; i < offsets[pivot + 1]; i++) {
        const out = values[i], back = previous[out];
        if (back < 0) continue;
        if (connectivity[next[out]] === other && out - edge - 1 >>> 0 < mate - edge - 1 >>> 0) {
          mate = out;
        }
        if (connectivity[back] === other && back - edge - 1 >>> 0 < mate - edge - 1 >>> 0) {
          mate = back;
        }
      }
      mates[edge] = mate;
    }
  };
});
