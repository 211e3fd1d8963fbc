import { numericColumn, stringColumn, tableOf } from "../../core/columns.ts";
import type { ListValue, ResultTable } from "../../core/result_table.ts";
import { idColumn, positionColumn } from "../result_columns.ts";
import type { Triangulation } from "../triangulation/triangulation.ts";
import { deathOf, mergeBasins } from "./extrema/merges.ts";
import { countLinks } from "./link_counts.ts";
import {
  checkScalarFieldOptions,
  scalarFieldOf,
  type ScalarFieldOptions,
  slopeOf,
} from "./scalar_field.ts";

/**
 * Pairs each minimum with the saddle at which its basin joins a deeper one, and each maximum with
 * that at which its peak joins a higher one. Columns: `type`, `vertex`, `saddle`, `birth` and `death`
 * (the values at these two), `persistence` (their distance), `position`; the most persistent come
 * first. The extremes of each connected component have a null saddle and infinite persistence.
 *
 * @example
 * ```ts
 * import { persistencePairs, RegularGrid, Triangulation } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const line = Triangulation.fromGrid(RegularGrid.from({ dimensions: [4, 1, 1] }));
 * const pairs = persistencePairs(line, { field: [0, 1, 5, 2] });
 * assertEquals([...pairs.getChild("persistence")!], [Infinity, Infinity, 3]);
 * ```
 */
export function persistencePairs(
  triangulation: Triangulation,
  options: ScalarFieldOptions,
): ResultTable<{
  type: string;
  vertex: number;
  saddle: number;
  birth: number;
  death: number;
  persistence: number;
  position: ListValue;
}> {
  const { threads } = checkScalarFieldOptions("persistencePairs", options ?? {});
  const field = scalarFieldOf(triangulation, options ?? {}), links = countLinks(field, { threads });
  const rows = ([["minimum", 1], ["maximum", -1]] as const)
    .flatMap(([type, sign]) => {
      const slope = slopeOf(triangulation, field, sign);
      const merges = mergeBasins(slope, links, { threads });
      return merges.minima.map((vertex, k) => {
        const saddle = merges.saddles[k] ?? -1;
        const birth = field.heights[vertex], death = deathOf(slope, merges, k);
        return { type, vertex, saddle, birth, death, persistence: Math.abs(death - birth) };
      });
    }).sort((a, b) => b.persistence - a.persistence || a.vertex - b.vertex);
  const ids = rows.map((row) => row.vertex);
  return tableOf([
    ["type", stringColumn(rows.map((row) => row.type))],
    ["vertex", idColumn(ids)],
    ["saddle", idColumn(rows.map((row) => row.saddle))],
    ...(["birth", "death", "persistence"] as const).map((name) =>
      [name, numericColumn(Float64Array.from(rows, (row) => row[name]))] as const
    ),
    ["position", positionColumn(triangulation, ids)],
  ]);
}
