/** Makes cells of element lists whose nodes and faces are numbered from 1. */
import { checkEntries } from "../../../algorithms/lists.ts";
import { countsToOffsets } from "../../../algorithms/prefix_sums.ts";
import { CellType } from "../../../cells/cell_types.ts";
import type { FormatError } from "../../../core/errors.ts";
import { checkMemory } from "../../../core/memory_limit.ts";
import { allocate, sequence } from "../../../core/shared_memory.ts";
import { joinArrays, joinOffsets } from "../../../data/mesh/append_meshes.ts";
import { type CellParts, faceType, type IdLists } from "../mesh_parts.ts";
import { isInOrder, type NodeLayout } from "./node_places.ts";

/** Many short calls get a loop compiled sooner than one long one. */
const SLICE = 1 << 14;

/** An array in a file, which can be blamed. */
export interface Blamed {
  error(expected: string, found: string | number): FormatError;
}

/** Turns numbers from 1 to `count` into ids, in place. */
export function toIds(numbers: Int32Array, count: number, place: Blamed): Int32Array {
  const last = Math.min(count, 0x7fffffff) - 1;
  let signs = 0;
  for (let at = 0; at < numbers.length; at += SLICE) {
    signs |= decrement(numbers.subarray(at, at + SLICE), last);
  }
  if (signs >= 0) return numbers;
  const i = numbers.findIndex((id) => id < 0 || id > last);
  throw place.error(`numbers from 1 to ${count}`, `${numbers[i] + 1 | 0} at index ${i}`);
}

/** Negative if any id ends up below 0 or above `last`. */
function decrement(ids: Int32Array, last: number): number {
  const count = ids.length | 0;
  let signs = 0, i = 0;
  // Four at a time, since the loop's own checks cost as much as its work.
  for (; i + 4 <= count; i += 4) {
    const a = ids[i] - 1 | 0,
      b = ids[i + 1] - 1 | 0,
      c = ids[i + 2] - 1 | 0,
      d = ids[i + 3] - 1 | 0;
    signs |= a | b | c | d | last - a | last - b | last - c | last - d;
    ids[i] = a;
    ids[i + 1] = b;
    ids[i + 2] = c;
    ids[i + 3] = d;
  }
  for (; i < count; i++) {
    ids[i]--;
    signs |= ids[i] | last - ids[i];
  }
  return signs;
}

/** Cells of one type and size on the given points. */
export function cellsOfType(type: number, size: number, connectivity: Int32Array): CellParts {
  const count = connectivity.length / size, offsets = sequence(count + 1, size);
  return { cellTypes: allocate(Uint8Array, count).fill(type), offsets, connectivity };
}

/** Cells of one layout. The `ids` are put in order in place. */
export function cellsOfLayout(layout: NodeLayout, ids: Int32Array): CellParts {
  const { element, nodeCount, places } = layout, size = places.length;
  if (!isInOrder(layout)) {
    const stored = new Int32Array(nodeCount);
    for (let from = 0, to = 0; from < ids.length; from += nodeCount) {
      for (let i = 0; i < nodeCount; i++) stored[i] = ids[from + i];
      for (let i = 0; i < size; i++) ids[to++] = stored[places[i]];
    }
  }
  return cellsOfType(element.type, size, ids.subarray(0, ids.length / nodeCount * size));
}

/** The offsets of lists of the given sizes, which must be `fewest` or more and add up to `total`. */
export function offsetsOfSizes(
  sizes: Int32Array,
  fewest: number,
  total: number,
  place: Blamed,
): Int32Array {
  const offsets = allocate(Int32Array, sizes.length + 1);
  let sum = 0;
  for (let i = 0; i < sizes.length; i++) {
    if (sizes[i] < fewest) throw place.error(`sizes from ${fewest}`, `${sizes[i]} at index ${i}`);
    offsets[i + 1] = sum += sizes[i];
  }
  if (sum !== total) throw place.error(`sizes that add up to ${total}`, sum);
  return offsets;
}

