/** The values of refined cells, reduced from the leaves below them. */
import { bitAt, rank } from "../../algorithms/bit_vector.ts";
import { arrayTypeOf, isFloatArray, type NumberArray } from "../../core/arrays.ts";
import { allocate } from "../../core/shared_memory.ts";
import { forEachNode, type Forest, isMasked } from "./forest.ts";

/** How the value of a coarse cell follows from the leaves below it. */
export type Reduction = "mean" | "sum" | "min" | "max";

export const REDUCTIONS: readonly Reduction[] = ["mean", "sum", "min", "max"];

/**
 * A copy of `values` whose coarse cells hold the reduction of the leaves below them, those that are
 * masked or NaN aside. The mean is by volume. A cell with no such leaves gets NaN, or 0 in integers.
 */
export function reduceUpwards(
  forest: Forest,
  values: NumberArray,
  components: number,
  reduction: Reduction,
): NumberArray {
  const keepsType = isFloatArray(values) || reduction === "min" || reduction === "max";
  const out = allocate<NumberArray>(keepsType ? arrayTypeOf(values) : Float64Array, values.length);
  out.set(values);
  const { refined, rootGrid: { childCount } } = forest;
  // The share of each coarse cell's volume that has a value.
  const shares = new Float64Array(refined.ones);
  for (let component = 0; component < components; component++) {
    forEachNode(forest, "children first", (cell, firstChild, node) => {
      let total = 0, weighted = 0, filled = 0, min = Infinity, max = -Infinity;
      for (let child = firstChild; child < firstChild + childCount; child++) {
        const value = out[child * components + component];
        const share = bitAt(refined.words, child) ? shares[rank(refined, child)] : 1;
        if (share === 0 || Number.isNaN(value) || isMasked(forest, child)) continue;
        total += value;
        weighted += share * value;
        filled += share;
        if (value < min) min = value;
        if (value > max) max = value;
      }
      shares[node] = filled / childCount;
      const extreme = reduction === "min" ? min : max;
      const result = reduction === "mean"
        ? weighted / filled
        : reduction === "sum"
        ? total
        : extreme;
      out[cell * components + component] = filled > 0 ? result : NaN;
    });
  }
  return out;
}
