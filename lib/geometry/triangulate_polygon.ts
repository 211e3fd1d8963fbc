import { orient2d } from "robust-predicates";
import { CornerTree } from "./corner_tree.ts";

/**
 * Cuts the polygon `ids[begin..end]`, concave or not, into end - begin - 2 triangles of its own
 * winding by clipping ears. They are given as indices into the polygon, and use every corner, so
 * that neighbouring cells still meet. A polygon that crosses itself is cut all the same.
 */
export function triangulatePolygon(
  positions: Float64Array,
  ids: Int32Array,
  begin: number,
  end: number,
): number[] {
  const count = end - begin;
  const [u, v] = project(positions, ids, begin, end);
  // Positive for an anticlockwise turn; robust-predicates has its y axis pointing down.
  const turn = (a: number, b: number, c: number): number =>
    -orient2d(u[a], v[a], u[b], v[b], u[c], v[c]);
  const coincide = (a: number, b: number): boolean => u[a] === u[b] && v[a] === v[b];
  const next = u.map((_, i) => (i + 1) % count);
  const previous = u.map((_, i) => (i + count - 1) % count);
  const isConvex = (i: number): boolean => turn(previous[i], i, next[i]) > 0;
  // Only a corner that is not convex can lie in an ear, and most polygons have none.
  let blockers: CornerTree | undefined;
  const review = (i: number): void => {
    if (isConvex(i)) blockers?.set(i, false);
    else (blockers ??= new CornerTree(u, v)).set(i, true);
  };
  u.forEach((_, i) => review(i));
  const isEar = (a: number, b: number, c: number): boolean => {
    if (blockers?.has(b)) return coincide(a, b) || coincide(b, c);
    return !blockers?.some(
      [a, b, c],
      (p) =>
        !coincide(p, a) && !coincide(p, c) && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 &&
        turn(c, a, p) >= 0,
    );
  };

  // A corner is tried again only when a neighbour has gone. Its latest place in the queue counts.
  const triangles: number[] = [], queue: number[] = [], places = u.map(() => -1);
  const enqueue = (i: number): number => places[i] = queue.push(i) - 1;
  for (
    let head = 0, start = 1, left = count, leftBefore = Infinity, isStuck = false;
    left > 2;
    head++
  ) {
    if (head === queue.length) {
      // After a whole round without an ear there is none, and any corner will do.
      isStuck ||= left === leftBefore;
      leftBefore = left;
      for (let k = 0, i = start; k < left; k++, i = next[i]) enqueue(i);
    }
    const corner = queue[head], before = previous[corner], after = next[corner];
    if (places[corner] !== head || (left > 3 && !isStuck && !isEar(before, corner, after))) {
      continue;
    }
    triangles.push(before, corner, after);
    next[before] = start = after;
    previous[after] = before;
    blockers?.set(corner, false);
    for (const i of [before, after]) {
      review(i);
      enqueue(i);
    }
    left--;
  }
  return triangles;
}

/** Drops the axis along which the polygon faces most, so that it runs anticlockwise. */
function project(
  positions: Float64Array,
  ids: Int32Array,
  begin: number,
  end: number,
): [u: number[], v: number[]] {
  const axes = [0, 1, 2].map((axis) =>
    Array.from(ids.subarray(begin, end), (id) => positions[3 * id + axis])
  );
  const areas = axes.map((_, axis) => {
    const u = axes[(axis + 1) % 3], v = axes[(axis + 2) % 3];
    let area = 0;
    for (let i = 2; i < u.length; i++) {
      area += (u[i - 1] - u[0]) * (v[i] - v[0]) - (u[i] - u[0]) * (v[i - 1] - v[0]);
    }
    return area;
  });
  const facing = areas.reduce(
    (best, area, axis) => Math.abs(area) > Math.abs(areas[best]) ? axis : best,
    2,
  );
  const u = axes[(facing + 1) % 3], v = axes[(facing + 2) % 3];
  return areas[facing] >= 0 ? [u, v] : [v, u];
}
