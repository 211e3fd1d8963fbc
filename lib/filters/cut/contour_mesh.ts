/** Contours and slices of explicit cells, and the options of both filters. */
import { checkFinite, describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { contourCells } from "./cut_cells.ts";
import { cutMesh, type SplitOptions } from "./cut_mesh.ts";
import {
  type FieldChoice,
  fieldScalars,
  type Plane,
  planeScalars,
  type Scalars,
} from "./scalars.ts";

/** Options of {@linkcode contour}. */
export interface ContourOptions extends FieldChoice, SplitOptions {
  /** The value to follow, or several. */
  values: number | ArrayLike<number>;
}

/** Options of {@linkcode slice}. */
export interface SliceOptions extends Plane, SplitOptions {}

/** The distinct numbers in the option `values`. */
export function levelsOf({ values }: ContourOptions): number[] {
  const list = typeof values === "number" ? [values] : values;
  if (typeof list !== "object" || typeof list?.length !== "number") {
    throw new MeshframeError(
      `values must be a number or an array of numbers, found ${describe(values)}`,
    );
  }
  return [...new Set(Array.from(list, (value, k) => checkFinite(`values[${k}]`, value)))];
}

/** `contour` for a mesh. */
export function contourMesh(mesh: Mesh, options: ContourOptions): Mesh {
  return levelSets(mesh, fieldScalars(options), levelsOf(options), options);
}

/** `slice` for a mesh. */
export function sliceMesh(mesh: Mesh, options: SliceOptions): Mesh {
  return levelSets(mesh, planeScalars(options), [0], options);
}

function levelSets(mesh: Mesh, scalars: Scalars, levels: number[], options: SplitOptions): Mesh {
  return cutMesh(
    mesh,
    (context, straight) => contourCells(context, scalars(straight, context.scratch), levels),
    options,
    { scalars, isWanted: (low, high) => levels.some((level) => low <= level && level <= high) },
  );
}
