/** What each kind of cell adds to the gradient at its centre or at its nodes. */
import { dualFrame, simplexTangents } from "../../../cells/basis/tangent_frame.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { LoadedCell } from "../../../cells/loaded_cell.ts";
import { hasElement, unsupportedCell } from "../../../cells/reference/elements.ts";
import { isFaceted } from "../../../cells/split/cell_splitter.ts";
import type { NumberArray } from "../../../core/arrays.ts";
import { FacetedShell } from "../../faceted_shell.ts";
import { CornerGradients } from "./corner_gradients.ts";
import { GradientSums, type SumArrays } from "./gradient_sums.ts";

export interface GradientArgs extends SumArrays {
  readonly arrays: CellArrays;
  /** [point][component] */
  readonly values: NumberArray;
  /** Per cell: set to 1 if its faces do not close. Only a mesh of polyhedra needs it. */
  readonly open?: Uint8Array;
}

/** How far towards the centre to step from a node at which the cell's map has no inverse. */
const NUDGE = 1e-4;

/** Averages gradients, each weighted by the size that its cell has there. */
export class CellGradients {
  readonly #args: GradientArgs;
  readonly #sums: GradientSums;
  readonly #corners: CornerGradients;
  readonly #loaded: LoadedCell;
  readonly #shell: FacetedShell;
  /** One gradient times its weight: [component][xyz]. */
  readonly #term: Float64Array;
  readonly #tangents = new Float64Array(9);
  readonly #duals = new Float64Array(9);
  readonly #pcoords = new Float64Array(3);
  /** The derivatives of the field: [parametric axis][component]. */
  readonly #slopes: Float64Array;

  constructor(args: GradientArgs) {
    this.#args = args;
    this.#sums = new GradientSums(args);
    this.#corners = new CornerGradients(args.arrays, args.values, this.#sums);
    this.#loaded = new LoadedCell(args.arrays);
    this.#shell = new FacetedShell(args.arrays);
    this.#term = new Float64Array(3 * args.components);
    this.#slopes = new Float64Array(3 * args.components);
  }

  /** From now on, only the rows from `begin` up to `end` are added to. */
  start(begin: number, end: number): void {
    this.#sums.start(begin, end);
  }

  finish(): void {
    this.#sums.finish();
  }

  /** Adds to the cell's own row. */
  addAtCentre(cell: number): void {
    const loaded = this.#loaded;
    if (isFaceted(this.#args.arrays.cellTypes[cell])) {
      return this.#sums.add(cell, 3, this.#ofFaceted(cell), this.#term);
    }
    const dimension = this.#load(cell);
    for (let piece = 0; piece < loaded.pieceCount; piece++) {
      const weight = loaded.element.isAffine ? this.#ofSimplex(piece) : this.#ofElement(0, 1);
      this.#sums.add(cell, dimension, weight, this.#term);
    }
  }

  /** Adds to the rows of the cell's points. */
  addAtNodes(cell: number): void {
    const left = this.#corners.add(cell);
    if (left !== 0) this.#addAtOtherNodes(cell, left);
  }

  /** `left` has a bit for each node that is to do; all bits, if the nodes may be many. */
  #addAtOtherNodes(cell: number, left: number): void {
    const { cellTypes, offsets, connectivity } = this.#args.arrays;
    const loaded = this.#loaded, sums = this.#sums, term = this.#term;
    if (isFaceted(cellTypes[cell])) {
      const weight = this.#ofFaceted(cell);
      for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
        sums.add(connectivity[at], 3, weight, term);
      }
      return;
    }
    const dimension = this.#load(cell), { isAffine, nodeCount, linear } = loaded.element;
    for (let piece = 0; piece < loaded.pieceCount; piece++) {
      let weight = isAffine ? this.#ofSimplex(piece) : 0;
      for (let node = 0; node < nodeCount; node++) {
        const point = loaded.pointIds[node];
        if (!(left >> node & 1) || !sums.has(point)) continue;
        if (loaded.pointIds.indexOf(point) < node) continue;
        if (!isAffine) {
          const isApex = linear.type === CellType.pyramid && node === 4;
          weight = (isApex ? 0 : this.#ofElement(node, 0)) || this.#ofElement(node, NUDGE);
        }
        sums.add(point, dimension, weight, term);
      }
    }
  }

