import {
  checkChoice,
  checkFinite,
  checkId,
  checkInteger,
  checkNumbers,
  describe,
} from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { asWholeNumbers } from "../../geometry/predicates.ts";
import { checkPoint } from "../../geometry/vectors.ts";
import { CELL_DIMENSIONS, CellType, describeCellType } from "../cell_types.ts";
import { storedPrecision } from "../precision.ts";
import type { Element } from "../reference/element.ts";
import { curvedElementOf } from "../reference/elements.ts";
import { delaunay, outerTriangles, tolerantDelaunay } from "./delaunay.ts";
import { referenceNodes, templateOf } from "./templates.ts";

const checkOptions = defineOptions<{ presorted?: boolean }>({ presorted: rule.flag });

/** Where a point lies with respect to the region of interest. */
export type OrderedPointType = "inside" | "outside" | "boundary";

/** A tetrahedron is outside if one of its points is, and else inside. */
export type TetrahedronClass = "inside" | "outside" | "all";

/** A point of an {@linkcode OrderedTriangulator}. */
export interface OrderedPoint {
  /** The name that results give the point: any 32-bit integer. */
  id: number;
  /** The coordinates that are triangulated. */
  pcoords: ArrayLike<number>;
  /** Where the point is in the world. Default: `pcoords`. */
  position?: ArrayLike<number>;
  /** Default: inside. */
  type?: OrderedPointType;
  /** What the points are sorted by. Default: `id`. */
  sortId?: number;
  /** What points of equal `sortId` are sorted by. Default: 0. */
  secondSortId?: number;
}

/** Tetrahedra with their points, in the form that `Mesh.from` takes. */
export interface OrderedMeshInput {
  /** The world positions of all points, in the order in which they were added: [point][xyz]. */
  positions: Float64Array;
  /** The code of the tetrahedron. */
  cellTypes: number;
  /** Rows of `positions`: [tetrahedron][corner]. */
  connectivity: Int32Array;
  /** The id of each point. */
  pointFields: { id: Int32Array };
}

const TYPES: readonly OrderedPointType[] = ["inside", "outside", "boundary"];
const CLASSES: readonly TetrahedronClass[] = ["inside", "outside", "all"];

/**
 * The Delaunay tetrahedra of up to a few thousand points, made unique by their ids: points go in
 * by rising id, and one that lies on a sphere through earlier ones counts as outside it. Two cells
 * that are triangulated apart therefore agree on a face that they share.
 *
 * A point with the `pcoords` of one that sorts before it is left out. Coordinates that are simple
 * fractions, such as thirds, are taken for exactly those, and points that are on one plane or
 * sphere but for rounding, such as the corners of a turned cube, are taken to be on it.
 *
 * @example
 * ```ts
 * import { CellType, OrderedTriangulator } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const wedge = OrderedTriangulator.ofCell(CellType.wedge, [40, 41, 42, 43, 44, 45]);
 * assertEquals(wedge.tetrahedra().length, 3 * 4);
 * wedge.setType(5, "outside");
 * assertEquals(wedge.tetrahedra("inside").length, 2 * 4);
 * assertEquals(wedge.boundaryTriangles().length, 6 * 3);
 * ```
 */
export class OrderedTriangulator {
  readonly #isPresorted: boolean;
  readonly #points: Required<OrderedPoint>[] = [];
  /** Set while the points are just the nodes of this element, whose templates then apply. */
  #element: Element | undefined;
  /** Indices of points: [tetrahedron][corner]. */
  #tetrahedra: number[][] | undefined;

  /** With `presorted`, points go in as they are added, whatever their ids. */
  constructor(
    points: Iterable<OrderedPoint> = [],
    options: { presorted?: boolean } & WarningOptions = {},
  ) {
    this.#isPresorted = checkOptions("OrderedTriangulator", options).presorted ?? false;
    if (typeof points?.[Symbol.iterator] !== "function") {
      throw new MeshframeError(`points must be a list of points, found ${describe(points)}`);
    }
    for (const point of points) this.add(point);
  }

  /**
   * The nodes of a solid cell with the given point ids and, if wanted, positions as [node][xyz].
   * Its tetrahedra come from a template that is kept per cell type and order of ids. They are
   * Delaunay on the cell with edges of equal length, so that cells of different types agree too.
   */
  static ofCell(
    cellType: number,
    ids: ArrayLike<number>,
    positions?: ArrayLike<number>,
  ): OrderedTriangulator {
    const element = solidElement(checkInteger("cellType", cellType, 0, 255), ids?.length);
    const nodes = referenceNodes(element);
    const world = Array.from(checkNumbers("positions", positions ?? nodes, nodes.length));
    const triangulator = new OrderedTriangulator(Array.from(ids, (id, node) => ({
      id,
      pcoords: nodes.slice(3 * node, 3 * node + 3),
      position: world.slice(3 * node, 3 * node + 3),
    })));
    triangulator.#element = element;
    return triangulator;
  }

