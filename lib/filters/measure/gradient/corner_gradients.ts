/** At a corner of a linear solid, the gradient follows from the three edges there alone. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { LINEAR_ELEMENTS } from "../../../cells/reference/linear_elements.ts";
import type { NumberArray } from "../../../core/arrays.ts";
import type { GradientSums } from "./gradient_sums.ts";

const ALL_NODES = -1;
/** A corner whose edges span less than this share of their cube, squared, is left to the caller. */
const NEARLY_FLAT = 1e-24;

/** Per type: [node][3], the other ends of its edges. The apex of a pyramid, which has four, has no row. */
const NEIGHBORS = Array.from({ length: 256 }, (_, type) => {
  const element = LINEAR_ELEMENTS.find((linear) => linear.type === type);
  if (element?.domain.dimension !== 3) return undefined;
  const rows = Array.from(
    { length: element.nodeCount },
    (_, node) => element.edges.filter((edge) => edge.includes(node)).map(([a, b]) => a + b - node),
  );
  return Uint8Array.from(rows.filter((row) => row.length === 3).flat());
});

export class CornerGradients {
  constructor(
    readonly arrays: CellArrays,
    readonly values: NumberArray,
    readonly sums: GradientSums,
  ) {}

  /** Adds what it can to the points in the range of the sums; returns a bit for each node left. */
  add(cell: number): number {
    const { cellTypes, offsets, connectivity, positions } = this.arrays, { values, sums } = this;
    const neighbors = NEIGHBORS[cellTypes[cell]], base = offsets[cell];
    if (!neighbors) return ALL_NODES;
    if (!this.#isFinite(base, offsets[cell + 1])) return 0;
    const { begin, end, rows: { out, weights, found, components } } = sums;
    let left = (1 << offsets[cell + 1] - base) - 1;
    for (let node = 0, at = 0; at < neighbors.length; node++, at += 3) {
      const p = connectivity[base + node];
      left ^= 1 << node;
      if (p < begin || p >= end) continue;
      const a = connectivity[base + neighbors[at]], b = connectivity[base + neighbors[at + 1]];
      const c = connectivity[base + neighbors[at + 2]];
      const x = positions[3 * p], y = positions[3 * p + 1], z = positions[3 * p + 2];
      const ax = positions[3 * a] - x, ay = positions[3 * a + 1] - y, az = positions[3 * a + 2] - z;
      const bx = positions[3 * b] - x, by = positions[3 * b + 1] - y, bz = positions[3 * b + 2] - z;
      const cx = positions[3 * c] - x, cy = positions[3 * c + 1] - y, cz = positions[3 * c + 2] - z;
      // The normals opposite the three edges.
      const ux = by * cz - bz * cy, uy = bz * cx - bx * cz, uz = bx * cy - by * cx;
      const vx = cy * az - cz * ay, vy = cz * ax - cx * az, vz = cx * ay - cy * ax;
      const wx = ay * bz - az * by, wy = az * bx - ax * bz, wz = ax * by - ay * bx;
      const volume = ax * ux + ay * uy + az * uz;
      const box = (ax * ax + ay * ay + az * az) * (bx * bx + by * by + bz * bz) *
        (cx * cx + cy * cy + cz * cz);
      if (!(volume * volume > NEARLY_FLAT * box)) {
        left |= 1 << node;
        continue;
      }
      if (found[p] !== 3) sums.raise(p, 3);
      const sign = volume > 0 ? 1 : -1;
      weights[p] += sign * volume;
      for (let k = 0, to = 3 * components * p; k < components; k++, to += 3) {
        const own = values[components * p + k];
        const da = sign * (values[components * a + k] - own);
        const db = sign * (values[components * b + k] - own);
        const dc = sign * (values[components * c + k] - own);
        out[to] += da * ux + db * vx + dc * wx;
        out[to + 1] += da * uy + db * vy + dc * wy;
        out[to + 2] += da * uz + db * vz + dc * wz;
      }
    }
    return left;
  }

  #isFinite(first: number, last: number): boolean {
    const { connectivity } = this.arrays, { values } = this, { components } = this.sums.rows;
    let zero = 0;
    for (let k = 0; k < components; k++) {
      for (let at = first; at < last; at++) zero += 0 * values[components * connectivity[at] + k];
    }
    return zero === 0;
  }
}
