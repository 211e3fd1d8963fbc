/** Contours and slices of explicit cells, and the options of both filters. */
import { contourCells } from "../../cells/cut/passes/contour_cells.ts";
import type { PlaneSurface, Surface } from "../../cells/cut/surfaces.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { type FieldChoice, pointScalars } from "../../data/point_values.ts";
import { cachedIndex } from "./cached_index.ts";
import { cutMesh, type SplitOptions } from "./cut_mesh.ts";
import { distinctNumbers, type Plane } from "./planes.ts";

/** Options of {@linkcode contour}. */
export interface ContourOptions extends FieldChoice, SplitOptions {
  /** The value to follow, or several. */
  values: number | ArrayLike<number>;
}

/** Options of {@linkcode slice}. */
export interface SliceOptions extends Plane, SplitOptions {
  /** For several parallel planes: the distance of each from `origin`, along `normal`. Default: 0. */
  offsets?: number | ArrayLike<number>;
  /** Give the section of each solid as one triangle, quadrilateral or polygon. */
  polygons?: boolean;
}

/** The distinct numbers in the option `values`. */
export function levelsOf({ values }: ContourOptions): number[] {
  return distinctNumbers("values", values);
}

/** `contour` for a mesh. */
export function contourMesh(mesh: Mesh, options: ContourOptions): Mesh {
  const levels = levelsOf(options), values = pointScalars(mesh, options);
  return levelSets(mesh, levels.map((value) => ({ values, value })), options, false);
}

/** `slice` for a mesh. */
export function sliceMesh(
  mesh: Mesh,
  planes: readonly PlaneSurface[],
  options: SliceOptions,
): Mesh {
  return levelSets(mesh, planes, options, !!options.polygons);
}

/** Where explicit cells meet each of the surfaces in turn. */
export function levelSets(
  mesh: Mesh,
  surfaces: readonly Surface[],
  options: SplitOptions,
  polygons: boolean,
): Mesh {
  return cutMesh(mesh, {
    surfaces,
    part: "level",
    steps: [
      (context, own) =>
        contourCells(context, own, {
          polygons,
          indexFor: (surface) => cachedIndex(context.arrays, surface, context.threads),
        }),
    ],
  }, options);
}
