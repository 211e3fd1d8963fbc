import { gatherRows } from "../algorithms/gather_rows.ts";
import { CELL_DIMENSIONS } from "../cells/cell_types.ts";
import { DEFAULT_TOLERANCE } from "../cells/tolerance.ts";
import { checkFinite, checkInteger, checkNumbers } from "../core/checks.ts";
import { boolColumn, numericColumn, packBits, tableOf, validityOfIds } from "../core/columns.ts";
import type { ListValue, ResultTable } from "../core/result_table.ts";
import { Scratch } from "../core/scratch.ts";
import type { Points } from "../data/coordinates.ts";
import type { Mesh } from "../data/mesh/mesh.ts";
import { checkThreadOptions, type ThreadOptions } from "../parallel/run.ts";
import { type LocatorStructure, meshOfBoxes, tableOfBoxes } from "./boxes.ts";
import type { CellIndex, PointSearch } from "./cell_index.ts";
import { CellQueries, halveBoxes, tableOfAnswers, toSourceIds } from "./cell_queries.ts";
import type {
  CellHit,
  ClosestPoint,
  ClosestPointOptions,
  FindCellOptions,
  InsideOptions,
  RayHit,
  RayOptions,
} from "./cell_results.ts";
import type { Located } from "./cell_tree/find_cells.ts";
import { isClosed, refuseOpen, requireSurface } from "./queries/distance/closed_surface.ts";
import { enclosureOf } from "./queries/winding/enclosure.ts";
import {
  checkFindOptions,
  checkInsideOptions,
  checkRadiusOptions,
  NO_OPTIONS,
} from "./query_options.ts";
import { toQueries } from "./query_points.ts";
import type {
  BoxColumns,
  CellColumns,
  ClosestPointColumns,
  HitColumns,
  HitListColumns,
} from "./result_columns.ts";

export type { CellHit, FindCellOptions };

let indexOf: (locator: CellLocator) => CellIndex;

/**
 * What every index of cells can answer. Each query comes in a single form, which gives a plain
 * value or null, and a batch form, which gives a table with a row for each query. Ties go to the
 * lowest cell id, and a query with a NaN gives null. Cell ids are those of the data set given: for a
 * hypertree grid its own, not those of `mesh`.
 */
export abstract class CellLocator implements LocatorStructure {
  /** The mesh that was indexed: for a grid, its `toMesh()`. */
  readonly mesh: Mesh;
  readonly #index: CellIndex;
  readonly #queries: CellQueries;
  readonly #cellIds?: Int32Array;
  #single?: { tolerance: number; search: PointSearch };
  #hasSolids?: boolean;
  #known: "nothing" | "surface" | "closed" = "nothing";

  static {
    indexOf = (locator) => locator.#index;
  }

  /** Wraps the index that a subclass has built. `cellIds` are the ids to report, if not the mesh's. */
  protected constructor(mesh: Mesh, index: CellIndex, cellIds?: Int32Array) {
    this.mesh = mesh;
    this.#index = index;
    this.#queries = new CellQueries(index, cellIds);
    this.#cellIds = cellIds;
  }

  /** The number of levels below the root. */
  get depth(): number {
    return this.#index.depth;
  }

  /** The number of nodes, leaves included. */
  get nodeCount(): number {
    return this.#index.nodeCount;
  }

  /** The memory that the locator takes, not counting the mesh. */
  get byteLength(): number {
    return this.#index.byteLength;
  }

