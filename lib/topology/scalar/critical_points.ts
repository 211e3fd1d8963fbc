import { isFloatArray } from "../../core/arrays.ts";
import { numericColumn, stringColumn, tableOf } from "../../core/columns.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { ListValue, ResultTable } from "../../core/result_table.ts";
import { fieldLabel, numberValues, requireField, toField } from "../../data/fields/field.ts";
import { THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { idColumn, positionColumn } from "../result_columns.ts";
import { CELL, VERTEX } from "../triangulation/complex.ts";
import type { ExplicitComplex } from "../triangulation/explicit_complex.ts";
import { ImplicitComplex } from "../triangulation/implicit_complex.ts";
import { complexOf, type Triangulation } from "../triangulation/triangulation.ts";
import {
  countInGrid,
  countInStars,
  type Heights,
  type LinkCounts,
  LOWER_RIM,
  UPPER_RIM,
} from "./link_counts.ts";

/** Options for {@linkcode criticalPoints} and {@linkcode persistencePairs}. */
export interface ScalarFieldOptions extends ThreadOptions {
  /** The name of a point field of one component, or one finite value per vertex. */
  field: string | ArrayLike<number>;
}

const checkScalarFieldOptions = defineOptions<ScalarFieldOptions>({
  ...THREAD_RULES,
  field: rule.checkedOnUse,
});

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
  const { heights, vertices, lower, upper, rims } = classifyVertices(
    "criticalPoints",
    triangulation,
    options,
  );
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

/** The checked field, and the link counts of the vertices that are not regular. */
export function classifyVertices(
  call: string,
  triangulation: Triangulation,
  options: ScalarFieldOptions,
): LinkCounts & { heights: Heights } {
  const complex = complexOf(triangulation);
  const heights = heightsOf(triangulation, checkScalarFieldOptions(call, options ?? {}).field);
  const threads = { threads: options.threads };
  if (complex instanceof ImplicitComplex) {
    return { heights, ...countInGrid(heights, complex.sizes, threads) };
  }
  const explicit = complex as ExplicitComplex, stars = explicit.cofaces(VERTEX, CELL);
  return { heights, ...countInStars({ heights, cells: explicit.cells, stars }, threads) };
}

function heightsOf({ source }: Triangulation, input: ScalarFieldOptions["field"]): Heights {
  const label = typeof input === "string" ? fieldLabel("point", input) : "The field";
  const field = typeof input === "object" && input !== null
    ? toField(input as number[], source.pointCount, label)
    : requireField(source.pointFields, input, "point");
  if (field.components !== 1) {
    throw new MeshframeError(`${label} must have 1 component, found ${field.components}`);
  }
  const heights = numberValues(field, label);
  for (let vertex = 0, end = isFloatArray(heights) ? heights.length : 0; vertex < end; vertex++) {
    if (Number.isFinite(heights[vertex])) continue;
    throw new MeshframeError(
      `${label} must be finite, found ${heights[vertex]} at point ${vertex}`,
    );
  }
  return heights;
}