  /** Returns the cell's dimension. */
  #load(cell: number): number {
    const { cellTypes } = this.#args.arrays, loaded = this.#loaded;
    if (!hasElement(cellTypes[cell])) unsupportedCell("gradient", cellTypes, cell);
    loaded.load(cell);
    if (!loaded.element.isAffine) loaded.select(0);
    return loaded.element.domain.dimension;
  }

  // Each of the next three writes the term and returns its weight, which is 0 if there is none.

  /** At a share of the way from a node of the loaded cell to its centre. */
  #ofElement(node: number, share: number): number {
    const loaded = this.#loaded, { nodes, nodeCount, domain } = loaded.element;
    const { values, components } = this.#args;
    const { centre } = domain.flats[0];
    const pcoords = this.#pcoords;
    for (let k = 0; k < 3; k++) pcoords[k] = (1 - share) * nodes[3 * node + k] + share * centre[k];
    loaded.tangents(pcoords, this.#tangents);
    const { weights, pointIds } = loaded;
    for (let axis = 0; axis < domain.dimension; axis++) {
      for (let k = 0; k < components; k++) {
        const base = values[components * pointIds[0] + k];
        let slope = 0;
        for (let other = 1; other < nodeCount; other++) {
          slope += weights[axis * nodeCount + other] *
            (values[components * pointIds[other] + k] - base);
        }
        this.#slopes[axis * components + k] = slope;
      }
    }
    return this.#ofSlopes(domain.dimension);
  }

  #ofSimplex(piece: number): number {
    this.#loaded.selectIds(piece);
    const { pointIds: ids, element: { nodeCount } } = this.#loaded;
    const { arrays, values, components } = this.#args;
    simplexTangents(arrays.positions, ids, nodeCount, this.#tangents);
    for (let axis = 0; axis + 1 < nodeCount; axis++) {
      for (let k = 0; k < components; k++) {
        this.#slopes[axis * components + k] = values[components * ids[axis + 1] + k] -
          values[components * ids[0] + k];
      }
    }
    return this.#ofSlopes(nodeCount - 1);
  }

  /** The mean over a solid without shape functions, by the divergence theorem. */
  #ofFaceted(cell: number): number {
    const { arrays: { positions }, values, components, open } = this.#args;
    const shell = this.#shell, term = this.#term.fill(0);
    shell.load(cell);
    if (open && Number.isNaN(shell.volume)) open[cell] = 1;
    const points = shell.points.values, starts = shell.starts.values;
    for (let face = 0; face < shell.faceCount; face++) {
      const a = points[starts[face]];
      for (let at = starts[face] + 2; at < starts[face + 1]; at++) {
        const b = points[at - 1], c = points[at];
        const x = positions[3 * a], y = positions[3 * a + 1], z = positions[3 * a + 2];
        const ux = positions[3 * b] - x,
          uy = positions[3 * b + 1] - y,
          uz = positions[3 * b + 2] - z;
        const vx = positions[3 * c] - x,
          vy = positions[3 * c + 1] - y,
          vz = positions[3 * c + 2] - z;
        for (let k = 0; k < components; k++) {
          const base = values[components * points[0] + k];
          const sum = shell.signs[face] * ((values[components * a + k] - base) +
            (values[components * b + k] - base) + (values[components * c + k] - base));
          term[3 * k] += sum * (uy * vz - uz * vy);
          term[3 * k + 1] += sum * (uz * vx - ux * vz);
          term[3 * k + 2] += sum * (ux * vy - uy * vx);
        }
      }
    }
    return 6 * Math.abs(shell.volume) || 0;
  }

  #ofSlopes(dimension: number): number {
    const { components } = this.#args, duals = this.#duals, slopes = this.#slopes;
    const weight = dualFrame(this.#tangents, dimension, duals);
    for (let k = 0; k < components; k++) {
      for (let xyz = 0; xyz < 3; xyz++) {
        let value = 0;
        for (let axis = 0; axis < dimension; axis++) {
          value += slopes[axis * components + k] * duals[3 * axis + xyz];
        }
        this.#term[3 * k + xyz] = weight * value;
      }
    }
    return weight;
  }
}
