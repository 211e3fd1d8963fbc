import { cross, dot, minus, tripleAt } from "../../geometry/vectors.ts";
import type { Element } from "./element.ts";

type Point = [number, number, number];

/** Finds nodes by their place on the lattice of the element's degrees; -1 where there is none. */
export function nodeFinder({ nodes, nodeCount, degrees }: Element): (ijk: Point) => number {
  // Twelfths of a step tell apart the nodes at the centres of triangles and tetrahedra too.
  const name = (ijk: number[]): string => ijk.map((steps) => Math.round(12 * steps)).join();
  const byName = new Map(Array.from({ length: nodeCount }, (_, node) => [
    name(tripleAt(nodes, node).map((c, axis) => c * degrees[axis])),
    node,
  ]));
  return (ijk) => byName.get(name(ijk)) ?? -1;
}

/**
 * Freudenthal's subdivision of a simplex, positively oriented. In the coordinates i + j + k, j + k
 * and k, each piece is a path across a lattice cube that takes one step along every axis.
 */
function subSimplices(axes: number, order: number): Point[][] {
  let paths = Array.from({ length: order ** axes }, (_, cube): Point[] => [
    [cube % order, Math.floor(cube / order) % order, Math.floor(cube / order / order)],
  ]);
  for (let step = 0; step < axes; step++) {
    paths = paths.flatMap((path) =>
      [0, 1, 2].filter((axis) => axis < axes && path[step][axis] === path[0][axis])
        .map((axis) => [...path, path[step].with(axis, path[step][axis] + 1) as Point])
    );
  }
  return paths.map((path) => path.map(([a, b, c]): Point => [a - b, b - c, c]))
    .filter((corners) => corners.flat().every((steps) => steps >= 0))
    .map(([first, ...others]) => {
      const [a, b = [0, 1, 0], c = [0, 0, 1]] = others.map((corner) => minus(corner, first));
      return [first, ...dot(cross(a, b), c) > 0 ? others : others.toReversed()];
    });
}

/** The six triangles round the centre node of a triangle of order 2. */
function fan(): Point[][] {
  const rim: Point[] = [[0, 0, 0], [1, 0, 0], [2, 0, 0], [1, 1, 0], [0, 2, 0], [0, 1, 0]];
  return rim.map((point, i) => [point, rim[(i + 1) % 6], [2 / 3, 2 / 3, 0]]);
}

/**
 * The cells of type `element.linear` between the nodes: [sub-cell][corner], as node indices.
 * Undefined if the nodes do not fill a lattice.
 */
export function linearSubCells(element: Element): number[][] | undefined {
  const { linear, degrees, domain: { simplexAxes } } = element, find = nodeFinder(element);
  if (!element.isCurved) return [[...Array(element.nodeCount).keys()]];
  const hasCentres = simplexAxes === 2 && element.space.degrees[0] > degrees[0];
  const simplices = hasCentres ? fan() : subSimplices(simplexAxes, degrees[0]);
  const [, rows, layers] = degrees.map((order, axis) => axis < simplexAxes ? 1 : order || 1);
  const cells = Array.from({ length: rows * layers }).flatMap((_, box) =>
    simplices.map((simplex) =>
      Array.from({ length: linear.nodeCount }, (_, node) => {
        const corner = tripleAt(linear.nodes, node);
        const [i, j, k] = simplex[corner.slice(0, simplexAxes).indexOf(1) + 1];
        const [, up, out] = corner.map((c, axis) => axis < simplexAxes ? 0 : c);
        return find([i, j + up + box % rows, k + out + Math.floor(box / rows)]);
      })
    )
  );
  const used = new Set(cells.flat());
  return used.has(-1) || used.size < element.nodeCount ? undefined : cells;
}
