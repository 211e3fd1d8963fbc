import { numericColumn, stringColumn, tableOf } from "../../core/columns.ts";
import type { ListValue, ResultTable } from "../../core/result_table.ts";
import { idColumn, positionColumn } from "../result_columns.ts";
import type { Triangulation } from "../triangulation/triangulation.ts";
import { countLinks, LOWER_RIM, UPPER_RIM } from "./link_counts.ts";
import { checkScalarFieldOptions, scalarFieldOf, type ScalarFieldOptions } from "./scalar_field.ts";

/**
 * The minima, saddles and maxima of a point field, by ascending vertex. Equal values are ordered by
 * id. Columns: `vertex`, `type`, `index` (0 for a minimum, the dimension for a maximum),
 * `multiplicity`, `value`, `position`. In 3D a vertex can be a saddle of index 1 and of index 2,
 * and then has two rows.
 *
 * @example
 * ```ts
 * import { criticalPoints, RegularGrid, Triangulation } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const line = Triangulation.fromGrid(RegularGrid.from({ dimensions: [4, 1, 1] }));
 * const points = criticalPoints(line, { field: [0, 1, 5, 2] });
 * assertEquals([...points.getChild("type")!], ["minimum", "maximum", "minimum"]);
 * ```
 */
export function criticalPoints(
  triangulation: Triangulation,
  options: ScalarFieldOptions,
): ResultTable<{
  vertex: number;
  type: string;
  index: number;
  multiplicity: number;
  value: number;
  position: ListValue;
}> {
  const field = scalarFieldOf(
    triangulation,
    checkScalarFieldOptions("criticalPoints", options ?? {}),
  );
  const { heights } = field, { vertices, lower, upper, rims } = countLinks(field, options);
  const { dimension } = triangulation;
  const ids: number[] = [], types: string[] = [], indices: number[] = [], counts: number[] = [];
  vertices.forEach((vertex, row) => {
    const add = (type: string, index: number, multiplicity: number): void => {
      ids.push(vertex);
      types.push(type);
      indices.push(index);
      counts.push(multiplicity);
    };
    if (lower[row] === 0) add("minimum", 0, 1);
    else if (upper[row] === 0) add("maximum", dimension, 1);
    else if (dimension < 3) add("saddle", 1, Math.max(lower[row], upper[row]) - 1);
    else {
      // Beyond a wall, the part that holds the whole rim rings one more piece of the other.
      const joins = lower[row] - 1 + +(rims[row] === UPPER_RIM);
      const splits = upper[row] - 1 + +(rims[row] === LOWER_RIM);
      if (joins > 0) add("saddle", 1, joins);
      if (splits > 0) add("saddle", 2, splits);
    }
  });
  return tableOf([
    ["vertex", idColumn(ids)],
    ["type", stringColumn(types)],
    ["index", idColumn(indices)],
    ["multiplicity", idColumn(counts)],
    ["value", numericColumn(Float64Array.from(ids, (vertex) => heights[vertex]))],
    ["position", positionColumn(triangulation, ids)],
  ]);
}
