/** The kernel of `cellQuality` and `invalidCells`. */
import { spanOf } from "../../../cells/basis/tangent_frame.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../../cells/cell_types.ts";
import { LoadedCell } from "../../../cells/loaded_cell.ts";
import type { Element } from "../../../cells/reference/element.ts";
import {
  quadratureOf,
  type TabulatedRule,
  tabulateRule,
  tangentsAt,
} from "../../../cells/reference/quadrature.ts";
import { isFaceted } from "../../../cells/split/cell_splitter.ts";
import { InvalidMeshError } from "../../../core/errors.ts";
import { stopIfCancelled } from "../../../parallel/job.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { NodeWeights } from "../integrate/node_weights.ts";
import { type Shape, shapeOfElement, shapeOfFaceted } from "./cell_shape.ts";
import { Winding } from "./folded_solids.ts";
import { degreesOf, ShapeMeter } from "./shape_meter.ts";

export const MEASURES = [
  "scaled_jacobian",
  "aspect_ratio",
  "edge_ratio",
  "min_angle",
  "max_angle",
] as const;

/** A fault is stored as its index here. */
export const FAULTS = ["", "degenerate", "inverted", "tangled", "open"] as const;
const [SOUND, DEGENERATE, INVERTED, TANGLED, OPEN] = FAULTS.keys();

interface JudgeArgs {
  readonly arrays: CellArrays;
  /** A column for each of `MEASURES`, filled with NaN. */
  readonly measures?: readonly Float64Array[];
  readonly faults?: Uint8Array;
  /** With `faults`: the `Winding` of each sound solid. */
  readonly windings?: Uint8Array;
}

/** A Jacobian or a size, as a share of that of a well-shaped cell, that is only rounding. */
const ROUNDING = 1e-12;
/** A share of a cell whose own sign says nothing. */
const SLIVER = 1e-6;

export const judgeCells = defineKernel(import.meta.url, "judgeCells", (args: JudgeArgs) => {
  const { arrays, measures, faults, windings } = args, judge = new CellJudge(arrays);
  return (begin, end) => {
    for (let cell = begin; cell < end; cell++) {
      if (arrays.ghosts?.[cell]) continue;
      stopIfCancelled();
      const shape = judge.measure(cell);
      if (faults) faults[cell] = judge.faultOf(cell, shape);
      if (windings && faults?.[cell] === SOUND) windings[cell] = judge.winding;
      if (measures && shape?.faces.length) judge.write(cell, shape, measures);
    }
  };
});

class CellJudge {
  /** Of the cell last measured. */
  winding: number = Winding.unknown;
  readonly #arrays: CellArrays;
  readonly #meter: ShapeMeter;
  readonly #loaded: LoadedCell;
  readonly #weights: NodeWeights;
  readonly #tangents = new Float64Array(9);
  /** The least share of the straight cell's Jacobian that the curved one has anywhere. */
  #bending = 1;

  constructor(arrays: CellArrays) {
    this.#arrays = arrays;
    this.#meter = new ShapeMeter(arrays);
    this.#loaded = new LoadedCell(arrays);
    this.#weights = new NodeWeights(arrays);
  }

