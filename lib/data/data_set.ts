/** The three kinds of data set, and the one place that tells them apart. */
import { wrongKind } from "../core/checks.ts";
import { RegularGrid } from "./grid/regular_grid.ts";
import { forestOf, HyperTreeGrid } from "./hypertree/hyper_tree_grid.ts";
import { leafCellsOf } from "./hypertree/leaf_mesh.ts";
import { Mesh } from "./mesh/mesh.ts";

/**
 * What every filter, locator, writer and picture takes. Each kind has the members of
 * {@linkcode AbstractDataSet}, and `toMesh()`.
 */
export type DataSet = Mesh | RegularGrid | HyperTreeGrid;

/** What an operation does with each kind. A grid without a path of its own goes as a mesh. */
export interface Paths<Result> {
  mesh(mesh: Mesh): Result;
  regularGrid?(grid: RegularGrid): Result;
  hyperTreeGrid?(grid: HyperTreeGrid): Result;
}

export function isDataSet(value: unknown): value is DataSet {
  return value instanceof Mesh || isRegularGrid(value) || isHyperTreeGrid(value);
}

export function isRegularGrid(value: unknown): value is RegularGrid {
  return value instanceof RegularGrid;
}

export function isHyperTreeGrid(value: unknown): value is HyperTreeGrid {
  return value instanceof HyperTreeGrid;
}

/** Returns a user's argument if it is a data set. */
export function checkDataSet(source: DataSet): DataSet {
  if (isDataSet(source)) return source;
  throw wrongKind("a Mesh, a RegularGrid or a HyperTreeGrid", source);
}

/** Checks a user's argument, and gives it with its cells written out. */
export function asMesh(source: DataSet): Mesh {
  return checkDataSet(source).toMesh();
}

/** Checks a user's argument, and takes the path for its kind. */
export function byKind<Result>(source: DataSet, paths: Paths<Result>): Result {
  if (paths.regularGrid && isRegularGrid(source)) return paths.regularGrid(source);
  if (paths.hyperTreeGrid && isHyperTreeGrid(source)) return paths.hyperTreeGrid(source);
  return paths.mesh(asMesh(source));
}

/** The id in `source` of each cell of `source.toMesh()`, ascending; undefined if they are the same. */
export function cellIdsOf(source: DataSet): Int32Array | undefined {
  return isHyperTreeGrid(source) ? leafCellsOf(forestOf(source)).leaves : undefined;
}