/** Triangles, quads and polygons, by their sizes. */
export function polygonCells({ offsets, connectivity }: IdLists): CellParts {
  const cellTypes = allocate(Uint8Array, offsets.length - 1);
  for (let i = 0; i < cellTypes.length; i++) cellTypes[i] = faceType(offsets[i + 1] - offsets[i]);
  return { cellTypes, offsets, connectivity };
}

/** Polyhedra that list rows of `faces`; `~row` stands for that face turned over. */
export function polyhedronCells(cellFaces: IdLists, faces: IdLists, pointCount: number): CellParts {
  const { offsets: cellOffsets, connectivity: rows } = cellFaces, count = cellOffsets.length - 1;
  const { offsets: starts, connectivity: stored } = faces;
  const faceOffsets = allocate(Int32Array, rows.length + 1);
  let total = 0;
  for (let face = 0; face < rows.length; face++) {
    const row = rows[face] ^ rows[face] >> 31;
    faceOffsets[face + 1] = total += starts[row + 1] - starts[row];
  }
  checkMemory(8 * checkEntries(total, "nodes of faces"), () => "The faces of the polyhedra");
  const nodes = allocate(Int32Array, total), distinct = new Int32Array(total);
  const offsets = allocate(Int32Array, count + 1), lastCell = new Int32Array(pointCount).fill(-1);
  for (let cell = 0, at = 0, filled = 0; cell < count; cell++) {
    for (let face = cellOffsets[cell]; face < cellOffsets[cell + 1]; face++) {
      const row = rows[face], step = row < 0 ? -1 : 1, end = faceOffsets[face + 1];
      for (let from = row < 0 ? starts[~row + 1] - 1 : starts[row]; at < end; from += step) {
        const node = nodes[at++] = stored[from];
        if (lastCell[node] === cell) continue;
        lastCell[node] = cell;
        distinct[filled++] = node;
      }
    }
    offsets[cell + 1] = filled;
  }
  return {
    cellTypes: allocate(Uint8Array, count).fill(CellType.polyhedron),
    offsets,
    connectivity: distinct.subarray(0, offsets[count]),
    polyhedronFaces: { cellOffsets, faceOffsets, nodes },
  };
}

/** Runs of cells on the same points, end to end. */
export function joinCells(runs: readonly CellParts[]): CellParts {
  if (runs.length === 1) return runs[0];
  const cells: CellParts = {
    cellTypes: joinArrays(Uint8Array, runs.map(({ cellTypes }) => cellTypes)),
    offsets: joinOffsets(runs.map(({ offsets }) => offsets)),
    connectivity: joinArrays(Int32Array, runs.map(({ connectivity }) => connectivity)),
  };
  const faces = runs.flatMap(({ polyhedronFaces }) => polyhedronFaces ?? []);
  if (faces.length === 0) return cells;
  const cellOffsets = runs.map((run) =>
    run.polyhedronFaces?.cellOffsets ?? new Int32Array(run.offsets.length)
  );
  cells.polyhedronFaces = {
    cellOffsets: joinOffsets(cellOffsets),
    faceOffsets: joinOffsets(faces.map(({ faceOffsets }) => faceOffsets)),
    nodes: joinArrays(Int32Array, faces.map(({ nodes }) => nodes)),
  };
  return cells;
}

/** Lists in which `emit` puts each entry. It is run twice, to count and to fill. */
export function listsOf(
  count: number,
  emit: (add: (list: number, entry: number) => void) => void,
): IdLists {
  const offsets = allocate(Int32Array, count + 1);
  emit((list) => offsets[list]++);
  const connectivity = allocate(Int32Array, countsToOffsets(offsets)), next = offsets.slice();
  emit((list, entry) => connectivity[next[list]++] = entry);
  return { offsets, connectivity };
}
