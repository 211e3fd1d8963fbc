import { BLACK, BLUE, type Parents, RED } from "./parents.ts";

/**
 * Schnyder's drawing of one component on the grid from 0 to n - 2 (Embedding planar graphs on the
 * grid, 1990). The three paths from a vertex to the roots bound three regions. Its coordinate of a
 * colour counts the vertices of the region opposite that root, less one of the two bounding paths.
 */
export function gridDrawing(parents: Parents): { x: Int32Array; y: Int32Array } {
  const n = parents[RED].length;
  // Calls `visit` on the inner vertices, each after its parent of that colour, or before.
  const traverseTree = (
    color: number,
    fromRoot: boolean,
    visit: (v: number, parent: number) => void,
  ) => {
    const ascending = (color !== BLACK) === fromRoot;
    for (let i = 2; i < n - 1; i++) {
      const vertex = ascending ? i : n - i;
      visit(vertex, parents[color][vertex]);
    }
  };
  const sumsToRoot = (color: number, weights: Int32Array): Int32Array => {
    const sums = weights.slice();
    traverseTree(color, true, (vertex, parent) => sums[vertex] += sums[parent]);
    return sums;
  };
  const ones = new Int32Array(n).fill(1), roots = [0, 1, n - 1];
  const coordinate = (color: number): Int32Array => {
    const after = (color + 1) % 3, before = (color + 2) % 3, subtrees = ones.slice();
    traverseTree(color, false, (vertex, parent) => subtrees[parent] += subtrees[vertex]);
    // The region is made of the subtrees of this colour that hang from its two paths.
    const one = sumsToRoot(after, subtrees), other = sumsToRoot(before, subtrees);
    const path = sumsToRoot(before, ones);
    const values = subtrees.map((size, v) => one[v] + other[v] - size - path[v]);
    values[roots[color]] = n - 2;
    values[roots[after]] = 0;
    values[roots[before]] = 1;
    return values;
  };
  return { x: coordinate(BLUE), y: coordinate(BLACK) };
}
