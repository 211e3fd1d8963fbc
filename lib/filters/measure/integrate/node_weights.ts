/** The integral over a cell of each of its shape functions. A field's integral is linear in these. */
import { integrateRational } from "../../../cells/basis/rational_integrals.ts";
import { appendNormal, simplexTangents, spanOf } from "../../../cells/basis/tangent_frame.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { LoadedCell } from "../../../cells/loaded_cell.ts";
import type { Element } from "../../../cells/reference/element.ts";
import {
  gaussRuleOf,
  type TabulatedRule,
  tabulateRule,
  tangentsAt,
} from "../../../cells/reference/quadrature.ts";
import { InvalidMeshError } from "../../../core/errors.ts";
import { PolyhedronWeights } from "./polyhedron_weights.ts";

/** A length or area has a square root in it, which no rule integrates exactly. */
const EXTRA_POINTS = 5;
/** The area of a quadrilateral errs by the square of this share, by which it may leave its plane. */
const FLAT = 1e-7;
const FACTORIALS = [1, 1, 2, 6];

export class NodeWeights {
  /** Per node: its weight; or, along normals, the three components of a vector. */
  values: Float64Array = new Float64Array(96);
  #ofPiece = new Float64Array(96);
  #polyhedra?: PolyhedronWeights;
  readonly #loaded: LoadedCell;
  readonly #width: number;
  readonly #tangents = new Float64Array(9);
  readonly #normal = new Float64Array(9);

  /** With `alongNormals`, the cells must be surfaces, and the integrand has their unit normal. */
  constructor(arrays: CellArrays, { alongNormals = false } = {}) {
    this.#loaded = new LoadedCell(arrays);
    this.#width = alongNormals ? 3 : 1;
  }

  /** Sets `values`, and returns the cell's size. A cell that is inside out counts as any other. */
  weigh(cell: number): number {
    const { arrays } = this.#loaded, { cellTypes, offsets } = arrays;
    // The pieces of a chain have at most six nodes.
    const room = this.#width * Math.max(6, offsets[cell + 1] - offsets[cell]);
    if (room > this.values.length) {
      this.values = new Float64Array(room);
      this.#ofPiece = new Float64Array(room);
    }
    if (cellTypes[cell] !== CellType.polyhedron) return this.#weighPieces(cell, room);
    const polyhedra = this.#polyhedra ??= new PolyhedronWeights(arrays);
    const volume = polyhedra.weigh(cell, this.values);
    if (polyhedra.isStarShaped) return volume;
    try {
      return this.#weighPieces(cell, room);
    } catch (error) {
      // No tetrahedra fill the cell, but it has a volume all the same.
      if (error instanceof InvalidMeshError && volume >= 0) return volume;
      throw error;
    }
  }

  /** The size alone, of any cell but a polyhedron. It is negative if a solid is inside out. */
  signedSize(cell: number): number {
    const loaded = this.#loaded, tangents = this.#tangents;
    loaded.load(cell);
    const { isAffine, nodeCount, domain: { dimension } } = loaded.element;
    let size = 0;
    for (let piece = 0; piece < loaded.pieceCount; piece++) {
      if (isAffine) {
        loaded.selectIds(piece);
        simplexTangents(loaded.arrays.positions, loaded.pointIds, nodeCount, tangents);
        size += spanOf(tangents, dimension);
      } else {
        loaded.select(piece);
        size += this.#weighPiece(0);
      }
    }
    return isAffine ? size / FACTORIALS[dimension] : size;
  }