  /** The number of points added, duplicates included. */
  get pointCount(): number {
    return this.#points.length;
  }

  /** Adds a point and returns its index, which counts from 0. */
  add(point: OrderedPoint): number {
    const id = checkId32(point?.id);
    const { pcoords, position = pcoords, type = "inside", sortId = id, secondSortId = 0 } = point;
    const added = {
      id,
      pcoords: checkPoint("pcoords", pcoords),
      position: checkPoint("position", position),
      type: checkChoice("type", type, TYPES),
      sortId: checkFinite("sortId", sortId),
      secondSortId: checkFinite("secondSortId", secondSortId),
    };
    this.#element = this.#tetrahedra = undefined;
    return this.#points.push(added) - 1;
  }

  /** The point of that index, with its defaults filled in. */
  point(index: number): Required<OrderedPoint> {
    return structuredClone(this.#points[checkId("point", index, this.pointCount)]);
  }

  /** Changes the type of the point of that index. The tetrahedra stay, but may change class. */
  setType(index: number, type: OrderedPointType): void {
    this.#points[checkId("point", index, this.pointCount)].type = checkChoice("type", type, TYPES);
  }

  /** The ids of the tetrahedra of a class, positive in `pcoords`: [tetrahedron][corner]. */
  tetrahedra(which: TetrahedronClass = "all"): Int32Array {
    return this.#idsOf(this.#select(which));
  }

  /**
   * The ids of the triangles that bound the inside tetrahedra, facing outwards: [triangle][corner].
   * Given an `id`, only those that have that point.
   */
  boundaryTriangles(id?: number): Int32Array {
    if (id !== undefined) checkId32(id);
    const triangles = outerTriangles(this.#select("inside"));
    const hasId = (triangle: number[]): boolean =>
      triangle.some((index) => this.#points[index].id === id);
    return this.#idsOf(id === undefined ? triangles : triangles.filter(hasId));
  }

  /** The tetrahedra of a class at their world positions, to pass to `Mesh.from`. */
  toMeshInput(which: TetrahedronClass = "all"): OrderedMeshInput {
    return {
      positions: Float64Array.from(this.#points.flatMap(({ position }) => Array.from(position))),
      cellTypes: CellType.tetra,
      connectivity: Int32Array.from(this.#select(which).flat()),
      pointFields: { id: Int32Array.from(this.#points, ({ id }) => id) },
    };
  }

  #idsOf(simplices: number[][]): Int32Array {
    return Int32Array.from(simplices.flat(), (index) => this.#points[index].id);
  }

  #select(which: TetrahedronClass): number[][] {
    checkChoice("The class", which, CLASSES);
    const isOutside = (index: number): boolean => this.#points[index].type === "outside";
    return (this.#tetrahedra ??= this.#triangulate())
      .filter((corners) => which === "all" || corners.some(isOutside) === (which === "outside"));
  }

  #triangulate(): number[][] {
    const points = this.#points, order = [...points.keys()];
    if (!this.#isPresorted) {
      order.sort((a, b) =>
        points[a].sortId - points[b].sortId || points[a].secondSortId - points[b].secondSortId
      );
    }
    const xyz = order.flatMap((index) => Array.from(points[index].pcoords));
    const tetrahedra = this.#element ? templateOf(this.#element, order) : tetrahedraOn(xyz);
    return tetrahedra.map((corners) => corners.map((place) => order[place]));
  }
}

function tetrahedraOn(xyz: readonly number[]): number[][] {
  const whole = storedPrecision(xyz) ? undefined : asWholeNumbers(xyz);
  return whole ? delaunay(whole) : tolerantDelaunay(xyz);
}

function solidElement(type: number, nodeCount: number): Element {
  const cell = {
    positions: new Float64Array(0),
    cellTypes: Uint8Array.of(type),
    offsets: Int32Array.of(0, nodeCount),
    connectivity: new Int32Array(0),
  };
  const element = CELL_DIMENSIONS[type] === 3 ? curvedElementOf(cell, 0) : undefined;
  if (element && element.nodeCount === nodeCount) return element;
  throw new MeshframeError(
    `Expected a solid type with parametric nodes and an id for each, ` +
      `found ${describeCellType(type)} with ${nodeCount ?? "no"} ids`,
  );
}

function checkId32(id: unknown): number {
  return checkInteger("id", id, -(2 ** 31), 2 ** 31 - 1);
}
