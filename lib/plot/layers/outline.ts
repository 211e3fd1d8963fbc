/** What can be seen of a mesh: its vertices, lines, surface cells and the outer faces of volumes. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../cells/cell_types.ts";
import { findOuterSides } from "../../filters/extract/boundary/boundary_match.ts";
import {
  ELEMENT_LOOPS,
  type Loops,
  run,
  type Sides,
  sidesOf,
} from "../../filters/extract/boundary/boundary_sides.ts";

/** Dots (one corner), segments (two) and polygons (more), as offsets and values. */
export interface Outline {
  offsets: number[];
  /** The point at each corner. */
  points: number[];
  /** The cell that each piece belongs to. */
  cells: number[];
}

const operation = "Drawing";

/** Per type of surface with a fixed shape: its corners, by following its edges round. */
const RINGS = ELEMENT_LOOPS.map((edges, type): Loops | undefined => {
  if (CELL_DIMENSIONS[type] !== 2 || !edges) return undefined;
  const ring = [0];
  while (ring.length < edges.length) ring.push(edges.find(([from]) => from === ring.at(-1))![1]);
  return [ring];
});

/** The pieces of a cell that is no volume, as positions in its own list of points. */
function piecesOf(mesh: CellArrays, cell: number): Loops {
  const type = mesh.cellTypes[cell], nodes = mesh.offsets[cell + 1] - mesh.offsets[cell];
  const windows = (size: number): Loops => run(nodes - size + 1).map((k) => run(size, k));
  if (type <= CellType.polyVertex) return windows(1);
  if (type <= CellType.polyLine) return windows(2);
  if (type === CellType.triangleStrip) return windows(3);
  if (type === CellType.polygon) return windows(nodes);
  if (type === CellType.quadraticPolygon) {
    return [run(nodes >> 1).flatMap((k) => [k, k + (nodes >> 1)])];
  }
  return CELL_DIMENSIONS[type] === 1 ? [[0, 1]] : sidesOf(mesh, cell, operation).loops;
}

/** The pieces of the chosen cells. Faces that two of them share are left out unless `all` is set. */
export function outline(mesh: CellArrays, chosen: Int32Array, all: boolean): Outline {
  const { cellTypes, offsets, connectivity } = mesh;
  const isVolume = (cell: number): boolean => CELL_DIMENSIONS[cellTypes[cell]] === 3;
  const outer = all ? undefined : findOuterSides(mesh, chosen.filter(isVolume), { operation });
  const result: Outline = { offsets: [0], points: [], cells: [] };
  const add = (cell: number, { ids, base, loops }: Sides, piece: number): void => {
    for (const node of loops[piece]) result.points.push(ids[base + node]);
    result.offsets.push(result.points.length);
    result.cells.push(cell);
  };
  let next = 0;
  for (const cell of chosen) {
    if (outer && isVolume(cell)) {
      if (outer.cells[next] !== cell) continue;
      const sides = sidesOf(mesh, cell, operation);
      while (outer.cells[next] === cell) add(cell, sides, outer.sides[next++]);
      continue;
    }
    const pieces = isVolume(cell) ? sidesOf(mesh, cell, operation) : {
      ids: connectivity,
      base: offsets[cell],
      loops: RINGS[cellTypes[cell]] ?? piecesOf(mesh, cell),
    };
    for (let piece = 0; piece < pieces.loops.length; piece++) add(cell, pieces, piece);
  }
  return result;
}
