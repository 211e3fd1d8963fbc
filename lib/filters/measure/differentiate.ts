/** The kernel of `gradient`. */
import { dualFrame, simplexTangents } from "../../cells/basis/tangent_frame.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../cells/cell_types.ts";
import { LoadedCell } from "../../cells/loaded_cell.ts";
import { hasElement, unsupportedCell } from "../../cells/reference/elements.ts";
import { CellSplitter, isFaceted } from "../../cells/split/cell_splitter.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { defineKernel, type Kernel } from "../../parallel/kernel.ts";

/** The cells at each point, by rising id. */
export interface PointCells {
  readonly offsets: Int32Array;
  readonly cells: Int32Array;
}

interface GradientArgs {
  readonly arrays: CellArrays;
  readonly values: NumberArray;
  readonly components: number;
  /** If given, the rows are points, and else cells. */
  readonly pointCells?: PointCells;
  /** [row][component][xyz]; NaN in rows without an answer. */
  readonly out: Float64Array;
  /** Per row: 0, or -1 if there is no answer. */
  readonly found: Int32Array;
}

/** In place of a point: the centre of the cell. */
const CENTRE = -1;
/** A chain of more simplices than this is indexed by point, or each point would cost them all. */
const LONGEST_SCANNED = 32;
/** How many cells a thread remembers anything about. */
const MOST_KEPT = 1 << 14;
/** How far towards the centre to step from a node at which the cell's map has no inverse. */
const NUDGE = 1e-4;

export const differentiate: Kernel<GradientArgs> = defineKernel(
  import.meta.url,
  "differentiate",
  (args) => {
    const { arrays: { cellTypes }, pointCells, out, found } = args;
    const mean = new MeanGradient(args);
    const addCellsAt = (point: number, { offsets: starts, cells }: PointCells): void => {
      // A face or edge that lies on a solid knows less than the solid does.
      for (let dimension = 3; dimension > 0 && mean.isEmpty; dimension--) {
        for (let k = starts[point]; k < starts[point + 1]; k++) {
          const cell = cells[k];
          if (CELL_DIMENSIONS[cellTypes[cell]] !== dimension) continue;
          if (k === starts[point] || cell !== cells[k - 1]) mean.add(cell, point);
        }
      }
    };
    return (begin, end) => {
      for (let row = begin; row < end; row++) {
        if (pointCells) addCellsAt(row, pointCells);
        else if (CELL_DIMENSIONS[cellTypes[row]] > 0) mean.add(row, CENTRE);
        found[row] = -mean.isEmpty;
        mean.moveTo(out, row);
      }
    };
  },
);

/** Averages gradients, each weighted by the size that its cell has there. */
class MeanGradient {
  readonly #args: GradientArgs;
  readonly #loaded: LoadedCell;
  readonly #splitter: CellSplitter;
  /** [component][xyz] */
  readonly #sum: Float64Array;
  readonly #term: Float64Array;
  #weight = 0;
  readonly #tangents = new Float64Array(9);
  readonly #duals = new Float64Array(9);
  readonly #pcoords = new Float64Array(3);
  /** The derivatives of the field: [parametric axis][component]. */
  readonly #slopes: Float64Array;
  /** For long chains: the pieces at each point. */
  readonly #piecesByPoint = new Map<number, Map<number, number[]>>();
  /** For solids without shape functions, which are slow to split: what each adds. */
  readonly #shares = new Map<number, { sum: number[]; weight: number }>();
  #ofOneCell?: MeanGradient;

  constructor(args: GradientArgs) {
    this.#args = args;
    this.#loaded = new LoadedCell(args.arrays);
    this.#splitter = new CellSplitter(args.arrays);
    [this.#sum, this.#term, this.#slopes] = [0, 1, 2].map(() =>
      new Float64Array(3 * args.components)
    );
  }

  get isEmpty(): boolean {
    return this.#weight === 0;
  }

  /** Writes the mean to a row of `out`, and starts afresh. */
  moveTo(out: Float64Array, row: number): void {
    const sum = this.#sum;
    for (let k = 0; k < sum.length; k++) {
      out[sum.length * row + k] = sum[k] / this.#weight;
      sum[k] = 0;
    }
    this.#weight = 0;
  }

