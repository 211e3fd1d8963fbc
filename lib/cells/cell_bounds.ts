import type { CellArrays } from "./cell_arrays.ts";
import { CellType } from "./cell_types.ts";
import { curvedElementOf } from "./reference/elements.ts";
import { isBezier } from "./reference/lagrange_orders.ts";
import { TETRA_EDGE_ENDS } from "./reference/linear_elements.ts";

let atNodes = new Float64Array(0), controlPoints = new Float64Array(0);

/** Writes a box that encloses the cell to `box`, in the order of `Bounds`. */
export function cellBounds(arrays: CellArrays, cell: number, box: Float64Array): void {
  box[0] = box[2] = box[4] = Infinity;
  box[1] = box[3] = box[5] = -Infinity;
  extendByCell(arrays, cell, box);
}

/** Grows `box` until it encloses the cell. */
export function extendByCell(arrays: CellArrays, cell: number, box: Float64Array): void {
  const { positions, offsets, connectivity } = arrays, type = arrays.cellTypes[cell];
  if (type === CellType.empty) return;
  let x0 = box[0], x1 = box[1], y0 = box[2], y1 = box[3], z0 = box[4], z1 = box[5];
  for (let i = offsets[cell], end = offsets[cell + 1]; i < end; i++) {
    const at = 3 * connectivity[i];
    const x = positions[at], y = positions[at + 1], z = positions[at + 2];
    if (x < x0) x0 = x;
    if (x > x1) x1 = x;
    if (y < y0) y0 = y;
    if (y > y1) y1 = y;
    if (z < z0) z0 = z;
    if (z > z1) z1 = z;
  }
  box[0] = x0;
  box[1] = x1;
  box[2] = y0;
  box[3] = y1;
  box[4] = z0;
  box[5] = z1;
  if (type === CellType.quadraticTetra) extendByMidEdges(arrays, cell, box);
  else if (type >= CellType.quadraticEdge) extendByBulge(arrays, cell, box);
}

/** The control point of a mid-edge node lies twice as far from the middle of the chord. */
function extendByMidEdges(arrays: CellArrays, cell: number, box: Float64Array): void {
  const { positions, offsets, connectivity } = arrays, start = offsets[cell];
  for (let edge = 0; edge < 6; edge++) {
    const from = 3 * connectivity[start + TETRA_EDGE_ENDS[2 * edge]];
    const to = 3 * connectivity[start + TETRA_EDGE_ENDS[2 * edge + 1]];
    const middle = 3 * connectivity[start + 4 + edge];
    for (let k = 0; k < 3; k++) {
      const node = positions[middle + k];
      const control = node + (node - positions[from + k] + (node - positions[to + k])) / 2;
      if (control < box[2 * k]) box[2 * k] = control;
      if (control > box[2 * k + 1]) box[2 * k + 1] = control;
    }
  }
}

/** Points whose convex hull holds the cell: its nodes or, if it is curved, its control points. */
export function hullOf(arrays: CellArrays, cell: number): Float64Array {
  const { positions, offsets, connectivity, cellTypes } = arrays;
  const ids = connectivity.subarray(offsets[cell], offsets[cell + 1]);
  const length = cellTypes[cell] >= CellType.quadraticEdge ? setControlPoints(arrays, cell) : 0;
  return Float64Array.from(
    { length: length || 3 * ids.length },
    (_, i) =>
      length > 0
        ? positions[3 * ids[0] + i % 3] + controlPoints[i]
        : positions[3 * ids[Math.floor(i / 3)] + i % 3],
  );
}

/** A curved cell can pass beyond its nodes, but not beyond its Bernstein control points. */
function extendByBulge(arrays: CellArrays, cell: number, box: Float64Array): void {
  const length = setControlPoints(arrays, cell), hull = controlPoints;
  const { positions, offsets, connectivity } = arrays, origin = 3 * connectivity[offsets[cell]];
  for (let axis = 0; axis < 3; axis++) {
    let low = 0, high = 0;
    for (let at = axis; at < length; at += 3) {
      if (hull[at] < low) low = hull[at];
      if (hull[at] > high) high = hull[at];
    }
    box[2 * axis] = Math.min(box[2 * axis], positions[origin + axis] + low);
    box[2 * axis + 1] = Math.max(box[2 * axis + 1], positions[origin + axis] + high);
  }
}

/** Fills `controlPoints`, relative to the first node. Returns the length; 0 if the nodes will do. */
function setControlPoints(arrays: CellArrays, cell: number): number {
  const element = isBezier(arrays.cellTypes[cell]) ? undefined : curvedElementOf(arrays, cell);
  if (!element) return 0;
  const { positions, offsets, connectivity } = arrays, { space, nodeCount } = element;
  if (3 * space.size > controlPoints.length) {
    atNodes = new Float64Array(3 * space.size);
    controlPoints = new Float64Array(3 * space.size);
  }
  const start = offsets[cell], origin = 3 * connectivity[start], relative = atNodes;
  for (let node = 0; node < nodeCount; node++) {
    const at = 3 * connectivity[start + node];
    for (let k = 0; k < 3; k++) relative[3 * node + k] = positions[at + k] - positions[origin + k];
  }
  element.toSpace(relative, controlPoints);
  space.toControlPoints(controlPoints);
  return 3 * space.size;
}
