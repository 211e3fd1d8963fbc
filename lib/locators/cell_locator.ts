import type { Table } from "apache-arrow";
import { gatherRows } from "../algorithms/gather_rows.ts";
import { CELL_DIMENSIONS } from "../cells/cell_types.ts";
import { DEFAULT_TOLERANCE } from "../cells/tolerance.ts";
import { checkFinite, checkInteger, checkNumbers, checkObject } from "../core/checks.ts";
import { boolColumn, numericColumn, packBits, tableOf, validityOfIds } from "../core/columns.ts";
import { Scratch } from "../core/scratch.ts";
import { type Points, toCoordinates } from "../data/coordinates.ts";
import { arraysOf, type Mesh } from "../data/mesh/mesh.ts";
import type { ThreadOptions } from "../parallel/run.ts";
import { type LocatorStructure, meshOfBoxes, tableOfBoxes } from "./boxes.ts";
import type { CellIndex, PointSearch } from "./cell_index.ts";
import { CellQueries, halveBoxes, tableOfAnswers } from "./cell_queries.ts";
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
import { requireClosed, requireSurface } from "./queries/distance/closed_surface.ts";

export type { CellHit, FindCellOptions };

let indexOf: (locator: CellLocator) => CellIndex;

/**
 * What every index of a mesh's cells can answer. Each query comes in a single form, which gives a
 * plain value or null, and a batch form, which gives a table with a row for each query. Ties go to
 * the lowest cell id, and a query with a NaN gives null.
 */
export abstract class CellLocator implements LocatorStructure {
  /** The mesh that was indexed. */
  readonly mesh: Mesh;
  readonly #index: CellIndex;
  readonly #queries: CellQueries;
  #single?: { tolerance: number; search: PointSearch };
  #hasSolids?: boolean;
  #known: "nothing" | "surface" | "closed" = "nothing";

  static {
    indexOf = (locator) => locator.#index;
  }

