/** Guesses the value of a row from earlier rows: for points, from those around it in the mesh. */
import { countsToOffsets } from "../../../algorithms/prefix_sums.ts";
import { next, previous, toSurface } from "../../../codec/woods/half_edges.ts";
import { Scratch } from "../../../core/scratch.ts";

/** The numbers are stored in files. */
export const Predictor = { zero: 0, previousRow: 1, neighbors: 2, parallelograms: 3 } as const;

/** For each row, some earlier rows: `rows[ends[i - 1]]` up to `rows[ends[i]]`. */
interface Lists {
  readonly ends: Int32Array;
  readonly rows: Int32Array;
}

/** The earlier rows around each row. */
export interface Surroundings {
  /** The points that share an edge with a point, or the triangles that do with a triangle. */
  readonly neighbors: Lists;
  /** Triples a, b, c: the edge opposite a point in a triangle, and the point beyond it. */
  readonly parallelograms: Lists;
}

export function surroundingsOf(
  triangles: Int32Array,
  pointCount: number,
): { points: Surroundings; cells: Surroundings } {
  return Scratch.use((scratch) => {
    const { twins } = toSurface(triangles, pointCount, scratch), cellCount = triangles.length / 3;
    const collect = (count: number, visit: (edge: number, add: Add) => void): Lists =>
      collectLists(count, triangles.length, visit);
    const neighbors = collect(pointCount, (edge, add) => {
      const a = triangles[edge], b = triangles[next(edge)];
      if (twins[edge] < edge) add(Math.max(a, b), Math.min(a, b));
    });
    const parallelograms = collect(pointCount, (edge, add) => {
      if (twins[edge] < 0) return;
      const a = triangles[edge], b = triangles[next(edge)], c = triangles[previous(twins[edge])];
      const point = triangles[previous(edge)];
      if (point <= Math.max(a, b, c)) return;
      add(point, a);
      add(point, b);
      add(point, c);
    });
    const cells = collect(cellCount, (edge, add) => {
      if (twins[edge] > edge) add((twins[edge] / 3) | 0, (edge / 3) | 0);
    });
    return {
      points: { neighbors, parallelograms },
      cells: { neighbors: cells, parallelograms: collectLists(cellCount, 0, () => {}) },
    };
  });
}

type Add = (row: number, earlier: number) => void;

function collectLists(
  rowCount: number,
  edgeCount: number,
  visit: (edge: number, add: Add) => void,
): Lists {
  const ends = new Int32Array(rowCount);
  const count: Add = (row) => void ends[row]++;
  for (let edge = 0; edge < edgeCount; edge++) visit(edge, count);
  const rows = new Int32Array(countsToOffsets(ends));
  const store: Add = (row, earlier) => void (rows[ends[row]++] = earlier);
  for (let edge = 0; edge < edgeCount; edge++) visit(edge, store);
  return { ends, rows };
}

/** Longer lists are passed over, so that every sum is exact in doubles. */
const MOST_TERMS = 256;

/** The guess for `lane[row]`. A predictor with nothing to go on hands over to the one before it. */
export function predict(
  predictor: number,
  { neighbors, parallelograms }: Surroundings,
  lane: Float64Array,
  row: number,
): number {
  if (predictor === Predictor.zero || row === 0) return 0;
  if (predictor === Predictor.parallelograms) {
    const { ends, rows } = parallelograms, start = ends[row - 1], terms = (ends[row] - start) / 3;
    if (terms > 0 && terms <= MOST_TERMS) {
      let sum = 0;
      for (let i = start; i < ends[row]; i += 3) {
        sum += lane[rows[i]] + lane[rows[i + 1]] - lane[rows[i + 2]];
      }
      return Math.floor((sum + (terms >> 1)) / terms);
    }
  }
  if (predictor >= Predictor.neighbors) {
    const { ends, rows } = neighbors, start = ends[row - 1], terms = ends[row] - start;
    if (terms > 0 && terms <= MOST_TERMS) {
      let sum = 0;
      for (let i = start; i < ends[row]; i++) sum += lane[rows[i]];
      return Math.floor((sum + (terms >> 1)) / terms);
    }
  }
  return lane[row - 1];
}
