import { spanOf } from "../../cells/basis/tangent_frame.ts";
import { numericColumn, tableOf, type Validity, validityOfIds } from "../../core/columns.ts";
import { checkMemory } from "../../core/memory_limit.ts";
import type { ResultTable } from "../../core/result_table.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { byKind, type DataSet } from "../../data/data_set.ts";
import { gridTangents } from "../../data/grid/grid_geometry.ts";
import { gridGhosts } from "../../data/grid/grid_ghosts.ts";
import type { RegularGrid } from "../../data/grid/regular_grid.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { checkThreadOptions, runParallel, type ThreadOptions } from "../../parallel/run.ts";
import { warnOfOpenCells } from "../bad_cells.ts";
import { measureCells } from "./measure_cells.ts";

/**
 * A table with one row per cell, whose column `size` is its length, area or volume; 0 for vertices.
 * The volume is negative if the cell is inside out. Curved and warped cells are integrated over
 * their true shape. A hypertree grid has a row per unmasked leaf, as in its `leaves()`.
 * The size is null for ghosts, and, with a warning, for a polyhedron whose faces do not close.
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
  const checked = checkThreadOptions("cellSizes", options);
  const { sizes, hasGaps } = byKind(source, {
    mesh: (mesh) => sizesOfMesh(mesh, checked),
    regularGrid: sizesOfGrid,
  });
  return tableOf([["size", numericColumn(sizes, 1, hasGaps ? validityOf(sizes) : undefined)]]);
}

interface Sizes {
  readonly sizes: Float64Array;
  /** Whether any is NaN. */
  readonly hasGaps: boolean;
}

function sizesOfMesh(mesh: Mesh, options: ThreadOptions): Sizes {
  const arrays = arraysOf(mesh), count = mesh.cellCount, { threads } = options;
  const sizes = allocate(Float64Array, count), open: number[] = [];
  runParallel(measureCells, { arrays, sizes }, { count, chunkSize: 1 << 12, threads });
  for (let cell = 0; cell < count; cell++) {
    if (Number.isNaN(sizes[cell]) && !arrays.ghosts?.[cell]) open.push(cell);
  }
  warnOfOpenCells("cellSizes", open, options);
  return { sizes, hasGaps: open.length > 0 || arrays.ghosts !== undefined };
}

function sizesOfGrid(grid: RegularGrid): Sizes {
  checkMemory(8 * grid.cellCount, () => `Measuring ${grid.cellCount} cells`);
  const size = Math.abs(spanOf(gridTangents(grid), grid.dimension)), ghosts = gridGhosts(grid);
  const sizes = allocate(Float64Array, grid.cellCount).fill(size);
  for (let cell = 0; ghosts && cell < sizes.length; cell++) if (ghosts[cell]) sizes[cell] = NaN;
  return { sizes, hasGaps: ghosts !== undefined };
}

function validityOf(sizes: Float64Array): Validity {
  return Scratch.use((scratch) => {
    const found = scratch.take(Int32Array, sizes.length);
    for (let cell = 0; cell < sizes.length; cell++) found[cell] = -Number.isNaN(sizes[cell]);
    return validityOfIds(found);
  });
}
