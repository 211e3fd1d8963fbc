import { allocate } from "../../core/shared_memory.ts";
import { LimitError } from "../../core/errors.ts";
import { defineKernel, type Kernel } from "../../parallel/kernel.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CellType } from "../cell_types.ts";
import { CHUNK_CELLS, DROPPED } from "./survey.ts";
import { IRREGULAR, TEMPLATES } from "./templates.ts";

/** The cells of a result, with the input's cell that each came from. */
export interface Simplices {
  readonly cellTypes: Uint8Array;
  readonly offsets: Int32Array;
  readonly connectivity: Int32Array;
  readonly sources: Int32Array;
}

/** What a `Cutter` made. */
export interface Pieces {
  readonly corners: Int32Array;
  readonly sizes: Uint8Array;
  readonly sources: Int32Array;
}

/** By the number of corners. */
export const SIMPLEX_TYPES: Uint8Array = Uint8Array.of(
  CellType.empty,
  CellType.vertex,
  CellType.line,
  CellType.triangle,
  CellType.tetra,
);

const MOST_CORNERS = 2 ** 31 - 1;

/** Throws unless 32-bit offsets can address this many corners. */
export function checkCornerCount(corners: number): void {
  if (corners <= MOST_CORNERS) return;
  throw new LimitError(`A mesh holds at most ${MOST_CORNERS} corners; the result needs ${corners}`);
}

export function allocateSimplices(count: number, corners: number): Simplices {
  checkCornerCount(corners);
  return {
    cellTypes: allocate(Uint8Array, count),
    offsets: allocate(Int32Array, count + 1),
    connectivity: allocate(Int32Array, corners),
    sources: allocate(Int32Array, count),
  };
}

interface FillArgs {
  readonly arrays: CellArrays;
  readonly plans: Uint8Array;
  readonly pieces: Pieces;
  /** [chunk]: its first simplex and corner in `out`, then its first of each in `pieces`. */
  readonly starts: Int32Array;
  /** The result's id of each point of the input, if they differ. */
  readonly renumbering?: Int32Array;
  readonly firstNewPoint: number;
  readonly out: Simplices;
}

/** Writes the simplices of planned cells and the pieces of the others, in the order of the cells. */
export const fillSimplices: Kernel<FillArgs> = defineKernel(
  import.meta.url,
  "fillSimplices",
  (args) => (begin, end) => {
    const { arrays, plans, pieces, renumbering, firstNewPoint } = args, ids = new Int32Array(8);
    const { cellTypes, offsets, connectivity, sources } = args.out;
    const { cellTypes: inputTypes, offsets: inputOffsets, connectivity: inputIds } = arrays;
    let [simplex, to, piece, from] = args.starts.subarray(4 * (begin / CHUNK_CELLS));
    for (let cell = begin; cell < end; cell++) {
      const plan = plans[cell];
      if (plan === DROPPED) continue;
      if (plan === IRREGULAR) {
        for (; piece < pieces.sources.length && pieces.sources[piece] === cell; piece++) {
          for (let k = 0; k < pieces.sizes[piece]; k++) {
            const id = pieces.corners[from++];
            connectivity[to++] = id < 0 ? firstNewPoint + ~id : renumbering ? renumbering[id] : id;
          }
          cellTypes[simplex] = SIMPLEX_TYPES[pieces.sizes[piece]];
          sources[simplex] = cell;
          offsets[++simplex] = to;
        }
        continue;
      }
      const { nodeCount, size, count, corners } = TEMPLATES[inputTypes[cell]]!;
      for (let node = 0, start = inputOffsets[cell]; node < nodeCount; node++) {
        ids[node] = renumbering ? renumbering[inputIds[start + node]] : inputIds[start + node];
      }
      for (let left = count, at = plan * count * size; left > 0; left--, at += size) {
        connectivity[to] = ids[corners[at]];
        if (size > 1) connectivity[to + 1] = ids[corners[at + 1]];
        if (size > 2) connectivity[to + 2] = ids[corners[at + 2]];
        if (size > 3) connectivity[to + 3] = ids[corners[at + 3]];
        cellTypes[simplex] = SIMPLEX_TYPES[size];
        sources[simplex] = cell;
        offsets[++simplex] = to += size;
      }
    }
  },
);

/** Joins lots of pieces. The new points of each lot follow those of the one before. */
export function joinPieces(lots: readonly (Pieces & { pointCount: number })[]): Simplices {
  const out = allocateSimplices(
    lots.reduce((sum, { sizes }) => sum + sizes.length, 0),
    lots.reduce((sum, { corners }) => sum + corners.length, 0),
  );
  const { cellTypes, offsets, connectivity } = out;
  let simplex = 0, firstPoint = 0;
  for (const { corners, sizes, sources, pointCount } of lots) {
    const start = offsets[simplex];
    for (let k = 0; k < corners.length; k++) {
      connectivity[start + k] = corners[k] < 0 ? firstPoint + ~corners[k] : corners[k];
    }
    out.sources.set(sources, simplex);
    for (let k = 0, to = start; k < sizes.length; k++) {
      cellTypes[simplex] = SIMPLEX_TYPES[sizes[k]];
      offsets[++simplex] = to += sizes[k];
    }
    firstPoint += pointCount;
  }
  return out;
}
