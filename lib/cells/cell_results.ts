import type { WarningOptions } from "../core/warnings.ts";
import type { Vec3 } from "../geometry/bounds.ts";

/** Where a point lies with respect to one cell. */
export interface CellLocation {
  /** Whether the point is in the cell, to 1e-8 of the cell's size. */
  inside: boolean;
  /** The parametric coordinates of `closestPoint`. */
  pcoords: Vec3;
  /** The shape functions at `pcoords`, one per node. */
  weights: Float64Array;
  /** The point of the cell nearest to the given one. */
  closestPoint: Vec3;
  /** The squared distance to `closestPoint`. */
  distanceSquared: number;
  /** False if the iteration gave up; the answer is then the best point that it saw. */
  converged: boolean;
}

/** A place where a segment crosses a cell. */
export interface CellCrossing {
  /** The share of the way along the segment. */
  t: number;
  /** The point of the segment there. */
  position: Vec3;
  /** Its parametric coordinates in the cell. */
  pcoords: Vec3;
  /** The face of a solid that is crossed; null for other cells. */
  face: number | null;
}

/** The side of a cell that is nearest to a parametric point. */
export interface CellBoundary {
  /** The number of the face of a solid, the edge of a surface, or the end (0 or 1) of a curve. */
  index: number;
  /** The point ids of that side. */
  pointIds: Int32Array;
  /** Whether the parametric point is in the cell. */
  inside: boolean;
}

/** Options of the intersection tests of a cell. */
export interface TouchOptions extends WarningOptions {
  /** How near counts as touching, as a share of the cell's size. Default: 1e-8. */
  tolerance?: number;
}
