/** A simplex divided evenly into n^dimension smaller ones, after Freudenthal. */
export interface Lattice {
  /** Barycentric coordinates times n: [point][corner]. */
  readonly points: Int32Array;
  /**
   * Ways to join the points, each [simplex][corner] and oriented like the whole. A tetrahedron has
   * three, one for each diagonal of its inner octahedra; they are alike on its faces.
   */
  readonly variants: readonly Int32Array[];
}

/** Orders of the corners that give the variants. All are even, so they keep the orientation. */
const TURNS = [[0, 1, 2, 3], [1, 2, 0, 3], [2, 0, 1, 3]];

/** The lattice of a simplex with `size` corners. */
export function latticeOf(size: number, n: number): Lattice {
  const points = compositions(n, size);
  const codeOf = (point: number[]): number =>
    point.reduce((code, part) => code * (n + 1) + part, 0);
  const numbers = new Map(points.map((point, number) => [codeOf(point), number]));
  const orders = permutations([...Array(size - 1).keys()]);
  const variants = (size === 4 ? TURNS : [TURNS[0].slice(0, size)]).map((turn) => {
    const corners: number[] = [];
    for (const start of points) {
      for (const order of orders) {
        // Step k moves one unit from corner k to corner k + 1; a simplex takes each step once.
        const point = [...start], path = [numbers.get(codeOf(point))!];
        for (const k of order) {
          if (point[turn[k]]-- === 0) break;
          point[turn[k + 1]]++;
          path.push(numbers.get(codeOf(point))!);
        }
        if (path.length < size) continue;
        if (isOdd(order)) [path[0], path[1]] = [path[1], path[0]];
        corners.push(...path);
      }
    }
    return Int32Array.from(corners);
  });
  return { points: Int32Array.from(points.flat()), variants };
}

/** Every list of `parts` whole numbers that add up to `total`. */
function compositions(total: number, parts: number): number[][] {
  if (parts === 1) return [[total]];
  return Array.from(
    { length: total + 1 },
    (_, used) => compositions(used, parts - 1).map((rest) => [total - used, ...rest]),
  ).flat();
}

function permutations(items: number[]): number[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((item, k) =>
    permutations(items.toSpliced(k, 1)).map((rest) => [item, ...rest])
  );
}

function isOdd(order: number[]): boolean {
  return order.flatMap((a, k) => order.slice(k + 1).filter((b) => b < a)).length % 2 === 1;
}