  /** Undefined for vertices, lines and strips, which have no shape to judge. */
  measure(cell: number): Shape | undefined {
    const type = this.#arrays.cellTypes[cell], dimension = CELL_DIMENSIONS[type];
    this.winding = Winding.unknown;
    if (dimension < 2 || type === CellType.triangleStrip) return undefined;
    const meter = this.#meter, loaded = this.#loaded;
    const isElement = !isFaceted(type) && type !== CellType.polygon;
    if (isElement) loaded.load(cell);
    const shape = isElement ? shapeOfElement(loaded.element) : shapeOfFaceted(this.#arrays, cell);
    meter.measure(cell, shape, dimension);
    // Files wind wedges, and the faces of polyhedra, either way, and a voxel is just a box.
    const hasNoSign = isElement
      ? loaded.element.linear.type === CellType.wedge || type === CellType.voxel
      : type === CellType.polyhedron;
    if (hasNoSign) this.winding = meter.size < 0 ? Winding.inwards : Winding.outwards;
    else if (dimension === 3) this.winding = Winding.fixed;
    if (hasNoSign && meter.size < 0) meter.turnOver();
    this.#bending = isElement && loaded.element.isCurved ? this.#leastShare() : 1;
    return shape;
  }

  write(cell: number, { idealAspect }: Shape, columns: readonly Float64Array[]): void {
    const meter = this.#meter, { lowest, longestEdge } = meter;
    const aspect = longestEdge * meter.outline / Math.abs(meter.size) / idealAspect;
    columns[0][cell] = Math.max(-1, Math.min(1, lowest > 0 ? lowest * this.#bending : lowest));
    columns[1][cell] = aspect || Infinity;
    columns[2][cell] = longestEdge / meter.shortestEdge || Infinity;
    columns[3][cell] = degreesOf(meter.sharpest);
    columns[4][cell] = degreesOf(meter.bluntest);
  }

  faultOf(cell: number, shape: Shape | undefined): number {
    const type = this.#arrays.cellTypes[cell], dimension = CELL_DIMENSIONS[type];
    if (!shape) return dimension === 0 || this.#weights.weigh(cell) > 0 ? SOUND : DEGENERATE;
    if (!shape.isClosed) return OPEN;
    const { size, lowest, highest, longestEdge, outline } = this.#meter;
    const isFlat = !(Math.abs(size) > ROUNDING * longestEdge * outline);
    // A polygon or polyhedron may be concave; shape functions fold over if an element is.
    if (isFaceted(type) || type === CellType.polygon) {
      if (isFlat) return DEGENERATE;
      return size < 0 ? INVERTED : this.#fills(cell, dimension) ? SOUND : TANGLED;
    }
    if (lowest < -ROUNDING) return highest > ROUNDING ? TANGLED : isFlat ? DEGENERATE : INVERTED;
    if (isFlat) return DEGENERATE;
    return size < 0 ? INVERTED : this.#bending < -ROUNDING ? TANGLED : SOUND;
  }

  /** Whether simplices fill the cell without overlap. */
  #fills(cell: number, dimension: number): boolean {
    try {
      this.#loaded.load(cell);
      return dimension === 3 || this.#facesOneWay();
    } catch (error) {
      if (error instanceof InvalidMeshError) return false;
      throw error;
    }
  }

  #facesOneWay(): boolean {
    const loaded = this.#loaded, [rule] = samplesOf(loaded.element);
    for (let piece = 0; piece < loaded.pieceCount; piece++) {
      loaded.select(piece);
      if (this.#jacobian(rule, 0) < -SLIVER * this.#meter.size) return false;
    }
    return true;
  }

  #leastShare(): number {
    const loaded = this.#loaded, [curved, straight] = samplesOf(loaded.element);
    const { size } = this.#meter;
    loaded.select(0);
    let least = 1;
    for (let point = 0; point < curved.weights.length; point++) {
      const plain = this.#jacobian(straight, point);
      // At the apex of a pyramid both vanish.
      if (Math.abs(plain) <= SLIVER * Math.abs(size)) continue;
      least = Math.min(least, this.#jacobian(curved, point) / plain);
    }
    return least;
  }

  #jacobian(rule: TabulatedRule, point: number): number {
    const tangents = this.#tangents, { element, coordinates } = this.#loaded;
    if (this.#loaded.isRational && rule === samplesOf(element)[0]) {
      this.#loaded.tangents(rule.points[point], tangents);
    } else tangentsAt(rule, point, coordinates, tangents);
    if (element.domain.dimension === 2) tangents.set(this.#meter.normal, 6);
    return spanOf(tangents, 3);
  }
}

const samples = new Map<Element, TabulatedRule[]>();

/** The element and the straight one on its corners, at its nodes and its Gauss points. */
function samplesOf(element: Element): TabulatedRule[] {
  if (!samples.has(element)) {
    const { nodes, nodeCount, domain, space, linear } = element;
    const points = [
      ...Array.from({ length: nodeCount }, (_, k) => [...nodes.subarray(3 * k, 3 * k + 3), 0]),
      ...quadratureOf(domain, Math.max(...space.degrees) + 1),
    ];
    samples.set(element, [element, linear].map((each) => tabulateRule(each, points)));
  }
  return samples.get(element)!;
}
