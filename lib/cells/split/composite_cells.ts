/** Strips, polygons, polylines and the like, as chains of simple elements. */
import { triangulatePolygon } from "../../geometry/triangulate_polygon.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CellType } from "../cell_types.ts";

/** The elements that make up a cell which is not one itself. */
export interface Pieces {
  /** Indices into the cell's nodes: [piece][corner]. */
  readonly corners: readonly number[];
  /** The nodes' weights at a point within. A first corner one past the last node stands for it. */
  readonly centre?: Float64Array;
}

/** Whether the type is a solid of any shape, which is interpolated as tetrahedra. */
export function isPolyhedral(type: number): boolean {
  return type === CellType.polyhedron || type === CellType.convexPointSet;
}

/** Whether cells of this type are chains of vertices, lines or triangles rather than one element. */
export function isComposite(type: number): boolean {
  return type === CellType.polyVertex || type === CellType.polyLine ||
    type === CellType.triangleStrip || type === CellType.polygon;
}

/** Whether the type is a prism over five or six corners, which is interpolated as wedges. */
export function isPrism(type: number): boolean {
  return type === CellType.pentagonalPrism || type === CellType.hexagonalPrism;
}

/** The wedges over the triangles of a prism's base, as indices into its nodes: [piece][corner]. */
export function wedgesOf({ positions, offsets, connectivity }: CellArrays, cell: number): number[] {
  const begin = offsets[cell], sides = (offsets[cell + 1] - begin) / 2;
  const base = triangulatePolygon(positions, connectivity, begin, begin + sides);
  return Array.from(
    { length: 2 * base.length },
    (_, i) => base[3 * Math.floor(i / 6) + i % 3] + (i % 6 < 3 ? 0 : sides),
  );
}

/** The simplices that make up a composite cell, as indices into its nodes: [piece][corner]. */
export function piecesOf(arrays: CellArrays, cell: number): number[] {
  const begin = arrays.offsets[cell], end = arrays.offsets[cell + 1], count = end - begin;
  const pieces: number[] = [];
  switch (arrays.cellTypes[cell]) {
    case CellType.polygon:
      return triangulatePolygon(arrays.positions, arrays.connectivity, begin, end);
    case CellType.triangleStrip:
      // Every other triangle of a strip runs backwards and is turned over.
      for (let i = 0; i + 2 < count; i++) pieces.push(i + (i & 1), i + 1 - (i & 1), i + 2);
      return pieces;
    case CellType.polyLine:
      for (let i = 0; i < Math.max(1, count - 1); i++) pieces.push(i, Math.min(i + 1, count - 1));
      return pieces;
    default:
      for (let i = 0; i < count; i++) pieces.push(i);
      return pieces;
  }
}

/** Whether cells of the type are solids that are known by their faces, not by shape functions. */
export function isFaceted(type: number): boolean {
  return isPrism(type) || isPolyhedral(type);
}
