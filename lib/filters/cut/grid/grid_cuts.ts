/** `contour`, `slice` and `clip` for a regular grid, of which only the cells in the result are written out. */
import { gatherRows } from "../../../algorithms/gather_rows.ts";
import type { Level } from "../../../cells/cut/level_sides.ts";
import type { PlaneSurface, Surface } from "../../../cells/cut/surfaces.ts";
import { Scratch } from "../../../core/scratch.ts";
import { warn } from "../../../core/warnings.ts";
import { gridGhosts } from "../../../data/grid/grid_ghosts.ts";
import type { RegularGrid } from "../../../data/grid/regular_grid.ts";
import { appendMeshes } from "../../../data/mesh/append_meshes.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import { pointScalars } from "../../../data/point_values.ts";
import type { Vec3 } from "../../../geometry/bounds.ts";
import { dot, norm } from "../../../geometry/vectors.ts";
import type { ThreadOptions } from "../../../parallel/run.ts";
import {
  type ContourOptions,
  levelSets,
  levelsOf,
  sliceMesh,
  type SliceOptions,
} from "../contour_mesh.ts";
import type { Centred } from "../planes.ts";
import { cellsByLevel } from "./cells_by_level.ts";
import { cellsByShapes, type Slab } from "./cells_by_shape.ts";
import { cutPart } from "./cut_part.ts";
import { compareWithLevel } from "./level_bits.ts";
import { compareWithPlane } from "./plane_bits.ts";
import { contourVolume } from "./volume_contour.ts";

type ClipChoice = ThreadOptions & { invert?: boolean };

export function contourGrid(grid: RegularGrid, options: ContourOptions): Mesh {
  const levels = levelsOf(options), values = pointScalars(grid, options), { threads } = options;
  if (levels.length === 0) {
    return cutPart(
      grid,
      cellsByShapes(grid, []),
      (part) => levelSets(part, [], options, false),
      options,
    );
  }
  const ghosts = gridGhosts(grid);
  const meshes = levels.map((value) =>
    Scratch.use((scratch) => {
      const level = { values, value };
      const bits = compareWithLevel(grid, level, { scratch, threads });
      if (grid.dimension === 3) {
        return contourVolume(grid, level, bits, { ghosts, scratch, threads });
      }
      return cutPart(
        grid,
        cellsByLevel(grid, bits, "level"),
        (part, points) => levelSets(part, [levelAt(points, level, options)], options, false),
        options,
      );
    })
  );
  return appendMeshes(meshes, (message) => warn(options, message));
}

export function sliceGrid(
  grid: RegularGrid,
  planes: readonly PlaneSurface[],
  options: Centred<SliceOptions>,
): Mesh {
  if (grid.dimension === 3 && planes.length > 0 && !options.polygons) {
    const ghosts = gridGhosts(grid), { threads } = options;
    const meshes = planes.map((plane) =>
      Scratch.use((scratch) => {
        const { ramp, ...bits } = compareWithPlane(grid, plane, scratch);
        return contourVolume(grid, { ramp }, bits, { ghosts, scratch, threads });
      })
    );
    return appendMeshes(meshes, (message) => warn(options, message));
  }
  const chosen = cellsByShapes(grid, planes.map((plane) => [slabOf(plane, 0)]));
  return cutPart(grid, chosen, (part) => sliceMesh(part, planes, options), options);
}

/** `clipMesh` clips explicit cells along the surface as it lies on them. */
export function clipGrid(
  grid: RegularGrid,
  surface: Surface,
  clipMesh: (mesh: Mesh, surface: Surface) => Mesh,
  options: ClipChoice,
): Mesh {
  const { invert, threads } = options;
  if (!("values" in surface)) {
    const shape = "normal" in surface ? [slabOf(surface, Infinity)] : surface;
    return cutPart(
      grid,
      cellsByShapes(grid, [shape], invert),
      (part) => clipMesh(part, surface),
      options,
    );
  }
  const chosen = Scratch.use((scratch) => {
    const bits = compareWithLevel(grid, surface, { scratch, threads });
    return cellsByLevel(grid, bits, invert ? "below" : "above");
  });
  return cutPart(
    grid,
    chosen,
    (part, points) => clipMesh(part, levelAt(points, surface, options)),
    options,
  );
}

/** `clipMesh` clips explicit cells by the same box. */
export function clipGridByBox(
  grid: RegularGrid,
  box: readonly number[],
  clipMesh: (mesh: Mesh) => Mesh,
  options: ClipChoice,
): Mesh {
  const slabs = [0, 1, 2].map((axis) => ({
    normal: [0, 0, 0].with(axis, 1) as Vec3,
    low: box[2 * axis],
    high: box[2 * axis + 1],
    magnitude: 0,
  }));
  return cutPart(grid, cellsByShapes(grid, [slabs], options.invert), clipMesh, options);
}

/** From a plane up to a height over it. */
function slabOf({ origin, normal }: PlaneSurface, height: number): Slab {
  const low = dot(origin, normal);
  return { normal, low, high: low + height, magnitude: norm(origin) };
}

function levelAt(points: Int32Array, { values, value }: Level, options: ThreadOptions): Level {
  return { values: gatherRows(values, 1, points, options), value };
}
