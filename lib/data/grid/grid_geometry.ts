import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CellType } from "../../cells/cell_types.ts";
import { LimitError } from "../../core/errors.ts";
import { checkMemory } from "../../core/memory_limit.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import { type Bounds, boundsOfPoints } from "../../geometry/bounds.ts";

/** Where the points of a regular grid are. */
export interface GridGeometry {
  readonly dimensions: readonly number[];
  readonly origin: readonly number[];
  readonly spacing: readonly number[];
  readonly direction: readonly number[];
}

export const IDENTITY: readonly number[] = Object.freeze([1, 0, 0, 0, 1, 0, 0, 0, 1]);

export function gridPointCount({ dimensions }: GridGeometry): number {
  return dimensions[0] * dimensions[1] * dimensions[2];
}

/** A single point is one cell. */
export function gridCellCount({ dimensions }: GridGeometry): number {
  return dimensions.reduce((count, size) => count * Math.max(1, size - 1), 1);
}

/** Writes the position of the point with indices (i, j, k) to `out`. */
export function placeGridPoint(
  { origin, spacing, direction }: GridGeometry,
  i: number,
  j: number,
  k: number,
  out: Float64Array | number[],
  at = 0,
): void {
  const u = i * spacing[0], v = j * spacing[1], w = k * spacing[2];
  for (let axis = 0, row = 0; axis < 3; axis++, row += 3) {
    out[at + axis] = origin[axis] +
      (direction[row] * u + direction[row + 1] * v + direction[row + 2] * w);
  }
}

/** As `placeGridPoint` for many: turns [point][ijk] into [point][xyz] in place. */
export function placeGridPoints(grid: GridGeometry, points: Float64Array): Float64Array {
  const [x, y, z] = grid.origin, [di, dj, dk] = grid.spacing;
  const [xu, xv, xw, yu, yv, yw, zu, zv, zw] = grid.direction;
  for (let at = 0; at < points.length; at += 3) {
    const u = points[at] * di, v = points[at + 1] * dj, w = points[at + 2] * dk;
    points[at] = x + (xu * u + xv * v + xw * w);
    points[at + 1] = y + (yu * u + yv * v + yw * w);
    points[at + 2] = z + (zu * u + zv * v + zw * w);
  }
  return points;
}

/** [point][xyz] */
export function gridPositions(grid: GridGeometry): Float64Array {
  const [nx, ny, nz] = grid.dimensions, indices = allocate(Float64Array, 3 * nx * ny * nz);
  for (let k = 0, at = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, at += 3) {
        indices[at] = i;
        indices[at + 1] = j;
        indices[at + 2] = k;
      }
    }
  }
  return placeGridPoints(grid, indices);
}

export function gridBounds(grid: GridGeometry): Bounds {
  const corners = new Float64Array(24);
  for (let corner = 0; corner < 8; corner++) {
    const [i, j, k] = grid.dimensions.map((size, axis) => (corner >> axis & 1) * (size - 1));
    placeGridPoint(grid, i, j, k, corners, 3 * corner);
  }
  return boundsOfPoints(corners);
}

/** The number of cells along each axis; 1 where the grid is flat. */
export function cellCountsOf({ dimensions }: GridGeometry): number[] {
  return dimensions.map((size) => Math.max(1, size - 1));
}

/** The step from point to point along each axis that is not flat, then zeros: [axis][xyz]. */
export function gridTangents({ dimensions, spacing, direction }: GridGeometry): Float64Array {
  const tangents = new Float64Array(9);
  [0, 1, 2].filter((axis) => dimensions[axis] > 1).forEach((axis, row) => {
    for (let k = 0; k < 3; k++) tangents[3 * row + k] = spacing[axis] * direction[3 * k + axis];
  });
  return tangents;
}

/** Whether the grid is a volume whose axes, with the signs of their steps, are a mirror image. */
export function isLeftHanded({ dimensions, spacing, direction }: GridGeometry): boolean {
  const [a, b, c, d, e, f, g, h, i] = direction;
  const determinant = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
  return dimensions.every((size) => size > 1) &&
    spacing.reduce((sign, step) => sign * Math.sign(step), determinant) < 0;
}

/** What all cells of a grid have in common. */
export interface CellShape {
  readonly type: number;
  /** Per node: a bit for each axis on which it has the higher index. */
  readonly corners: Int32Array;
  /** Per node: its id less that of the cell's first point. */
  readonly steps: Int32Array;
}

/** The hexahedra of a left-handed grid run against its last axis, so that they are not inside out. */
export function cellShapeOf(grid: GridGeometry): CellShape {
  const [nx, ny] = grid.dimensions, axes = [0, 1, 2].filter((axis) => grid.dimensions[axis] > 1);
  // Pixels and voxels must lie along the axes; their nodes run in a Z rather than around.
  const isAligned = grid.direction.every((value, i) => value === IDENTITY[i]);
  const mirror = !isAligned && isLeftHanded(grid) ? 0b100 : 0;
  const corners = Int32Array.from({ length: 1 << axes.length }, (_, node) => {
    const bits = isAligned || !(node & 2) ? node : node ^ 1;
    return axes.reduce((corner, axis, k) => corner | (bits >> k & 1) << axis, 0) ^ mirror;
  });
  const { vertex, line, pixel, voxel, quad, hexahedron } = CellType;
  const types = isAligned ? [vertex, line, pixel, voxel] : [vertex, line, quad, hexahedron];
  const steps = corners.map((bits) => (bits & 1) + nx * ((bits >> 1 & 1) + ny * (bits >> 2)));
  return { type: types[axes.length], corners, steps };
}

function gridName({ dimensions }: GridGeometry): string {
  return `a grid of ${dimensions.join(" x ")}`;
}

/** Throws a `LimitError` unless the grid fits a mesh. By default each of its cells becomes one. */
export function checkExpansion(
  grid: GridGeometry,
  cells: number = gridCellCount(grid),
  nodesPerCell: number = 2 ** grid.dimensions.filter((size) => size > 1).length,
): void {
  const nodes = cells * nodesPerCell;
  if (nodes > 0x7fffffff) {
    throw new LimitError(`A mesh holds at most 2147483647 cell nodes, but this grid has ${nodes}`);
  }
  const bytes = 24 * gridPointCount(grid) + 4 * nodes + 5 * cells;
  checkMemory(bytes, () => `The mesh of ${gridName(grid)}`);
}

/** The grid's cells written out, x running fastest. */
export function gridCells(grid: GridGeometry, positions: Float64Array): CellArrays {
  checkExpansion(grid);
  const [nx, ny] = grid.dimensions, [cx, cy, cz] = cellCountsOf(grid);
  const { type, steps: corners } = cellShapeOf(grid);
  const count = cx * cy * cz;
  const connectivity = allocate(Int32Array, count * corners.length);
  for (let k = 0, at = 0; k < cz; k++) {
    for (let j = 0; j < cy; j++) {
      for (let first = nx * (j + ny * k), end = first + cx; first < end; first++) {
        for (let node = 0; node < corners.length; node++) {
          connectivity[at++] = first + corners[node];
        }
      }
    }
  }
  const cellTypes = allocate(Uint8Array, count).fill(type);
  return { positions, cellTypes, offsets: sequence(count + 1, corners.length), connectivity };
}
