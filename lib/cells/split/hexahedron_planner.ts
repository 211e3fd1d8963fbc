/**
 * A short cut for `planSolid`. Nearly every hexahedron splits into the six tetrahedra around the
 * diagonal from its first node to the opposite one. The other nodes make a ring around that, in
 * which neighbours of the first node and neighbours of the opposite one take turns.
 */
import { type Places, RANK_X, RANK_Y } from "./quad_diagonal.ts";
import { IRREGULAR, planSolid, type Templates } from "./split_templates.ts";

/** So far above FLAT_SHARE that rounding cannot make `planSolid` judge otherwise. */
const CLEAR_SHARE = 1e-3;
/** Below this share of the diagonal's cube, a volume may be mostly rounding. */
const LEAST_VOLUME = 1e-9;

// Per apex: the ring from its last node round to its first again, the opposite node, and the plan.
const OPPOSITE = 8;
const PLAN = 9;
const STRIDE = 10;

const volumes = new Float64Array(6);

/** Plans hexahedra of one type. It is quickest if their nodes are ordered alike. */
export class HexahedronPlanner {
  readonly #templates: Templates;
  readonly #rings: Uint8Array;
  /** That of the last cell, which is tried first. */
  #apex = 0;

  constructor(templates: Templates) {
    this.#templates = templates;
    this.#rings = ringsOf(templates);
  }

  /** What `planSolid` gives. */
  plan(places: Places, ids: Int32Array, start: number): number {
    const plan = this.#planAroundDiagonal(places, ids, start);
    return plan === IRREGULAR ? planSolid(this.#templates, places, ids, start) : plan;
  }

  /** IRREGULAR unless the ranks call for that split, and it is clearly sound. */
  #planAroundDiagonal({ positions: p, shifts }: Places, ids: Int32Array, start: number): number {
    const rings = this.#rings;
    descend: while (true) {
      const row = STRIDE * this.#apex;
      let id = ids[start + this.#apex | 0], at = 3 * id | 0;
      const x = p[at], y = p[at + 1 | 0], z = p[at + 2 | 0];
      const lowest = RANK_X * x + RANK_Y * y + z + (shifts ? shifts[id] : 0);
      at = 3 * (id = ids[start + rings[row + OPPOSITE] | 0]) | 0;
      const ox = p[at], oy = p[at + 1 | 0], oz = p[at + 2 | 0];
      let isClear = RANK_X * ox + RANK_Y * oy + oz + (shifts ? shifts[id] : 0) > lowest;
      const dx = ox - x, dy = oy - y, dz = oz - z;

      // A step takes four nodes of the ring, u, a, v and b, of which a and b are next to the apex.
      at = 3 * ids[start + rings[row] | 0] | 0;
      let ux = p[at] - ox, uy = p[at + 1 | 0] - oy, uz = p[at + 2 | 0] - oz;
      at = 3 * (id = ids[start + rings[row + 1] | 0]) | 0;
      let ax = p[at], ay = p[at + 1 | 0], az = p[at + 2 | 0];
      let aRank = RANK_X * ax + RANK_Y * ay + az + (shifts ? shifts[id] : 0);
      let total = 0;
      for (let step = row + 2; step < row + OPPOSITE; step += 2) {
        at = 3 * (id = ids[start + rings[step + 1] | 0]) | 0;
        const bx = p[at], by = p[at + 1 | 0], bz = p[at + 2 | 0];
        const bRank = RANK_X * bx + RANK_Y * by + bz + (shifts ? shifts[id] : 0);
        if (bRank < lowest) {
          this.#apex = rings[step + 1];
          continue descend;
        }
        at = 3 * (id = ids[start + rings[step] | 0]) | 0;
        const vx = p[at], vy = p[at + 1 | 0], vz = p[at + 2 | 0];
        const vRank = RANK_X * vx + RANK_Y * vy + vz + (shifts ? shifts[id] : 0);
        if (!(bRank > lowest && vRank > aRank && vRank > bRank)) isClear = false;

        // The face of the apex, a, v and b, and the cones from the opposite node over its halves.
        let ex = ax - x, ey = ay - y, ez = az - z, fx = vx - x, fy = vy - y, fz = vz - z;
        let lx = ey * fz - ez * fy, ly = ez * fx - ex * fz, lz = ex * fy - ey * fx;
        ex = bx - x;
        ey = by - y;
        ez = bz - z;
        let rx = fy * ez - fz * ey, ry = fz * ex - fx * ez, rz = fx * ey - fy * ex;
        let areas = lx * lx + ly * ly + lz * lz + rx * rx + ry * ry + rz * rz;
        if (!(lx * rx + ly * ry + lz * rz > CLEAR_SHARE * areas)) isClear = false;
        const left = dx * lx + dy * ly + dz * lz, right = dx * rx + dy * ry + dz * rz;
        total += left + right;
        volumes[step - row - 2] = left;
        volumes[step - row - 1] = right;

        // The face of the opposite node, u, a and v.
        fx = ax - ox;
        fy = ay - oy;
        fz = az - oz;
        lx = uy * fz - uz * fy;
        ly = uz * fx - ux * fz;
        lz = ux * fy - uy * fx;
        ux = vx - ox;
        uy = vy - oy;
        uz = vz - oz;
        rx = fy * uz - fz * uy;
        ry = fz * ux - fx * uz;
        rz = fx * uy - fy * ux;
        areas = lx * lx + ly * ly + lz * lz + rx * rx + ry * ry + rz * rz;
        if (!(lx * rx + ly * ry + lz * rz > CLEAR_SHARE * areas)) isClear = false;
        ax = bx;
        ay = by;
        az = bz;
        aRank = bRank;
      }
      const squared = dx * dx + dy * dy + dz * dz, flat = CLEAR_SHARE * total * total;
      if (!isClear || !(total * total > LEAST_VOLUME ** 2 * squared * squared * squared)) {
        return IRREGULAR;
      }
      for (let k = 0; k < 6; k++) if (!(volumes[k] * total > flat)) return IRREGULAR;
      return rings[row + PLAN] + +(total > 0);
    }
  }
}

function ringsOf({ faces, nodeCount }: Templates): Uint8Array {
  const nodes = [...Array(nodeCount).keys()];
  return Uint8Array.from(nodes.flatMap((apex) => {
    const near = faces.filter((face) => face.includes(apex)).map((face) =>
      [1, 2, 3].map((k) => face[(face.indexOf(apex) + k) % 4])
    );
    const ring = [...near[0]];
    while (ring.length < 7) ring.push(...near.find(([first]) => first === ring.at(-1))!.slice(1));
    const opposite = nodes.find((node) => node !== apex && !ring.includes(node))!;
    const diagonals = faces.filter((face) => !face.includes(apex))
      .reduce((bits, face, k) => bits | (face.indexOf(opposite) & 1) << k, 0);
    return [ring[5], ...ring, opposite, 2 * (8 * apex + diagonals)];
  }));
}
