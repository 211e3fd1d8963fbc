/** Drops the points that no cell uses. Those that stay keep their order. */
import { gatherRows } from "../algorithms/gather_rows.ts";
import { Scratch } from "../core/scratch.ts";
import { sharedCopy } from "../core/shared_memory.ts";
import type { ThreadOptions } from "../parallel/run.ts";
import type { CellTopology } from "./cell_arrays.ts";

/** How ids change when points are dropped. Both arrays live in scratch memory. */
export interface Compaction {
  /** The new id of each used point. */
  readonly newIds: Int32Array;
  /** The old id of each point that stays. */
  readonly kept: Int32Array;
}

/** For a flag per point that is 1 or 0. */
export function compactPoints(used: Uint8Array, scratch: Scratch): Compaction {
  const newIds = scratch.take(Int32Array, used.length);
  const kept = scratch.take(Int32Array, used.length);
  let count = 0;
  for (let id = 0; id < used.length; id++) {
    newIds[id] = count;
    kept[count] = id;
    count += used[id];
  }
  return { newIds, kept: kept.subarray(0, count) };
}

/** The same cells on the ids `newIds`. */
export function renumberPoints(
  { cellTypes, offsets, connectivity, polyhedronFaces: faces }: CellTopology,
  newIds: Int32Array,
  options: ThreadOptions = {},
): CellTopology {
  return {
    cellTypes,
    offsets,
    connectivity: gatherRows(newIds, 1, connectivity, options),
    ...faces &&
      { polyhedronFaces: { ...faces, nodes: gatherRows(newIds, 1, faces.nodes, options) } },
  };
}

/** The cells on only the `points` that they use, out of `pointCount`. */
export function dropUnusedPoints(
  cells: CellTopology,
  pointCount: number,
  options: ThreadOptions = {},
): CellTopology & { points: Int32Array } {
  return Scratch.use((scratch) => {
    const used = scratch.take(Uint8Array, pointCount).fill(0);
    for (const ids of [cells.connectivity, cells.polyhedronFaces?.nodes ?? []]) {
      for (let at = 0; at < ids.length; at++) used[ids[at]] = 1;
    }
    const { newIds, kept } = compactPoints(used, scratch);
    return { ...renumberPoints(cells, newIds, options), points: sharedCopy(kept) };
  });
}
