/** Converts between a mesh's polyhedron faces and the layouts in which VTK stores them. */
import type { CellArrays, PolyhedronFaces } from "../../../cells/cell_arrays.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { MeshframeError } from "../../../core/errors.ts";
import { allocate } from "../../../core/shared_memory.ts";
import type { Source } from "../../source/source.ts";
import type { CellParts, IdLists } from "../mesh_parts.ts";

// A face stream describes one polyhedron: its number of faces, then for each face its number of
// nodes and their ids.

/** Unpacks the face streams, read from byte `at` on, of the cells that are polyhedra. */
export function facesFromStreams(
  source: Source,
  at: number,
  cellTypes: Uint8Array,
  streams: IdLists,
): PolyhedronFaces {
  const { offsets, connectivity: stream } = streams;
  const cellOffsets = allocate(Int32Array, cellTypes.length + 1);
  const forEachFace = (visit: (start: number, size: number) => void): void => {
    for (let cell = 0; cell < cellTypes.length; cell++) {
      cellOffsets[cell + 1] = cellOffsets[cell];
      if (cellTypes[cell] !== CellType.polyhedron) continue;
      const end = offsets[cell + 1];
      let next = offsets[cell] + 1;
      for (; next < end && stream[next] > 0; next += stream[next] + 1) {
        visit(next + 1, stream[next]);
        cellOffsets[cell + 1]++;
      }
      if (next !== end || cellOffsets[cell + 1] - cellOffsets[cell] !== stream[offsets[cell]]) {
        const expected = `the faces of polyhedron ${cell} to fill its ${
          end - offsets[cell]
        } values`;
        throw source.error(at, expected, "face counts that do not add up");
      }
    }
  };

  let nodeCount = 0;
  forEachFace((_, size) => nodeCount += size);
  const faceOffsets = allocate(Int32Array, cellOffsets[cellTypes.length] + 1);
  const nodes = allocate(Int32Array, nodeCount);
  let face = 0;
  forEachFace((start, size) => {
    for (let i = 0; i < size; i++) nodes[faceOffsets[face] + i] = stream[start + i];
    faceOffsets[face + 1] = faceOffsets[face++] + size;
  });
  return { cellOffsets, faceOffsets, nodes };
}

/** Gives each cell its own copy of the faces it names in a table that cells may share. */
export function facesFromTable(cellFaces: IdLists, table: IdLists): PolyhedronFaces {
  const faceIds = cellFaces.connectivity;
  const { offsets, connectivity } = table;
  const faceOffsets = allocate(Int32Array, faceIds.length + 1);
  faceIds.forEach((id, face) => {
    faceOffsets[face + 1] = faceOffsets[face] + offsets[id + 1] - offsets[id];
  });
  const nodes = allocate(Int32Array, faceOffsets[faceIds.length]);
  let filled = 0;
  for (const id of faceIds) {
    for (let i = offsets[id]; i < offsets[id + 1]; i++) nodes[filled++] = connectivity[i];
  }
  return { cellOffsets: cellFaces.offsets, faceOffsets, nodes };
}

/**
 * Legacy files hold a polyhedron's face stream in place of its nodes. Replaces each stream by the
 * distinct nodes of its faces, in place.
 */
export function replaceStreamsByNodes(cells: CellParts, faces: PolyhedronFaces): void {
  const { cellTypes, offsets, connectivity } = cells;
  const { cellOffsets, faceOffsets, nodes } = faces;
  let start = 0;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const end = offsets[cell + 1];
    let filled = offsets[cell];
    if (cellTypes[cell] === CellType.polyhedron) {
      const all = nodes.subarray(
        faceOffsets[cellOffsets[cell]],
        faceOffsets[cellOffsets[cell + 1]],
      );
      for (const node of new Set(all)) connectivity[filled++] = node;
    } else {
      for (let i = start; i < end; i++) connectivity[filled++] = connectivity[i];
    }
    offsets[cell + 1] = filled;
    start = end;
  }
  cells.connectivity = connectivity.subarray(0, offsets[cellTypes.length]);
}

/** Packs faces as streams, with where each cell's stream ends (-1 for a cell without faces). */
export function faceStreamsOf(
  { cellTypes, polyhedronFaces: faces }: CellArrays,
): { streams: Int32Array; ends: Int32Array } {
  const bare = cellTypes.findIndex((type, cell) =>
    type === CellType.polyhedron && faces?.cellOffsets[cell + 1] === faces?.cellOffsets[cell]
  );
  if (!faces || bare >= 0) {
    throw new MeshframeError(`A VTK file needs the faces of polyhedron ${bare}, found none`);
  }
  const { cellOffsets, faceOffsets, nodes } = faces;
  const ends = new Int32Array(cellOffsets.length - 1).fill(-1);
  const streams = new Int32Array(ends.length + faceOffsets.length + nodes.length);
  let filled = 0;
  for (let cell = 0; cell < ends.length; cell++) {
    if (cellOffsets[cell + 1] === cellOffsets[cell]) continue;
    streams[filled++] = cellOffsets[cell + 1] - cellOffsets[cell];
    for (let face = cellOffsets[cell]; face < cellOffsets[cell + 1]; face++) {
      streams[filled++] = faceOffsets[face + 1] - faceOffsets[face];
      for (let i = faceOffsets[face]; i < faceOffsets[face + 1]; i++) streams[filled++] = nodes[i];
    }
    ends[cell] = filled;
  }
  return { streams: streams.subarray(0, filled), ends };
}
