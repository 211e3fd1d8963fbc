/** Takes from a point, a segment or a triangle what others in the same place cover already. */
import { type Bounds, boundsOfPoints, longestSide, type Vec3 } from "../../geometry/bounds.ts";
import { cross, dot, minus, mix, norm, tripleAt } from "../../geometry/vectors.ts";

/** A convex part of a simplex, as the weights of its corners: [point of the part][corner]. */
type Part = number[][];

/** Gaps and overlaps below this share of a simplex come of rounded coordinates. */
const SLACK = 1e-4;
/** Up to this many covers are tried one by one. */
const LEAF = 8;

interface Cover {
  readonly points: Vec3[];
  readonly box: Bounds;
}

interface CoverTree {
  readonly box: Bounds;
  readonly covers?: Cover[];
  readonly halves?: CoverTree[];
}

/**
 * Gives a function that returns what is left of a simplex, or undefined if all is. Simplices are
 * point ids, and only those with as many corners cover each other.
 */
export function uncoveredParts(
  positions: Float64Array,
  covers: readonly number[][],
): (simplex: number[]) => Part[] | undefined {
  if (covers.length === 0) return () => undefined;
  const place = (ids: number[]): Cover => {
    const points = ids.map((id) => tripleAt(positions, id));
    const box = boundsOfPoints(Float64Array.from(points.flat())), margin = SLACK * longestSide(box);
    return { points, box: box.map((side, k) => side + (k % 2 ? margin : -margin)) as Bounds };
  };
  const tree = treeOf(covers.map(place));
  return (simplex) => {
    const { points, box } = place(simplex),
      whole = [points.map((_, i) => points.map((_, j) => +(i === j)))];
    let parts = whole;
    for (const cover of coversNear(tree, box)) {
      const walls = cover.points.length === points.length && wallsOf(cover.points, points);
      if (!walls) continue;
      const rest = parts.flatMap((part) => subtract(part, walls));
      if (rest.length !== parts.length || rest.some((part, k) => part !== parts[k])) parts = rest;
    }
    return parts === whole ? undefined : parts;
  };
}

function treeOf(covers: Cover[]): CoverTree {
  const box = covers[0].box.map((first, k) =>
    covers.reduce((side, { box }) => (k % 2 ? Math.max : Math.min)(side, box[k]), first)
  ) as Bounds;
  if (covers.length <= LEAF) return { box, covers };
  const low = [0, 2, 4].find((k) => box[k + 1] - box[k] === longestSide(box)) ?? 0;
  const sorted = covers.toSorted((a, b) => a.box[low] - b.box[low]), middle = covers.length >> 1;
  return { box, halves: [treeOf(sorted.slice(0, middle)), treeOf(sorted.slice(middle))] };
}

function coversNear({ box: own, covers, halves }: CoverTree, box: Bounds): Cover[] {
  const meets = (other: Bounds): boolean =>
    [0, 2, 4].every((k) => other[k] <= box[k + 1] && box[k] <= other[k + 1]);
  if (!meets(own)) return [];
  return covers?.filter((cover) => meets(cover.box)) ??
    halves!.flatMap((half) => coversNear(half, box));
}

/**
 * For each corner of the cover, its barycentric coordinate at the `points`; all are positive within
 * it. Undefined unless the points lie in the cover's plane or line.
 */
function wallsOf(cover: Vec3[], points: Vec3[]): number[][] | undefined {
  if (cover.length === 1) return [];
  const [u, v] = cover.slice(1).map((corner) => minus(corner, cover[0])), normal = v && cross(u, v);
  const duals = v ? [cross(v, normal), cross(normal, u)] : [u], scale = dot(duals[0], u);
  const offsets = points.map((point) => minus(point, cover[0]));
  const rows = duals.map((dual) => offsets.map((offset) => dot(dual, offset) / scale));
  const isFlush = offsets.every((offset, k) =>
    norm(minus(offset, mix(v ? [u, v] : [u], rows.map((row) => row[k])))) <=
      SLACK * (norm(u) + norm(offset))
  );
  return isFlush
    ? [offsets.map((_, k) => rows.reduce((rest, row) => rest - row[k], 1)), ...rows]
    : undefined;
}

/** The convex pieces of a part that lie beyond some wall; the part itself if none of it is within all. */
function subtract(part: Part, walls: number[][]): Part[] {
  const outside: Part[] = [];
  let inside = part;
  for (const wall of walls) {
    const heights = inside.map((weights) =>
      weights.reduce((sum, weight, k) => sum + weight * wall[k], 0)
    );
    const slack = SLACK * Math.min(1, Math.max(...wall) - Math.min(...wall));
    if (heights.every((height) => height >= -slack)) continue;
    if (heights.every((height) => height <= slack)) return [part];
    outside.push(above(inside, heights.map((height) => -height)));
    inside = above(inside, heights);
  }
  return outside;
}

/** Where the heights of a convex part are not negative. */
function above(part: Part, heights: number[]): Part {
  return part.flatMap((point, k) => {
    const next = (k + 1) % part.length, own = heights[k] >= 0 ? [point] : [];
    // A segment has one side, not two.
    if (heights[k] * heights[next] >= 0 || (part.length === 2 && k === 1)) return own;
    const share = heights[k] / (heights[k] - heights[next]);
    return [...own, point.map((weight, i) => weight + share * (part[next][i] - weight))];
  });
}
