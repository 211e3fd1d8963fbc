import { type Bits, positionsOfOnes, rankBits } from "../../../algorithms/bit_vector.ts";
import { gatherRows } from "../../../algorithms/gather_rows.ts";
import { distinctName } from "../../../core/columns.ts";
import { gatherFields } from "../../../data/fields/gather_fields.ts";
import { expandCells } from "../../../data/grid/grid_part.ts";
import type { RegularGrid } from "../../../data/grid/regular_grid.ts";
import { assembleMesh, type Mesh, replaceFields } from "../../../data/mesh/mesh.ts";
import type { ThreadOptions } from "../../../parallel/run.ts";

/**
 * Writes out only the `chosen` cells of a grid and has `cut` work on those; it is also given the
 * grid's id of each point. Ids keep their order, so the result is that of the whole `toMesh()`.
 */
export function cutPart(
  grid: RegularGrid,
  chosen: Bits,
  cut: (part: Mesh, points: Int32Array) => Mesh,
  options: ThreadOptions,
): Mesh {
  const cells = positionsOfOnes(rankBits(chosen)), { arrays, points } = expandCells(grid, cells);
  const pointFields = gatherFields(grid.pointFields, points, options);
  const cellFields = gatherFields(grid.cellFields, cells, options);
  const result = cut(assembleMesh(arrays, pointFields, cellFields, grid.fieldData), points);
  const name = distinctName("source_cell", grid.cellFields);
  const values = gatherRows(cells, 1, result.cellField<Int32Array>(name).values, options);
  return replaceFields(result, {
    cellFields: new Map(result.cellFields).set(name, { values, components: 1 }),
  });
}
