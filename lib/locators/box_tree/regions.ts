/** The cells in a box, and those along a plane. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { cellBounds } from "../../cells/cell_bounds.ts";
import { isCurvedType } from "../../cells/cell_types.ts";
import { magnitudeOf, roundingDistance } from "../../cells/tolerance.ts";
import { longestSide } from "../../geometry/bounds.ts";
import type { TreeView } from "./tree.ts";
import { cellsWhere } from "./walk.ts";

/** The cells whose boxes meet `bounds`, borders included. */
export function cellsInBox(view: TreeView, arrays: CellArrays, bounds: Float64Array): number[] {
  const [x0, x1, y0, y1, z0, z1] = bounds;
  if (x0 > x1 || y0 > y1 || z0 > z1) return [];
  return cellsWhere(
    view,
    arrays,
    (box) =>
      box[0] <= x1 && box[1] >= x0 && box[2] <= y1 && box[3] >= y0 && box[4] <= z1 && box[5] >= z0,
  );
}

/** The cells within `radius` of a plane, given as a point and a normal. */
export function cellsAlongPlane(
  view: TreeView,
  arrays: CellArrays,
  plane: Float64Array,
  radius: number,
): number[] {
  const longest = Math.max(Math.abs(plane[3]), Math.abs(plane[4]), Math.abs(plane[5]));
  const scaled = plane.slice(3, 6).map((value) => value / longest), length = Math.hypot(...scaled);
  const normal = scaled.map((value) => value / length), box = new Float64Array(6);
  const reachOf = (box: Float64Array): number =>
    radius + roundingDistance(longestSide(box), magnitudeOf(box));
  const near = cellsWhere(view, arrays, (box) => {
    let low = 0, high = 0;
    for (let k = 0; k < 3; k++) {
      const one = normal[k] * (box[2 * k] - plane[k]);
      const other = normal[k] * (box[2 * k + 1] - plane[k]);
      low += Math.min(one, other);
      high += Math.max(one, other);
    }
    return low <= reachOf(box) && high >= -reachOf(box);
  });
  const { positions, offsets, connectivity, cellTypes } = arrays;
  return near.filter((cell) => {
    const heights: number[] = [];
    let low = Infinity, high = -Infinity;
    for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
      const at = 3 * connectivity[i];
      let height = 0;
      for (let k = 0; k < 3; k++) height += normal[k] * (positions[at + k] - plane[k]);
      heights.push(height);
      low = Math.min(low, height);
      high = Math.max(high, height);
    }
    if (isCurvedType(cellTypes[cell])) [low, high] = curvedRange(arrays, cell, heights);
    cellBounds(arrays, cell, box);
    return low <= reachOf(box) && high >= -reachOf(box);
  });
}

/** Bounds on a function over a curved cell: the box of the cell that has its values for x. */
function curvedRange(arrays: CellArrays, cell: number, values: number[]): Float64Array {
  const box = new Float64Array(6);
  const flattened = {
    positions: Float64Array.from(values.flatMap((value) => [value, 0, 0])),
    cellTypes: arrays.cellTypes.subarray(cell, cell + 1),
    offsets: Int32Array.of(0, values.length),
    connectivity: Int32Array.from(values.keys()),
    degrees: arrays.degrees?.subarray(3 * cell, 3 * cell + 3),
  };
  cellBounds(flattened, 0, box);
  return box;
}
