/** The faces of polyhedra, as two nested lists. Cells of other types have no faces here. */
export interface PolyhedronFaces {
  /** Cell `c` has the faces `cellOffsets[c]` up to `cellOffsets[c + 1]`. */
  readonly cellOffsets: Int32Array;
  /** Face `f` has the entries `faceOffsets[f]` up to `faceOffsets[f + 1]` of `nodes`. */
  readonly faceOffsets: Int32Array;
  /** Point ids. */
  readonly nodes: Int32Array;
}

/** A mesh without its fields, as kernels take it: valid, and all on shared memory. */
export interface CellArrays {
  /** [point][xyz] */
  readonly positions: Float64Array;
  readonly cellTypes: Uint8Array;
  /** Cell `c` has the entries `offsets[c]` up to `offsets[c + 1]` of `connectivity`. */
  readonly offsets: Int32Array;
  readonly connectivity: Int32Array;
  readonly polyhedronFaces?: PolyhedronFaces;
  /** The orders of Lagrange and Bézier cells, [cell][rst]; zeros where they follow from the node count. */
  readonly degrees?: Uint8Array;
  /** Per point: its weight in Bézier cells. Absent if there are none, or they are polynomial. */
  readonly rationalWeights?: Float64Array;
  /** Per cell: 0, `DUPLICATE` or `HIDDEN` (see `ghosts.ts`). Absent if all are 0. */
  readonly ghosts?: Uint8Array;
  /** How far storage may have moved a point, as a share of its coordinates. Absent for doubles. */
  readonly precision?: number;
}

/** Cells apart from where their points are. */
export type CellTopology = Omit<
  CellArrays,
  "positions" | "degrees" | "rationalWeights" | "ghosts" | "precision"
>;

/** How many cells there are of each type, by ascending code. */
export function countCellTypes(cellTypes: Uint8Array): Map<number, number> {
  const counts = new Int32Array(256);
  for (let cell = 0; cell < cellTypes.length;) {
    // Counting runs keeps the common case, one type throughout, out of memory.
    const type = cellTypes[cell], start = cell;
    while (cell < cellTypes.length && cellTypes[cell] === type) cell++;
    counts[type] += cell - start;
  }
  return new Map([...counts.entries()].filter(([, count]) => count > 0));
}

/** The first cell after `cell` of another type or size. */
export function endOfRun(cellTypes: Uint8Array, offsets: Int32Array, cell: number): number {
  const type = cellTypes[cell], size = offsets[cell + 1] - offsets[cell], count = cellTypes.length;
  for (let stop = offsets[cell]; cell < count; cell++) {
    if (cellTypes[cell] !== type || offsets[cell + 1] !== (stop += size)) break;
  }
  return cell;
}

/**
 * Brings `cells[begin..end]` into the cache in short loops, where the misses overlap; fetched one by
 * one between other work, each would be waited for. Keep the meaningless result, or the compiler
 * drops the loops.
 */
export function prefetchCells(
  arrays: CellArrays,
  cells: Int32Array,
  begin: number,
  end: number,
): number {
  const { cellTypes, offsets, connectivity, positions } = arrays, last = connectivity.length - 4;
  let bits = 0;
  for (let i = begin; i < end; i++) bits ^= cellTypes[cells[i]] ^ offsets[cells[i]];
  if (last < 0) return bits & 1;
  for (let i = begin; i < end; i++) bits ^= connectivity[Math.min(last, offsets[cells[i]])];
  for (let i = begin; i < end; i++) {
    // Most nodes are shared with the cells around, so one far corner of each brings in nearly all.
    bits ^= +(positions[3 * connectivity[Math.max(0, offsets[cells[i] + 1] - 2)]] > 0);
  }
  return bits & 1;
}
