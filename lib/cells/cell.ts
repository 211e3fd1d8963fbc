import { checkFinite, checkId, checkInteger, checkNumbers, describe } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { defineOptions, rule } from "../core/options.ts";
import type { Bounds, Vec3 } from "../geometry/bounds.ts";
import { checkPoint, minus, mix, type Sphere, tripleAt } from "../geometry/vectors.ts";
import { fieldGradient, parametricGradients } from "./basis/jacobian.ts";
import { parametricNodes, type ParametricPoints, tabulate } from "./basis/tabulate.ts";
import { boundingSphere } from "./bounding_sphere.ts";
import type { CellArrays } from "./cell_arrays.ts";
import { cellBounds } from "./cell_bounds.ts";
import type { CellBoundary, CellCrossing, CellLocation, TouchOptions } from "./cell_results.ts";
import { arraysOfSide, edgesOf, facesOf, type Side } from "./cell_sides.ts";
import { CELL_DIMENSIONS, CellType, describeCellType, isCurvedType } from "./cell_types.ts";
import { ContourCases } from "./cut/contour_cases.ts";
import {
  type CellPieces,
  clipCell,
  contourCell,
  type PieceOptions,
  triangulateCell,
} from "./cut/one_cell.ts";
import { inflate } from "./inflate.ts";
import { cellsIntersect } from "./intersect/intersect_cells.ts";
import { SegmentIntersector } from "./intersect/intersect_segment.ts";
import { locatePoint } from "./inverse/locate_point.ts";
import { LoadedCell } from "./loaded_cell.ts";
import { type NodeValues, nodeValuesOf } from "./node_values.ts";
import { distanceToDomain } from "./reference/domain.ts";
import type { Element } from "./reference/element.ts";
import { nearestSide } from "./reference/side_flats.ts";
import { linearSubCells, nodeFinder } from "./reference/sub_cells.ts";
import { fromPart } from "./reference/unit_shape.ts";
import { Tetrahedron } from "./tetrahedron.ts";
import { DEFAULT_TOLERANCE } from "./tolerance.ts";

export type { CellLocation };

/**
 * One cell of a mesh, from `mesh.cell(id)`. Node order and parametric coordinates are VTK's, except
 * that polygons, strips, poly-lines and poly-vertices are chains of simplices: their third
 * parametric coordinate numbers the simplex, and the first two lie within it. Pentagonal and
 * hexagonal prisms are chains of wedges, and polyhedra and convex point sets of tetrahedra; the nth
 * has t from 2n to 2n + 1.
 *
 * @example
 * ```ts
 * import { CellType, Mesh } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const arch = Mesh.from({
 *   positions: [[0, 0, 0], [4, 0, 0], [2, 1, 0]],
 *   cellTypes: CellType.quadraticEdge,
 *   connectivity: [0, 1, 2],
 * }).cell(0);
 * assertEquals(arch.toWorld([0.25]), [1, 0.75, 0]);
 * assertEquals(arch.intersectSegment([0, 0.75, 0], [4, 0.75, 0]).length, 2);
 * ```
 */
export class Cell {
  /** The cell's row in its mesh. An edge or face has that of the cell that it belongs to. */
  readonly id: number;
  readonly #arrays: CellArrays;
  readonly #row: number;
  #loaded?: LoadedCell;
  #cases?: ContourCases;

  /** @ignore Use `mesh.cell(id)`. */
  constructor(arrays: CellArrays, row: number, id: number = row) {
    this.#arrays = arrays;
    this.#row = row;
    this.id = id;
  }

  /** The VTK code. */
  get type(): number {
    return this.#arrays.cellTypes[this.#row];
  }

  /** 0 for points, 1 for curves, 2 for surfaces and 3 for solids. */
  get dimension(): number {
    return CELL_DIMENSIONS[this.type];
  }