  /**
   * The nodes at a level and the leaves above it (by default all leaves), which together hold every
   * cell once: a table of `level`, `leaf`, `count`, `xmin`, `xmax`, `ymin`, `ymax`, `zmin`, `zmax`.
   */
  boxes(level: number = this.depth): ResultTable<BoxColumns> {
    return tableOfBoxes(this.#index.boxes(checkInteger("level", level, 0)));
  }

  /** The same boxes as hexahedra, with the cell fields `level`, `leaf` and `count`. */
  boxMesh(level: number = this.depth): Mesh {
    return meshOfBoxes(this.#index.boxes(checkInteger("level", level, 0)));
  }

  /** The cell that holds a point. */
  findCell(point: ArrayLike<number>, options: FindCellOptions = NO_OPTIONS): CellHit | null {
    checkFindOptions("findCell", options);
    checkNumbers("point", point, 3);
    const tolerance = toleranceOf(options);
    const single = this.#single?.tolerance === tolerance
      ? this.#single
      : { tolerance, search: this.#index.pointSearch(tolerance) };
    // A search that is interrupted stays half done, so it is only kept between runs.
    this.#single = undefined;
    const { search } = single, { cells, pcoords } = search.packet;
    for (let axis = 0; axis < 3; axis++) search.packet.xyz[axis] = point[axis];
    search.run(1);
    this.#single = single;
    this.#index.cells.report(options);
    if (cells[0] < 0) return null;
    const cell = this.#cellIds ? this.#cellIds[cells[0]] : cells[0];
    return { cell, pcoords: [pcoords[0], pcoords[1], pcoords[2]] };
  }

  /** `findCell` for many points: a table of `cell` and `pcoords`. */
  findCells(points: Points, options: FindCellOptions = {}): ResultTable<CellColumns> {
    checkFindOptions("findCells", options);
    const [cells, pcoords] = Scratch.use((scratch) => {
      const { cells, pcoords, slots } = locateInTree(this, points, scratch, options);
      return [
        toSourceIds(gatherRows(cells, 1, slots, options), this.#cellIds),
        gatherRows(pcoords, 3, slots, options),
      ] as const;
    });
    const validity = validityOfIds(cells);
    return tableOf([
      ["cell", numericColumn(cells, 1, validity)],
      ["pcoords", numericColumn(pcoords, 3, validity)],
    ]);
  }

  /** The first hit of a segment, ends included. Solids are hit on their faces. */
  intersectSegment(
    from: ArrayLike<number>,
    to: ArrayLike<number>,
    options: RayOptions = NO_OPTIONS,
  ): RayHit | null {
    checkRadiusOptions("intersectSegment", options);
    return this.#queries.answer("segment", from, to, options);
  }

  /** First hits: a table of `cell`, `t`, `position` and `pcoords`. One point may serve for all. */
  intersectSegments(from: Points, to: Points, options: RayOptions = {}): ResultTable<HitColumns> {
    checkRadiusOptions("intersectSegments", options);
    return tableOfAnswers(this.#queries.answers("segment", from, to, options), "t");
  }

  /** The first hit of a ray. `t` counts lengths of `direction`. */
  intersectRay(
    origin: ArrayLike<number>,
    direction: ArrayLike<number>,
    options: RayOptions = NO_OPTIONS,
  ): RayHit | null {
    checkRadiusOptions("intersectRay", options);
    return this.#queries.answer("ray", origin, direction, options);
  }

  /** `intersectRay` for many rays, with the columns of `intersectSegments`. */
  intersectRays(
    origins: Points,
    directions: Points,
    options: RayOptions = {},
  ): ResultTable<HitColumns> {
    checkRadiusOptions("intersectRays", options);
    return tableOfAnswers(this.#queries.answers("ray", origins, directions, options), "t");
  }

  /** The hits of a segment by ascending `t`: one for each crossing, however many cells share it. */
  intersectSegmentAll(
    from: ArrayLike<number>,
    to: ArrayLike<number>,
    options: RayOptions = NO_OPTIONS,
  ): RayHit[] | null {
    checkRadiusOptions("intersectSegmentAll", options);
    return this.#queries.hits("segment", from, to, options);
  }

  /** All hits of many segments: the columns of `intersectSegments`, with a list in each row. */
  intersectSegmentsAll(
    from: Points,
    to: Points,
    options: RayOptions = {},
  ): ResultTable<HitListColumns> {
    checkRadiusOptions("intersectSegmentsAll", options);
    return this.#queries.lists("segment", from, to, options);
  }

  /** The hits of a ray by ascending `t`, one for each crossing. */
  intersectRayAll(
    origin: ArrayLike<number>,
    direction: ArrayLike<number>,
    options: RayOptions = NO_OPTIONS,
  ): RayHit[] | null {
    checkRadiusOptions("intersectRayAll", options);
    return this.#queries.hits("ray", origin, direction, options);
  }

  /** All hits of many rays: the columns of `intersectSegments`, with a list in each row. */
  intersectRaysAll(
    origins: Points,
    directions: Points,
    options: RayOptions = {},
  ): ResultTable<HitListColumns> {
    checkRadiusOptions("intersectRaysAll", options);
    return this.#queries.lists("ray", origins, directions, options);
  }

  /** The cells that a segment crosses, touches or lies in, by ascending id. */
  cellsAlongLine(
    from: ArrayLike<number>,
    to: ArrayLike<number>,
    options: RayOptions = NO_OPTIONS,
  ): Int32Array | null {
    checkRadiusOptions("cellsAlongLine", options);
    return this.#queries.cells("line", from, to, options);
  }

  /** `cellsAlongLine` for many segments: a table whose column `cell` holds lists. */
  cellsAlongLines(
    from: Points,
    to: Points,
    options: RayOptions = {},
  ): ResultTable<{ cell: ListValue }> {
    checkRadiusOptions("cellsAlongLines", options);
    return this.#queries.lists("line", from, to, options);
  }

  /** The cells that a plane cuts or touches, by ascending id; also curved ones that it nearly does. */
  cellsAlongPlane(
    origin: ArrayLike<number>,
    normal: ArrayLike<number>,
    options: RayOptions = NO_OPTIONS,
  ): Int32Array | null {
    checkRadiusOptions("cellsAlongPlane", options);
    return this.#queries.cells("plane", origin, normal, options);
  }

  /** `cellsAlongPlane` for many planes: a table whose column `cell` holds lists. */
  cellsAlongPlanes(
    origins: Points,
    normals: Points,
    options: RayOptions = {},
  ): ResultTable<{ cell: ListValue }> {
    checkRadiusOptions("cellsAlongPlanes", options);
    return this.#queries.lists("plane", origins, normals, options);
  }

  /** The cells whose boxes meet `bounds`, borders included, by ascending id. */
  cellsInBox(bounds: ArrayLike<number>): Int32Array | null {
    const numbers = Array.from(checkNumbers("bounds", bounds, 6));
    return this.#queries.cells("box", numbers.slice(0, 3), numbers.slice(3), {});
  }

  /** `cellsInBox` for an array of bounds, flat or not: a table whose column `cell` holds lists. */
  cellsInBoxes(
    boxes: ArrayLike<number> | readonly ArrayLike<number>[],
    options: ThreadOptions = {},
  ): ResultTable<{ cell: ListValue }> {
    const { threads } = checkThreadOptions("cellsInBoxes", options);
    return this.#queries.lists("box", ...halveBoxes(boxes), { threads });
  }

  /** The closest point of the mesh, or null if none is within `radius`. */
  closestPoint(
    point: ArrayLike<number>,
    options: ClosestPointOptions = NO_OPTIONS,
  ): ClosestPoint | null {
    checkRadiusOptions("closestPoint", options);
    const hit = this.#queries.answer("closest", point, point, options);
    return hit && { cell: hit.cell, distance: hit.t, position: hit.position, pcoords: hit.pcoords };
  }

  /** `closestPoint` for many points: a table of `cell`, `distance`, `position` and `pcoords`. */
  closestPoints(
    points: Points,
    options: ClosestPointOptions = {},
  ): ResultTable<ClosestPointColumns> {
    checkRadiusOptions("closestPoints", options);
    return tableOfAnswers(this.#queries.answers("closest", points, points, options), "distance");
  }

  /**
   * Whether a point is inside a closed surface or on it. Windings, overlapping shells and doubled
   * faces do no harm. For a mesh with solids, whether a cell holds the point.
   */
  containsPoint(point: ArrayLike<number>, options: InsideOptions = NO_OPTIONS): boolean | null {
    const { onWarning } = checkInsideOptions("containsPoint", options);
    if (this.#isSolid()) {
      const isFound = this.findCell(point, onWarning ? { onWarning } : NO_OPTIONS) !== null;
      return Number.isFinite(point[0] + point[1] + point[2]) ? isFound : null;
    }
    this.#requireClosed("An inside test", options);
    return this.#queries.isInside(point, options);
  }

  /** `containsPoint` for many points: a table of `inside`. */
  containsPoints(points: Points, options: InsideOptions = {}): ResultTable<{ inside: boolean }> {
    checkInsideOptions("containsPoints", options);
    if (!this.#isSolid()) this.#requireClosed("An inside test", options);
    const { cells, values } = this.#isSolid()
      ? findInsideSolids(this, points, options)
      : this.#queries.sides(points, options);
    const bits = packBits(values.map((value) => +(value === 1)));
    return tableOf([["inside", boolColumn(bits, cells.length, validityOfIds(cells))]]);
  }

  /** The distance to a closed surface, negative inside. */
  signedDistance(point: ArrayLike<number>, options: InsideOptions = NO_OPTIONS): number | null {
    checkInsideOptions("signedDistance", options);
    this.#requireClosed("A signed distance", options);
    const isInside = this.#queries.isInside(point, options);
    const closest = this.#queries.answer("closest", point, point, NO_OPTIONS);
    return closest && (isInside ? 0 - closest.t : closest.t);
  }

  /** `signedDistance` for many points: a table of `distance` and the closest `cell`. */
  signedDistances(
    points: Points,
    options: InsideOptions = {},
  ): ResultTable<{ distance: number; cell: number }> {
    checkInsideOptions("signedDistances", options);
    this.#requireClosed("A signed distance", options);
    const { cells, values } = this.#queries.signedDistances(points, options);
    const validity = validityOfIds(cells);
    return tableOf([
      ["distance", numericColumn(values, 1, validity)],
      ["cell", numericColumn(cells, 1, validity)],
    ]);
  }

  #isSolid(): boolean {
    return this.#hasSolids ??= this.#index.cells.arrays.cellTypes.some((type) =>
      CELL_DIMENSIONS[type] === 3
    );
  }

  #requireClosed(operation: string, { allowOpen, threads }: InsideOptions): void {
    const { arrays } = this.#index.cells;
    if (this.#known === "closed") return;
    if (this.#known === "nothing") requireSurface(arrays, operation, this.#cellIds);
    this.#known = "surface";
    if (allowOpen) return;
    if (!isClosed(arrays) && !enclosureOf(arrays, threads).isSealed) {
      refuseOpen(arrays, operation, this.#cellIds);
    }
    this.#known = "closed";
  }
}

/**
 * `findCells` before the rows are put back in order, for work that is faster in spatial order. The
 * cells are those of `locator.mesh`.
 */
export function locateInTree(
  locator: CellLocator,
  points: Points,
  scratch: Scratch,
  options: FindCellOptions,
): Located {
  const tolerance = toleranceOf(options), xyz = toQueries(points, "points", scratch);
  const index = indexOf(locator), located = index.locate(xyz, tolerance, scratch, options.threads);
  index.cells.report(options);
  return located;
}

/** Inside tests on solids, as those on surfaces answer: 1 or 0, and a negative cell for no point. */
function findInsideSolids(
  locator: CellLocator,
  points: Points,
  { threads, onWarning }: ThreadOptions,
): { cells: Int32Array; values: Float64Array } {
  return Scratch.use((scratch) => {
    const xyz = toQueries(points, "points", scratch);
    const { cells, slots } = locateInTree(locator, xyz, scratch, { threads, onWarning });
    return {
      cells: slots.map((_, i) =>
        +Number.isFinite(xyz[3 * i] + xyz[3 * i + 1] + xyz[3 * i + 2]) - 1
      ),
      values: Float64Array.from(slots, (slot) => +(slot >= 0 && cells[slot] >= 0)),
    };
  });
}

function toleranceOf({ tolerance = DEFAULT_TOLERANCE }: FindCellOptions): number {
  return checkFinite("tolerance", tolerance, 0);
}
