/** Bends the pieces of curved cells, by dividing each on a lattice in parametric space. */
import { applyWeights } from "../../cells/basis/rational.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { isCurvedType } from "../../cells/cell_types.ts";
import type { Element } from "../../cells/reference/element.ts";
import { curvedElementOf } from "../../cells/reference/elements.ts";
import { Growable } from "../../core/growable.ts";
import { ON_EDGE, ON_NODE } from "../../render/paint.ts";
import type { Shape } from "./shape.ts";

/** Lattices are finer than the cells' order while there are fewer small pieces than this. */
const ENOUGH_PIECES = 24_000;
const ENOUGH_DIVISIONS = 24;
/** Past this many, small pieces would be no larger than a pixel, and cells stay straight. */
const MOST_PIECES = 400_000;

/** Points as weights of a piece's corners, and the small pieces between them. */
interface Lattice {
  weights: number[][];
  pieces: { corners: number[]; edges: boolean[] }[];
}

/** The shape with its curved cells followed closely. Its positions must be those of the mesh. */
export function bendShape(shape: Shape, arrays: CellArrays): Shape {
  if (!shape.cells.some((cell) => cell >= 0 && isCurvedType(arrays.cellTypes[cell]))) return shape;
  const elements = shape.cells.map((cell) =>
    isCurvedType(arrays.cellTypes[cell]) ? curvedElementOf(arrays, cell) : undefined
  );
  const divisions = chooseDivisions(elements);
  if (divisions < 2) return shape;
  const lattices = [segmentLattice, triangleLattice, quadLattice].map((make) => make(divisions));
  const bent = new BentShape(shape, arrays);
  elements.forEach((element, piece) => {
    const lattice = lattices[shape.offsets[piece + 1] - shape.offsets[piece] - 2];
    if (element && lattice) bent.addCurved(piece, element, lattice);
    else bent.addStraight(piece);
  });
  return bent.finish();
}

/** One number for all cells, so that they meet; a multiple of their order, so that nodes show. */
function chooseDivisions(elements: (Element | undefined)[]): number {
  const curved = elements.filter((element) => element !== undefined);
  const order = Math.max(1, ...[...new Set(curved)].flatMap(({ degrees }) => degrees));
  if (curved.length * order ** 2 > MOST_PIECES) return 1;
  const wanted = Math.min(ENOUGH_DIVISIONS, Math.sqrt(ENOUGH_PIECES / curved.length));
  return order * Math.max(1, Math.floor(wanted / order));
}

function segmentLattice(n: number): Lattice {
  return {
    weights: Array.from({ length: n + 1 }, (_, i) => [1 - i / n, i / n]),
    pieces: Array.from({ length: n }, (_, i) => ({ corners: [i, i + 1], edges: [] })),
  };
}

function triangleLattice(n: number): Lattice {
  const lattice: Lattice = { weights: [], pieces: [] };
  for (let j = 0; j <= n; j++) {
    for (let i = 0; i + j <= n; i++) {
      const at = lattice.weights.push([(n - i - j) / n, i / n, j / n]) - 1, above = at + n + 1 - j;
      if (i + j === n) continue;
      const edges = [j === 0, i + j === n - 1, i === 0];
      lattice.pieces.push({ corners: [at, at + 1, above], edges });
      if (!edges[1]) lattice.pieces.push({ corners: [at + 1, above + 1, above], edges: [] });
    }
  }
  return lattice;
}