  /** The order along r, s and t; 0 past the dimension. */
  get degrees(): Vec3 {
    return [...this.#load().element.degrees];
  }

  /** The point id of each node: a view of the mesh's connectivity. */
  get pointIds(): Int32Array {
    const { offsets, connectivity } = this.#arrays;
    return connectivity.subarray(offsets[this.#row], offsets[this.#row + 1]);
  }

  /** The position of each node: [node][xyz]. */
  get positions(): Float64Array {
    return Float64Array.from(
      [...this.pointIds].flatMap((id) => tripleAt(this.#arrays.positions, id)),
    );
  }

  /** A box that encloses the cell, its bulges included. */
  get bounds(): Bounds {
    const box = new Float64Array(6);
    cellBounds(this.#arrays, this.#row, box);
    return [...box] as Bounds;
  }

  /** A sphere that encloses the cell, though not always the smallest. */
  get boundingSphere(): Sphere {
    if (this.type === CellType.empty) this.#refuse("has no bounding sphere");
    return boundingSphere(this.#arrays, this.#row);
  }

  /** The point ids of each edge of a surface or solid, its two ends first. */
  get edges(): Int32Array[] {
    return edgesOf(this.#arrays, this.#row).map((edge) => edge.pointIds);
  }

  /** The point ids of each face of a solid, corners first, anticlockwise seen from outside. */
  get faces(): Int32Array[] {
    return facesOf(this.#arrays, this.#row).map((face) => face.pointIds);
  }

  /** An edge as a cell of its own. */
  edge(index: number): Cell {
    return this.#side("edge", edgesOf(this.#arrays, this.#row), index);
  }

  /** A face as a cell of its own. */
  face(index: number): Cell {
    return this.#side("face", facesOf(this.#arrays, this.#row), index);
  }

  /** The parametric coordinates of each node: [node][rst]. */
  get parametricNodes(): Float64Array {
    return parametricNodes(this.#load());
  }

  /** The middle of the parametric domain; in a chain of simplices, of the middle one. */
  get parametricCenter(): Vec3 {
    const { element, pieceCount, pieceStep } = this.#load();
    const [r, s, t] = element.domain.flats[0].centre;
    // A quarter of the way up a pyramid is its centroid.
    return [
      r,
      s,
      element.linear.type === CellType.pyramid ? 0.25 : t + pieceStep * (pieceCount - 1 >> 1),
    ];
  }

  /** How far a parametric point is outside the domain, in its worst coordinate; 0 inside. */
  parametricDistance(pcoords: ArrayLike<number>): number {
    return distanceToDomain(this.#load().element.domain, this.#select(pcoords));
  }

  /** The face, edge or end that is nearest in parametric coordinates; null for a vertex. */
  nearestBoundary(pcoords: ArrayLike<number>): CellBoundary | null {
    const { dimension, pointIds } = this, { element, isComposite } = this.#load();
    if (dimension === 0) return null;
    const ends = [0, isComposite ? pointIds.length - 1 : 1].map((i) => pointIds.slice(i, i + 1));
    const sides = dimension === 3 ? this.faces : dimension === 2 ? this.edges : ends;
    let index = nearestSide(element, this.#complete(pcoords));
    if (isComposite) {
      const type = [CellType.vertex, CellType.line, CellType.polygon][dimension - 1];
      const point = this.toWorld(pcoords);
      const gaps = sides.map((pointIds) =>
        this.#side("side", [{ type, pointIds }], 0).locate(point).distanceSquared
      );
      index = gaps.reduce((best, gap, i) => gap < gaps[best] ? i : best, 0);
    }
    return { index, pointIds: sides[index], inside: this.parametricDistance(pcoords) === 0 };
  }

  /** The node that is i, j and k lattice steps along r, s and t; -1 if there is none. */
  nodeIndex(i: number, j = 0, k = 0): number {
    const { element, isComposite } = this.#load();
    if (isComposite) this.#refuse("has no lattice of nodes");
    const whole = (name: string, steps: number): number => checkInteger(name, steps, 0);
    return nodeFinder(element)([whole("i", i), whole("j", j), whole("k", k)]);
  }

  /** The linear cells between the nodes, as `Mesh.from` takes them: with the mesh's point ids. */
  linearSubCells(): { cellTypes: number; connectivity: Int32Array } {
    const cell = this.#load(), { element, pieceCount } = cell, { pointIds } = this;
    const nodes = linearSubCells(element)?.flat() ??
      this.#refuse("has no full lattice of nodes; use triangulate()");
    const pieces = [...Array(pieceCount).keys()];
    if (pieces.some((piece) => cell.centreOf(piece))) {
      this.#refuse("needs a new point to be split; use triangulate()");
    }
    const ids = pieces
      .flatMap((piece) => nodes.map((node) => pointIds[cell.nodeIndex(piece, node)]));
    return { cellTypes: element.linear.type, connectivity: Int32Array.from(ids) };
  }

  /** The parametric coordinates in this cell of a point of one of its `linearSubCells`. */
  fromSubCell(index: number, pcoords: ArrayLike<number>): Vec3 {
    const element = this.#single();
    const cells = linearSubCells(element) ?? this.#refuse("has no full lattice of nodes");
    const nodes = cells[checkId("sub-cell", index, cells.length)];
    return fromPart(element, element, nodes, this.#complete(pcoords));
  }

  /** The parametric coordinates in this cell of a point of `face(index)`. */
  fromFace(index: number, pcoords: ArrayLike<number>): Vec3 {
    const element = this.#single(), onFace = this.face(index).#complete(pcoords);
    return fromPart(element, element.faceElements[index], element.faces[index], onFace);
  }

  /** The parametric coordinates in this cell of a point of `edge(index)`. */
  fromEdge(index: number, pcoords: ArrayLike<number>): Vec3 {
    const element = this.#single(), onEdge = this.edge(index).#complete(pcoords);
    return fromPart(element, element.edgeElements[index], element.edges[index], onEdge);
  }

  /** The `positions` of a straight cell whose faces, edges or ends have moved out by `distance`. */
  inflatedPositions(distance: number): Float64Array {
    if (isCurvedType(this.type)) this.#refuse("is curved, and cannot be inflated");
    return inflate(this.#arrays, this.#row, checkFinite("distance", distance));
  }

  /** The weight of each node at a parametric point. */
  shapeFunctions(pcoords: ArrayLike<number>): Float64Array {
    return this.shapeFunctionsAt([this.#complete(pcoords)]);
  }

  /** The derivatives by r of all weights, then by s, then by t, as far as the dimension goes. */
  shapeDerivatives(pcoords: ArrayLike<number>): Float64Array {
    return this.shapeDerivativesAt([this.#complete(pcoords)]);
  }

  /** `shapeFunctions` at many points: [point][node]. */
  shapeFunctionsAt(points: ParametricPoints): Float64Array {
    return tabulate(this.#load(), "shapeFunctions", points);
  }

  /** `shapeDerivatives` at many points: [point][parametric axis][node]. */
  shapeDerivativesAt(points: ParametricPoints): Float64Array {
    return tabulate(this.#load(), "shapeDerivatives", points);
  }

  /** The position of a parametric point. */
  toWorld(pcoords: ArrayLike<number>): Vec3 {
    const cell = this.#load(), offset = new Float64Array(3);
    cell.map(this.#select(pcoords), offset);
    return [0, 1, 2].map((axis) => cell.origin[axis] + offset[axis]) as Vec3;
  }

  /** The derivatives of `toWorld`: [parametric axis][xyz], as far as the dimension goes. */
  jacobian(pcoords: ArrayLike<number>): Float64Array {
    const tangents = new Float64Array(3 * this.dimension);
    this.#load().tangents(this.#select(pcoords), tangents);
    return tangents;
  }

  /**
   * The inverse of `jacobian`, [xyz][parametric axis]: the pseudo-inverse on a curve or surface.
   * Null where the map is singular.
   */
  inverseJacobian(pcoords: ArrayLike<number>): Float64Array | null {
    const gradients = parametricGradients(this.jacobian(pcoords)), axes = this.dimension;
    return gradients && gradients.map((_, i) => gradients[3 * (i % axes) + Math.floor(i / axes)]);
  }

  /** The gradient of a field at a parametric point: [component][xyz]. Null where that is singular. */
  derivatives(pcoords: ArrayLike<number>, field: NodeValues): Float64Array | null {
    const { values, components } = nodeValuesOf(this.#arrays, this.pointIds, field);
    const gradients = parametricGradients(this.jacobian(pcoords));
    return gradients &&
      fieldGradient(values, components, this.shapeDerivatives(pcoords), gradients);
  }

  /** Inverts `toWorld`; for a point outside, it finds the closest point of the cell. */
  locate(point: ArrayLike<number>): CellLocation {
    const target = checkPoint("point", point), cell = this.#load();
    const { distance, pcoords, converged } = locatePoint(cell, target);
    return {
      inside: distance <= cell.reach(DEFAULT_TOLERANCE),
      pcoords,
      weights: this.shapeFunctions(pcoords),
      closestPoint: distance === 0 ? target : this.toWorld(pcoords),
      distanceSquared: distance * distance,
      converged,
    };
  }

  /** Every crossing of a segment with the boundary of a solid, or with any other cell, in order. */
  intersectSegment(
    from: ArrayLike<number>,
    to: ArrayLike<number>,
    options?: TouchOptions,
  ): CellCrossing[] {
    const start = checkPoint("from", from), end = checkPoint("to", to);
    const hits = new SegmentIntersector(this.#load());
    return Array.from({
      length: hits.intersect(start, end, toleranceOf("intersectSegment", options)),
    }, (_, i) => ({
      t: hits.t[i],
      position: mix([start, minus(end, start)], [1, hits.t[i]]),
      pcoords: tripleAt(hits.pcoords, i),
      face: hits.faces[i] < 0 ? null : hits.faces[i],
    }));
  }

  /** Whether two cells, of any meshes, overlap or touch. The tolerance is of the smaller one. */
  intersects(other: Cell, options?: TouchOptions): boolean {
    if (!(other instanceof Cell)) {
      throw new MeshframeError(`other must be a cell, found ${describe(other)}`);
    }
    return cellsIntersect(this.#load(), other.#load(), toleranceOf("intersects", options));
  }

  /** The cell as simplices, split as `tetrahedralize` splits it, so that neighbours fit. */
  triangulate(options?: PieceOptions): CellPieces {
    return triangulateCell(this.#arrays, this.#row, options);
  }

  /** The simplices, of one dimension less than the cell's, on which a scalar field equals `value`. */
  contour(field: NodeValues, value: number, options?: PieceOptions): CellPieces {
    return contourCell(this.#arrays, this.#row, this.#scalars(field), value, options);
  }

  /**
   * The triangles of a contour in a linear solid, as indices into `edges`: [triangle][corner].
   * Bit n of `above` is set if node n is not below the level. Where a face has two such nodes
   * on a diagonal, its bit in `joined` says that they are joined across it.
   */
  contourCase(above: number, joined = 0): Uint8Array {
    const element = this.#single(), { nodeCount, faces } = element;
    if (element.isCurved || this.dimension < 3) this.#refuse("is no linear solid");
    checkInteger("above", above, 0, 2 ** nodeCount - 1);
    checkInteger("joined", joined, 0, 2 ** faces.length - 1);
    const cases = this.#cases ??= new ContourCases(element);
    return cases.get(above, joined & cases.ambiguousFaces[above]).triangles.slice();
  }

  /** The simplices in which a scalar field is at least `value`, or with `invert` the others. */
  clip(
    field: NodeValues,
    value: number,
    options?: PieceOptions & { invert?: boolean },
  ): CellPieces {
    return clipCell(this.#arrays, this.#row, this.#scalars(field), value, options);
  }

  /** The centre, volume, spheres and barycentric coordinates of a 4-node tetrahedron. */
  asTetrahedron(): Tetrahedron {
    const { positions, dimension } = this;
    if (dimension !== 3 || positions.length !== 12) this.#refuse("is no 4-node tetrahedron");
    return new Tetrahedron([0, 1, 2, 3].map((node) => tripleAt(positions, node)));
  }

  #load(): LoadedCell {
    if (this.#loaded) return this.#loaded;
    const cell = new LoadedCell(this.#arrays);
    cell.load(this.#row);
    cell.measure();
    return this.#loaded = cell;
  }

  #single(): Element {
    const { element, isComposite } = this.#load();
    return isComposite ? this.#refuse("is a chain of pieces") : element;
  }

  #scalars(field: NodeValues): Float64Array {
    const { values, components } = nodeValuesOf(this.#arrays, this.pointIds, field);
    if (components === 1) return values;
    throw new MeshframeError(`field must have 1 component, found ${components}`);
  }

  #side(kind: string, sides: Side[], index: number): Cell {
    return new Cell(
      arraysOfSide(this.#arrays, sides[checkId(kind, index, sides.length)]),
      0,
      this.id,
    );
  }

  /** Coordinates past the cell's dimension may be left out. */
  #complete(pcoords: ArrayLike<number>): Vec3 {
    const length = Math.min(3, Math.max(this.dimension, pcoords?.length ?? 3));
    const [r = 0, s = 0, t = 0] = Array.from(checkNumbers("pcoords", pcoords, length));
    return [r, s, t];
  }

  /** Selects the piece that parametric coordinates refer to, and gives them within it. */
  #select(pcoords: ArrayLike<number>): Vec3 {
    const cell = this.#load(), [r, s, t] = this.#complete(pcoords);
    cell.select(cell.pieceAt(t));
    return [r, s, cell.withinPiece(t)];
  }

  #refuse(lack: string): never {
    throw new MeshframeError(`Cell ${this.id} is a ${describeCellType(this.type)}, which ${lack}`);
  }
}

const checkTouchOptions = defineOptions<TouchOptions>({ tolerance: rule.orNull(rule.finite(0)) });

function toleranceOf(call: string, options: TouchOptions = {}): number {
  return checkTouchOptions(call, options).tolerance ?? DEFAULT_TOLERANCE;
}
