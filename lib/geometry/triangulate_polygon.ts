import { orient2d } from "robust-predicates";

/** So many corners are quicker to try than to sort. */
const FEW_BLOCKERS = 8;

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
  const blockers = new Set([...u.keys()].filter((i) => !isConvex(i)));
  let sorted: ReturnType<typeof sortCorners> | undefined;
  // Only corners within a triangle's range of u can block it.
  const suspectsOf = (a: number, b: number, c: number): Iterable<number> => {
    if (blockers.size <= FEW_BLOCKERS) return blockers;
    const { alongU, firstAt, endAt } = sorted ??= sortCorners(u);
    const first = Math.min(firstAt[a], firstAt[b], firstAt[c]);
    const past = Math.max(endAt[a], endAt[b], endAt[c]);
    return past - first < blockers.size ? alongU.slice(first, past) : blockers;
  };
  const isEar = (a: number, b: number, c: number): boolean => {
    if (blockers.has(b)) return coincide(a, b) || coincide(b, c);
    for (const p of suspectsOf(a, b, c)) {
      if (!blockers.has(p) || coincide(p, a) || coincide(p, c)) continue;
      if (turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0) return false;
    }
    return true;
  };

  const triangles: number[] = [];
  for (let corner = 1, left = count, misses = 0; left > 2;) {
    const before = previous[corner], after = next[corner];
    // After a whole round without an ear there is none, and any corner will do.
    if (left > 3 && misses++ < left && !isEar(before, corner, after)) {
      corner = after;
      continue;
    }
    triangles.push(before, corner, after);
    next[before] = after;
    previous[after] = before;
    blockers.delete(corner);
    for (const i of [before, after]) isConvex(i) ? blockers.delete(i) : blockers.add(i);
    corner = next[after];
    if (misses <= left) misses = 0;
    left--;
  }
  return triangles;
}

/** The corners by rising u, and for each where those of the same u begin and end in that list. */
function sortCorners(u: number[]): Record<"alongU" | "firstAt" | "endAt", number[]> {
  const alongU = [...u.keys()].sort((a, b) => u[a] - u[b]), firstAt = [...u], endAt = [...u];
  for (let first = 0, end = 1; first < u.length; first = end++) {
    while (end < u.length && u[alongU[end]] === u[alongU[first]]) end++;
    for (let k = first; k < end; k++) {
      firstAt[alongU[k]] = first;
      endAt[alongU[k]] = end;
    }
  }
  return { alongU, firstAt, endAt };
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
