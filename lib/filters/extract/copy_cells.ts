/** Copies the flagged cells of a mesh, in order, onto only the points that they use. */
import { gatherRows } from "../../algorithms/gather_rows.ts";
import { countsToOffsets } from "../../algorithms/prefix_sums.ts";
import type { CellArrays, CellTopology, PolyhedronFaces } from "../../cells/cell_arrays.ts";
import { HIDDEN } from "../../cells/ghosts.ts";
import { allocateCells, type NewCells } from "../../cells/new_cells.ts";
import { compactPoints } from "../../cells/used_points.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate, sharedCopy } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";

/** Cells, with the old id of each cell and each point. */
export interface CopiedCells extends CellTopology {
  readonly sources: Int32Array;
  readonly points: Int32Array;
}

interface CountArgs {
  readonly arrays: CellArrays;
  readonly flags: Uint8Array;
  readonly usedPoints: Uint8Array;
  /** Per chunk: first how many cells and nodes it keeps, then where those start. */
  readonly cellStarts: Int32Array;
  readonly nodeStarts: Int32Array;
}

interface CopyArgs extends CountArgs {
  readonly newIds: Int32Array;
  readonly out: NewCells;
}

const CHUNK = 1 << 14;

/** `flags` holds 1 or 0 per cell, on shared memory. Those of hidden cells are cleared. */
export function copyCells(
  arrays: CellArrays,
  flags: Uint8Array,
  { threads }: ThreadOptions = {},
): CopiedCells {
  const schedule = { count: flags.length, chunkSize: CHUNK, threads };
  const chunks = Math.ceil(flags.length / CHUNK);
  return Scratch.use((scratch) => {
    const usedPoints = scratch.take(Uint8Array, arrays.positions.length / 3).fill(0);
    const cellStarts = allocate(Int32Array, chunks), nodeStarts = allocate(Int32Array, chunks);
    const args = { arrays, flags, usedPoints, cellStarts, nodeStarts };
    runParallel(countFlagged, args, schedule);
    const out = allocateCells(countsToOffsets(cellStarts), countsToOffsets(nodeStarts));
    const faces = arrays.polyhedronFaces && copyFaces(arrays.polyhedronFaces, flags);
    faces?.nodes.forEach((point) => usedPoints[point] = 1);
    const { newIds, kept } = compactPoints(usedPoints, scratch);
    runParallel(copyFlagged, { ...args, newIds, out }, schedule);
    const polyhedronFaces = faces &&
      { ...faces, nodes: gatherRows(newIds, 1, faces.nodes, { threads }) };
    return { ...out, ...faces && { polyhedronFaces }, points: sharedCopy(kept) };
  });
}

export const countFlagged = defineKernel(
  import.meta.url,
  "countFlagged",
  (args: CountArgs) => (begin, end) => {
    const { arrays: { offsets, connectivity, ghosts }, flags, usedPoints } = args;
    let cells = 0, nodes = 0;
    for (let cell = begin; cell < end; cell++) {
      if (ghosts?.[cell] === HIDDEN) flags[cell] = 0;
      if (flags[cell] === 0) continue;
      const first = offsets[cell], stop = offsets[cell + 1];
      for (let at = first; at < stop; at++) usedPoints[connectivity[at]] = 1;
      cells++;
      nodes += stop - first;
    }
    args.cellStarts[begin / CHUNK] = cells;
    args.nodeStarts[begin / CHUNK] = nodes;
  },
);

export const copyFlagged = defineKernel(
  import.meta.url,
  "copyFlagged",
  (args: CopyArgs) => (begin, end) => {
    const { arrays: { cellTypes, offsets, connectivity }, flags, newIds } = args;
    const { cellTypes: types, offsets: ends, connectivity: nodes, sources } = args.out;
    let next = args.cellStarts[begin / CHUNK], to = args.nodeStarts[begin / CHUNK];
    for (let cell = begin; cell < end; cell++) {
      if (flags[cell] === 0) continue;
      for (let at = offsets[cell], stop = offsets[cell + 1]; at < stop; at++) {
        nodes[to++] = newIds[connectivity[at]];
      }
      types[next] = cellTypes[cell];
      sources[next++] = cell;
      ends[next] = to;
    }
  },
);

/** The faces of the flagged cells on their old points, if they have any. */
function copyFaces(faces: PolyhedronFaces, flags: Uint8Array): PolyhedronFaces | undefined {
  const { cellOffsets, faceOffsets, nodes } = faces;
  let cellCount = 0, faceCount = 0, nodeCount = 0;
  for (let cell = 0; cell < flags.length; cell++) {
    if (flags[cell] === 0) continue;
    cellCount++;
    faceCount += cellOffsets[cell + 1] - cellOffsets[cell];
    nodeCount += faceOffsets[cellOffsets[cell + 1]] - faceOffsets[cellOffsets[cell]];
  }
  if (faceCount === 0) return undefined;
  const out = {
    cellOffsets: allocate(Int32Array, cellCount + 1),
    faceOffsets: allocate(Int32Array, faceCount + 1),
    nodes: allocate(Int32Array, nodeCount),
  };
  for (let cell = 0, cells = 0, copied = 0, to = 0; cell < flags.length; cell++) {
    if (flags[cell] === 0) continue;
    for (let face = cellOffsets[cell]; face < cellOffsets[cell + 1]; face++) {
      for (let at = faceOffsets[face]; at < faceOffsets[face + 1]; at++) {
        out.nodes[to++] = nodes[at];
      }
      out.faceOffsets[++copied] = to;
    }
    out.cellOffsets[++cells] = copied;
  }
  return out;
}
