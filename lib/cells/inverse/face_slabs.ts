/** Rules out points quickly, by slabs around a solid that are parallel to its faces. */
import type { LoadedCell } from "../loaded_cell.ts";

/** A unit normal, then the least and the greatest height of the nodes along it. */
const STRIDE = 5;

/**
 * A straight solid lies in the hull of its nodes, and so, along the normal of each face, between
 * the lowest node and the highest. That rules a point out for far less than the inverse map costs.
 */
export class FaceSlabs {
  readonly #cell: LoadedCell;
  readonly #slabs = new Float64Array(6 * STRIDE);
  #length = 0;

  constructor(cell: LoadedCell) {
    this.#cell = cell;
  }

  /** Fits the slabs to the selected piece. Curved cells and those without faces get none. */
  fit(): void {
    const { element: { faces, isCurved, nodeCount }, coordinates: xyz } = this.#cell;
    const slabs = this.#slabs;
    this.#length = 0;
    for (let i = 0; i < faces.length && !isCurved; i++) {
      const face = faces[i], a = 3 * face[0], b = 3 * face[1], c = 3 * face[2];
      const d = 3 * face[face.length - 1];
      const ux = xyz[c] - xyz[a], uy = xyz[c + 1] - xyz[a + 1], uz = xyz[c + 2] - xyz[a + 2];
      const vx = xyz[d] - xyz[b], vy = xyz[d + 1] - xyz[b + 1], vz = xyz[d + 2] - xyz[b + 2];
      const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
      const scale = 1 / Math.sqrt(x * x + y * y + z * z);
      if (!(scale > 0 && scale < Infinity)) continue;
      let least = Infinity, most = -Infinity;
      for (let at = 0; at < 3 * nodeCount; at += 3) {
        const height = (x * xyz[at] + y * xyz[at + 1] + z * xyz[at + 2]) * scale;
        if (height < least) least = height;
        if (height > most) most = height;
      }
      const at = this.#length;
      slabs[at] = x * scale;
      slabs[at + 1] = y * scale;
      slabs[at + 2] = z * scale;
      slabs[at + 3] = least;
      slabs[at + 4] = most;
      this.#length += STRIDE;
    }
  }

  /** Whether the point is certainly farther than `reach` from the piece. */
  excludes(x: number, y: number, z: number, reach: number): boolean {
    const { origin, rounding } = this.#cell, slabs = this.#slabs, limit = reach + 2 * rounding;
    x -= origin[0];
    y -= origin[1];
    z -= origin[2];
    for (let at = 0; at < this.#length; at += STRIDE) {
      const height = slabs[at] * x + slabs[at + 1] * y + slabs[at + 2] * z;
      if (height < slabs[at + 3] - limit || height > slabs[at + 4] + limit) return true;
    }
    return false;
  }
}
