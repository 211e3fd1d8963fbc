/** Measures and checks for meshes of simplices, written without the code that they test. */
import { assert, assertEquals } from "@std/assert";

export function cellsOf({ cellCount, offsets, connectivity }) {
  return Array.from(
    { length: cellCount },
    (_, c) => [...connectivity.subarray(offsets[c], offsets[c + 1])],
  );
}

export const pointOf = (mesh, id) => [...mesh.positions.subarray(3 * id, 3 * id + 3)];
export const sum = (values) => values.reduce((a, b) => a + b, 0);
const cross = (a, b) =>
  [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);

/** The length, area or signed volume of the simplex on some points. */
export function measure([first, ...others]) {
  const [a, b, c] = others.map((point) => point.map((value, k) => value - first[k]));
  if (c) return sum(cross(a, b).map((value, k) => value * c[k])) / 6;
  return b ? Math.hypot(...cross(a, b)) / 2 : a ? Math.hypot(...a) : 1;
}

export const sizesOf = (mesh) =>
  cellsOf(mesh).map((ids) => measure(ids.map((id) => pointOf(mesh, id))));
export const totalSize = (mesh) => sum(sizesOf(mesh));

/** The same text for the same corners in any order, after a sign for their orientation. */
export function orientedKey(corners, sign = 1) {
  corners.forEach((a, i) => corners.slice(i + 1).forEach((b) => sign *= a < b ? 1 : -1));
  return (sign > 0 ? "+" : "-") + corners.toSorted((a, b) => a < b ? -1 : 1).join(" ");
}

/**
 * The facets that only one simplex has, facing outwards. Fails if a facet is used twice from the
 * same side, which is so if simplices overlap or disagree in orientation.
 */
export function openFacets(cells) {
  const facets = new Map();
  for (const ids of cells) {
    ids.forEach((_, k) => {
      const facet = ids.toSpliced(k, 1), sign = (-1) ** k, key = orientedKey(facet, sign);
      assert(!facets.has(key), `facet ${key} is used twice from one side`);
      facets.set(key, { ids: facet, sign });
    });
  }
  return [...facets.values()].filter(({ ids, sign }) => !facets.has(orientedKey(ids, -sign)));
}

/** Whether points all lie on one wall of the unit cube or, if `axes` is 2, of the unit square. */
export function isOnWall(points, axes = 3) {
  return [0, 1, 2].slice(0, axes).some((k) =>
    [0, 1].some((wall) => points.every((p) => Math.abs(p[k] - wall) < 1e-12))
  );
}

/** The open facets off the walls, as sorted keys of positions, to compare between meshes. */
export function innerFacets(mesh, axes = 3, turn = 1) {
  return openFacets(cellsOf(mesh))
    .map(({ ids, sign }) => ({ points: ids.map((id) => pointOf(mesh, id)), sign }))
    .filter(({ points }) => !isOnWall(points, axes))
    .map(({ points, sign }) => orientedKey(points.map(String), turn * sign)).sort();
}

/** Asserts that positive simplices fill the unit cube or square, face to face. */
export function assertFillsBox(mesh, axes = 3) {
  assert(sizesOf(mesh).every((size) => size > 0), "a simplex is not positive");
  assertEquals(innerFacets(mesh, axes), []);
  assert(Math.abs(totalSize(mesh) - 1) < 1e-12, `the size is ${totalSize(mesh)}`);
}

/** Asserts that two sides fill the unit cube or square, and expose exactly the contour. */
export function assertCutsAgree([above, below, level], axes = 3) {
  assertSidesMeet([above, below, level], axes);
  const surface = cellsOf(level).map((ids) => ids.map((id) => pointOf(level, id)))
    .filter((points) => !isOnWall(points, axes)).map((points) => orientedKey(points.map(String)))
    .sort();
  assertEquals(innerFacets(above, axes), surface);
}

/** The sides of pieces that are not passed as often in one direction as in the other. */
export function unbalancedSides(cells) {
  const sides = new Map();
  for (const ids of cells) {
    ids.forEach((_, k) => {
      const side = ids.length === 2 ? [ids[k]] : [ids.at(k - 1), ids[k]];
      const key = side.toSorted().join(),
        turn = ids.length === 2 ? 2 * k - 1 : Math.sign(side[0] - side[1]);
      sides.set(key, { side, count: (sides.get(key)?.count ?? 0) + turn });
    });
  }
  return [...sides.values()].filter(({ count }) => count !== 0).map(({ side }) => side);
}

/** Asserts that two sides fill the unit cube or square face to face, and that the contour ends only at its walls. */
export function assertSidesMeet([above, below, level], axes = 3) {
  const sizes = [above, below].flatMap(sizesOf);
  assert([...sizes, ...sizesOf(level)].every((size) => size > 0), "a simplex is not positive");
  assert(Math.abs(sum(sizes) - 1) < 1e-12, `the sides add up to ${sum(sizes)}`);
  assertEquals(innerFacets(below, axes, -1), innerFacets(above, axes));
  const isInner = (side) => !isOnWall(side.map((id) => pointOf(level, id)), axes);
  assertEquals(unbalancedSides(cellsOf(level)).filter(isInner), []);
  for (const part of [above, below, level]) {
    const places = Array.from({ length: part.pointCount }, (_, id) => String(pointOf(part, id)));
    assertEquals([new Set(places).size, new Set(part.connectivity).size], [
      part.pointCount,
      part.pointCount,
    ]);
  }
}
