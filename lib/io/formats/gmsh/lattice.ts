/**
 * The order of nodes in Gmsh: corners, then the inside of each edge, of each face, and of the
 * solid. The inside of a face or solid is numbered like a smaller element of the same shape.
 */

/** The shapes of Gmsh's elements. */
export type Shape = "line" | "triangle" | "quad" | "tetra" | "hexahedron" | "wedge" | "pyramid";

type Point = number[];

interface Outline {
  readonly dimension: number;
  readonly corners: Point[];
  readonly edges: number[][];
  readonly faces: number[][];
}

/** Each word is a point of the unit cell, or the corners of an edge or a face. */
function outline(dimension: number, ...lists: string[]): Outline {
  const [corners, edges = [], faces = []] = lists
    .map((words) => words.split(" ").map((word) => Array.from(word, Number)));
  return { dimension, corners, edges, faces };
}

/** The corners, edges and faces of each shape, in Gmsh's order and directions. */
export const SHAPES: Record<Shape, Outline> = {
  line: outline(1, "000 100", "01"),
  triangle: outline(2, "000 100 010", "01 12 20"),
  quad: outline(2, "000 100 110 010", "01 12 23 30"),
  tetra: outline(3, "000 100 010 001", "01 12 20 30 32 31", "021 013 032 312"),
  hexahedron: outline(
    3,
    "000 100 110 010 001 101 111 011",
    "01 03 04 12 15 23 26 37 45 47 56 67",
    "0321 0154 0473 1265 2376 4567",
  ),
  wedge: outline(
    3,
    "000 100 010 001 101 011",
    "01 02 03 12 14 25 34 35 45",
    "021 345 0143 0352 1254",
  ),
  pyramid: outline(3, "000 100 110 010 001", "01 03 04 12 14 23 24 34"),
};

/** The nodes of a complete element, as whole numbers from 0 to `order` along each axis. */
export function gmshLattice(shape: Shape, order: number): Point[] {
  if (order <= 0) return order === 0 ? [[0, 0, 0]] : [];
  const { corners, edges, faces } = SHAPES[shape];
  /** `i` steps from corner `a` towards corner `b`, and `j` towards `c`. */
  const step = (a: number, b: number, i: number, c = a, j = 0): Point =>
    corners[a].map((x, axis) =>
      order * x + i * (corners[b][axis] - x) + j * (corners[c][axis] - x)
    );
  return [
    ...corners.map((_, a) => step(a, a, 0)),
    ...edges.flatMap(([a, b]) => Array.from({ length: order - 1 }, (_, i) => step(a, b, i + 1))),
    ...faces.flatMap((face) =>
      inside(face.length === 3 ? "triangle" : "quad", order)
        .map(([i, j]) => step(face[0], face[1], i, face.at(-1), j))
    ),
    ...inside(shape, order),
  ];
}

function inside(shape: Shape, order: number): Point[] {
  if (shape === "line") return [];
  if (shape === "wedge") {
    const layers = gmshLattice("line", order - 2);
    return inside("triangle", order).flatMap(([i, j]) => layers.map(([k]) => [i, j, k + 1]));
  }
  const { dimension, corners } = SHAPES[shape], isSimplex = corners.length === dimension + 1;
  return gmshLattice(shape, order - (isSimplex ? dimension + 1 : 2))
    .map((point) => point.map((x, axis) => x + +(axis < dimension)));
}
