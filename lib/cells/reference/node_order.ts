import { CellType } from "../cell_types.ts";
import type { Degrees, Element } from "./element.ts";

/** A lattice point (i, j, k). */
type Point = readonly number[];

function stepsBetween(from: Point, to: Point): number {
  return Math.max(...from.map((c, axis) => Math.abs(to[axis] - c)));
}

/** `point` moved by `count` lattice steps in the direction from `from` to `to`. */
function shift(point: Point, from: Point, to: Point, count = 1): Point {
  return point.map((c, axis) => c + count * Math.sign(to[axis] - from[axis]));
}

/** The points strictly inside the segment, rectangle or box from `origin` to each of `ends`. */
function insideBox(origin: Point, ...ends: Point[]): Point[] {
  return ends.reduce(
    (points, end) =>
      Array.from({ length: stepsBetween(origin, end) - 1 }, (_, i) => i + 1)
        .flatMap((count) => points.map((point) => shift(point, origin, end, count))),
    [origin],
  );
}

const SIMPLEX_EDGES = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
const TETRA_FACES = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];

/** Triangles and tetrahedra are numbered like an onion: the skin, then a smaller one within. */
function wholeSimplex(corners: Point[]): Point[] {
  if (stepsBetween(corners[0], corners[1]) === 0) return [corners[0]];
  const isSolid = corners.length === 4;
  return [
    ...corners,
    ...SIMPLEX_EDGES.slice(0, isSolid ? 6 : 3).flatMap(([a, b]) =>
      insideBox(corners[a], corners[b])
    ),
    ...(isSolid ? TETRA_FACES : []).flatMap((face) => insideSimplex(face.map((c) => corners[c]))),
    ...insideSimplex(corners),
  ];
}

function insideSimplex(corners: Point[]): Point[] {
  if (stepsBetween(corners[0], corners[1]) < corners.length) return [];
  return wholeSimplex(
    corners.map((own) => corners.reduce((point, other) => shift(point, own, other), own)),
  );
}

/** The triangles of a wedge are numbered row by row instead. */
function insideLayer(order: number, k: number): Point[] {
  return insideBox([0, 0, k], [order, 0, k], [0, order, k]).filter(([i, j]) => i + j < order);
}

/**
 * Layer k of a pyramid has i and j up to the order less k. VTK has no order for these nodes. This
 * one extends that of its fixed pyramids: corners, edges, the base, the triangles, then the layers.
 */
function wholePyramid({ edges, faces }: Element, order: number): Point[] {
  const corners = [[0, 0, 0], [order, 0, 0], [order, order, 0], [0, order, 0], [0, 0, order]];
  const at = (ids: readonly number[], steps: Point): Point =>
    [0, 1, 2].map((axis) =>
      ids.reduce((sum, id, i) => sum + steps[i] * corners[id][axis], 0) / order
    );
  const inner = Array.from({ length: order - 1 }, (_, i) => i + 1);
  const inTriangle = insideSimplex([[order, 0, 0], [0, order, 0], [0, 0, order]]);
  const layer = (k: number): Point[] => insideBox([0, 0, k], [order - k, 0, k], [0, order - k, k]);
  return [
    ...corners,
    ...edges.flatMap((edge) => inner.map((steps) => at(edge, [order - steps, steps]))),
    ...layer(0),
    ...faces.slice(1).flatMap((face) => inTriangle.map((steps) => at(face, steps))),
    ...inner.flatMap(layer),
  ];
}

/** The lattice points of a Lagrange or Bézier cell in VTK's order: corners, edges, faces, interior. */
export function lagrangeNodeOrder(linear: Element, degrees: Degrees): Point[] {
  const corners = Array.from(
    { length: linear.nodeCount },
    (_, node) => degrees.map((order, axis) => order * linear.nodes[3 * node + axis]),
  );
  // Each word names a corner, then the corners that span an edge, face or body from it.
  const boxes = (words: string): Point[] =>
    words.split(" ").flatMap((word) => {
      const [origin, ...ends] = Array.from(word, (digit) => corners[+digit]);
      return insideBox(origin, ...ends);
    });
  const [order, , height] = degrees;
  switch (linear.type) {
    case CellType.line:
      return [...corners, ...boxes("01")];
    case CellType.quad:
      return [...corners, ...boxes("01 12 32 03 013")];
    case CellType.hexahedron:
      return [
        ...corners,
        ...boxes("01 12 32 03 45 56 76 47 04 15 26 37 034 125 014 327 013 457 0134"),
      ];
    case CellType.wedge:
      return [
        ...corners,
        ...boxes("01 12 20 34 45 53 03 14 25"),
        ...insideLayer(order, 0),
        ...insideLayer(order, height),
        ...boxes("013 124 205"),
        ...boxes("03").flatMap(([, , k]) => insideLayer(order, k)),
      ];
    case CellType.pyramid:
      return wholePyramid(linear, order);
    default:
      return wholeSimplex(corners);
  }
}
