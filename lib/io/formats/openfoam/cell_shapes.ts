/** Makes cells of faces: tetrahedra, pyramids, wedges and hexahedra where they are, else polyhedra. */
import { countsToOffsets } from "../../../algorithms/prefix_sums.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { allocate, share } from "../../../core/shared_memory.ts";
import { runParallel } from "../../../parallel/run.ts";
import { polyhedronCells } from "../blocks/cell_runs.ts";
import { allocateCells, type CellParts, type IdLists } from "../mesh_parts.ts";
import { shapeKernel } from "./shape_kernel.ts";

const CHUNK_CELLS = 1 << 14;

/** The faces of each cell; `~face` is one that points into it. */
export function facesOfCells(owner: Int32Array, neighbour: Int32Array): IdLists {
  let last = -1;
  for (let face = 0; face < owner.length; face++) last = Math.max(last, owner[face]);
  for (let face = 0; face < neighbour.length; face++) last = Math.max(last, neighbour[face]);
  const offsets = allocate(Int32Array, last + 2);
  for (let face = 0; face < owner.length; face++) offsets[owner[face]]++;
  for (let face = 0; face < neighbour.length; face++) offsets[neighbour[face]]++;
  const connectivity = allocate(Int32Array, countsToOffsets(offsets)), next = offsets.slice();
  for (let face = 0; face < owner.length; face++) {
    connectivity[next[owner[face]]++] = face;
    if (face < neighbour.length) connectivity[next[neighbour[face]]++] = ~face;
  }
  return { offsets, connectivity };
}

export function cellsOfFaces(
  cellFaces: IdLists,
  faces: IdLists,
  { pointCount, threads }: { pointCount: number; threads?: number },
): CellParts {
  const starts = cellFaces.offsets, count = starts.length - 1;
  // A shape of f faces has at most 2f - 4 nodes.
  const room = Math.min(8 * count, 2 * cellFaces.connectivity.length - 4 * count);
  const cells = allocateCells(count, room), { cellTypes, offsets, connectivity } = cells;
  for (let cell = 0; cell < count; cell++) {
    offsets[cell + 1] = offsets[cell] + Math.min(8, 2 * (starts[cell + 1] - starts[cell]) - 4);
  }
  runParallel(shapeKernel, {
    cellFaces,
    faces: { offsets: share(faces.offsets), connectivity: share(faces.connectivity) },
    pointCount,
    slots: { offsets, connectivity },
    sizes: cellTypes,
  }, { count, chunkSize: CHUNK_CELLS, threads });
  closeGaps(cells);
  cells.connectivity = connectivity.subarray(0, offsets[count]);
  if (!cellTypes.includes(CellType.polyhedron)) return cells;
  return fillPolyhedra(
    cells,
    polyhedronCells(ofPolyhedra(cellFaces, cellTypes), faces, pointCount),
  );
}

/** Packs the nodes of cells that left room unused, and turns their sizes into types. */
function closeGaps({ cellTypes, offsets, connectivity }: CellParts): void {
  let filled = 0;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const from = offsets[cell], size = cellTypes[cell];
    for (let k = 0; from > filled && k < size; k++) {
      connectivity[filled + k] = connectivity[from + k];
    }
    cellTypes[cell] = TYPE_OF_SIZE[size];
    offsets[cell] = filled;
    filled += size;
  }
  offsets[cellTypes.length] = filled;
}

const { polyhedron, tetra, pyramid, wedge, hexahedron } = CellType;
const TYPE_OF_SIZE = Uint8Array.of(polyhedron, 0, 0, 0, tetra, pyramid, wedge, 0, hexahedron);

/** The same lists, but empty for cells that are no polyhedra. */
function ofPolyhedra({ offsets, connectivity }: IdLists, cellTypes: Uint8Array): IdLists {
  const kept = allocate(Int32Array, offsets.length), rows = new Int32Array(connectivity.length);
  let filled = 0;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    if (cellTypes[cell] === polyhedron) {
      for (let i = offsets[cell]; i < offsets[cell + 1]; i++) rows[filled++] = connectivity[i];
    }
    kept[cell + 1] = filled;
  }
  return { offsets: kept, connectivity: rows.subarray(0, filled) };
}

/** Each cell has nodes in just one of the two. */
function fillPolyhedra(shapes: CellParts, polyhedra: CellParts): CellParts {
  const { cellTypes } = shapes, offsets = allocate(Int32Array, cellTypes.length + 1);
  const total = shapes.connectivity.length + polyhedra.connectivity.length;
  const connectivity = allocate(Int32Array, total);
  for (let cell = 0, filled = 0; cell < cellTypes.length; cell++) {
    const { offsets: starts, connectivity: nodes } = cellTypes[cell] === polyhedron
      ? polyhedra
      : shapes;
    for (let i = starts[cell]; i < starts[cell + 1]; i++) connectivity[filled++] = nodes[i];
    offsets[cell + 1] = filled;
  }
  return { cellTypes, offsets, connectivity, polyhedronFaces: polyhedra.polyhedronFaces };
}
