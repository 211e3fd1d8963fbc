/** A surface as plain triangles and quads on welded points, for winding numbers. */
import { PointWelder } from "../../../algorithms/point_table.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { reflexCorner } from "../../../cells/inverse/concave.ts";
import { LoadedCell } from "../../../cells/loaded_cell.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { linearSubCells } from "../../../cells/reference/sub_cells.ts";
import { Growable } from "../../../core/growable.ts";
import { share } from "../../../core/shared_memory.ts";

export interface Facets {
  /** [point][xyz]; no two are equal. */
  readonly positions: Float64Array;
  /** [facet][4 corners]; a triangle has its last corner twice. */
  readonly corners: Int32Array;
}

/** The linear cells of serendipity quads, whose nodes fill no lattice, by node count. */
const UNFILLED: Record<number, number[][]> = {
  6: [[0, 4, 5, 3], [4, 1, 2, 5]],
  8: [[0, 4, 7], [1, 5, 4], [2, 6, 5], [3, 7, 6], [4, 5, 6, 7]],
};

/** Curved cells give the facets between their nodes. Collapsed ones are left out. */
export function facetsOf(arrays: CellArrays): Facets {
  const { cellTypes, offsets, connectivity } = arrays, pointCount = arrays.positions.length / 3;
  const welder = new PointWelder(pointCount), welded = new Int32Array(pointCount);
  for (let id = 0; id < pointCount; id++) welded[id] = welder.idAt(arrays.positions, 3 * id);
  const positions = share(welder.positions.values.subarray(0, welder.positions.length));
  const corners = new Growable(Int32Array), quad = new Int32Array(4);
  corners.reserve(4 * cellTypes.length);

  const add = (a: number, b: number, c: number, d: number): void => {
    if (a === b || b === c || a === c) return;
    corners.push(a);
    corners.push(b);
    corners.push(c);
    corners.push(d);
  };
  const addQuad = (): void => {
    const repeated = quad.findIndex((id, k) => id === quad[(k + 1) & 3]);
    const from = repeated >= 0 ? repeated : reflexCorner(positions, quad);
    if (from < 0) return quad[1] === quad[3] ? undefined : add(quad[0], quad[1], quad[2], quad[3]);
    const opposite = quad[(from + 2) & 3], last = quad[(from + 3) & 3];
    add(quad[from], quad[(from + 1) & 3], opposite, opposite);
    add(quad[from], opposite, last, last);
  };

  const cell = new LoadedCell(arrays), known = new Map<Element, number[][]>();
  for (let id = 0; id < cellTypes.length; id++) {
    if (cellTypes[id] === CellType.triangle) {
      const at = offsets[id], last = welded[connectivity[at + 2]];
      add(welded[connectivity[at]], welded[connectivity[at + 1]], last, last);
    } else if (cellTypes[id] !== CellType.empty) {
      cell.load(id);
      if (!known.has(cell.element)) known.set(cell.element, facetNodesOf(cell.element));
      for (let piece = 0; piece < cell.pieceCount; piece++) {
        cell.selectIds(piece);
        for (const nodes of known.get(cell.element)!) {
          for (let k = 0; k < 4; k++) quad[k] = welded[cell.pointIds[nodes[k] ?? nodes[2]]];
          addQuad();
        }
      }
    }
  }
  return { positions, corners: corners.toShared() };
}

function facetNodesOf(element: Element): number[][] {
  if (element.type === CellType.pixel) return [[0, 1, 3, 2]];
  return linearSubCells(element) ?? UNFILLED[element.nodeCount];
}

/** Writes a facet's mean corner, then its normal times its area, and returns that area. */
export function measureFacet(
  { positions: xyz, corners }: Facets,
  facet: number,
  out: Float64Array,
): number {
  const a = 3 * corners[4 * facet], b = 3 * corners[4 * facet + 1];
  const c = 3 * corners[4 * facet + 2], d = 3 * corners[4 * facet + 3];
  for (let k = 0; k < 3; k++) {
    const sum = xyz[a + k] + xyz[b + k] + xyz[c + k];
    out[k] = c === d ? sum / 3 : (sum + xyz[d + k]) / 4;
  }
  const ux = xyz[c] - xyz[a], uy = xyz[c + 1] - xyz[a + 1], uz = xyz[c + 2] - xyz[a + 2];
  const vx = xyz[d] - xyz[b], vy = xyz[d + 1] - xyz[b + 1], vz = xyz[d + 2] - xyz[b + 2];
  const x = out[3] = (uy * vz - uz * vy) / 2, y = out[4] = (uz * vx - ux * vz) / 2;
  const z = out[5] = (ux * vy - uy * vx) / 2;
  return Math.sqrt(x * x + y * y + z * z);
}
