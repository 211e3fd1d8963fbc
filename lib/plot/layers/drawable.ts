/** Grids as meshes to draw. */
import { CellType } from "../../cells/cell_types.ts";
import { asMesh, type DataSet, isRegularGrid } from "../../data/data_set.ts";
import { gatherFields } from "../../data/fields/gather_fields.ts";
import type { RegularGrid } from "../../data/grid/regular_grid.ts";
import { arraysOf, assembleMesh, Mesh } from "../../data/mesh/mesh.ts";

/** What can be drawn: a mesh, a regular grid, or the leaves of a hypertree grid. */
export type Drawable = DataSet;

/** The source as a mesh. Unless `isWhole`, that of a solid regular grid is only its six sides. */
export function meshToDraw(source: Drawable, isWhole: boolean): Mesh {
  const hasHiddenInside = isRegularGrid(source) && source.dimension === 3 && !isWhole;
  return hasHiddenInside ? sidesOf(source) : asMesh(source);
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
