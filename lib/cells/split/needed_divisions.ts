/** How finely curved cells must be divided, from how far they and a field are from straight. */
import type { NumberArray } from "../../core/arrays.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CELL_DIMENSIONS, isCurvedType } from "../cell_types.ts";
import type { Element } from "../reference/element.ts";
import { elementOf } from "../reference/elements.ts";
import { TEMPLATES } from "./split_templates.ts";

/** The error that may remain: a share of a cell's size, and of the field's range over the mesh. */
const TOLERANCE = 2e-3;
/** Beyond its order, a mesh is divided into no more than about this many simplices. */
const MOST_SIMPLICES = 1 << 17;
const MOST_DIVISIONS = 32;

/** What decides the number of divisions, beside the cells. */
export interface Demand {
  /** The highest order among the cells. */
  readonly order: number;
  /** How many cells are to be divided. */
  readonly load: number;
  readonly field?: NumberArray;
}

/**
 * A multiple of the order, so that nodes stay points. The gap between a node and the straight cell
 * on the corners is the error of no division at all, and it falls with the square of their number.
 */
export function neededDivisions(arrays: CellArrays, { order, load, field }: Demand): number {
  const { cellTypes, offsets, connectivity, positions, ghosts } = arrays;
  let dimension = 1, simplices = 1;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    dimension = Math.max(dimension, CELL_DIMENSIONS[cellTypes[cell]]);
    if (!isCurvedType(cellTypes[cell])) continue;
    simplices = Math.max(simplices, TEMPLATES[elementOf(arrays, cell).linear.type]!.count);
  }
  const affordable = (MOST_SIMPLICES / simplices / load) ** (1 / dimension);
  const most = Math.floor(Math.min(MOST_DIVISIONS, affordable) / order);
  if (most <= 1) return order;
  const range = field && rangeOf(field, connectivity, 1, 0);
  let bend = 0;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    if (!isCurvedType(cellTypes[cell]) || ghosts?.[cell]) continue;
    const ids = connectivity.subarray(offsets[cell], offsets[cell + 1]);
    const element = elementOf(arrays, cell);
    const size = Math.max(...[0, 1, 2].map((axis) => rangeOf(positions, ids, 3, axis)));
    const gaps = [0, 1, 2].map((axis) => widestGap(element, ids, positions, 3, axis) / size);
    if (field) gaps.push(widestGap(element, ids, field, 1, 0) / range!);
    bend = Math.max(bend, ...gaps.filter(Number.isFinite));
  }
  return order * Math.max(1, Math.min(most, Math.ceil(Math.sqrt(bend / TOLERANCE) / order)));
}

/** The range of the finite values of one column at some points. */
function rangeOf(values: NumberArray, ids: Int32Array, width: number, column: number): number {
  let low = Infinity, high = -Infinity;
  for (let k = 0; k < ids.length; k++) {
    const value = values[width * ids[k] + column];
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return high - low;
}

const weights = new Float64Array(8);

/**
 * How far a column is from linear: at each node from what the corners give there, and across each
 * quadrilateral by its twist, which the corners alone can have.
 */
function widestGap(
  { linear, nodes, nodeCount, cornerCount, domain }: Element,
  ids: Int32Array,
  values: NumberArray,
  width: number,
  column: number,
): number {
  const at = (node: number): number =>
    values[width * ids[node] + column] - values[width * ids[0] + column];
  let widest = 0;
  for (let node = cornerCount; node < nodeCount; node++) {
    linear.shapeFunctions(nodes[3 * node], nodes[3 * node + 1], nodes[3 * node + 2], weights);
    let gap = at(node);
    for (let corner = 0; corner < cornerCount; corner++) gap -= weights[corner] * at(corner);
    widest = Math.max(widest, Math.abs(gap));
  }
  for (
    const [a, b, c, d] of domain.dimension === 2
      ? [[0, 1, 2, 3].slice(0, cornerCount)]
      : linear.faces
  ) {
    if (d !== undefined) widest = Math.max(widest, Math.abs(at(a) - at(b) + at(c) - at(d)) / 4);
  }
  return widest;
}
