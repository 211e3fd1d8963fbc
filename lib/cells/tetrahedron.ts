import { orient3d } from "robust-predicates";
import type { Vec3 } from "../geometry/bounds.ts";
import { checkPoint, cross, dot, minus, mix, norm, type Sphere } from "../geometry/vectors.ts";

/** Six times the signed volume, with the exact sign. */
function sixVolumes([a, b, c, d]: readonly Vec3[]): number {
  return orient3d(...b, ...c, ...d, ...a) + 0;
}

/** The measures of a straight tetrahedron, from `cell.asTetrahedron()`. */
export class Tetrahedron {
  readonly #corners: readonly Vec3[];
  /** From the first corner to each corner. */
  readonly #edges: readonly Vec3[];

  /** @ignore Use `cell.asTetrahedron()`. */
  constructor(corners: readonly Vec3[]) {
    this.#corners = corners;
    this.#edges = corners.map((corner) => minus(corner, corners[0]));
  }

  /** The mean of the corners. */
  get center(): Vec3 {
    return this.#fromFirst(mix(this.#edges, [0.25, 0.25, 0.25, 0.25]));
  }

  /** Positive if corners 0, 1, 2 run anticlockwise seen from 3; 0 exactly if they are coplanar. */
  get volume(): number {
    return sixVolumes(this.#corners) / 6;
  }

  /** The sphere through the corners. If they are coplanar: `center`, with an infinite radius. */
  get circumsphere(): Sphere {
    const [, a, b, c] = this.#edges, scale = 2 * sixVolumes(this.#corners);
    if (scale === 0) return { center: this.center, radius: Infinity };
    const shares = [a, b, c].map((edge) => dot(edge, edge) / scale);
    const offset = mix([cross(b, c), cross(c, a), cross(a, b)], shares);
    return { center: this.#fromFirst(offset), radius: norm(offset) };
  }

  /** The sphere that touches all four faces. Its radius is 0 if the corners are coplanar. */
  get insphere(): Sphere {
    const areas = this.#edges.map((_, opposite) => {
      const [a, b, c] = this.#edges.toSpliced(opposite, 1);
      return norm(cross(minus(b, a), minus(c, a)));
    });
    const total = areas.reduce((sum, area) => sum + area);
    if (total === 0) return { center: this.center, radius: 0 };
    return {
      center: this.#fromFirst(mix(this.#edges, areas.map((area) => area / total))),
      radius: Math.abs(sixVolumes(this.#corners)) / total,
    };
  }

  /** The weight of each corner in a point, with exact signs; null if the corners are coplanar. */
  barycentric(point: ArrayLike<number>): [number, number, number, number] | null {
    const target = checkPoint("point", point), whole = sixVolumes(this.#corners);
    const weight = (corner: number): number =>
      sixVolumes(this.#corners.with(corner, target)) / whole + 0;
    return whole === 0 ? null : [weight(0), weight(1), weight(2), weight(3)];
  }

  #fromFirst(offset: Vec3): Vec3 {
    return mix([this.#corners[0], offset], [1, 1]);
  }
}
