/** The checks of the options of cell locators' queries. */
import { defineOptions, type OptionCheck, rule } from "../core/options.ts";
import type { FindCellOptions, InsideOptions, RayOptions } from "./cell_results.ts";

// Single queries share these types with batches, but seldom look at `threads`.
const threads = rule.checkedOnUse;

export const checkFindOptions: OptionCheck<FindCellOptions> = defineOptions<FindCellOptions>({
  threads,
  tolerance: rule.checkedOnUse,
});

/** For rays, planes and closest points, which differ in whether the radius may be infinite. */
export const checkRadiusOptions: OptionCheck<RayOptions> = defineOptions<RayOptions>({
  threads,
  radius: rule.checkedOnUse,
});

export const checkInsideOptions: OptionCheck<InsideOptions> = defineOptions<InsideOptions>({
  threads,
  allowOpen: rule.checkedOnUse,
});
