import { SegmentIntersector } from "../../../cells/intersect/intersect_segment.ts";
import { InverseMap } from "../../../cells/inverse/inverse_map.ts";
import type { LoadedCell } from "../../../cells/loaded_cell.ts";
import { dot, type HitList, type Segment, unit } from "./hits.ts";

/** A hit is clean if it is this far inside the domain, and its angle's sine is larger. */
const CLEAR = 1e-5;
/** Below this sine the segment lies in the surface. */
const IN_SURFACE = 1e-13;
/** Two cells agree on a crossing to this share of their size. */
const AGREEMENT = 1e-9;
const MOST_PROJECTIONS = 100;

/** Meets a segment with curved cells, on their true maps. */
export class CurvedIntersector {
  readonly #cell: LoadedCell;
  readonly #segment: Segment;
  readonly #found: HitList;
  readonly #intersector: SegmentIntersector;
  readonly #inverse: InverseMap;
  readonly #point = new Float64Array(3);
  readonly #pcoords = new Float64Array(3);
  readonly #tangents = new Float64Array(9);
  readonly #normal = new Float64Array(3);

  constructor(cell: LoadedCell, segment: Segment, found: HitList) {
    this.#cell = cell;
    this.#segment = segment;
    this.#found = found;
    this.#intersector = new SegmentIntersector(cell);
    this.#inverse = new InverseMap(cell);
  }

  /** Adds the hits on the loaded cell. */
  intersect(): void {
    const cell = this.#cell, crossings = this.#intersector, pcoords = this.#pcoords;
    const { dimension } = cell.element.domain, { length, radius } = this.#segment;
    cell.measure();
    const count = length > 0 ? this.#intersect(dimension < 2 ? radius : 0) : 0;
    if (count > 0) cell.select(0);
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < 3; k++) pcoords[k] = crossings.pcoords[3 * i + k];
      const sine = dimension === 2 ? this.#sine() : 1;
      if (sine < IN_SURFACE) continue;
      const slack = (AGREEMENT * cell.size + 16 * cell.rounding) / length +
        16 * Number.EPSILON * crossings.t[i];
      const isClean = dimension === 2 && sine > CLEAR && this.#depth() > CLEAR;
      const hit = this.#found.add(cell.id, crossings.t[i], slack, isClean)!;
      hit.pcoords.set(pcoords);
      cell.map(pcoords, hit.position);
      for (let k = 0; k < 3; k++) hit.position[k] += cell.origin[k];
    }
  }

  /** Whether the segment passes within its radius of the loaded and measured cell's surface. */
  touches(): boolean {
    const cell = this.#cell;
    const { length, radius } = this.#segment;
    const { nodes, nodeCount } = cell.element;
    if (length === 0) return false;
    if (this.#intersect(radius) > 0) return true;
    cell.select(0);
    for (let node = 0; radius > 0 && node < nodeCount; node++) {
      if (this.#approach(nodes.subarray(3 * node, 3 * node + 3)) <= radius + cell.rounding) {
        return true;
      }
    }
    return false;
  }

  /** The gap to the segment that is left after projecting to and fro from a point of the cell. */
  #approach(start: Float64Array): number {
    const cell = this.#cell;
    const point = this.#point;
    const { from, direction: d, length, radius } = this.#segment;
    let gap = Infinity;
    for (let step = 0, pcoords = start; step < MOST_PROJECTIONS && gap > radius; step++) {
      cell.map(pcoords, point);
      for (let k = 0; k < 3; k++) point[k] += cell.origin[k] - from[k];
      const t = unit(dot(point, d) / length ** 2), previous = gap;
      gap = this.#inverse.solve(
        from[0] + t * d[0],
        from[1] + t * d[1],
        from[2] + t * d[2],
        Infinity,
      );
      pcoords = this.#inverse.pcoords;
      // At this rate the steps that are left would not close the gap.
      if ((previous - gap) * MOST_PROJECTIONS < gap - radius) break;
    }
    return gap;
  }

  #intersect(radius: number): number {
    const { from, to } = this.#segment, { size } = this.#cell;
    return this.#intersector.intersect(from, to, size > 0 ? radius / size : 0);
  }

  /** The sine of the angle between the segment and the surface; NaN where that has no normal. */
  #sine(): number {
    const tangents = this.#tangents, normal = this.#normal, { direction, length } = this.#segment;
    this.#cell.tangents(this.#pcoords, tangents);
    for (let k = 0; k < 3; k++) {
      const i = (k + 1) % 3, j = (k + 2) % 3;
      normal[k] = tangents[i] * tangents[3 + j] - tangents[j] * tangents[3 + i];
    }
    return Math.abs(dot(normal, direction)) / (Math.sqrt(dot(normal, normal)) * length);
  }

  #depth(): number {
    const r = this.#pcoords[0], s = this.#pcoords[1];
    const isTriangle = this.#cell.element.domain.simplexAxes === 2;
    return Math.min(r, s, 1 - (isTriangle ? r + s : Math.max(r, s)));
  }
}
