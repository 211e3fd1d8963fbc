/** The columns of the tables that locators return. */
import type { ListValue } from "../core/result_table.ts";

/** @ignore A node of a locator. */
export interface BoxColumns {
  level: number;
  leaf: boolean;
  count: number;
  xmin: number;
  xmax: number;
  ymin: number;
  ymax: number;
  zmin: number;
  zmax: number;
}

/** @ignore A cell, and a place in it. */
export interface CellColumns {
  cell: number;
  pcoords: ListValue;
}

/** @ignore The first hit of a segment or a ray. */
export interface HitColumns extends CellColumns {
  t: number;
  position: ListValue;
}

/** @ignore All hits of a segment or a ray. */
export type HitListColumns = Record<keyof HitColumns, ListValue>;

/** @ignore The closest point of a mesh. */
export interface ClosestPointColumns extends CellColumns {
  distance: number;
  position: ListValue;
}

/** @ignore One neighbour of a query, or a list of them. */
export interface NeighborColumns<Value> {
  id: Value;
  distance: Value;
}
