/**
 * Delaunay tetrahedra by Bowyer and Watson's insertion, in exact arithmetic. A point on a sphere
 * through earlier ones counts as outside it. That makes the result unique, and its trace on a face
 * of the hull depend on the points of that face alone.
 */
import { orient2d } from "robust-predicates";
import { euclideanSphere, exactOrientation, type InSphere } from "../../geometry/predicates.ts";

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
export function delaunay(
  xyz: readonly number[],
  inSphere: InSphere = euclideanSphere(xyz),
): number[][] {
  const firstAt = new Map<string, number>();
  for (let point = xyz.length / 3 - 1; point >= 0; point--) {
    firstAt.set(xyz.slice(3 * point, 3 * point + 3).join(), point);
  }
  const points = [...firstAt.values()].sort((a, b) => a - b), seed = firstTetrahedron(xyz, points);
  if (!seed) return [];
  const complex = new Complex(xyz, inSphere, seed);
  for (const point of points) if (!seed.includes(point)) complex.insert(point);
  return complex.finite();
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

function firstTetrahedron(xyz: readonly number[], points: number[]): Tetrahedron | undefined {
  const [a, b] = points;
  const isOffLine = (c: number): boolean =>
    [[0, 1], [1, 2], [2, 0]].some(([u, v]) =>
      orient2d(
        xyz[3 * a + u],
        xyz[3 * a + v],
        xyz[3 * b + u],
        xyz[3 * b + v],
        xyz[3 * c + u],
        xyz[3 * c + v],
      ) !== 0
    );
  const c = points.slice(2).find(isOffLine);
  if (c === undefined) return undefined;
  const d = points.find((point) => exactOrientation(xyz, a, b, c, point) !== 0);
  if (d === undefined) return undefined;
  return exactOrientation(xyz, a, b, c, d) > 0 ? [a, b, c, d] : [a, b, d, c];
}

class Complex {
  readonly #xyz: readonly number[];
  readonly #inSphere: InSphere;
  /** Every tetrahedron made so far, of which `#alive` remain. */
  readonly #history: Tetrahedron[] = [];
  readonly #alive = new Set<Tetrahedron>();
  readonly #byFace = new Map<string, Tetrahedron>();

  constructor(xyz: readonly number[], inSphere: InSphere, seed: Tetrahedron) {
    this.#xyz = xyz;
    this.#inSphere = inSphere;
    this.#add(seed);
    for (const [a, b, c] of facesOf(seed)) this.#add([INFINITY, a, c, b]);
  }

  finite(): number[][] {
    return [...this.#alive].filter(([first]) => first !== INFINITY).map((corners) => [...corners]);
  }

  /** Replaces the tetrahedra whose spheres hold the point by cones from it. */
  insert(point: number): void {
    const first = this.#history.findLast((old) => this.#alive.has(old) && this.#holds(old, point))!;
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
    const depth = this.#inSphere(tetrahedron, point);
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
    return exactOrientation(this.#xyz, a, b, c, d);
  }
}
