/** Grids as meshes to draw. */
import { CellType } from "../../cells/cell_types.ts";
import { LimitError } from "../../core/errors.ts";
import { asMesh, type DataSet, isRegularGrid } from "../../data/data_set.ts";
import { gatherFields } from "../../data/fields/gather_fields.ts";
import { GHOST_FIELD } from "../../data/fields/ghost_field.ts";
import type { RegularGrid } from "../../data/grid/regular_grid.ts";
import { arraysOf, assembleMesh, Mesh } from "../../data/mesh/mesh.ts";

/** What can be drawn: a mesh, a regular grid, or the leaves of a hypertree grid. */
export type Drawable = DataSet;

/** The corners of more would not fit the arrays that pictures are drawn from. */
const MOST_GRID_FACES = 2 ** 25;

/** The source as a mesh. A solid grid without ghosts is only its six sides, unless `isWhole`. */
export function meshToDraw(source: Drawable, isWhole: boolean): Mesh {
  if (!isRegularGrid(source)) return asMesh(source);
  const [nx, ny, nz] = source.dimensions.map((size) => size - 1), isSolid = source.dimension === 3;
  const faces = isSolid ? 2 * (nx * ny + ny * nz + nz * nx) : source.cellCount;
  if (faces > MOST_GRID_FACES && !isWhole) {
    throw new LimitError(
      `A picture shows at most ${MOST_GRID_FACES} faces of a grid, found ${faces}; use plotPlane`,
    );
  }
  const hasGhosts = source.pointFields.has(GHOST_FIELD) || source.cellFields.has(GHOST_FIELD);
  return isSolid && !isWhole && !hasGhosts ? sidesOf(source) : asMesh(source);
}

/** Made from the dimensions alone, so that the cells inside are never written out. */
function sidesOf(grid: RegularGrid): Mesh {
  const [nx, ny] = grid.dimensions;
  const pointSteps = [1, nx, nx * ny], cellSteps = [1, nx - 1, (nx - 1) * (ny - 1)];
  const points: number[] = [], cells: number[] = [], connectivity: number[] = [];
  for (let side = 0; side < 6; side++) {
    const w = side >> 1, u = (w + 1) % 3, v = (w + 2) % 3, isFar = side & 1;
    const width = grid.dimensions[u], depth = grid.dimensions[w];
    for (let j = 0; j < grid.dimensions[v]; j++) {
      for (let i = 0; i < width; i++) {
        const at = points.length;
        points.push(i * pointSteps[u] + j * pointSteps[v] + isFar * (depth - 1) * pointSteps[w]);
        if (i === 0 || j === 0) continue;
        connectivity.push(at - width - 1, at - width, at, at - 1);
        cells.push(
          (i - 1) * cellSteps[u] + (j - 1) * cellSteps[v] + isFar * (depth - 2) * cellSteps[w],
        );
      }
    }
  }
  const positions = new Float64Array(3 * points.length);
  points.forEach((point, i) => positions.set(grid.position(point), 3 * i));
  return assembleMesh(
    arraysOf(Mesh.from({ positions, cellTypes: CellType.quad, connectivity })),
    gatherFields(grid.pointFields, Int32Array.from(points)),
    gatherFields(grid.cellFields, Int32Array.from(cells)),
  );
}
