import { longestSide } from "../geometry/bounds.ts";
import type { CellArrays } from "./cell_arrays.ts";
import { cellBounds } from "./cell_bounds.ts";
import { CellType } from "./cell_types.ts";
import type { Flat } from "./domain.ts";
import type { Element } from "./element.ts";
import { elementOf, elementOfType } from "./elements.ts";
import { LINEAR_ELEMENTS } from "./linear_elements.ts";
import { isComposite, isPrism, piecesOf, wedgesOf } from "./pieces.ts";
import { magnitudeOf, roundingDistance } from "./tolerance.ts";

/** Composite cells with more nodes than this keep their pieces, which are slow to work out. */
const LARGEST_RECUT = 12;
const WEDGE = elementOfType(CellType.wedge)!;

/**
 * One cell of a mesh at a time, in reused buffers. A composite cell is seen one piece at a time;
 * any other cell is its own only piece.
 */
export class LoadedCell {
  readonly arrays: CellArrays;
  id = -1;
  element: Element = LINEAR_ELEMENTS[0];
  isComposite = false;
  pieceCount = 0;
  /** What each piece adds to t. Wedges use t themselves, so a gap keeps them apart. */
  pieceStep = 1;
  /** The point ids of the selected piece. */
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
  readonly #tangents = new Float64Array(9);
  #pieces: number[] = [];
  readonly #keptPieces = new Map<number, number[]>();

  constructor(arrays: CellArrays) {
    this.arrays = arrays;
  }

  /** Moves to a cell. No piece is selected yet. */
  load(cell: number): void {
    if (cell === this.id) return;
    const type = this.arrays.cellTypes[cell], hasWedges = isPrism(type);
    const { nodeCount } = this.element = hasWedges ? WEDGE : elementOf(this.arrays, cell);
    this.id = cell;
    this.isComposite = hasWedges || isComposite(type);
    this.pieceStep = hasWedges ? 2 : 1;
    if (this.isComposite) this.#pieces = this.#keptPieces.get(cell) ?? this.#cut(cell);
    this.pieceCount = this.isComposite ? this.#pieces.length / nodeCount : 1;
    if (nodeCount > this.pointIds.length) {
      this.pointIds = new Int32Array(nodeCount);
      this.coordinates = new Float64Array(3 * nodeCount);
      this.weights = new Float64Array(3 * nodeCount);
    }
  }

  /** Sets `box`, `size` and `rounding`. */
  measure(): void {
    cellBounds(this.arrays, this.id, this.box);
    this.size = longestSide(this.box);
    this.rounding = roundingDistance(this.size * this.element.noiseGain, magnitudeOf(this.box));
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
    if (!this.isComposite || face < 2) return face;
    const sides = this.pieceCount + 2, [from, to] = this.element.faces[face];
    const first = this.nodeIndex(piece, from);
    return this.nodeIndex(piece, to) === (first + 1) % sides ? 2 + first : -1;
  }

  /** The index among the cell's nodes of a node of a piece. */
  nodeIndex(piece: number, node: number): number {
    return this.isComposite ? this.#pieces[piece * this.element.nodeCount + node] : node;
  }

  /** Sets `pointIds` alone, which is all that interpolation needs. */
  selectIds(piece: number): void {
    const { offsets, connectivity } = this.arrays;
    for (let node = 0, start = offsets[this.id]; node < this.element.nodeCount; node++) {
      this.pointIds[node] = connectivity[start + this.nodeIndex(piece, node)];
    }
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
  }

  /** Writes the point of the selected piece at `pcoords`, relative to `origin`. */
  map(pcoords: ArrayLike<number>, out: Float64Array): void {
    this.element.shapeFunctions(pcoords[0], pcoords[1], pcoords[2], this.weights);
    this.#combine(0, out);
  }

  /** Writes the derivatives of `map`: [parametric axis][xyz]. */
  tangents(pcoords: ArrayLike<number>, out: Float64Array): void {
    this.element.shapeDerivatives(pcoords[0], pcoords[1], pcoords[2], this.weights);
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
    out[3 * row] = x, out[3 * row + 1] = y, out[3 * row + 2] = z;
  }

  #cut(cell: number): number[] {
    const { offsets, cellTypes } = this.arrays;
    const pieces = (isPrism(cellTypes[cell]) ? wedgesOf : piecesOf)(this.arrays, cell);
    if (offsets[cell + 1] - offsets[cell] > LARGEST_RECUT) this.#keptPieces.set(cell, pieces);
    return pieces;
  }
}
