import { InvalidMeshError } from "../core/errors.ts";
import { longestSide } from "../geometry/bounds.ts";
import { applyWeights, applyWeightsToSlopes, isRational } from "./basis/rational.ts";
import type { CellArrays } from "./cell_arrays.ts";
import { cellBounds } from "./cell_bounds.ts";
import { CellType } from "./cell_types.ts";
import type { Flat } from "./reference/domain.ts";
import type { Element } from "./reference/element.ts";
import { elementOf, elementOfType } from "./reference/elements.ts";
import { LINEAR_ELEMENTS } from "./reference/linear_elements.ts";
import {
  isComposite,
  isPolyhedral,
  isPrism,
  type Pieces,
  piecesOf,
  wedgesOf,
} from "./split/composite_cells.ts";
import { outerFacesOf, tetrahedraOf } from "./split/faceted_pieces.ts";
import { magnitudeOf, roundingDistance, storageDistance, storageError } from "./tolerance.ts";

/** Polyhedra, and chains with more nodes than this, keep their pieces, which are slow to work out. */
const LARGEST_RECUT = 12;
const MOST_KEPT = 1 << 14;
const WEDGE = elementOfType(CellType.wedge)!, TETRA = elementOfType(CellType.tetra)!;

/** Arrays in which a cell that cannot be split is noted and has no pieces, where others throw. */
export interface LenientArrays extends CellArrays {
  /** On shared memory: a number that grows with each cell noted, and a flag for each cell. */
  readonly failures?: { readonly count: Int32Array; readonly cells: Uint8Array };
}

/**
 * One cell of a mesh at a time, in reused buffers. A composite cell is seen one piece at a time;
 * any other cell is its own only piece.
 */
export class LoadedCell {
  readonly arrays: LenientArrays;
  id = -1;
  element: Element = LINEAR_ELEMENTS[0];
  isComposite = false;
  /** Whether the shape functions are not the element's, but quotients of them. */
  isRational = false;
  pieceCount = 0;
  /** What each piece adds to t. Solids use t themselves, so a gap keeps them apart. */
  pieceStep = 1;
  /** The point ids of the selected piece. For a centre, see `centreOf`, it repeats the second corner. */
  pointIds: Int32Array = new Int32Array(8);
  /** Its nodes relative to `origin`, which keeps precision far from zero: [node][xyz]. */
  coordinates: Float64Array = new Float64Array(24);
  readonly origin: Float64Array = new Float64Array(3);
  /** The box of the whole cell, its longest side and its `roundingDistance`; see `measure`. */
  readonly box: Float64Array = new Float64Array(6);
  size = 0.5;
  rounding = 0.5;
  /** Room for the element's shape functions or their derivatives. */
  weights: Float64Array = new Float64Array(24);
  /** Room for the shape functions of a rational cell, while `weights` holds their derivatives. */
  #functions = new Float64Array(8);
  readonly #tangents = new Float64Array(9);
  #pieces: Pieces = { corners: [] };
  readonly #keptPieces = new Map<number, Pieces>();
  readonly #outerFaces = new WeakMap<Pieces, number[]>();

  constructor(arrays: LenientArrays) {
    this.arrays = arrays;
  }

  /** Moves to a cell. No piece is selected yet. */
  load(cell: number): void {
    if (cell === this.id) return;
    const type = this.arrays.cellTypes[cell];
    const solid = isPrism(type) ? WEDGE : isPolyhedral(type) ? TETRA : undefined;
    const isChain = solid !== undefined || isComposite(type);
    // Either of these may throw, which must leave the last cell loaded.
    const element = solid ?? elementOf(this.arrays, cell), { nodeCount } = element;
    if (isChain) this.#pieces = this.#keptPieces.get(cell) ?? this.#cut(cell);
    this.id = cell;
    this.element = element;
    this.isComposite = isChain;
    this.isRational = isRational(this.arrays, cell);
    this.pieceStep = solid ? 2 : 1;
    this.pieceCount = isChain ? this.#pieces.corners.length / nodeCount : 1;
    if (nodeCount > this.pointIds.length) {
      this.pointIds = new Int32Array(nodeCount);
      this.coordinates = new Float64Array(3 * nodeCount);
      this.weights = new Float64Array(3 * nodeCount);
      this.#functions = new Float64Array(nodeCount);
    }
  }

