import { checkNumbers, describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import type { LoadedCell } from "../loaded_cell.ts";
import type { Shapes } from "./polynomial_space.ts";

/** Parametric points: r, s and t of one after another, or an array of tuples. */
export type ParametricPoints = ArrayLike<number> | readonly ArrayLike<number>[];

function nodeCountOf({ arrays: { offsets }, id }: LoadedCell): number {
  return offsets[id + 1] - offsets[id];
}

function flatten(points: ParametricPoints, dimension: number): ArrayLike<number> {
  if (typeof points?.[0] === "object") {
    const flat = new Float64Array(3 * points.length);
    for (let i = 0; i < points.length; i++) {
      const tuple = points[i] as ArrayLike<number>;
      const length = Math.min(3, Math.max(dimension, tuple?.length ?? 3));
      flat.set(checkNumbers(`points[${i}]`, tuple, length), 3 * i);
    }
    return flat;
  }
  if (points?.length >= 0 && points.length % 3 === 0) {
    return checkNumbers("points", points, points.length);
  }
  throw new MeshframeError(`points must be tuples, or 3 numbers each, found ${describe(points)}`);
}

/** The shape functions, [point][node], or their derivatives, [point][axis][node], of a cell. */
export function tabulate(
  cell: LoadedCell,
  what: keyof Shapes,
  points: ParametricPoints,
): Float64Array {
  const { element, weights } = cell, { nodeCount, domain: { dimension } } = element;
  const rst = flatten(points, dimension), rows = what === "shapeFunctions" ? 1 : dimension;
  const width = nodeCountOf(cell), out = new Float64Array(rst.length / 3 * rows * width);
  for (let at = 0, to = 0; at < rst.length; at += 3) {
    const piece = cell.pieceAt(rst[at + 2]), centre = cell.centreOf(piece);
    cell[what](rst[at], rst[at + 1], cell.withinPiece(rst[at + 2]));
    for (let row = 0; row < rows; row++, to += width) {
      centre?.forEach((share, node) => out[to + node] = share * weights[row * nodeCount]);
      for (let node = centre ? 1 : 0; node < nodeCount; node++) {
        out[to + cell.nodeIndex(piece, node)] += weights[row * nodeCount + node];
      }
    }
  }
  return out;
}

/** The parametric coordinates of a cell's nodes; in a chain, in the first piece that has each, or NaN. */
export function parametricNodes(cell: LoadedCell): Float64Array {
  const { nodes, nodeCount } = cell.element;
  const out = new Float64Array(3 * nodeCountOf(cell)).fill(NaN);
  for (let piece = cell.pieceCount - 1; piece >= 0; piece--) {
    for (let node = cell.centreOf(piece) ? 1 : 0; node < nodeCount; node++) {
      const [r, s, t] = nodes.subarray(3 * node);
      out.set([r, s, t + piece * cell.pieceStep], 3 * cell.nodeIndex(piece, node));
    }
  }
  return out;
}
