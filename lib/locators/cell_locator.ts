import type { Table } from "apache-arrow";
import type { Vec3 } from "../geometry/bounds.ts";
import type { Points } from "../mesh/coordinates.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { ThreadOptions } from "../parallel/run.ts";

/** Options of the searches for a containing cell. */
export interface FindCellOptions extends ThreadOptions {
  /**
   * A point in no cell is given the nearest one within this share of that cell's size (the longest
   * side of its box). Default: 1e-8.
   */
  tolerance?: number;
}

/** A cell, and where a point lies in it. */
export interface CellHit {
  /** The id of the cell. */
  cell: number;
  /** The parametric coordinates of the point. */
  pcoords: Vec3;
}

/** An index of the cells of a mesh. */
export interface CellLocator {
  /** The mesh that was indexed. */
  readonly mesh: Mesh;
  /** The cell that holds a point, the lowest id if several do, or null. */
  findCell(point: ArrayLike<number>, options?: FindCellOptions): CellHit | null;
  /** `findCell` for many points: a table of `cell` and `pcoords`, with null rows for misses. */
  findCells(points: Points, options?: FindCellOptions): Table;
}