  /** Sets `box`, `size` and `rounding`. */
  measure(): void {
    cellBounds(this.arrays, this.id, this.box);
    this.size = longestSide(this.box);
    this.rounding = roundingDistance(this.size * this.element.noiseGain, magnitudeOf(this.box));
  }

  /** The distance within which the measured cell reaches a point. */
  reach(tolerance: number): number {
    const error = storageError(this.arrays, tolerance),
      reach = tolerance * this.size + this.rounding;
    return error > 0 ? reach + storageDistance(error, this.size, magnitudeOf(this.box)) : reach;
  }

  /** The piece that parametric coordinates refer to: composite cells hold its number in t. */
  pieceAt(t: number): number {
    if (!this.isComposite) return 0;
    const piece = Math.floor(this.pieceStep === 1 ? t : (t + 0.5) / 2);
    return piece > 0 ? Math.min(this.pieceCount - 1, piece) : 0;
  }

  /** The third parametric coordinate within the piece that it refers to. */
  withinPiece(t: number): number {
    return t - this.pieceStep * this.pieceAt(t);
  }

  /** The face of the cell that holds a face of a solid piece; -1 if that is between two pieces. */
  outerFace(piece: number, face: number): number {
    if (!this.isComposite) return face;
    if (this.element === TETRA) {
      const pieces = this.#pieces, known = this.#outerFaces;
      if (!known.has(pieces)) known.set(pieces, outerFacesOf(this.arrays, this.id, pieces));
      return known.get(pieces)![4 * piece + face];
    }
    if (face < 2) return face;
    const sides = this.pieceCount + 2, [from, to] = this.element.faces[face];
    const first = this.nodeIndex(piece, from);
    return this.nodeIndex(piece, to) === (first + 1) % sides ? 2 + first : -1;
  }

  /** The index among the cell's nodes of a node of a piece; for a centre, their number. */
  nodeIndex(piece: number, node: number): number {
    return this.isComposite ? this.#pieces.corners[piece * this.element.nodeCount + node] : node;
  }

  /** If the first corner of a piece is no node but a blend of them all, their weights. */
  centreOf(piece: number): Float64Array | undefined {
    const { corners, centre } = this.#pieces;
    return this.isComposite && centre && corners[4 * piece] === centre.length ? centre : undefined;
  }

  /** Sets `pointIds` alone, which is all that interpolation needs. */
  selectIds(piece: number): void {
    const { offsets, connectivity } = this.arrays;
    const start = offsets[this.id], centre = this.centreOf(piece);
    for (let node = centre ? 1 : 0; node < this.element.nodeCount; node++) {
      this.pointIds[node] = connectivity[start + this.nodeIndex(piece, node)];
    }
    if (centre) this.pointIds[0] = this.pointIds[1];
  }

  /** Sets `pointIds`, `origin` and `coordinates`. */
  select(piece: number): void {
    this.selectIds(piece);
    const { arrays: { positions }, pointIds, origin, coordinates } = this;
    for (let axis = 0; axis < 3; axis++) {
      const zero = origin[axis] = positions[3 * pointIds[0] + axis];
      for (let node = 0; node < this.element.nodeCount; node++) {
        coordinates[3 * node + axis] = positions[3 * pointIds[node] + axis] - zero;
      }
    }
    const centre = this.centreOf(piece);
    if (centre) this.#placeCentre(centre);
  }

