/**
 * Delaunay tetrahedra by Bowyer and Watson's insertion. A point on a sphere
 * through earlier ones counts as outside it. That makes the result unique, and its trace on a face
 * of the hull depend on the points of that face alone.
 */
import type { InSphere } from "../../geometry/predicates.ts";
import { exactPredicates, type Predicates, tolerantPredicates } from "./delaunay_predicates.ts";

type Tetrahedron = readonly number[];

/** The far corner of the tetrahedra that stand on the hull's faces. It always comes first. */
const INFINITY = -1;
/** The face opposite each corner, anticlockwise seen from outside. */
export const OPPOSITE_FACES: readonly (readonly number[])[] = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [
  0,
  2,
  1,
]];

/**
 * Positive tetrahedra on the points, which are inserted in the order given: [tetrahedron][corner].
 * A point that repeats an earlier one is left out. Points that lie in one plane give none.
 */
export function delaunay(xyz: readonly number[], inSphere?: InSphere): number[][] {
  return insertAll(xyz, exactPredicates(xyz, inSphere))!;
}

/** The same, where ties that only rounding has broken count as ties if they consistently can. */
export function tolerantDelaunay(xyz: readonly number[]): number[][] {
  return insertAll(xyz, tolerantPredicates(xyz)) ?? delaunay(xyz);
}

/** Undefined if the predicates contradict each other, which exact ones never do. */
function insertAll(xyz: readonly number[], predicates: Predicates): number[][] | undefined {
  const firstAt = new Map<string, number>();
  for (let point = xyz.length / 3 - 1; point >= 0; point--) {
    firstAt.set(xyz.slice(3 * point, 3 * point + 3).join(), point);
  }
  const points = [...firstAt.values()].sort((a, b) => a - b);
  const seed = firstTetrahedron(predicates, points);
  if (!seed) return [];
  const complex = new Complex(predicates, seed);
  for (const point of points) {
    if (!seed.includes(point) && !complex.insert(point)) return undefined;
  }
  const tetrahedra = complex.finite();
  const isWhole = new Set(tetrahedra.flat()).size === points.length && complex.isConvex();
  return isWhole ? tetrahedra : undefined;
}

/** The triangles that only one of the tetrahedra has, facing outwards. */
export function outerTriangles(tetrahedra: readonly Tetrahedron[]): number[][] {
  const triangles = tetrahedra.flatMap(facesOf), keys = new Set(triangles.map(faceKey));
  return triangles.filter(([a, b, c]) => !keys.has(faceKey([a, c, b])));
}

function facesOf(tetrahedron: Tetrahedron): number[][] {
  return OPPOSITE_FACES.map((face) => face.map((corner) => tetrahedron[corner]));
}

/** The same for each rotation of a triangle, but not for its mirror image. */
function faceKey([a, b, c]: readonly number[]): string {
  return a < b && a < c ? `${a} ${b} ${c}` : b < c ? `${b} ${c} ${a}` : `${c} ${a} ${b}`;
}

function firstTetrahedron(
  { isOffLine, orientation }: Predicates,
  points: number[],
): Tetrahedron | undefined {
  const [a, b] = points, c = points.slice(2).find((point) => isOffLine(a, b, point));
  if (c === undefined) return undefined;
  const d = points.find((point) => orientation(a, b, c, point) !== 0);
  if (d === undefined) return undefined;
  return orientation(a, b, c, d) > 0 ? [a, b, c, d] : [a, b, d, c];
}

class Complex {
  readonly #predicates: Predicates;
  /** Every tetrahedron made so far, of which `#alive` remain. */
  readonly #history: Tetrahedron[] = [];
  readonly #alive = new Set<Tetrahedron>();
  readonly #byFace = new Map<string, Tetrahedron>();

  constructor(predicates: Predicates, seed: Tetrahedron) {
    this.#predicates = predicates;
    this.#add(seed);
    for (const [a, b, c] of facesOf(seed)) this.#add([INFINITY, a, c, b]);
  }

  finite(): number[][] {
    return [...this.#alive].filter(([first]) => first !== INFINITY).map((corners) => [...corners]);
  }

  /** Whether no corner of the hull lies in front of one of its faces. */
  isConvex(): boolean {
    const hull = [...this.#alive].filter(([first]) => first === INFINITY);
    const corners = [...new Set(hull.flatMap((face) => face.slice(1)))];
    const { orientation } = this.#predicates;
    return hull.every(([, a, b, c]) => corners.every((point) => orientation(point, a, b, c) <= 0));
  }

  /** Replaces the tetrahedra whose spheres hold the point by cones from it. False if it cannot. */
  insert(point: number): boolean {
    const first = this.#history.findLast((old) => this.#alive.has(old) && this.#holds(old, point));
    if (!first) return false;
    const cavity = new Set([first]), cones: Tetrahedron[] = [];
    for (const old of cavity) {
      for (let corner = 0; corner < 4; corner++) {
        const beyond = this.#beyond(old, corner);
        if (cavity.has(beyond) || this.#holds(beyond, point)) cavity.add(beyond);
        else cones.push(old.with(corner, point));
      }
    }
    for (const old of cavity) {
      this.#alive.delete(old);
      for (const face of facesOf(old)) this.#byFace.delete(faceKey(face));
    }
    for (const cone of cones) this.#add(cone);
    const { orientation } = this.#predicates;
    return this.#byFace.size === 4 * this.#alive.size &&
      cones.every((cone) =>
        (cone[0] === INFINITY || orientation(cone[0], cone[1], cone[2], cone[3]) > 0) &&
        cone.every((_, corner) => this.#beyond(cone, corner))
      );
  }

  #add(tetrahedron: Tetrahedron): void {
    this.#history.push(tetrahedron);
    this.#alive.add(tetrahedron);
    for (const face of facesOf(tetrahedron)) this.#byFace.set(faceKey(face), tetrahedron);
  }

  #beyond(tetrahedron: Tetrahedron, corner: number): Tetrahedron {
    const [a, b, c] = OPPOSITE_FACES[corner];
    return this.#byFace.get(faceKey([tetrahedron[a], tetrahedron[c], tetrahedron[b]]))!;
  }

  #holds(tetrahedron: Tetrahedron, point: number): boolean {
    if (tetrahedron[0] === INFINITY) {
      const side = this.#weight(tetrahedron, 0, point);
      return side === 0 ? this.#holds(this.#beyond(tetrahedron, 0), point) : side > 0;
    }
    const depth = this.#predicates.inSphere(tetrahedron, point);
    if (depth !== 0) return depth > 0;
    // The latest of the five is the one outside. Only the seed's corners can be later than `point`.
    for (const later of tetrahedron.filter((corner) => corner > point).sort((a, b) => b - a)) {
      const weight = this.#weight(tetrahedron, tetrahedron.indexOf(later), point);
      if (weight !== 0) return weight > 0;
    }
    return false;
  }

  /** Has the sign of the point's barycentric coordinate for a corner. */
  #weight(tetrahedron: Tetrahedron, corner: number, point: number): number {
    const [a, b, c, d] = tetrahedron.with(corner, point);
    return this.#predicates.orientation(a, b, c, d);
  }
}
