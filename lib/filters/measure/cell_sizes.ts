import { numericColumn, tableOf } from "../../core/columns.ts";
import type { ResultTable } from "../../core/result_table.ts";
import { allocate } from "../../core/shared_memory.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { arraysOf } from "../../data/mesh/mesh.ts";
import { checkThreadOptions, runParallel, type ThreadOptions } from "../../parallel/run.ts";
import { measureCells } from "./measure_cells.ts";

/**
 * A table with one row per cell, whose column `size` is its length, area or volume; 0 for vertices.
 * The volume is negative if the cell is inside out. Curved and warped cells are integrated over
 * their true shape. A hypertree grid has a row per unmasked leaf, as in its `leaves()`.
 *
 * @example
 * ```ts
 * import { cellSizes, CellType, Mesh } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const mesh = Mesh.from({
 *   positions: [[0, 0, 0], [3, 0, 0], [0, 2, 0], [0, 0, 4]],
 *   cellTypes: [CellType.line, CellType.triangle, CellType.tetra],
 *   offsets: [0, 2, 5, 9],
 *   connectivity: [0, 2, 0, 1, 2, 0, 1, 2, 3],
 * });
 * assertEquals([...cellSizes(mesh).getChild("size")!], [2, 3, 4]);
 * ```
 */
export function cellSizes(
  source: DataSet,
  options: ThreadOptions = {},
): ResultTable<{ size: number }> {
  const { threads } = checkThreadOptions("cellSizes", options);
  const arrays = arraysOf(asMesh(source)), count = arrays.cellTypes.length;
  const sizes = allocate(Float64Array, count);
  runParallel(measureCells, { arrays, sizes }, { count, chunkSize: 1 << 12, threads });
  return tableOf([["size", numericColumn(sizes)]]);
}
