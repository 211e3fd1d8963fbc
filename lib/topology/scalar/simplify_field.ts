import { checkFinite } from "../../core/checks.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { sequence } from "../../core/shared_memory.ts";
import { warn } from "../../core/warnings.ts";
import type { Triangulation } from "../triangulation/triangulation.ts";
import { Flattener } from "./extrema/flatten.ts";
import { deathOf, mergeBasins } from "./extrema/merges.ts";
import { sortByHeight } from "./heights.ts";
import { countLinks } from "./link_counts.ts";
import {
  SCALAR_FIELD_RULES,
  scalarFieldOf,
  type ScalarFieldOptions,
  slopeOf,
} from "./scalar_field.ts";

/** Options for {@linkcode simplifyField}. */
export interface SimplifyFieldOptions extends ScalarFieldOptions {
  /** Extrema of less persistence than this are removed. `Infinity` keeps only each component's two. */
  persistence: number;
}

const checkSimplifyFieldOptions = defineOptions<SimplifyFieldOptions>({
  ...SCALAR_FIELD_RULES,
  persistence: rule.checkedOnUse,
});

/**
 * The values of a point field without the minima and maxima whose persistence, as `persistencePairs`
 * gives it, is below a threshold. Shallow basins are filled and low peaks cut, so no value moves by
 * more than the threshold. The plateaus slope in their last bits and so hold no extrema; rounding
 * the result to 32 bits undoes that.
 *
 * @example
 * ```ts
 * import { RegularGrid, simplifyField, Triangulation } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const line = Triangulation.fromGrid(RegularGrid.from({ dimensions: [5, 1, 1] }));
 * const values = simplifyField(line, { field: [0, 3, 2, 5, 9], persistence: 2 });
 * assertEquals([...values], [0, 3, 3, 5, 9]);
 * ```
 */
export function simplifyField(
  triangulation: Triangulation,
  options: SimplifyFieldOptions,
): Float64Array {
  const { persistence, threads } = checkSimplifyFieldOptions("simplifyField", options ?? {});
  if (persistence !== Infinity) checkFinite("persistence", persistence, 0);
  const field = scalarFieldOf(triangulation, options), { heights } = field;
  const links = countLinks(field, { threads });
  const slopes = [1, -1].map((sign) => slopeOf(triangulation, field, sign));
  const [minima, maxima] = slopes.map((slope) => {
    const merges = mergeBasins(slope, links, { threads });
    return merges.minima
      .filter((vertex, k) => Math.abs(deathOf(slope, merges, k) - heights[vertex]) >= persistence);
  });
  const used = sequence(heights.length).filter((vertex) => slopes[0].isUsed(vertex));
  const order = sortByHeight(used, (vertex) => heights[vertex], { threads });
  const flattener = new Flattener(slopes[0].neighbors, heights, order);
  if (!flattener.flatten(minima, maxima, persistence)) {
    warn(
      options,
      `simplifyField left some extrema of persistence below ${persistence}. A part that hangs on ` +
        "one vertex, such as the free end of a line, has an extremum whatever its values",
    );
  }
  return flattener.values;
}