  add(cell: number, point: number): void {
    const { cellTypes } = this.#args.arrays, loaded = this.#loaded;
    if (isFaceted(cellTypes[cell])) return this.#addFaceted(cell);
    if (!hasElement(cellTypes[cell])) unsupportedCell("gradient", cellTypes, cell);
    loaded.load(cell);
    if (loaded.element.isAffine) return this.#addPieces(point);
    loaded.select(0);
    if (point === CENTRE) return void this.#addElement(0, 1);
    let node = 0;
    while (loaded.pointIds[node] !== point) node++;
    const isApex = loaded.element.linear.type === CellType.pyramid && node === 4;
    if (isApex || !this.#addElement(node, 0)) this.#addElement(node, NUDGE);
  }

  /** Adds those simplices of the loaded cell that have the point; for the centre, all. */
  #addPieces(point: number): void {
    const loaded = this.#loaded, { pointIds, pieceCount, element: { nodeCount } } = loaded;
    const listed = point !== CENTRE && pieceCount > LONGEST_SCANNED && this.#piecesAt(point);
    for (let i = 0, count = listed ? listed.length : pieceCount; i < count; i++) {
      loaded.selectIds(listed ? listed[i] : i);
      let hasPoint = point === CENTRE || pieceCount === 1;
      for (let k = 0; k < nodeCount && !hasPoint; k++) hasPoint = pointIds[k] === point;
      if (!hasPoint) continue;
      this.#addSimplex(this.#args.arrays.positions, this.#args.values, pointIds, nodeCount);
    }
  }

  #piecesAt(point: number): number[] {
    const loaded = this.#loaded, kept = this.#piecesByPoint;
    if (!kept.has(loaded.id)) {
      if (kept.size === MOST_KEPT) kept.clear();
      const index = new Map<number, number[]>();
      for (let piece = 0; piece < loaded.pieceCount; piece++) {
        loaded.selectIds(piece);
        for (const id of loaded.pointIds.subarray(0, loaded.element.nodeCount)) {
          (index.get(id) ?? index.set(id, []).get(id)!).push(piece);
        }
      }
      kept.set(loaded.id, index);
    }
    return kept.get(loaded.id)!.get(point)!;
  }

  /** Adds the gradient at a share of the way from a node to the centre, if there is one. */
  #addElement(node: number, share: number): boolean {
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
    return this.#accumulate(domain.dimension);
  }

  #addSimplex(
    positions: Float64Array,
    values: NumberArray,
    ids: ArrayLike<number>,
    size: number,
  ): void {
    const { components } = this.#args;
    simplexTangents(positions, ids, size, this.#tangents);
    for (let axis = 0; axis + 1 < size; axis++) {
      for (let k = 0; k < components; k++) {
        this.#slopes[axis * components + k] = values[components * ids[axis + 1] + k] -
          values[components * ids[0] + k];
      }
    }
    this.#accumulate(size - 1);
  }

  /** A solid without shape functions has the mean gradient of its tetrahedra. */
  #addFaceted(cell: number): void {
    const shares = this.#shares;
    if (!shares.has(cell)) {
      if (shares.size === MOST_KEPT) shares.clear();
      const own = this.#ofOneCell ??= new MeanGradient(this.#args);
      own.#sum.fill(0);
      own.#weight = 0;
      own.#addTetrahedra(cell);
      shares.set(cell, { sum: [...own.#sum], weight: own.#weight });
    }
    const { sum, weight } = shares.get(cell)!;
    for (let k = 0; k < sum.length; k++) this.#sum[k] += sum[k];
    this.#weight += weight;
  }

  #addTetrahedra(cell: number): void {
    const { arrays: { positions, offsets, connectivity }, values, components } = this.#args;
    this.#splitter.split(cell);
    const { corners, begin, end, centre = [] } = this.#splitter;
    const ids = [...connectivity.subarray(offsets[cell], offsets[cell + 1])];
    const withCentre = (source: NumberArray, width: number): Float64Array => {
      const rows = new Float64Array(width * (ids.length + 1));
      for (let k = 0; k < width * ids.length; k++) {
        const node = Math.floor(k / width), column = k % width;
        rows[k] = source[width * ids[node] + column] - source[width * ids[0] + column];
        rows[width * ids.length + column] += (centre[node] ?? 0) * rows[k];
      }
      return rows;
    };
    const xyz = withCentre(positions, 3), field = withCentre(values, components);
    for (let at = begin; at < end; at += 4) {
      this.#addSimplex(xyz, field, corners.slice(at, at + 4), 4);
    }
  }

  /** Turns the slopes into a gradient and adds it, unless it is undefined. */
  #accumulate(dimension: number): boolean {
    const { components } = this.#args;
    const duals = this.#duals;
    const term = this.#term;
    const slopes = this.#slopes;
    const weight = dualFrame(this.#tangents, dimension, duals);
    if (weight === 0) return false;
    let check = 0;
    for (let k = 0; k < components; k++) {
      for (let xyz = 0; xyz < 3; xyz++) {
        let value = 0;
        for (let axis = 0; axis < dimension; axis++) {
          value += slopes[axis * components + k] * duals[3 * axis + xyz];
        }
        check += term[3 * k + xyz] = value;
      }
    }
    if (!Number.isFinite(check)) return false;
    for (let k = 0; k < term.length; k++) this.#sum[k] += weight * term[k];
    this.#weight += weight;
    return true;
  }
}
