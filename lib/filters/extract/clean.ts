import { gatherRows } from "../../algorithms/gather_rows.ts";
import { renumberPoints } from "../../cells/used_points.ts";
import { allocate } from "../../core/shared_memory.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { deriveMesh } from "../../data/derive_mesh.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { runParallel } from "../../parallel/run.ts";
import { flagUncollapsed } from "./collapsed_cells.ts";
import { copyCells } from "./copy_cells.ts";
import {
  checkMergeOptions,
  mergePoints,
  type MergePointsOptions,
  weldPoints,
} from "./merge_points.ts";
import { findRepeatedCells } from "./repeated_cells.ts";

/**
 * Joins points as {@linkcode mergePoints} does, then drops the cells that have collapsed, are hidden
 * or repeat another, and the points that no cell uses. `source_cell` holds the old ids. A cloud
 * without cells keeps its distinct points.
 *
 * @example
 * ```ts
 * import { append, clean, RegularGrid } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const cubeAt = (x: number) => RegularGrid.from({ dimensions: [2, 2, 2], origin: [x, 0, 0] });
 * const joined = clean(append([cubeAt(0), cubeAt(1), cubeAt(1)]));
 * assertEquals([joined.pointCount, joined.cellCount], [12, 2]);
 * ```
 */
export function clean(source: DataSet, options: MergePointsOptions = {}): Mesh {
  const { tolerance, threads } = checkMergeOptions("clean", options), mesh = asMesh(source);
  if (mesh.cellCount === 0) return mergePoints(mesh, { tolerance, threads });
  const old = arraysOf(mesh), flags = allocate(Uint8Array, mesh.cellCount).fill(1);
  const pick = (ids: Int32Array, rows: Int32Array): Int32Array =>
    gatherRows(ids, 1, rows, { threads });

  // Unused and hidden points go first, or their values could take the place of real ones.
  const visible = copyCells(old, flags, { threads }), count = visible.sources.length;
  const used = gatherRows(old.positions, 3, visible.points, { threads });
  const { newIds, kept } = weldPoints(used, { tolerance, threads });
  const arrays = {
    ...renumberPoints(visible, newIds, { threads }),
    positions: gatherRows(used, 3, kept, { threads }),
    degrees: old.degrees && gatherRows(old.degrees, 3, visible.sources, { threads }),
    ghosts: old.ghosts && gatherRows(old.ghosts, 1, visible.sources, { threads }),
  };

  runParallel(flagUncollapsed, { arrays, flags }, { count, chunkSize: 1 << 14, threads });
  findRepeatedCells(arrays, { threads, among: flags }).forEach((isRepeat, cell) =>
    flags[cell] &= 1 - isRepeat
  );
  const cells = copyCells(arrays, flags.subarray(0, count), { threads });
  const points = pick(visible.points, pick(kept, cells.points));
  const sources = pick(visible.sources, cells.sources);
  return deriveMesh(source, { ...cells, points, sources }, { threads });
}
