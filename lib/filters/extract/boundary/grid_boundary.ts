/** The boundary of a regular grid: that of its `toMesh()`, with only the outer cells visited. */
import { CellType } from "../../../cells/cell_types.ts";
import { HIDDEN } from "../../../cells/ghosts.ts";
import { Growable } from "../../../core/growable.ts";
import { carryCellFields, gatherFields } from "../../../data/fields/gather_fields.ts";
import { cellCountsOf, cellShapeOf, isLeftHanded } from "../../../data/grid/grid_geometry.ts";
import { gridGhosts } from "../../../data/grid/grid_ghosts.ts";
import { onGridPoints } from "../../../data/grid/grid_part.ts";
import type { RegularGrid } from "../../../data/grid/regular_grid.ts";
import { assembleMesh, type Mesh } from "../../../data/mesh/mesh.ts";
import type { ThreadOptions } from "../../../parallel/run.ts";
import { ELEMENT_LOOPS } from "./boundary_sides.ts";

/** By the dimension of the grid. */
export const SIDE_TYPES: readonly number[] = [
  CellType.empty,
  CellType.vertex,
  CellType.line,
  CellType.quad,
];

/** A side of every cell. */
interface Side {
  /** From the cell's first point to each corner. */
  readonly steps: Int32Array;
  readonly axis: number;
  /** The index along the axis of the cells that have this side on a wall of the grid. */
  readonly wall: number;
  /** From the cell to the one beyond. */
  readonly across: number;
}

export function boundaryOfRegularGrid(grid: RegularGrid, options: ThreadOptions): Mesh {
  const [nx, ny] = grid.dimensions, [cx, cy, cz] = cellCountsOf(grid), ghosts = gridGhosts(grid);
  const sides = sidesOfCells(grid);
  const corners = new Growable(Int32Array), sources = new Growable(Int32Array);
  const addSides = (i: number, j: number, k: number): void => {
    const cell = i + cx * (j + cy * k), first = i + nx * (j + ny * k);
    if (ghosts && ghosts[cell]) return;
    for (let side = 0; side < sides.length; side++) {
      const { steps, axis, wall, across } = sides[side];
      const isOnWall = (axis === 0 ? i : axis === 1 ? j : k) === wall;
      if (!isOnWall && !(ghosts && ghosts[cell + across] === HIDDEN)) continue;
      for (let corner = 0; corner < steps.length; corner++) corners.push(first + steps[corner]);
      sources.push(cell);
    }
  };
  for (let k = 0; k < cz; k++) {
    for (let j = 0; j < cy; j++) {
      const isInner = !ghosts && sides.every(({ axis, wall }) => [-1, j, k][axis] !== wall);
      for (let i = 0; i < cx; i += isInner ? Math.max(1, cx - 1) : 1) addSides(i, j, k);
    }
  }
  const { arrays, points } = onGridPoints(grid, {
    type: SIDE_TYPES[grid.dimension],
    size: sides[0]?.steps.length ?? 1,
    connectivity: corners.toShared(),
  });
  return assembleMesh(
    arrays,
    gatherFields(grid.pointFields, points, options),
    carryCellFields(grid.cellFields, sources.toShared(), options),
    grid.fieldData,
  );
}

function sidesOfCells(grid: RegularGrid): Side[] {
  const { type, corners, steps } = cellShapeOf(grid), counts = cellCountsOf(grid);
  const isMirrored = type === CellType.voxel && isLeftHanded(grid);
  const loops = ELEMENT_LOOPS[type] ?? (type === CellType.line ? [[0], [1]] : []);
  const spanned = corners.reduce((bits, corner) => bits | corner, 0);
  return loops.map((loop) => {
    const varying = loop.reduce((bits, node) => bits | corners[node] ^ corners[loop[0]], 0);
    const axis = Math.log2(spanned & ~varying), isHigh = corners[loop[0]] >> axis & 1;
    return {
      steps: Int32Array.from(isMirrored ? loop.toReversed() : loop, (node) => steps[node]),
      axis,
      wall: isHigh * (counts[axis] - 1),
      across: (2 * isHigh - 1) * [1, counts[0], counts[0] * counts[1]][axis],
    };
  });
}
