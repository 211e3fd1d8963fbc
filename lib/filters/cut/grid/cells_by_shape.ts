/**
 * Which cells of a grid can add to a cut by planes, a box or a sphere. These are convex, so each row
 * of cells meets them in one run, which is worked out without a look at the cells.
 */
import { allocateBits, type Bits, setBits } from "../../../algorithms/bit_vector.ts";
import {
  cellCountsOf,
  gridBounds,
  gridCellCount,
  type GridGeometry,
  placeGridPoint,
} from "../../../data/grid/grid_geometry.ts";
import type { Vec3 } from "../../../geometry/bounds.ts";
import { dot, norm } from "../../../geometry/vectors.ts";

/** The places x with `low` ≤ `normal` · x ≤ `high`. */
export interface Slab {
  readonly normal: Vec3;
  readonly low: number;
  readonly high: number;
  /** The size of the numbers that the limits were worked out from, whose rounding they have. */
  readonly magnitude: number;
}

/** What all of some slabs have in common, or a ball. */
export type Shape = readonly Slab[] | { readonly center: Vec3; readonly radius: number };

/** Narrows `run`, the first and last index in a row, given the centre of the row's first cell. */
type Limit = (centre: Vec3, run: Float64Array) => void;

/** Cells are taken to be larger by these shares of their size and of the coordinates. */
const SLACK = 1e-6, ROUNDING_SLACK = 1e-13;

/** A bit for each cell that meets one of the shapes; with `invert`, that is not wholly in one. */
export function cellsByShapes(grid: GridGeometry, shapes: readonly Shape[], invert = false): Bits {
  const [cx, cy, cz] = cellCountsOf(grid), chosen = allocateBits(gridCellCount(grid));
  const [hx, hy, hz] = grid.dimensions.map((size) => size > 1 ? 0.5 : 0);
  const centre: Vec3 = [0, 0, 0], run = new Float64Array(2);
  for (const shape of shapes) {
    const limits = limitsOf(grid, shape, invert ? -1 : 1);
    for (let k = 0, first = 0; k < cz; k++) {
      for (let j = 0; j < cy; j++, first += cx) {
        placeGridPoint(grid, hx, j + hy, k + hz, centre);
        run[0] = 0;
        run[1] = cx - 1;
        for (const limit of limits) limit(centre, run);
        const isMet = run[0] <= run[1];
        const from = first + (isMet ? Math.ceil(run[0]) : 0);
        const to = first + (isMet ? Math.floor(run[1]) + 1 : 0);
        if (!invert) setBits(chosen, from, to);
        else {
          setBits(chosen, first, from);
          setBits(chosen, to, first + cx);
        }
      }
    }
  }
  return chosen;
}

/** The limits on the centres of cells: the shape grown (`sign` 1) or shrunk by the reach of a cell. */
function limitsOf(grid: GridGeometry, shape: Shape, sign: number): Limit[] {
  const edges = [0, 1, 2].map((axis) => {
    const step = grid.dimensions[axis] > 1 ? grid.spacing[axis] : 0;
    return [0, 3, 6].map((row) => step * grid.direction[row + axis]) as Vec3;
  });
  const noise = ROUNDING_SLACK * Math.max(...gridBounds(grid).map(Math.abs));
  const reachOf = (length: (edge: Vec3) => number, size: number): number =>
    sign *
    (edges.reduce((sum, edge) => sum + (0.5 + SLACK) * length(edge), 0) + noise +
      ROUNDING_SLACK * size);
  if ("radius" in shape) {
    const { center, radius } = shape;
    return [ballLimit(center, radius + reachOf(norm, radius), edges[0])];
  }
  return shape.map(({ normal, low, high, magnitude }) => {
    const reach = reachOf((edge) => Math.abs(dot(edge, normal)), magnitude),
      slope = dot(edges[0], normal);
    return (centre, run) => {
      const height = dot(centre, normal),
        below = low - reach - height,
        above = high + reach - height;
      if (slope !== 0) {
        narrow(run, (slope > 0 ? below : above) / slope, (slope > 0 ? above : below) / slope);
      } else if (below > 0 || above < 0) narrow(run, 1, 0);
    };
  });
}

function ballLimit(center: Vec3, radius: number, step: Vec3): Limit {
  const squared = dot(step, step) || Number.MIN_VALUE, offset: Vec3 = [0, 0, 0];
  return (centre, run) => {
    for (let k = 0; k < 3; k++) offset[k] = center[k] - centre[k];
    const nearest = dot(offset, step) / squared;
    for (let k = 0; k < 3; k++) offset[k] -= nearest * step[k];
    const distance = norm(offset);
    if (distance > radius) return narrow(run, 1, 0);
    const half = Math.sqrt((radius - distance) * (radius + distance) / squared);
    narrow(run, nearest - half, nearest + half);
  };
}

function narrow(run: Float64Array, from: number, to: number): void {
  run[0] = Math.max(run[0], from);
  run[1] = Math.min(run[1], to);
}