function quadLattice(n: number): Lattice {
  const lattice: Lattice = { weights: [], pieces: [] };
  for (let j = 0, at = 0; j <= n; j++) {
    for (let i = 0; i <= n; i++, at++) {
      const r = i / n, s = j / n;
      lattice.weights.push([(1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s]);
      if (i === n || j === n) continue;
      const edges = [j === 0, i === n - 1, j === n - 1, i === 0];
      lattice.pieces.push({ corners: [at, at + 1, at + n + 2, at + n + 1], edges });
    }
  }
  return lattice;
}

/** Which nodes of a cell a piece's corners are. Collapsed cells repeat ids, so faces are matched. */
function cornerNodes(element: Element, ids: Int32Array, corners: number[]): readonly number[] {
  if (element.domain.dimension < 3) return corners.map((_, k) => k);
  const isPiece = (face: readonly number[]): boolean =>
    face.length === corners.length && face.every((node, k) => ids[node] === corners[k]);
  return element.linear.faces.find(isPiece) ?? corners.map((id) => ids.indexOf(id));
}

class BentShape {
  readonly #offsets = [0];
  readonly #cells: number[] = [];
  readonly #vertices: number[] = [];
  readonly #parts: number[] = [];
  readonly #positions = new Growable(Float64Array);
  readonly #values = new Growable(Float64Array);

  constructor(readonly straight: Shape, readonly arrays: CellArrays) {
    for (const value of straight.positions) this.#positions.push(value);
    if (straight.isBlended) straight.values!.forEach((value) => this.#values.push(value));
  }

  addStraight(piece: number): void {
    const { offsets, vertices } = this.straight;
    for (let i = offsets[piece]; i < offsets[piece + 1]; i++) {
      this.#vertices.push(vertices[i]);
      this.#parts.push(ON_EDGE | ON_NODE);
    }
    this.#close(piece);
  }

  addCurved(piece: number, element: Element, lattice: Lattice): void {
    const { offsets, vertices, cells } = this.straight, { arrays } = this, cell = cells[piece];
    const ids = arrays.connectivity.subarray(arrays.offsets[cell], arrays.offsets[cell + 1]);
    const nodes = cornerNodes(element, ids, vertices.slice(offsets[piece], offsets[piece + 1]));
    const first = this.#positions.length / 3, functions = new Float64Array(element.nodeCount);
    const isNode = lattice.weights.map((weights) => {
      const [r, s, t] = [0, 1, 2].map((k) =>
        weights.reduce((sum, weight, i) => sum + weight * element.nodes[3 * nodes[i] + k], 0)
      );
      element.shapeFunctions(r, s, t, functions);
      applyWeights(arrays, cell, functions);
      this.#addPoint(ids, functions);
      return functions.every((weight) => Math.abs(weight - Math.round(weight)) < 1e-9);
    });
    for (const { corners, edges } of lattice.pieces) {
      corners.forEach((corner, k) => {
        this.#vertices.push(first + corner);
        this.#parts.push((edges[k] ? ON_EDGE : 0) | (isNode[corner] ? ON_NODE : 0));
      });
      this.#close(piece);
    }
  }

  finish(): Shape {
    return {
      offsets: this.#offsets,
      cells: this.#cells,
      positions: this.#positions.view(),
      vertices: this.#vertices,
      values: this.straight.values && this.#values.view(),
      isBlended: this.straight.isBlended,
      parts: this.#parts,
    };
  }

  #addPoint(ids: Int32Array, weights: Float64Array): void {
    const { positions, values, isBlended } = this.straight;
    for (let k = 0; k < 3; k++) this.#positions.push(interpolate(positions, 3, k, ids, weights));
    if (isBlended) this.#values.push(interpolate(values!, 1, 0, ids, weights));
  }

  #close(piece: number): void {
    const { cells, values, isBlended } = this.straight;
    this.#offsets.push(this.#vertices.length);
    this.#cells.push(cells[piece]);
    if (values && !isBlended) this.#values.push(values[piece]);
  }
}

/** Summing differences keeps a constant exact, and precision far from the origin. */
function interpolate(
  values: Float64Array,
  stride: number,
  component: number,
  ids: Int32Array,
  weights: Float64Array,
): number {
  const base = values[stride * ids[0] + component];
  let change = 0;
  for (let i = 1; i < weights.length; i++) {
    change += weights[i] * (values[stride * ids[i] + component] - base);
  }
  return base + change;
}