  /** Sets `weights` to the shape functions of a piece. Returns their divisor, 1 unless rational. */
  shapeFunctions(r: number, s: number, t: number): number {
    this.element.shapeFunctions(r, s, t, this.weights);
    return this.isRational ? applyWeights(this.arrays, this.id, this.weights) : 1;
  }

  /** Sets `weights` to their derivatives: [axis][node]. */
  shapeDerivatives(r: number, s: number, t: number): void {
    const { element, weights } = this;
    element.shapeDerivatives(r, s, t, weights);
    if (!this.isRational) return;
    element.shapeFunctions(r, s, t, this.#functions);
    applyWeightsToSlopes(this.arrays, this.id, element.domain.dimension, this.#functions, weights);
  }

  /** Writes the point of the selected piece at `pcoords`, relative to `origin`. */
  map(pcoords: ArrayLike<number>, out: Float64Array): void {
    this.shapeFunctions(pcoords[0], pcoords[1], pcoords[2]);
    this.#combine(0, out);
  }

  /** Writes the derivatives of `map`: [parametric axis][xyz]. */
  tangents(pcoords: ArrayLike<number>, out: Float64Array): void {
    this.shapeDerivatives(pcoords[0], pcoords[1], pcoords[2]);
    for (let axis = 0; axis < this.element.domain.dimension; axis++) this.#combine(axis, out);
  }

  /** Writes the derivatives of `map` along each direction of a flat: [direction][xyz]. */
  tangentsAlong({ dimension, directions }: Flat, pcoords: Float64Array, out: Float64Array): void {
    const tangents = this.#tangents, axes = this.element.domain.dimension;
    this.tangents(pcoords, tangents);
    for (let i = 0; i < dimension; i++) {
      for (let k = 0; k < 3; k++) {
        let sum = 0;
        for (let axis = 0; axis < axes; axis++) {
          sum += directions[3 * i + axis] * tangents[3 * axis + k];
        }
        out[3 * i + k] = sum;
      }
    }
  }

  #combine(row: number, out: Float64Array): void {
    const { weights, coordinates, element: { nodeCount } } = this;
    let x = 0, y = 0, z = 0;
    for (let node = 0; node < nodeCount; node++) {
      const weight = weights[row * nodeCount + node];
      x += weight * coordinates[3 * node];
      y += weight * coordinates[3 * node + 1];
      z += weight * coordinates[3 * node + 2];
    }
    out[3 * row] = x;
    out[3 * row + 1] = y;
    out[3 * row + 2] = z;
  }

  #placeCentre(centre: Float64Array): void {
    const { arrays: { positions, offsets, connectivity }, origin, coordinates } = this;
    for (let node = 0, start = offsets[this.id]; node < centre.length; node++) {
      const at = 3 * connectivity[start + node];
      for (let k = 0; k < 3; k++) coordinates[k] += centre[node] * (positions[at + k] - origin[k]);
    }
  }

  #tetrahedraOf(cell: number): Pieces {
    const { failures } = this.arrays;
    try {
      return tetrahedraOf(this.arrays, cell);
    } catch (error) {
      if (!failures || !(error instanceof InvalidMeshError)) throw error;
      if (Atomics.exchange(failures.cells, cell, 1) === 0) Atomics.add(failures.count, 0, 1);
      return { corners: [] };
    }
  }

  #cut(cell: number): Pieces {
    const { arrays } = this, type = arrays.cellTypes[cell], kept = this.#keptPieces;
    const pieces = isPolyhedral(type)
      ? this.#tetrahedraOf(cell)
      : { corners: (isPrism(type) ? wedgesOf : piecesOf)(arrays, cell), centre: undefined };
    if (isPolyhedral(type) || arrays.offsets[cell + 1] - arrays.offsets[cell] > LARGEST_RECUT) {
      if (kept.size === MOST_KEPT) kept.clear();
      kept.set(cell, pieces);
    }
    return pieces;
  }
}
