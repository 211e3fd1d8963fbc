/** The sides of any cell, by their corners: faces of solids, edges of surfaces, ends of curves. */
import type { CellArrays, PolyhedronFaces } from "../../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType, cellTypeName } from "../../../cells/cell_types.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { unsupportedCell } from "../../../cells/reference/elements.ts";
import { LINEAR_ELEMENTS } from "../../../cells/reference/linear_elements.ts";
import { piecesOf } from "../../../cells/split/composite_cells.ts";
import { hullFaces } from "../../../cells/split/convex_hull.ts";
import { prismFaces } from "../../../cells/split/solid_surface.ts";

/** Rings of indices. */
export type Loops = readonly (readonly number[])[];

/**
 * Corner `k` of side `s` is the point `ids[base + loops[s][k]]`. All sides run the same way round,
 * but for those of a polyhedron, which are as they were listed.
 */
export interface Sides {
  readonly ids: Int32Array;
  readonly base: number;
  readonly loops: Loops;
}

export function run(length: number, first = 0): number[] {
  return Array.from({ length }, (_, k) => first + k);
}

/** Whether an edge of a surface element has the element on its right, against its winding. */
export function runsBackwards({ nodes, domain }: Element, [a, b]: readonly number[]): boolean {
  const [r, s] = domain.flats[0].centre, ra = nodes[3 * a], sa = nodes[3 * a + 1];
  return (nodes[3 * b] - ra) * (s - sa) < (nodes[3 * b + 1] - sa) * (r - ra);
}

function elementLoops(element: Element): Loops {
  if (element.domain.dimension === 3) return element.faces;
  return element.edges.map((edge) => runsBackwards(element, edge) ? edge.toReversed() : edge);
}

/**
 * Per type of solid or surface: the sides of the linear element that its name ends in. Curved cells
 * list their corners first, so this also serves those that have no element of their own.
 */
export const ELEMENT_LOOPS: readonly (Loops | undefined)[] = run(256).map((type) => {
  const element = LINEAR_ELEMENTS.find((linear) =>
    linear.domain.dimension > 1 && cellTypeName(type).endsWith(cellTypeName(linear.type))
  );
  return element && elementLoops(element);
});

const PRISM_LOOPS: Record<number, Loops> = {
  [CellType.pentagonalPrism]: prismFaces(5),
  [CellType.hexagonalPrism]: prismFaces(6),
};

/** `operation` is named if the cell has no known sides. */
export function sidesOf(arrays: CellArrays, cell: number, operation: string): Sides {
  const { cellTypes, offsets, connectivity } = arrays, type = cellTypes[cell];
  if (type === CellType.polyhedron && arrays.polyhedronFaces) {
    return listedFaces(arrays.polyhedronFaces, cell);
  }
  const loops = ELEMENT_LOOPS[type] ?? PRISM_LOOPS[type] ?? variableLoops(arrays, cell) ??
    unsupportedCell(operation, cellTypes, cell);
  return { ids: connectivity, base: offsets[cell], loops };
}

function listedFaces({ cellOffsets, faceOffsets, nodes }: PolyhedronFaces, cell: number): Sides {
  const loops: number[][] = [];
  for (let face = cellOffsets[cell]; face < cellOffsets[cell + 1]; face++) {
    const loop: number[] = [];
    for (let at = faceOffsets[face]; at < faceOffsets[face + 1]; at++) loop.push(at);
    loops.push(loop);
  }
  return { ids: nodes, base: 0, loops };
}

function variableLoops(arrays: CellArrays, cell: number): Loops | undefined {
  const { cellTypes, offsets, connectivity, positions } = arrays, type = cellTypes[cell];
  const ids = connectivity.subarray(offsets[cell], offsets[cell + 1]);
  const ring = (corners: number[]): number[][] =>
    corners.map((corner, k) => [corner, corners[(k + 1) % corners.length]]);
  const pieces = (size: number): number[][] => {
    const flat = piecesOf(arrays, cell);
    return run(flat.length / size).map((k) => flat.slice(k * size, (k + 1) * size))
      .filter((piece) => new Set(piece.map((node) => ids[node])).size === size);
  };
  switch (type) {
    case CellType.polygon:
      return ring(run(ids.length));
    case CellType.quadraticPolygon:
      return ring(run(ids.length >> 1));
    case CellType.triangleStrip:
      return pieces(3).flatMap(ring);
    case CellType.polyLine:
      return pieces(2).flat().map((node) => [node]);
    case CellType.convexPointSet:
      return hullFaces(ids, positions);
  }
  if (CELL_DIMENSIONS[type] === 1) return ids[0] === ids[1] ? [] : [[0], [1]];
}

/** The points of one side, without those that repeat the one before. */
export function cornersOf({ ids, base, loops }: Sides, side: number): number[] {
  const loop = loops[side], corners: number[] = [];
  for (let k = 0, previous = -1; k < loop.length; k++) {
    const id = ids[base + loop[k]];
    if (id !== previous) corners.push(previous = id);
  }
  if (corners.length > 1 && corners[0] === corners.at(-1)) corners.pop();
  return corners;
}
