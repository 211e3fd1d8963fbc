import { countsToOffsets } from "../../algorithms/prefix_sums.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { type NamedColumn, numericColumn, tableOf, validityOfIds } from "../../core/columns.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { ListValue, ResultTable } from "../../core/result_table.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { arraysOf } from "../../data/mesh/mesh.ts";
import { runParallel, THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { pointNumbers } from "../cut/scalars.ts";
import { differentiate, type PointCells } from "./differentiate.ts";

/** Options of {@linkcode gradient}. */
export interface GradientOptions extends ThreadOptions {
  /** The name of a point field. */
  field: string;
  /** Whether the rows are the points or the centres of the cells. Default: points. */
  at?: "points" | "cells";
}

const checkOptions = defineOptions<GradientOptions>({
  ...THREAD_RULES,
  field: rule.checkedOnUse,
  at: rule.oneOf("points", "cells"),
});

/**
 * The derivatives of a point field, as a table with one row per point or cell. Its column `gradient`
 * holds those by x, y and z of each component in turn; a field of three components also gets
 * `divergence` and `curl`. On surfaces and curves the gradient lies along them.
 *
 * At a point it is the mean over the cells there, weighted by their size. Cells that are flat or
 * have a NaN value are left out, and a row that is left with none is null.
 *
 * @example
 * ```ts
 * import { CellType, gradient, Mesh } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const mesh = Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
 *   cellTypes: CellType.tetra,
 *   connectivity: [0, 1, 2, 3],
 * }).withPointField("heat", (x, y, z) => x + 2 * y + 3 * z);
 * const table = gradient(mesh, { field: "heat", at: "cells" });
 * const withSlope = mesh.withCellField("slope", table.getChild("gradient")!);
 * assertEquals([...withSlope.cellField("slope").values], [1, 2, 3]);
 * ```
 */
export function gradient(
  source: DataSet,
  options: GradientOptions,
): ResultTable<{ gradient: ListValue; divergence: number; curl: ListValue }> {
  const mesh = asMesh(source), arrays = arraysOf(mesh);
  const { field, at = "points", threads } = checkOptions("gradient", options ?? {});
  const { values, components } = pointNumbers(mesh, field);
  const count = at === "points" ? mesh.pointCount : mesh.cellCount;
  const out = allocate(Float64Array, 3 * components * count);
  const validity = Scratch.use((scratch) => {
    const pointCells = at === "points" ? cellsAtPoints(arrays, scratch) : undefined;
    const found = scratch.take(Int32Array, count);
    runParallel(differentiate, { arrays, values, components, pointCells, out, found }, {
      count,
      chunkSize: 1 << 11,
      threads,
    });
    return validityOfIds(found);
  });
  const columns: NamedColumn[] = [["gradient", numericColumn(out, 3 * components, validity)]];
  if (components === 3) {
    const { divergence, curl } = vectorCalculus(out);
    columns.push(["divergence", numericColumn(divergence, 1, validity)], [
      "curl",
      numericColumn(curl, 3, validity),
    ]);
  }
  return tableOf(columns);
}

function cellsAtPoints(
  { positions, offsets, connectivity }: CellArrays,
  scratch: Scratch,
): PointCells {
  const starts = scratch.take(Int32Array, positions.length / 3 + 1).fill(0);
  for (let k = 0; k < connectivity.length; k++) starts[connectivity[k]]++;
  const cells = scratch.take(Int32Array, countsToOffsets(starts)), next = starts.slice();
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    for (let k = offsets[cell]; k < offsets[cell + 1]; k++) cells[next[connectivity[k]]++] = cell;
  }
  return { offsets: starts, cells };
}

function vectorCalculus(g: Float64Array): { divergence: Float64Array; curl: Float64Array } {
  const divergence = allocate(Float64Array, g.length / 9);
  const curl = allocate(Float64Array, g.length / 3);
  for (let row = 0, at = 0; at < g.length; row++, at += 9) {
    divergence[row] = g[at] + g[at + 4] + g[at + 8];
    curl[3 * row] = g[at + 7] - g[at + 5];
    curl[3 * row + 1] = g[at + 2] - g[at + 6];
    curl[3 * row + 2] = g[at + 3] - g[at + 1];
  }
  return { divergence, curl };
}
