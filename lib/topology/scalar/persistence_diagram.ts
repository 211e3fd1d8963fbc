import { numericColumn, tableOf } from "../../core/columns.ts";
import type { ResultTable } from "../../core/result_table.ts";
import { sequence } from "../../core/shared_memory.ts";
import { idColumn } from "../result_columns.ts";
import type { Triangulation } from "../triangulation/triangulation.ts";
import { GridGradient } from "./diagram/grid_gradient.ts";
import { MeshGradient } from "./diagram/mesh_gradient.ts";
import { pairSimplices } from "./diagram/pair_simplices.ts";
import { sortByHeight } from "./heights.ts";
import { checkScalarFieldOptions, scalarFieldOf, type ScalarFieldOptions } from "./scalar_field.ts";

/**
 * When each component (`dimension` 0), loop (1) and cavity (2) of the sublevel sets of a point field
 * appears and vanishes: the persistence of its lower-star filtration, modulo 2. Columns: `dimension`,
 * `birth`, `death`, `birth_vertex`, `death_vertex`. What never vanishes has an infinite `death` and a
 * null `death_vertex`. Pairs with equal values are left out. Rows come by dimension, and then the
 * most persistent first.
 *
 * @example
 * ```ts
 * import { persistenceDiagram, RegularGrid, Triangulation } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const square = Triangulation.fromGrid(RegularGrid.from({ dimensions: [3, 3, 1] }));
 * const diagram = persistenceDiagram(square, { field: [0, 1, 2, 1, 9, 3, 2, 3, 4] });
 * const rows = diagram.toArray().map((row) => [row.dimension, row.birth, row.death]);
 * assertEquals(rows, [[0, 0, Infinity], [1, 4, 9]]);
 * ```
 */
export function persistenceDiagram(
  triangulation: Triangulation,
  options: ScalarFieldOptions,
): ResultTable<{
  dimension: number;
  birth: number;
  death: number;
  birth_vertex: number;
  death_vertex: number;
}> {
  const { threads } = checkScalarFieldOptions("persistenceDiagram", options ?? {});
  const field = scalarFieldOf(triangulation, options ?? {}), { heights } = field;
  const gradient = "grid" in field
    ? new GridGradient(field, { threads })
    : new MeshGradient(field, triangulation.toMesh().positions, { threads });
  const pairs = pairSimplices(gradient, heights, { threads });
  const valueAt = (vertex: number): number => vertex < 0 ? Infinity : heights[vertex];
  const lifetimes = new Float64Array(pairs.length / 3)
    .map((_, pair) => valueAt(pairs[3 * pair + 2]) - valueAt(pairs[3 * pair + 1]));
  const longest = sortByHeight(sequence(lifetimes.length), (pair) => -lifetimes[pair], { threads });
  const order = sortByHeight(longest, (pair) => pairs[3 * pair], { threads });
  const [dimensions, births, deaths] = [0, 1, 2].map((k) =>
    order.map((pair) => pairs[3 * pair + k])
  );
  const valuesAt = (vertices: Int32Array) =>
    numericColumn(new Float64Array(vertices.length).map((_, row) => valueAt(vertices[row])));
  return tableOf([
    ["dimension", numericColumn(dimensions)],
    ["birth", valuesAt(births)],
    ["death", valuesAt(deaths)],
    ["birth_vertex", idColumn(births)],
    ["death_vertex", idColumn(deaths)],
  ]);
}