  /** Wraps the index that a subclass has built. */
  protected constructor(mesh: Mesh, index: CellIndex) {
    this.mesh = mesh;
    this.#index = index;
    this.#queries = new CellQueries(arraysOf(mesh), (threads) => index.boxTree(threads));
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
  boxes(level: number = this.depth): Table {
    return tableOfBoxes(this.#index.boxes(checkInteger("level", level, 0)));
  }

  /** The same boxes as hexahedra, with the cell fields `level`, `leaf` and `count`. */
  boxMesh(level: number = this.depth): Mesh {
    return meshOfBoxes(this.#index.boxes(checkInteger("level", level, 0)));
  }

  /** The cell that holds a point. */
  findCell(point: ArrayLike<number>, options: FindCellOptions = {}): CellHit | null {
    checkNumbers("point", point, 3);
    const tolerance = toleranceOf(options);
    if (this.#single?.tolerance !== tolerance) {
      this.#single = { tolerance, search: this.#index.pointSearch(tolerance) };
    }
    const { search } = this.#single, { cells, pcoords } = search.packet;
    for (let axis = 0; axis < 3; axis++) search.packet.xyz[axis] = point[axis];
    search.run(1);
    return cells[0] < 0 ? null : { cell: cells[0], pcoords: [pcoords[0], pcoords[1], pcoords[2]] };
  }

  /** `findCell` for many points: a table of `cell` and `pcoords`. */
  findCells(points: Points, options: FindCellOptions = {}): Table {
    const [cells, pcoords] = Scratch.use((scratch) => {
      const { cells, pcoords, slots } = locateInTree(this, points, scratch, options);
      return [
        gatherRows(cells, 1, slots, options),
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
    options: RayOptions = {},
  ): RayHit | null {
    return this.#queries.answer("segment", from, to, options);
  }

  /** First hits: a table of `cell`, `t`, `position` and `pcoords`. One point may serve for all. */
  intersectSegments(from: Points, to: Points, options: RayOptions = {}): Table {
    return tableOfAnswers(this.#queries.answers("segment", from, to, options), "t");
  }

  /** The first hit of a ray. `t` counts lengths of `direction`. */
  intersectRay(
    origin: ArrayLike<number>,
    direction: ArrayLike<number>,
    options: RayOptions = {},
  ): RayHit | null {
    return this.#queries.answer("ray", origin, direction, options);
  }

  /** `intersectRay` for many rays, with the columns of `intersectSegments`. */
  intersectRays(origins: Points, directions: Points, options: RayOptions = {}): Table {
    return tableOfAnswers(this.#queries.answers("ray", origins, directions, options), "t");
  }

  /** The hits of a segment by ascending `t`: one for each crossing, however many cells share it. */
  intersectSegmentAll(
    from: ArrayLike<number>,
    to: ArrayLike<number>,
    options: RayOptions = {},
  ): RayHit[] | null {
    return this.#queries.hits("segment", from, to, options);
  }

  /** All hits of many segments: the columns of `intersectSegments`, with a list in each row. */
  intersectSegmentsAll(from: Points, to: Points, options: RayOptions = {}): Table {
    return this.#queries.lists("segment", from, to, options);
  }

  /** The hits of a ray by ascending `t`, one for each crossing. */
  intersectRayAll(
    origin: ArrayLike<number>,
    direction: ArrayLike<number>,
    options: RayOptions = {},
  ): RayHit[] | null {
    return this.#queries.hits("ray", origin, direction, options);
  }

  /** All hits of many rays: the columns of `intersectSegments`, with a list in each row. */
  intersectRaysAll(origins: Points, directions: Points, options: RayOptions = {}): Table {
    return this.#queries.lists("ray", origins, directions, options);
  }

  /** The cells that a segment crosses, touches or lies in, by ascending id. */
  cellsAlongLine(
    from: ArrayLike<number>,
    to: ArrayLike<number>,
    options: RayOptions = {},
  ): Int32Array | null {
    return this.#queries.cells("line", from, to, options);
  }

  /** `cellsAlongLine` for many segments: a table whose column `cell` holds lists. */
  cellsAlongLines(from: Points, to: Points, options: RayOptions = {}): Table {
    return this.#queries.lists("line", from, to, options);
  }

  /** The cells that a plane cuts or touches, by ascending id; also curved ones that it nearly does. */
  cellsAlongPlane(
    origin: ArrayLike<number>,
    normal: ArrayLike<number>,
    options: RayOptions = {},
  ): Int32Array | null {
    return this.#queries.cells("plane", origin, normal, options);
  }

  /** `cellsAlongPlane` for many planes: a table whose column `cell` holds lists. */
  cellsAlongPlanes(origins: Points, normals: Points, options: RayOptions = {}): Table {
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
  ): Table {
    const { threads } = checkObject("options", options);
    return this.#queries.lists("box", ...halveBoxes(boxes), { threads });
  }

  /** The closest point of the mesh, or null if none is within `radius`. */
  closestPoint(point: ArrayLike<number>, options: ClosestPointOptions = {}): ClosestPoint | null {
    const hit = this.#queries.answer("closest", point, point, options);
    return hit && { cell: hit.cell, distance: hit.t, position: hit.position, pcoords: hit.pcoords };
  }

  /** `closestPoint` for many points: a table of `cell`, `distance`, `position` and `pcoords`. */
  closestPoints(points: Points, options: ClosestPointOptions = {}): Table {
    return tableOfAnswers(this.#queries.answers("closest", points, points, options), "distance");
  }

  /**
   * Whether a point is inside a closed surface or on it; the cells' windings do not matter. For a
   * mesh with solids, whether a cell holds the point.
   */
  containsPoint(point: ArrayLike<number>, options: InsideOptions = {}): boolean | null {
    if (this.#isSolid()) {
      const isFound = this.findCell(point) !== null;
      return Number.isFinite(point[0] + point[1] + point[2]) ? isFound : null;
    }
    this.#requireClosed("An inside test", options);
    const hit = this.#queries.answer("inside", point, point, options);
    return hit && hit.t === 1;
  }

  /** `containsPoint` for many points: a table of `inside`. */
  containsPoints(points: Points, options: InsideOptions = {}): Table {
    if (!this.#isSolid()) this.#requireClosed("An inside test", options);
    const { cells, values } = this.#isSolid()
      ? findHeld(this, points, options)
      : this.#queries.answers("inside", points, points, options);
    const bits = packBits(values.map((value) => +(value === 1)));
    return tableOf([["inside", boolColumn(bits, cells.length, validityOfIds(cells))]]);
  }

  /** The distance to a closed surface, negative inside. */
  signedDistance(point: ArrayLike<number>, options: InsideOptions = {}): number | null {
    this.#requireClosed("A signed distance", options);
    return this.#queries.answer("signed", point, point, options)?.t ?? null;
  }

  /** `signedDistance` for many points: a table of `distance` and the closest `cell`. */
  signedDistances(points: Points, options: InsideOptions = {}): Table {
    this.#requireClosed("A signed distance", options);
    const { cells, values } = this.#queries.answers("signed", points, points, options);
    const validity = validityOfIds(cells);
    return tableOf([
      ["distance", numericColumn(values, 1, validity)],
      ["cell", numericColumn(cells, 1, validity)],
    ]);
  }

  #isSolid(): boolean {
    return this.#hasSolids ??= this.mesh.cellTypes.some((type) => CELL_DIMENSIONS[type] === 3);
  }

  #requireClosed(operation: string, options: InsideOptions): void {
    const { allowOpen } = checkObject("options", options);
    if (this.#known === "closed") return;
    if (this.#known === "nothing") requireSurface(arraysOf(this.mesh), operation);
    this.#known = "surface";
    if (allowOpen) return;
    requireClosed(arraysOf(this.mesh), operation);
    this.#known = "closed";
  }
}

/** `findCells` before the rows are put back in order, for work that is faster in spatial order. */
export function locateInTree(
  locator: CellLocator,
  points: Points,
  scratch: Scratch,
  options: FindCellOptions,
): Located {
  const tolerance = toleranceOf(options), xyz = toCoordinates(points, "points", scratch);
  return indexOf(locator).locate(xyz, tolerance, scratch, options.threads);
}

/** Inside tests on solids, as those on surfaces answer: 1 or 0, and a negative cell for no point. */
function findHeld(
  locator: CellLocator,
  points: Points,
  options: ThreadOptions,
): { cells: Int32Array; values: Float64Array } {
  const { threads } = checkObject("options", options);
  return Scratch.use((scratch) => {
    const xyz = toCoordinates(points, "points", scratch);
    const { cells, slots } = locateInTree(locator, xyz, scratch, { threads });
    return {
      cells: slots.map((_, i) =>
        +Number.isFinite(xyz[3 * i] + xyz[3 * i + 1] + xyz[3 * i + 2]) - 1
      ),
      values: Float64Array.from(slots, (slot) => +(slot >= 0 && cells[slot] >= 0)),
    };
  });
}

function toleranceOf(options: FindCellOptions): number {
  const { tolerance = DEFAULT_TOLERANCE } = checkObject("options", options);
  return checkFinite("tolerance", tolerance, 0);
}