  #weighPieces(cell: number, room: number): number {
    const loaded = this.#loaded, width = this.#width, { values } = this, ofPiece = this.#ofPiece;
    loaded.load(cell);
    const { nodeCount } = loaded.element;
    for (let i = 0; i < room; i++) values[i] = 0;
    let size = 0;
    for (let piece = 0; piece < loaded.pieceCount; piece++) {
      loaded.select(piece);
      size += this.#weighPiece(width);
      const centre = loaded.centreOf(piece);
      for (let node = 0; centre && node < centre.length; node++) {
        values[node] += centre[node] * ofPiece[0];
      }
      for (let node = centre ? 1 : 0; node < nodeCount; node++) {
        const to = width * loaded.nodeIndex(piece, node);
        for (let k = 0; k < width; k++) values[to + k] += ofPiece[width * node + k];
      }
    }
    if (size < 0) { for (let i = 0; i < room; i++) values[i] = -values[i]; }
    return Math.abs(size);
  }

  /** Returns the size, and writes `width` numbers for each node. */
  #weighPiece(width: number): number {
    const { element, coordinates } = this.#loaded, { nodeCount, domain: { dimension } } = element;
    const out = this.#ofPiece, tangents = this.#tangents, normal = this.#normal;
    if (dimension === 0) return out[0] = 1;
    if (this.#loaded.isRational) return integrateRational(this.#loaded, out, width);
    // Where a concave quadrilateral folds back, it faces away from its normal and is taken off.
    const mayFold = dimension === 2 && !element.isAffine && !element.isCurved;
    if (mayFold) {
      tangentsAt(rulesOf(element).centre, 0, coordinates, normal);
      appendNormal(normal);
    }
    const isPolynomial = dimension === 3 || element.isAffine || mayFold && this.#isFlat();
    const rule = !isPolynomial
      ? finerRuleOf(element)
      : width > 0
      ? rulesOf(element).exact
      : rulesOf(element).ofSize;
    const { weights, shapes } = rule;
    for (let i = 0; i < width * nodeCount; i++) out[i] = 0;
    let size = 0;
    for (let point = 0, at = 0; point < weights.length; point++, at += nodeCount) {
      tangentsAt(rule, point, coordinates, tangents);
      let share = weights[point] * spanOf(tangents, dimension);
      if (mayFold) {
        for (let k = 6; k < 9; k++) tangents[k] = normal[k];
        share *= Math.sign(spanOf(tangents, 3));
      }
      size += share;
      if (width === 0) continue;
      if (width === 1) {
        for (let node = 0; node < nodeCount; node++) out[node] += share * shapes[at + node];
        continue;
      }
      appendNormal(tangents);
      for (let node = 0; node < nodeCount; node++) {
        const weight = weights[point] * shapes[at + node];
        for (let k = 0; k < 3; k++) out[3 * node + k] += weight * tangents[6 + k];
      }
    }
    return size;
  }

  #isFlat(): boolean {
    const { coordinates: c } = this.#loaded, n = this.#normal, area = spanOf(n, 2);
    const height = Math.abs(c[3] * n[6] + c[4] * n[7] + c[5] * n[8]) / area;
    return height * Math.max(spanOf(n, 1), Math.sqrt(n[3] ** 2 + n[4] ** 2 + n[5] ** 2)) <=
      FLAT * area;
  }
}

interface Rules {
  readonly centre: TabulatedRule;
  readonly exact: TabulatedRule;
  /** Exact for the Jacobian alone, whose degree along an axis is below three times the order. */
  readonly ofSize: TabulatedRule;
}

const knownRules = new Map<Element, Rules>();

/** Along any axis, a shape function of order p times the Jacobian has a degree below 4p. */
function exactCount({ space }: Element): number {
  return 2 * Math.max(...space.degrees);
}

function rulesOf(element: Element): Rules {
  let rules = knownRules.get(element);
  if (rules) return rules;
  const { domain: { dimension, flats: [{ centre }] } } = element;
  const middle = tabulateRule(element, [[...centre, 1 / FACTORIALS[dimension]]]);
  const exact = element.isAffine ? middle : gaussRuleOf(element, exactCount(element));
  const ofSize = gaussRuleOf(element, Math.ceil(1.5 * Math.max(...element.space.degrees)));
  knownRules.set(element, rules = { centre: middle, exact, ofSize });
  return rules;
}

function finerRuleOf(element: Element): TabulatedRule {
  return gaussRuleOf(element, exactCount(element) + EXTRA_POINTS);
}
