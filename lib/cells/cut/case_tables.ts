/**
 * What a clip leaves of a simplex, for every way that its corners can lie below, on or above it.
 *
 * The corners are numbered by rising point id, and the points of a piece are ranked: corners
 * first, then crossings by their edge's two ends. Each piece is cut into cones from its first
 * point, and so is each of its faces. Neighbours rank the points they share alike, so they agree on
 * every diagonal, and so do the two sides of a clip.
 */

/** The part where values are at least the level, the rest, both, or the surface between them. */
export type Part = KeptPart | "level";
/** A part that has the dimension of its cells. */
export type KeptPart = "above" | "below" | "both";

/**
 * Row 2 Σ (0 below, 1 on, 2 above) · 3^corner has the entries `starts[row]` up to `starts[row + 1]`
 * of `points`: [simplex][corner], each 4i + j for the crossing of edge i < j or 4i + i for corner i.
 * Simplices are oriented like the one that is cut; in the following row they are turned over.
 */
export interface CaseTable {
  readonly starts: Int32Array;
  readonly points: Uint8Array;
}

type Point = readonly [i: number, j: number];

/**
 * How to sort four corners, by the bits of the pairs 01, 02, 12, 03, 13, 23 that are out of order:
 * two bits for each corner in turn, then bit 8 if sorting turns the simplex over.
 */
export const SORTINGS: Uint16Array = Uint16Array.from({ length: 64 }, (_, inversions) => {
  const isInverted = (i: number, j: number): number => inversions >> (j * (j - 1) / 2 + i) & 1;
  const order = [0, 1, 2, 3].sort((a, b) =>
    a < b ? 2 * isInverted(a, b) - 1 : 1 - 2 * isInverted(b, a)
  );
  const parity = [0, 1, 2, 3, 4, 5].reduce((sum, bit) => sum ^ (inversions >> bit & 1), 0);
  return order.reduce((bits, corner, k) => bits | corner << 2 * k, parity << 8);
});

/** By part, then by the number of corners of the simplex. */
const tables: Partial<Record<KeptPart, CaseTable[]>> = {};

export function caseTables(part: KeptPart): readonly CaseTable[] {
  return tables[part] ??= [0, 1, 2, 3, 4].map((size) => {
    const starts = [0], points: number[] = [];
    for (let index = 0; index < 3 ** size; index++) {
      const signs = Array.from({ length: size }, (_, i) => Math.floor(index / 3 ** i) % 3 - 1);
      const pieces = piecesOfCase(signs, part);
      for (const row of [pieces, pieces.map(turnOver)]) {
        starts.push(points.push(...row.flat().map(([i, j]) => 4 * i + j)));
      }
    }
    return { starts: Int32Array.from(starts), points: Uint8Array.from(points) };
  });
}

function piecesOfCase(signs: number[], part: KeptPart): Point[][] {
  if (part === "both") return [...piecesOfCase(signs, "above"), ...piecesOfCase(signs, "below")];
  const corners = [...signs.keys()], dimension = signs.length - 1;
  if (signs.every((sign) => sign === 0) && part !== "above") return [];
  const keptSign = { above: 1, below: -1 }[part];
  const points = [
    ...corners.filter((i) => signs[i] === 0 || signs[i] === keptSign).map((i): Point => [i, i]),
    ...corners.flatMap((i) =>
      corners.filter((j) => i < j && signs[i] * signs[j] < 0).map((j): Point => [i, j])
    ),
  ];
  const walls = [
    ...corners.map((corner) => (point: Point) => !point.includes(corner)),
    ([i, j]: Point) => signs[i] + signs[j] === 0,
  ];
  const simplices = cones(points, walls, dimension);
  return simplices.map((simplex) => {
    const [first, ...others] = simplex.map(([i, j]) =>
      corners.slice(1).map((corner) => +(corner === i) + +(corner === j))
    );
    const edges = others.map((point) => point.map((value, axis) => value - first[axis]));
    const isPositive = determinant(edges) > 0;
    return isPositive ? simplex : turnOver(simplex);
  });
}

/** A simplex with the opposite orientation. */
export function turnOver<Corner>(simplex: Corner[]): Corner[] {
  return [...simplex.slice(0, -2), ...simplex.slice(-2).reverse()];
}

/** The cones from the first point of a convex piece over its faces on the walls that miss it. */
function cones(
  points: Point[],
  walls: ((point: Point) => boolean)[],
  dimension: number,
): Point[][] {
  if (points.length <= dimension || dimension < 0) return [];
  if (dimension === 0) return [[points[0]]];
  const faces = walls.filter((isOn) => !isOn(points[0])).map((isOn) => points.filter(isOn));
  return [...new Map(faces.map((face) => [face.join(), face])).values()]
    .flatMap((face) => cones(face, walls, dimension - 1))
    .map((base) => [points[0], ...base]);
}

function determinant(rows: number[][]): number {
  if (rows.length === 0) return 1;
  return rows[0].reduce((sum, value, column) => {
    const minor = rows.slice(1).map((row) => row.toSpliced(column, 1));
    return sum + (-1) ** column * value * determinant(minor);
  }, 0);
}
