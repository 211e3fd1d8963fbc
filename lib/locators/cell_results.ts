/** The options and the single results of cell locators. */
import type { Vec3 } from "../geometry/bounds.ts";
import type { ThreadOptions } from "../parallel/run.ts";

/** Options of the searches for a containing cell. */
export interface FindCellOptions extends ThreadOptions {
  /**
   * A point in no cell is given the nearest one within this share of that cell's size (the longest
   * side of its box). Default: 1e-8.
   */
  tolerance?: number;
}

/** Options of the searches along a segment, a ray or a plane. */
export interface RayOptions extends ThreadOptions {
  /**
   * A distance in the mesh's units. Curves and vertices are hit from this far, and the lists of
   * cells along a line or a plane take in every cell this near. Default: 0.
   */
  radius?: number;
}

/** Options of the searches for a closest point. */
export interface ClosestPointOptions extends ThreadOptions {
  /** Points farther from the mesh than this get no answer. Default: no bound. */
  radius?: number;
}

/** Options of inside tests and signed distances. */
export interface InsideOptions extends ThreadOptions {
  /** Accept a surface with holes. Points that see out through one may be misjudged. Default: false. */
  allowOpen?: boolean;
}

/** A cell, and where a point lies in it. */
export interface CellHit {
  /** The id of the cell. */
  cell: number;
  /** The parametric coordinates of the point. */
  pcoords: Vec3;
}

/** Where a segment or a ray meets a cell. */
export interface RayHit extends CellHit {
  /** The hit is at from + t (to - from), or at origin + t direction. */
  t: number;
  /** The point of the cell. */
  position: Vec3;
}

/** The point of a mesh that is closest to a query. */
export interface ClosestPoint extends CellHit {
  /** How far it is from the query; 0 for a query inside a solid. */
  distance: number;
  /** The point of the cell. */
  position: Vec3;
}
