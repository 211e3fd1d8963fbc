/** Checks that a mesh is a closed surface, as inside tests need. */
import { hashPoint, mixWord } from "../../../algorithms/hash.ts";
import { PointWelder } from "../../../algorithms/point_table.ts";
import { TupleTable } from "../../../algorithms/tuple_table.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType, describeCellType } from "../../../cells/cell_types.ts";
import { LoadedCell } from "../../../cells/loaded_cell.ts";
import { InvalidMeshError } from "../../../core/errors.ts";
import { perGeometry } from "../../../data/geometry_cache.ts";

/** Throws unless every cell is empty or a surface cell. `cellIds` are the ids to report. */
export function requireSurface(
  { cellTypes }: CellArrays,
  operation: string,
  cellIds?: Int32Array,
): void {
  const cell = cellTypes.findIndex((type) =>
    CELL_DIMENSIONS[type] !== 2 && type !== CellType.empty
  );
  if (cell < 0) return;
  const advice = CELL_DIMENSIONS[cellTypes[cell]] === 3 ? "; use boundary(mesh)" : "";
  throw new InvalidMeshError(
    `${operation} needs a surface, but cell ${cellIds?.[cell] ?? cell} is a ` +
      describeCellType(cellTypes[cell]) + advice,
  );
}

/**
 * Whether every edge of a surface has an even number of cells. Edges are compared by their
 * ends' coordinates, so a soup of separate triangles can be closed too.
 */
export const isClosed = perGeometry((arrays: CellArrays): boolean => {
  const hashes = mapPoints(arrays.positions, hashPoint);
  // Each edge is mixed into a sum from which its twin removes it again.
  let unpaired = 0;
  forEachEdge(arrays, (a, b) => {
    const low = Math.min(hashes[a], hashes[b]), high = Math.max(hashes[a], hashes[b]);
    if (low !== high) unpaired ^= mixWord(mixWord(mixWord(0, low), high), 1);
  });
  return unpaired === 0;
});

/** Throws, naming an edge of a surface that is not closed. */
export function refuseOpen(arrays: CellArrays, operation: string, cellIds?: Int32Array): never {
  const open = findOpenEdge(arrays)!;
  throw new InvalidMeshError(
    `${operation} needs a closed surface, but the edge from point ${open.a} to point ${open.b} ` +
      `of cell ${cellIds?.[open.cell] ?? open.cell} is open; ` +
      "mergePoints closes seams, and { allowOpen: true } goes on anyway",
  );
}

/** Of the edges with an odd number of cells, the one whose last use comes first. */
function findOpenEdge(arrays: CellArrays): { a: number; b: number; cell: number } | undefined {
  const welder = new PointWelder(), edges = new TupleTable(2), isOpen: boolean[] = [];
  const ids = mapPoints(arrays.positions, (x, y, z) => welder.idOf(x, y, z));
  const usesLeft: number[] = [];
  const edgeOf = (a: number, b: number): number =>
    edges.internPair(Math.min(ids[a], ids[b]), Math.max(ids[a], ids[b]));
  forEachEdge(arrays, (a, b) => {
    const edge = edgeOf(a, b);
    usesLeft[edge] = (usesLeft[edge] ?? 0) + 1;
    isOpen[edge] = ids[a] !== ids[b] && !isOpen[edge];
  });
  let open: ReturnType<typeof findOpenEdge>;
  forEachEdge(arrays, (a, b, cell) => {
    const edge = edgeOf(a, b);
    if (--usesLeft[edge] === 0 && isOpen[edge]) open ??= { a, b, cell };
  });
  return open;
}

function forEachEdge(
  arrays: CellArrays,
  visit: (a: number, b: number, cell: number) => void,
): void {
  const cell = new LoadedCell(arrays), { cellTypes, offsets, connectivity } = arrays;
  for (let id = 0; id < cellTypes.length; id++) {
    if (cellTypes[id] === CellType.empty) continue;
    if (cellTypes[id] === CellType.triangle) {
      const at = offsets[id];
      for (let k = 0; k < 3; k++) visit(connectivity[at + k], connectivity[at + (k + 1) % 3], id);
      continue;
    }
    cell.load(id);
    for (let piece = 0; piece < cell.pieceCount; piece++) {
      cell.selectIds(piece);
      for (const edge of cell.element.edges) {
        visit(cell.pointIds[edge[0]], cell.pointIds[edge[1]], id);
      }
    }
  }
}

function mapPoints(
  xyz: Float64Array,
  valueOf: (x: number, y: number, z: number) => number,
): Int32Array {
  const values = new Int32Array(xyz.length / 3);
  for (let id = 0; id < values.length; id++) {
    values[id] = valueOf(xyz[3 * id], xyz[3 * id + 1], xyz[3 * id + 2]);
  }
  return values;
}
