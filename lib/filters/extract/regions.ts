/** The parts of a data set that hang together by shared points, ranked by size. */
import { gatherRows } from "../../algorithms/gather_rows.ts";
import { allocate } from "../../core/shared_memory.ts";
import { asMesh, cellIdsOf, type DataSet } from "../../data/data_set.ts";
import { deriveMesh } from "../../data/derive_mesh.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { checkThreadOptions, type ThreadOptions } from "../../parallel/run.ts";
import { labelComponents } from "../../topology/surface/components.ts";
import { copyCells } from "./copy_cells.ts";
import { keepFlagged } from "./select_cells.ts";

/**
 * The source with the cell field `region`, which numbers the sets of cells that hang together by
 * shared points. Region 0 has the most cells, so {@linkcode threshold} picks the largest few. A
 * cell that is empty, hidden, coarse or masked has -1.
 *
 * @example
 * ```ts
 * import { labelRegions, RegularGrid, selectCells } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const apart = selectCells(RegularGrid.from({ dimensions: [5, 2, 1] }), [0, 2, 3]);
 * assertEquals([...labelRegions(apart).cellField("region").values], [1, 0, 0]);
 * ```
 */
export function labelRegions<Source extends DataSet>(
  source: Source,
  options: ThreadOptions = {},
): Source {
  checkThreadOptions("labelRegions", options);
  const ranks = rankRegions(asMesh(source), options), ids = cellIdsOf(source);
  const regions = ids ? allocate(Int32Array, source.cellCount).fill(-1) : ranks;
  ids?.forEach((id, leaf) => regions[id] = ranks[leaf]);
  return source.withCellField("region", regions) as Source;
}

/**
 * The region with the most cells, as {@linkcode selectCells} gives it; of equals, the first.
 *
 * @example
 * ```ts
 * import { largestRegion, RegularGrid, selectCells } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const apart = selectCells(RegularGrid.from({ dimensions: [5, 2, 1] }), [0, 2, 3]);
 * assertEquals(largestRegion(apart).bounds, [2, 4, 0, 1, 0, 0]);
 * ```
 */
export function largestRegion(source: DataSet, options: ThreadOptions = {}): Mesh {
  return keepFlagged(source, checkThreadOptions("largestRegion", options), (flags, mesh) => {
    rankRegions(mesh, options).forEach((rank, cell) => flags[cell] = +(rank === 0));
  });
}

function rankRegions(mesh: Mesh, { threads }: ThreadOptions): Int32Array {
  const { ghosts } = arraysOf(mesh), { count, ofCell } = labelVisible(mesh, { threads });
  const sizes = new Int32Array(count), ranks = new Int32Array(count);
  ofCell.forEach((region, cell) => region < 0 || ghosts?.[cell] || sizes[region]++);
  [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).forEach((id, rank) => ranks[id] = rank);
  return gatherRows(ranks, 1, ofCell, { threads });
}

/** A hidden cell joins nothing. */
function labelVisible(mesh: Mesh, options: ThreadOptions): { count: number; ofCell: Int32Array } {
  if (!arraysOf(mesh).ghosts) return labelComponents(mesh);
  const cells = copyCells(arraysOf(mesh), allocate(Uint8Array, mesh.cellCount).fill(1), options);
  const labels = labelComponents(deriveMesh(mesh, cells, options));
  const ofCell = new Int32Array(mesh.cellCount).fill(-1);
  cells.sources.forEach((cell, k) => ofCell[cell] = labels.ofCell[k]);
  return { count: labels.count, ofCell };
}
