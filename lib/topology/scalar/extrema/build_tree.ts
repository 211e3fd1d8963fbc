/** The merge tree of a slope, from the order in which its basins join. */
import { allocate } from "../../../core/shared_memory.ts";
import type { ThreadOptions } from "../../../parallel/run.ts";
import { sortByHeight } from "../heights.ts";
import type { Merges } from "./merges.ts";
import { Slope } from "./slope.ts";

/** Nodes come from the leaves up. Each but a root begins one arc, and arcs keep their order. */
export interface Tree {
  readonly vertices: Int32Array;
  /** The node above each, or -1. */
  readonly parents: Int32Array;
  readonly arcOfVertex: Int32Array;
}

/** `merged` is the slope as `mergeBasins` has left it. */
export function buildTree(merged: Slope, merges: Merges, options: ThreadOptions): Tree {
  const { neighbors, heights, sign } = merged, tops = findTops(merged);
  const nodeOf = allocate(Int32Array, heights.length).fill(-1);
  const unsorted = Int32Array.from(
    new Set([...merges.minima, ...merges.saddles, ...tops.values()]),
  );
  const vertices = sortByHeight(unsorted.sort(), (vertex) => heights[vertex], options);
  if (sign < 0) vertices.reverse();
  vertices.forEach((vertex, node) => nodeOf[vertex] = node);

  const parents = new Int32Array(vertices.length).fill(-1);
  const highest = parents.map((_, node) => node);
  const extend = (minimum: number, vertex: number): void => {
    const leaf = nodeOf[minimum], node = nodeOf[vertex];
    if (highest[leaf] !== node) parents[highest[leaf]] = node;
    highest[leaf] = node;
  };
  merges.saddles.forEach((saddle, k) => {
    extend(merges.minima[k], saddle);
    extend(merges.elders[k], saddle);
  });
  for (const [minimum, top] of tops) extend(minimum, top);

  const arcOfVertex = findArcs(new Slope(neighbors, heights, sign), { vertices, parents }, nodeOf);
  return { vertices, parents, arcOfVertex };
}

/** The highest vertex of each component, by its lowest. */
function findTops(merged: Slope): Map<number, number> {
  const tops = new Map<number, number>();
  for (let vertex = 0; vertex < merged.heights.length; vertex++) {
    const bottom = merged.bottom(vertex);
    if (merged.isBelow(tops.get(bottom) ?? bottom, vertex)) tops.set(bottom, vertex);
  }
  return tops;
}

/** A vertex lies above the leaf to which it descends, so its arc is found by climbing from there. */
function findArcs(
  slope: Slope,
  { vertices, parents }: Omit<Tree, "arcOfVertex">,
  nodeOf: Int32Array,
): Int32Array {
  const jumps = skewJumps(parents), arcOfNode = new Int32Array(parents.length);
  for (let node = 0, arcs = 0; node < parents.length; node++) {
    if (parents[node] >= 0) arcOfNode[node] = arcs++;
  }
  return nodeOf.map((_, vertex) => {
    let node = nodeOf[slope.bottom(vertex)];
    if (node < 0) return -1;
    const isPassed = (above: number): boolean =>
      parents[above] >= 0 && !slope.isBelow(vertex, vertices[above]);
    while (isPassed(parents[node])) node = isPassed(jumps[node]) ? jumps[node] : parents[node];
    return arcOfNode[node];
  });
}

/** One ancestor per node, at skew-binary distances, so that any climb takes logarithmic time. */
function skewJumps(parents: Int32Array): Int32Array {
  const jumps = parents.map((_, node) => node), depths = new Int32Array(parents.length);
  for (let node = parents.length - 1; node >= 0; node--) {
    const parent = parents[node];
    if (parent < 0) continue;
    const first = jumps[parent], second = jumps[first];
    depths[node] = depths[parent] + 1;
    jumps[node] = depths[parent] - depths[first] === depths[first] - depths[second]
      ? second
      : parent;
  }
  return jumps;
}
