import { CellType } from "../../../cells/cell_types.ts";
import { InverseMap } from "../../../cells/inverse/inverse_map.ts";
import type { LoadedCell } from "../../../cells/loaded_cell.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { CurvedIntersector } from "./curved_intersector.ts";
import { Facet } from "./facet.ts";
import { type Hit, HitList, Segment } from "./hits.ts";
import { intersectEdge } from "./intersect_edge.ts";
import { intersectTriangle } from "./intersect_triangle.ts";
import { QuadIntersector } from "./quad_intersector.ts";

type Facets = readonly (readonly number[])[];

/** Per corner count: a cell that is its own only facet. */
const WHOLE: readonly Facets[] = [[], [[0]], [[0, 1]], [[0, 1, 2]], [[0, 1, 2, 3]]];
const PIXEL: Facets = [[0, 1, 3, 2]];
const VOXEL: Facets = [
  [0, 4, 6, 2],
  [1, 3, 7, 5],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 2, 3, 1],
  [4, 5, 7, 6],
];

/** What a segment can hit: the faces of a solid, or the cell itself. Corners go round. */
function facetsOf({ type, domain, faces, nodeCount }: Element): Facets {
  if (type === CellType.pixel) return PIXEL;
  if (type === CellType.voxel) return VOXEL;
  return domain.dimension === 3 ? faces : WHOLE[nodeCount];
}

/** Meets one segment with cells of any type, and collects the hits. */
export class CellIntersector {
  readonly segment: Segment = new Segment();
  readonly found: HitList = new HitList();
  readonly #cell: LoadedCell;
  readonly #facet: Facet;
  readonly #quads: QuadIntersector;
  readonly #curved: CurvedIntersector;
  readonly #inverse: InverseMap;

  constructor(cell: LoadedCell) {
    this.#cell = cell;
    this.#facet = new Facet(cell, this.segment, this.found);
    this.#quads = new QuadIntersector(this.#facet);
    this.#curved = new CurvedIntersector(cell, this.segment, this.found);
    this.#inverse = new InverseMap(cell);
  }

  /** Adds the hits on a cell to `found`. */
  intersect(id: number): void {
    const cell = this.#cell;
    cell.load(id);
    if (cell.element.isCurved) return this.#curved.intersect();
    if (cell.element.domain.dimension < 2) cell.measure();
    this.#intersectFacets(facetsOf(cell.element));
  }

  /** Whether the segment comes within its radius of a cell. It clears `found`. */
  touches(id: number): boolean {
    const cell = this.#cell, { found, segment: { from, to, radius } } = this;
    found.clear();
    cell.load(id);
    cell.measure();
    if (cell.element.isCurved) {
      if (this.#curved.touches()) return true;
    } else {
      this.#intersectFacets(facetsOf(cell.element));
      // Short of crossing a cell, a segment is closest to it at an edge or at one of its own ends.
      if (found.hits.length === 0) this.#intersectFacets(cell.element.edges);
      if (found.hits.length > 0) return true;
    }
    return this.#reaches(from, radius + cell.rounding) || this.#reaches(to, radius + cell.rounding);
  }

  /** Whether the segment starts on a hit's cell: exactly on triangles, else to within rounding. */
  isAtStart({ cell: id, t, slack }: Hit): boolean {
    if (t === 0 || t > slack) return t === 0;
    const cell = this.#cell;
    cell.load(id);
    cell.measure();
    return !cell.element.isAffine && this.#reaches(this.segment.from, cell.rounding);
  }

  #intersectFacets(facets: Facets): void {
    const cell = this.#cell, facet = this.#facet;
    for (let piece = 0; piece < cell.pieceCount; piece++) {
      cell.selectIds(piece);
      for (let i = 0; i < facets.length; i++) {
        const nodes = facets[i];
        if (facets === cell.element.faces && cell.outerFace(piece, i) < 0) continue;
        facet.select(nodes, piece);
        if (nodes.length === 3) intersectTriangle(facet);
        else if (nodes.length === 4) this.#quads.intersect();
        else intersectEdge(facet);
      }
    }
  }

  #reaches(point: Float64Array, reach: number): boolean {
    const cell = this.#cell, { box } = cell;
    for (let k = 0; k < 3; k++) {
      if (point[k] < box[2 * k] - reach || point[k] > box[2 * k + 1] + reach) return false;
    }
    for (let piece = 0; piece < cell.pieceCount; piece++) {
      cell.select(piece);
      if (this.#inverse.solve(point[0], point[1], point[2], reach) <= reach) return true;
    }
    return false;
  }
}
