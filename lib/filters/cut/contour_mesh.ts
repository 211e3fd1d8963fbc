/** Contours and slices of explicit cells, and the options of both filters. */
import type { PlaneSurface, Surface } from "../../cells/cut/surfaces.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { type FieldChoice, pointScalars } from "../../data/point_values.ts";
import { longestSide } from "../../geometry/bounds.ts";
import { cachedIndex } from "./cached_index.ts";
import { cutMesh, type SplitOptions } from "./cut_mesh.ts";
import { contourCells } from "./passes/contour_cells.ts";
import { type Centred, distinctNumbers, type Plane } from "./planes.ts";

/** However coarse the coordinates, a section moves by no more than this share of a typical cell. */
const MOST_STORAGE_SHIFT = 1e-3;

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
  options: Centred<SliceOptions>,
): Mesh {
  const storage = storageOf(mesh);
  return levelSets(
    mesh,
    planes.map((plane) => ({ ...plane, storage })),
    options,
    !!options.polygons,
  );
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

/** A flat end that was stored in single precision still lies in the plane that the user names. */
function storageOf(mesh: Mesh): PlaneSurface["storage"] {
  const { precision } = arraysOf(mesh);
  if (!precision) return undefined;
  const cellSize = longestSide(mesh.bounds) / Math.cbrt(Math.max(1, mesh.cellCount));
  return { share: precision, most: MOST_STORAGE_SHIFT * cellSize };
}
