import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType, describeCellType } from "../../../cells/cell_types.ts";
import { LoadedCell } from "../../../cells/loaded_cell.ts";
import { InvalidMeshError } from "../../../core/errors.ts";

/** Throws unless every cell is empty or a surface cell. */
export function requireSurface({ cellTypes }: CellArrays, operation: string): void {
  const cell = cellTypes.findIndex((type) =>
    CELL_DIMENSIONS[type] !== 2 && type !== CellType.empty
  );
  if (cell < 0) return;
  const advice = CELL_DIMENSIONS[cellTypes[cell]] === 3 ? "; use boundary(mesh)" : "";
  throw new InvalidMeshError(
    `${operation} needs a surface, but cell ${cell} is a ${describeCellType(cellTypes[cell])}` +
      advice,
  );
}

/**
 * Throws unless every edge of a surface has an even number of cells. Edges are compared by their
 * ends' coordinates, so a soup of separate triangles can be closed too.
 */
export function requireClosed(arrays: CellArrays, operation: string): void {
  const hashes = hashPoints(arrays.positions);
  // Each edge is mixed into a sum from which its twin removes it again.
  let unpaired = 0;
  forEachEdge(arrays, (a, b) => {
    if (hashes[a] !== hashes[b]) unpaired ^= mix(mix(hashes[a]) + mix(hashes[b]));
  });
  const open = unpaired === 0 ? undefined : findOpenEdge(arrays);
  if (!open) return;
  throw new InvalidMeshError(
    `${operation} needs a closed surface, but the edge from point ${open[0]} to point ${open[1]} ` +
      `of cell ${
        open[2]
      } is open; mergePoints closes seams, and { allowOpen: true } goes on anyway`,
  );
}

function findOpenEdge(arrays: CellArrays): number[] | undefined {
  const { positions } = arrays, count = positions.length / 3, firstAt = new Map<string, number>();
  const ids = Int32Array.from({ length: count }, (_, id) => {
    const place = positions.subarray(3 * id, 3 * id + 3).join();
    return firstAt.get(place) ?? firstAt.set(place, id).get(place)!;
  });
  const open = new Map<number, number[]>();
  forEachEdge(arrays, (a, b, cell) => {
    const key = Math.min(ids[a], ids[b]) * count + Math.max(ids[a], ids[b]);
    if (ids[a] !== ids[b] && !open.delete(key)) open.set(key, [a, b, cell]);
  });
  return open.values().next().value;
}

function forEachEdge(
  arrays: CellArrays,
  visit: (a: number, b: number, cell: number) => void,
): void {
  const cell = new LoadedCell(arrays);
  for (let id = 0; id < arrays.cellTypes.length; id++) {
    if (arrays.cellTypes[id] === CellType.empty) continue;
    cell.load(id);
    for (let piece = 0; piece < cell.pieceCount; piece++) {
      cell.selectIds(piece);
      for (const edge of cell.element.edges) {
        visit(cell.pointIds[edge[0]], cell.pointIds[edge[1]], id);
      }
    }
  }
}

function hashPoints(positions: Float64Array): Int32Array {
  const hashes = new Int32Array(positions.length / 3);
  const point = new Float64Array(3), words = new Int32Array(point.buffer);
  for (let id = 0; id < hashes.length; id++) {
    // Adding zero turns -0 into 0.
    for (let k = 0; k < 3; k++) point[k] = positions[3 * id + k] + 0;
    for (let k = 0; k < 6; k++) hashes[id] = mix(hashes[id] + words[k] + 1);
  }
  return hashes;
}

function mix(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
